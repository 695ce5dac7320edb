// Stand-ins for the serialisers' attributes, which the library knows by name, and which Mono does not have.

using System;

namespace Ignored
{
    enum JsonIgnoreCondition { Never, Always, WhenWritingDefault, WhenWritingNull, WhenWriting, WhenReading }

    enum MemberSerialization { OptOut, OptIn, Fields }

    sealed class JsonIgnoreAttribute : Attribute
    {
        public JsonIgnoreCondition Condition { get; set; }
    }

    sealed class JsonObjectAttribute : Attribute
    {
        public JsonObjectAttribute() { }

        public JsonObjectAttribute(MemberSerialization memberSerialization) { }

        public MemberSerialization MemberSerialization { get; set; }
    }

    sealed class JsonPropertyAttribute : Attribute
    {
        public JsonPropertyAttribute() { }

        public JsonPropertyAttribute(string propertyName) { }

        public string PropertyName { get; set; }
    }

    sealed class JsonPropertyNameAttribute : Attribute
    {
        public JsonPropertyNameAttribute(string name) { }
    }

    sealed class DataMemberAttribute : Attribute { }

    sealed class IgnoreDataMemberAttribute : Attribute { }
}
