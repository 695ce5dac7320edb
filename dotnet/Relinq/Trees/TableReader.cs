// From the tables of a tree's JSON to types and members.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

namespace Relinq
{
    sealed class TableReader
    {
        public const string Dynamic = "dynamic";
        /// <summary>The runtime's loader recurses through a type's arguments.</summary>
        const int MaxTypeDepth = 128;

        readonly Session session;
        /// <summary>The anonymous types that the inputs already have, which may be a C# compiler's.</summary>
        readonly IEnumerable<Type> anonymousInputs;
        readonly JsonObject[] typeEntries;
        readonly JsonObject[] memberEntries;
        readonly Type[] types;
        readonly MemberInfo[] members;

        public TableReader(Session session, JsonObject tree, IEnumerable<Type> inputTypes)
        {
            anonymousInputs = inputTypes.SelectMany(Reflection.Parts).Where(Reflection.IsAnonymous);
            this.session = session;
            typeEntries = tree.List("types").Cast<JsonObject>().ToArray();
            memberEntries = tree.List("members").Cast<JsonObject>().ToArray();
            types = new Type[typeEntries.Length];
            members = new MemberInfo[memberEntries.Length];
            CheckDepth();
        }

        public bool IsDynamic(int index) => typeEntries[index].Text("name") == Dynamic;

        public Type Type(int index) => types[index] ?? (types[index] = ReadType(typeEntries[index]));

        public MemberInfo Member(int index) => members[index] ?? (members[index] = ReadMember(memberEntries[index]));

        static int[] PartsOf(JsonObject entry) =>
            entry.Has("element") ? new[] { entry.Integer("element") }
            : entry.Has("anonymous") ? AnonymousColumn(entry, 1).Select(JsonObject.ToInteger).ToArray()
            : entry.Integers("arguments");

        static IEnumerable<object> AnonymousColumn(JsonObject entry, int column) =>
            entry.List("anonymous").Select(pair => ((List<object>)pair)[column]);

        void CheckDepth()
        {
            var depths = new int[typeEntries.Length];
            for (var i = 0; i < depths.Length; i++)
            {
                foreach (var part in PartsOf(typeEntries[i])) depths[i] = Math.Max(depths[i], depths[part] + 1);
                if (depths[i] > MaxTypeDepth) throw Faults.Unsupported($"a type nests more than {MaxTypeDepth} levels deep");
            }
        }

        Type ReadType(JsonObject entry)
        {
            var parts = Array.ConvertAll(PartsOf(entry), Type);
            if (entry.Has("element")) return session.RuntimeTypes.Array(parts[0], entry.Integer("rank"));
            if (entry.Has("anonymous"))
                return Anonymous(AnonymousColumn(entry, 0).Cast<string>().Select(AnonymousTypes.RuntimeName).ToArray(), parts);
            var definition = session.Model.Find(NameOf(entry));
            return parts.Length == 0 ? definition : session.RuntimeTypes.Generic(definition, parts);
        }

        Type Anonymous(string[] names, Type[] parts) =>
            anonymousInputs.FirstOrDefault(
                it => it.GetGenericArguments().SequenceEqual(parts)
                    && it.AnonymousMembers().Select(member => member.Name).SequenceEqual(names))
            ?? session.RuntimeTypes.Anonymous(names, parts);

        static string NameOf(JsonObject entry) => entry.Text("name") == Dynamic ? "System.Object" : entry.Text("name");

        string Pattern(int index)
        {
            var entry = typeEntries[index];
            if (entry.Has("name")) return MemberIndex.NamedPattern(NameOf(entry), entry.Integers("arguments").Select(Pattern));
            if (entry.Has("element")) return MemberIndex.ArrayPattern(Pattern(entry.Integer("element")), entry.Integer("rank"));
            var isOfMethod = entry.Has("methodParameter");
            return MemberIndex.ParameterPattern(isOfMethod, entry.Integer(isOfMethod ? "methodParameter" : "typeParameter"));
        }

        MemberInfo ReadMember(JsonObject entry)
        {
            var (owner, name, arguments) = (Type(entry.Integer("owner")), entry.Text("name"), entry.Integers("arguments"));
            if (owner.IsAnonymous()) return owner.GetProperty(AnonymousTypes.RuntimeName(name));
            var result = entry.Has("result") ? Pattern(entry.Integer("result")) : null;
            var signature = entry.Has("parameters")
                ? MemberIndex.Signature(arguments.Length, entry.Integers("parameters").Select(Pattern), result)
                : "";
            var member = session.Members.Find(owner, name, signature) ?? throw Missing(owner, name);
            return arguments.Length == 0
                ? member
                : session.RuntimeTypes.Generic((MethodInfo)member, Array.ConvertAll(arguments, Type));
        }

        RelinqException Missing(Type owner, string name)
        {
            var member = $"{owner.Name.Split('`')[0]}.{name}";
            if (session.Model.Declares(owner)) return Faults.Unsupported($"`{member}` is not exposed");
            return Faults.MissingFromRuntime(owner.GetMember(name).Length > 0 ? $"this overload of `{member}`" : $"`{member}`");
        }
    }
}
