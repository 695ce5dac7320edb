// The table of which members System.Text.Json and Json.NET write. The tests of the Rust library read it too.
// A result must have every member called Shown…, and none called Ignored….

namespace Ignored
{
    public class IgnoredContext
    {
        public Plain Plain { get; set; } = new Plain();
        public OptIn OptIn { get; set; } = new OptIn();
        public NamedOptIn NamedOptIn { get; set; } = new NamedOptIn();
        public InheritedOptIn InheritedOptIn { get; set; } = new InheritedOptIn();
        public OptOut OptOut { get; set; } = new OptOut();
    }

    public class Plain
    {
        public int Shown { get; set; }
        [JsonIgnore] public int Ignored { get; set; }
        [JsonIgnore(Condition = JsonIgnoreCondition.Always)] public int IgnoredAlways { get; set; }
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWriting)] public int IgnoredWhenWriting { get; set; }
        [JsonIgnore(Condition = JsonIgnoreCondition.Never)] public int ShownNever { get; set; }
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] public int ShownUnlessDefault { get; set; } = 1;
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] public string ShownUnlessNull { get; set; } = "a";
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenReading)] public int ShownWhenWriting { get; set; }
        [IgnoreDataMember] public int IgnoredDataMember { get; set; }
    }

    [JsonObject(MemberSerialization.OptIn)]
    public class OptIn
    {
        [JsonProperty] public int ShownProperty { get; set; }
        [DataMember] public int ShownDataMember { get; set; }
        public int IgnoredUnmarked { get; set; }
        [JsonProperty, JsonIgnore] public int IgnoredBoth { get; set; }
    }

    [JsonObject(MemberSerialization = MemberSerialization.OptIn)]
    public class NamedOptIn
    {
        [JsonProperty] public int Shown { get; set; }
        public int Ignored { get; set; }
    }

    public class InheritedOptIn : NamedOptIn
    {
        [JsonProperty] public int ShownInSubclass { get; set; }
        public int IgnoredInSubclass { get; set; }
    }

    [JsonObject(MemberSerialization.OptOut)]
    public class OptOut
    {
        public int Shown { get; set; }
    }
}
