// Finding members by the signatures that trees give them.

using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

namespace Relinq
{
    sealed class MemberIndex
    {
        readonly Model model;
        readonly ConcurrentDictionary<Tuple<Type, string>, Dictionary<string, MemberInfo>> overloads =
            new ConcurrentDictionary<Tuple<Type, string>, Dictionary<string, MemberInfo>>();

        public MemberIndex(Model model) { this.model = model; }

        /// <summary>What a tree calls a member. Every indexer is <c>get_Item</c>, whatever .NET calls it.</summary>
        public static string NameOf(MemberInfo member)
        {
            var isIndexer = member is MethodInfo method && method.IsSpecialName
                && method.Name.StartsWith("get_", StringComparison.Ordinal) && method.GetParameters().Length > 0;
            return isIndexer ? "get_Item" : member.Name;
        }

        /// <summary>The key of a method. The result counts for conversions only.</summary>
        public static string Signature(int arity, IEnumerable<string> parameters, string result) =>
            $"{arity}({string.Join(",", parameters)}){result}";

        public static string NamedPattern(string name, IEnumerable<string> arguments) => $"{name}<{string.Join(",", arguments)}>";

        public static string ArrayPattern(string element, int rank) => $"{element}[{rank}]";

        public static string ParameterPattern(bool isOfMethod, int position) => (isOfMethod ? "!!" : "!") + position;

        /// <summary>The member, or null. A field or property has the empty signature.</summary>
        public MemberInfo Find(Type owner, string name, string signature)
        {
            foreach (var type in owner.SelfAndBases())
            {
                var candidates = overloads.GetOrAdd(
                    Tuple.Create(type.Definition(), name == "get_Chars" ? "get_Item" : name), Index);
                if (candidates.TryGetValue(signature, out var member)) return member.In(type);
            }
            return null;
        }

        Dictionary<string, MemberInfo> Index(Tuple<Type, string> key)
        {
            var declared = model.Declares(key.Item1)
                ? model.MembersOf(key.Item1).Select(member => member.Parameters().Length > 0 ? member.Code() : member)
                : key.Item1.GetMembers(Reflection.DeclaredPublic);
            var index = new Dictionary<string, MemberInfo>();
            foreach (var member in declared.Where(it => NameOf(it) == key.Item2)) index[SignatureOf(member)] = member;
            return index;
        }

        static string SignatureOf(MemberInfo member) => !(member is MethodBase method) ? "" : Signature(
            method.IsGenericMethod ? method.GetGenericArguments().Length : 0,
            method.GetParameters().Select(parameter => PatternOf(parameter.ArgumentType())),
            CSharpSyntax.IsConversion(method.Name) ? PatternOf(method.ValueType()) : null);

        static string PatternOf(Type type) =>
            type.IsGenericParameter ? ParameterPattern(type.DeclaringMethod != null, type.GenericParameterPosition)
            : type.IsArray ? ArrayPattern(PatternOf(type.GetElementType()), type.GetArrayRank())
            : type.HasElementType ? PatternOf(type.GetElementType()) + "&"
            : NamedPattern(CoreLibrary.NameOf(type.Definition()), type.GetGenericArguments().Select(PatternOf));
    }
}
