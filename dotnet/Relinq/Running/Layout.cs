// Upper bounds on the bytes of a value in an array.

using System;
using System.Collections;
using System.Linq;
using System.Runtime.InteropServices;

namespace Relinq
{
    static class Layout
    {
        /// <summary>The hash code, link and bucket of an entry in a table, or its place in the order of a sort.</summary>
        const int EntryOverhead = 16;

        static readonly WeakCache<Type, long> Sizes = new WeakCache<Type, long>();

        public static long SizeOf(Type type) => type.IsValueType ? Sizes.GetOrAdd(type, Measure) : IntPtr.Size;

        /// <summary>Whether a collection keeps its elements in a row, and not in a table.</summary>
        public static bool IsList(Type collection) => typeof(IList).IsAssignableFrom(collection);

        /// <summary>An entry of a hash table or a sort that has a part of each type.</summary>
        public static long EntryOf(Type[] parts) => EntryOverhead + parts.Select(SizeOf).Sum();

        static long Measure(Type type)
        {
            if (type.IsEnum) return SizeOf(Enum.GetUnderlyingType(type));
            if (type == typeof(bool)) return sizeof(bool);
            if (type == typeof(char)) return sizeof(char);
            if (type.IsPrimitive) return Marshal.SizeOf(type);
            var fields = type.GetFields(Reflection.DeclaredInstance)
                .Select(field => SizeOf(field.FieldType)).DefaultIfEmpty(1).ToList();
            var alignment = Math.Min(fields.Max(), sizeof(long));
            return fields.Sum(size => (size + alignment - 1) / alignment * alignment);
        }
    }
}
