// Tuples, and the types of `^1` and `1..3`.

namespace System
{
    public struct ValueTuple
    {
        public static ValueTuple<T1> Create<T1>(T1 item1);
        public static ValueTuple<T1, T2> Create<T1, T2>(T1 item1, T2 item2);
        public static ValueTuple<T1, T2, T3> Create<T1, T2, T3>(T1 item1, T2 item2, T3 item3);
        public static ValueTuple<T1, T2, T3, T4> Create<T1, T2, T3, T4>(T1 item1, T2 item2, T3 item3, T4 item4);
        public static ValueTuple<T1, T2, T3, T4, T5> Create<T1, T2, T3, T4, T5>(T1 item1, T2 item2, T3 item3, T4 item4, T5 item5);
        public static ValueTuple<T1, T2, T3, T4, T5, T6> Create<T1, T2, T3, T4, T5, T6>(T1 item1, T2 item2, T3 item3, T4 item4, T5 item5, T6 item6);
        public static ValueTuple<T1, T2, T3, T4, T5, T6, T7> Create<T1, T2, T3, T4, T5, T6, T7>(T1 item1, T2 item2, T3 item3, T4 item4, T5 item5, T6 item6, T7 item7);
    }

    public struct ValueTuple<T1> : IComparable, IComparable<ValueTuple<T1>>, IEquatable<ValueTuple<T1>>
    {
        [Stored] public readonly T1 Item1;
        public ValueTuple(T1 item1);
        public int CompareTo(ValueTuple<T1> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct ValueTuple<T1, T2> : IComparable, IComparable<ValueTuple<T1, T2>>, IEquatable<ValueTuple<T1, T2>>
    {
        [Stored] public readonly T1 Item1;
        [Stored] public readonly T2 Item2;
        public ValueTuple(T1 item1, T2 item2);
        public int CompareTo(ValueTuple<T1, T2> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1, T2> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct ValueTuple<T1, T2, T3> : IComparable, IComparable<ValueTuple<T1, T2, T3>>, IEquatable<ValueTuple<T1, T2, T3>>
    {
        [Stored] public readonly T1 Item1;
        [Stored] public readonly T2 Item2;
        [Stored] public readonly T3 Item3;
        public ValueTuple(T1 item1, T2 item2, T3 item3);
        public int CompareTo(ValueTuple<T1, T2, T3> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1, T2, T3> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct ValueTuple<T1, T2, T3, T4> : IComparable, IComparable<ValueTuple<T1, T2, T3, T4>>, IEquatable<ValueTuple<T1, T2, T3, T4>>
    {
        [Stored] public readonly T1 Item1;
        [Stored] public readonly T2 Item2;
        [Stored] public readonly T3 Item3;
        [Stored] public readonly T4 Item4;
        public ValueTuple(T1 item1, T2 item2, T3 item3, T4 item4);
        public int CompareTo(ValueTuple<T1, T2, T3, T4> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1, T2, T3, T4> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct ValueTuple<T1, T2, T3, T4, T5> : IComparable, IComparable<ValueTuple<T1, T2, T3, T4, T5>>, IEquatable<ValueTuple<T1, T2, T3, T4, T5>>
    {
        [Stored] public readonly T1 Item1;
        [Stored] public readonly T2 Item2;
        [Stored] public readonly T3 Item3;
        [Stored] public readonly T4 Item4;
        [Stored] public readonly T5 Item5;
        public ValueTuple(T1 item1, T2 item2, T3 item3, T4 item4, T5 item5);
        public int CompareTo(ValueTuple<T1, T2, T3, T4, T5> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1, T2, T3, T4, T5> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct ValueTuple<T1, T2, T3, T4, T5, T6> : IComparable, IComparable<ValueTuple<T1, T2, T3, T4, T5, T6>>, IEquatable<ValueTuple<T1, T2, T3, T4, T5, T6>>
    {
        [Stored] public readonly T1 Item1;
        [Stored] public readonly T2 Item2;
        [Stored] public readonly T3 Item3;
        [Stored] public readonly T4 Item4;
        [Stored] public readonly T5 Item5;
        [Stored] public readonly T6 Item6;
        public ValueTuple(T1 item1, T2 item2, T3 item3, T4 item4, T5 item5, T6 item6);
        public int CompareTo(ValueTuple<T1, T2, T3, T4, T5, T6> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1, T2, T3, T4, T5, T6> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct ValueTuple<T1, T2, T3, T4, T5, T6, T7> : IComparable, IComparable<ValueTuple<T1, T2, T3, T4, T5, T6, T7>>, IEquatable<ValueTuple<T1, T2, T3, T4, T5, T6, T7>>
    {
        [Stored] public readonly T1 Item1;
        [Stored] public readonly T2 Item2;
        [Stored] public readonly T3 Item3;
        [Stored] public readonly T4 Item4;
        [Stored] public readonly T5 Item5;
        [Stored] public readonly T6 Item6;
        [Stored] public readonly T7 Item7;
        public ValueTuple(T1 item1, T2 item2, T3 item3, T4 item4, T5 item5, T6 item6, T7 item7);
        public int CompareTo(ValueTuple<T1, T2, T3, T4, T5, T6, T7> other);
        public override bool Equals(object obj);
        public bool Equals(ValueTuple<T1, T2, T3, T4, T5, T6, T7> other);
        public override int GetHashCode();
        public override string ToString();
    }

    public struct Index : IEquatable<Index>
    {
        private readonly int value;
        public Index(int value, bool fromEnd = false);
        public static Index End { get; }
        public bool IsFromEnd { get; }
        public static Index Start { get; }
        public int Value { get; }
        public bool Equals(Index other);
        public static Index FromEnd(int value);
        public static Index FromStart(int value);
        public int GetOffset(int length);
        public override string ToString();
        public static implicit operator Index(int value);
    }

    public struct Range : IEquatable<Range>
    {
        private readonly Index start;
        private readonly Index end;
        public Range(Index start, Index end);
        public static Range All { get; }
        public Index End { get; }
        public Index Start { get; }
        public static Range EndAt(Index end);
        public bool Equals(Range other);
        public ValueTuple<int, int> GetOffsetAndLength(int length);
        public static Range StartAt(Index start);
        public override string ToString();
    }
}

namespace System.Runtime.CompilerServices
{
    public static class RuntimeHelpers
    {
        public static T[] GetSubArray<T>(T[] array, Range range);
    }
}
