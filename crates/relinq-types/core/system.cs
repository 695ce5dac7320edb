// The roots of the type hierarchy, `bool`, `Nullable<T>` and `Guid`.

namespace System;

public class Object
{
    public Object();
    public virtual bool Equals(object obj);
    public static bool Equals(object objA, object objB);
    public virtual int GetHashCode();
    internal __Type GetType();
    public static bool ReferenceEquals(object objA, object objB);
    public virtual string ToString();
}

public abstract class ValueType
{
    public override bool Equals(object obj);
    public override int GetHashCode();
    public override string ToString();
}

public abstract class Enum : ValueType, IComparable, IFormattable, IConvertible
{
    public int CompareTo(object target);
    public override bool Equals(object obj);
    public override int GetHashCode();
    public static string GetName<TEnum>(TEnum value) where TEnum : struct, Enum;
    public static string[] GetNames<TEnum>() where TEnum : struct, Enum;
    public TypeCode GetTypeCode();
    public static TEnum[] GetValues<TEnum>() where TEnum : struct, Enum;
    public bool HasFlag(Enum flag);
    public static bool IsDefined<TEnum>(TEnum value) where TEnum : struct, Enum;
    public static TEnum Parse<TEnum>(string value) where TEnum : struct;
    public static TEnum Parse<TEnum>(string value, bool ignoreCase) where TEnum : struct;
    public override string ToString();
    public string ToString(string format);
}

public struct HashCode
{
    public static int Combine<T1>(T1 value1);
    public static int Combine<T1, T2>(T1 value1, T2 value2);
    public static int Combine<T1, T2, T3>(T1 value1, T2 value2, T3 value3);
    public static int Combine<T1, T2, T3, T4>(T1 value1, T2 value2, T3 value3, T4 value4);
    public static int Combine<T1, T2, T3, T4, T5>(T1 value1, T2 value2, T3 value3, T4 value4, T5 value5);
    public static int Combine<T1, T2, T3, T4, T5, T6>(T1 value1, T2 value2, T3 value3, T4 value4, T5 value5, T6 value6);
    public static int Combine<T1, T2, T3, T4, T5, T6, T7>(T1 value1, T2 value2, T3 value3, T4 value4, T5 value5, T6 value6, T7 value7);
    public static int Combine<T1, T2, T3, T4, T5, T6, T7, T8>(T1 value1, T2 value2, T3 value3, T4 value4, T5 value5, T6 value6, T7 value7, T8 value8);
}

// What a `throw` expression in a model's body calls.
internal static class __Thrower
{
    [Volatile] internal static T Throw<T>(string exception, string message);
}

// What `GetType()` and `typeof(T)` give in a model's body. A query has no reflection.
internal struct __Type
{
    [Stored] internal string FullName { get; }
    [Stored] internal string Name { get; }
    internal static __Type Of<T>();
    public static bool operator !=(__Type left, __Type right);
    public static bool operator ==(__Type left, __Type right);
}

public interface IComparable { int CompareTo(object obj); }
public interface IComparable<in T> { int CompareTo(T other); }
public interface IEquatable<T> { bool Equals(T other); }

// These take part in conversions. Their members need a culture, or copy an object.
public interface IFormattable { }
public interface IConvertible { }
public interface ICloneable { }

public enum TypeCode
{
    Empty, Object, DBNull, Boolean, Char, SByte, Byte, Int16, UInt16, Int32, UInt32, Int64, UInt64,
    Single, Double, Decimal, DateTime, String = 18,
}

public struct Nullable<T> where T : struct
{
    public Nullable(T value);
    public bool HasValue { get; }
    public T Value { get; }
    public override bool Equals(object other);
    public override int GetHashCode();
    public T GetValueOrDefault();
    public T GetValueOrDefault(T defaultValue);
    public override string ToString();
}

public static class Nullable
{
    public static int Compare<T>(T? n1, T? n2) where T : struct;
    public static bool Equals<T>(T? n1, T? n2) where T : struct;
}

public struct Boolean : IComparable, IConvertible, IComparable<bool>, IEquatable<bool>
{
    public static readonly string TrueString;
    public static readonly string FalseString;
    public int CompareTo(object obj);
    public int CompareTo(bool value);
    public override bool Equals(object obj);
    public bool Equals(bool obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static bool Parse(string value);
    public override string ToString();
}

public struct Guid : IFormattable, IComparable, IComparable<Guid>, IEquatable<Guid>
{
    public static readonly Guid Empty;
    public Guid(byte[] b);
    public Guid(string g);
    public Guid(int a, short b, short c, byte[] d);
    public Guid(uint a, ushort b, ushort c, byte d, byte e, byte f, byte g, byte h, byte i, byte j, byte k);
    public Guid(int a, short b, short c, byte d, byte e, byte f, byte g, byte h, byte i, byte j, byte k);
    public int CompareTo(object value);
    public int CompareTo(Guid value);
    public override bool Equals(object o);
    public bool Equals(Guid g);
    public override int GetHashCode();
    [Volatile] public static Guid NewGuid();
    public static Guid Parse(string input);
    public static Guid ParseExact(string input, string format);
    public byte[] ToByteArray();
    public override string ToString();
    public string ToString(string format);
    public static bool operator !=(Guid a, Guid b);
    public static bool operator <(Guid left, Guid right);
    public static bool operator <=(Guid left, Guid right);
    public static bool operator ==(Guid a, Guid b);
    public static bool operator >(Guid left, Guid right);
    public static bool operator >=(Guid left, Guid right);
}
