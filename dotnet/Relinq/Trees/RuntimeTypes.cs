// Counting the types and generic methods that queries make .NET load, since strangers choose them.

using System;
using System.Collections.Concurrent;
using System.Linq;
using System.Reflection;

namespace Relinq
{
    /// <summary>
    /// Anonymous types, and all that is made of them, are forgotten when there are too many, so that .NET can unload them.
    /// Anything else stays loaded, and is refused beyond the limit.
    /// </summary>
    sealed class RuntimeTypes
    {
        const int CostOfEmitting = 10;

        static readonly Pool Permanent = new Pool();
        static readonly Pool Unloadable = new Pool();
        static readonly object Gate = new object();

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
            var canBeUnloaded = definition is string
                ? AnonymousTypes.AreUnloaded
                : arguments.Any(AnonymousTypes.CanBeUnloaded);
            var pool = canBeUnloaded || definition is Type type && AnonymousTypes.CanBeUnloaded(type) ? Unloadable : Permanent;
            if (pool.Loaded.TryGetValue(key, out var known)) return known;
            lock (Gate)
            {
                if (pool.Loaded.TryGetValue(key, out known)) return known;
                if (pool == Unloadable && cost <= limit && pool.Spent + cost > limit)
                {
                    pool.Loaded.Clear();
                    pool.Spent = 0;
                    AnonymousTypes.StartNewModule();
                }
                if (pool.Spent + cost > limit)
                {
                    throw Faults.Limit(
                        "max-runtime-types", $"queries have made this process load more than {limit} types", "CompilerOptions.MaxRuntimeTypes");
                }
                // An attempt that fails may have loaded something too.
                pool.Spent += cost;
                return pool.Loaded[key] = make();
            }
        }

        sealed class Pool
        {
            public ConcurrentDictionary<Key, object> Loaded { get; } = new ConcurrentDictionary<Key, object>();
            public long Spent { get; set; }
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
