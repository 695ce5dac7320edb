// Everything that a query makes .NET load, counted: it is never unloaded, and strangers choose it.

using System;
using System.Collections.Concurrent;
using System.Linq;
using System.Reflection;

namespace Relinq
{
    sealed class RuntimeTypes
    {
        const int CostOfEmitting = 10;

        static readonly ConcurrentDictionary<Key, object> Loaded = new ConcurrentDictionary<Key, object>();
        static readonly object Gate = new object();
        static long spent;

        readonly long limit;

        public RuntimeTypes(long limit) { this.limit = limit; }

        public Type Generic(Type definition, Type[] arguments) =>
            (Type)Load(definition, arguments, 1, () => definition.MakeGenericType(arguments));

        public MethodInfo Generic(MethodInfo definition, Type[] arguments) =>
            (MethodInfo)Load(definition, arguments, 1, () => definition.MakeGenericMethod(arguments));

        public Type Array(Type element, int rank) =>
            (Type)Load(rank, new[] { element }, 1, () => rank == 1 ? element.MakeArrayType() : element.MakeArrayType(rank));

        /// <summary>Like the C# compiler, it emits one generic class for each list of names.</summary>
        public Type Anonymous(string[] names, Type[] types)
        {
            var shape = string.Concat(names.Select(name => name.Length + ":" + name));
            var cost = CostOfEmitting + names.Length + shape.Length / 64;
            var definition = (Type)Load(shape, Type.EmptyTypes, cost, () => AnonymousTypes.Emit(names));
            return types.Length == 0
                ? definition
                : (Type)Load(definition, types, 1 + types.Length / 8, () => definition.MakeGenericType(types));
        }

        /// <summary>Counts the delegate type that a call site with this signature needs.</summary>
        public void CallSite(Type[] signature) => Load(typeof(LateBinder), signature, 1 + signature.Length / 8, () => signature);

        object Load(object definition, Type[] arguments, int cost, Func<object> make)
        {
            var key = new Key(definition, arguments);
            if (Loaded.TryGetValue(key, out var known)) return known;
            lock (Gate)
            {
                if (Loaded.TryGetValue(key, out known)) return known;
                if (spent + cost > limit)
                {
                    throw Faults.Limit(
                        "max-runtime-types", $"queries have made this process load more than {limit} types", "CompilerOptions.MaxRuntimeTypes");
                }
                // An attempt that fails may have loaded something too.
                spent += cost;
                return Loaded[key] = make();
            }
        }

        sealed class Key : IEquatable<Key>
        {
            readonly object definition;
            readonly Type[] arguments;

            public Key(object definition, Type[] arguments)
            {
                this.definition = definition;
                this.arguments = arguments;
            }

            public bool Equals(Key other) =>
                other != null && definition.Equals(other.definition) && arguments.SequenceEqual(other.arguments);

            public override bool Equals(object other) => Equals(other as Key);

            public override int GetHashCode() =>
                arguments.Aggregate(definition.GetHashCode(), (hash, type) => hash * 31 + type.GetHashCode());
        }
    }
}
