// The numeric types.
using System.Globalization;

namespace System;

public struct SByte : IComparable, IConvertible, IFormattable, IComparable<sbyte>, IEquatable<sbyte>
{
    public const sbyte MaxValue = 127;
    public const sbyte MinValue = -128;
    public int CompareTo(object obj);
    public int CompareTo(sbyte value);
    public override bool Equals(object obj);
    public bool Equals(sbyte obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static sbyte Parse(string s);
    public static sbyte Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Byte : IComparable, IConvertible, IFormattable, IComparable<byte>, IEquatable<byte>
{
    public const byte MaxValue = 255;
    public const byte MinValue = 0;
    public int CompareTo(object value);
    public int CompareTo(byte value);
    public override bool Equals(object obj);
    public bool Equals(byte obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static byte Parse(string s);
    public static byte Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Int16 : IComparable, IConvertible, IFormattable, IComparable<short>, IEquatable<short>
{
    public const short MaxValue = 32767;
    public const short MinValue = -32768;
    public int CompareTo(object value);
    public int CompareTo(short value);
    public override bool Equals(object obj);
    public bool Equals(short obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static short Parse(string s);
    public static short Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct UInt16 : IComparable, IConvertible, IFormattable, IComparable<ushort>, IEquatable<ushort>
{
    public const ushort MaxValue = 65535;
    public const ushort MinValue = 0;
    public int CompareTo(object value);
    public int CompareTo(ushort value);
    public override bool Equals(object obj);
    public bool Equals(ushort obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static ushort Parse(string s);
    public static ushort Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Int32 : IComparable, IConvertible, IFormattable, IComparable<int>, IEquatable<int>
{
    public const int MaxValue = 2147483647;
    public const int MinValue = -2147483648;
    public int CompareTo(object value);
    public int CompareTo(int value);
    public override bool Equals(object obj);
    public bool Equals(int obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static int Parse(string s);
    public static int Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct UInt32 : IComparable, IConvertible, IFormattable, IComparable<uint>, IEquatable<uint>
{
    public const uint MaxValue = 4294967295;
    public const uint MinValue = 0;
    public int CompareTo(object value);
    public int CompareTo(uint value);
    public override bool Equals(object obj);
    public bool Equals(uint obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static uint Parse(string s);
    public static uint Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Int64 : IComparable, IConvertible, IFormattable, IComparable<long>, IEquatable<long>
{
    public const long MaxValue = 9223372036854775807;
    public const long MinValue = -9223372036854775808;
    public int CompareTo(object value);
    public int CompareTo(long value);
    public override bool Equals(object obj);
    public bool Equals(long obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static long Parse(string s);
    public static long Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct UInt64 : IComparable, IConvertible, IFormattable, IComparable<ulong>, IEquatable<ulong>
{
    public const ulong MaxValue = 18446744073709551615;
    public const ulong MinValue = 0;
    public int CompareTo(object value);
    public int CompareTo(ulong value);
    public override bool Equals(object obj);
    public bool Equals(ulong obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static ulong Parse(string s);
    public static ulong Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Single : IComparable, IConvertible, IFormattable, IComparable<float>, IEquatable<float>
{
    public const float MinValue = -3.4028235E+38f;
    public const float Epsilon = 1E-45f;
    public const float MaxValue = 3.4028235E+38f;
    public const float PositiveInfinity = 1.0f / 0.0f;
    public const float NegativeInfinity = -1.0f / 0.0f;
    public const float NaN = 0.0f / 0.0f;
    public int CompareTo(object value);
    public int CompareTo(float value);
    public override bool Equals(object obj);
    public bool Equals(float obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static bool IsFinite(float f);
    public static bool IsInfinity(float f);
    public static bool IsNaN(float f);
    public static bool IsNegative(float f);
    public static bool IsNegativeInfinity(float f);
    public static bool IsNormal(float f);
    public static bool IsPositiveInfinity(float f);
    public static bool IsSubnormal(float f);
    public static float Parse(string s);
    public static float Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Double : IComparable, IConvertible, IFormattable, IComparable<double>, IEquatable<double>
{
    public const double MinValue = -1.7976931348623157E+308;
    public const double MaxValue = 1.7976931348623157E+308;
    public const double Epsilon = 5E-324;
    public const double NegativeInfinity = -1.0 / 0.0;
    public const double PositiveInfinity = 1.0 / 0.0;
    public const double NaN = 0.0 / 0.0;
    public int CompareTo(object value);
    public int CompareTo(double value);
    public override bool Equals(object obj);
    public bool Equals(double obj);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static bool IsFinite(double d);
    public static bool IsInfinity(double d);
    public static bool IsNaN(double d);
    public static bool IsNegative(double d);
    public static bool IsNegativeInfinity(double d);
    public static bool IsNormal(double d);
    public static bool IsPositiveInfinity(double d);
    public static bool IsSubnormal(double d);
    public static double Parse(string s);
    public static double Parse(string s, NumberStyles style);
    public override string ToString();
    public string ToString(string format);
}

public struct Decimal : IFormattable, IComparable, IConvertible, IComparable<decimal>, IEquatable<decimal>
{
    public const decimal Zero = 0m;
    public const decimal One = 1m;
    public const decimal MinusOne = -1m;
    public const decimal MaxValue = 79228162514264337593543950335m;
    public const decimal MinValue = -79228162514264337593543950335m;
    public Decimal(int value);
    public Decimal(uint value);
    public Decimal(long value);
    public Decimal(ulong value);
    public Decimal(float value);
    public Decimal(double value);
    public Decimal(int[] bits);
    public Decimal(int lo, int mid, int hi, bool isNegative, byte scale);
    public static decimal Add(decimal d1, decimal d2);
    public static decimal Ceiling(decimal d);
    public static int Compare(decimal d1, decimal d2);
    public int CompareTo(object value);
    public int CompareTo(decimal value);
    public static decimal Divide(decimal d1, decimal d2);
    public override bool Equals(object value);
    public bool Equals(decimal value);
    public static bool Equals(decimal d1, decimal d2);
    public static decimal Floor(decimal d);
    public static decimal FromOACurrency(long cy);
    public static int[] GetBits(decimal d);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public static decimal Multiply(decimal d1, decimal d2);
    public static decimal Negate(decimal d);
    public static decimal Parse(string s);
    public static decimal Parse(string s, NumberStyles style);
    public static decimal Remainder(decimal d1, decimal d2);
    public static decimal Round(decimal d);
    public static decimal Round(decimal d, int decimals);
    public static decimal Round(decimal d, MidpointRounding mode);
    public static decimal Round(decimal d, int decimals, MidpointRounding mode);
    public static decimal Subtract(decimal d1, decimal d2);
    public static byte ToByte(decimal value);
    public static double ToDouble(decimal d);
    public static short ToInt16(decimal value);
    public static int ToInt32(decimal d);
    public static long ToInt64(decimal d);
    public static long ToOACurrency(decimal value);
    public static sbyte ToSByte(decimal value);
    public static float ToSingle(decimal d);
    public override string ToString();
    public string ToString(string format);
    public static ushort ToUInt16(decimal value);
    public static uint ToUInt32(decimal d);
    public static ulong ToUInt64(decimal d);
    public static decimal Truncate(decimal d);
    public static bool operator !=(decimal d1, decimal d2);
    public static decimal operator %(decimal d1, decimal d2);
    public static decimal operator *(decimal d1, decimal d2);
    public static decimal operator +(decimal d);
    public static decimal operator +(decimal d1, decimal d2);
    public static decimal operator -(decimal d);
    public static decimal operator -(decimal d1, decimal d2);
    public static decimal operator /(decimal d1, decimal d2);
    public static bool operator <(decimal d1, decimal d2);
    public static bool operator <=(decimal d1, decimal d2);
    public static bool operator ==(decimal d1, decimal d2);
    public static bool operator >(decimal d1, decimal d2);
    public static bool operator >=(decimal d1, decimal d2);
    public static explicit operator byte(decimal value);
    public static explicit operator char(decimal value);
    public static explicit operator decimal(float value);
    public static explicit operator decimal(double value);
    public static implicit operator decimal(byte value);
    public static implicit operator decimal(sbyte value);
    public static implicit operator decimal(short value);
    public static implicit operator decimal(ushort value);
    public static implicit operator decimal(char value);
    public static implicit operator decimal(int value);
    public static implicit operator decimal(uint value);
    public static implicit operator decimal(long value);
    public static implicit operator decimal(ulong value);
    public static explicit operator double(decimal value);
    public static explicit operator float(decimal value);
    public static explicit operator int(decimal value);
    public static explicit operator long(decimal value);
    public static explicit operator sbyte(decimal value);
    public static explicit operator short(decimal value);
    public static explicit operator uint(decimal value);
    public static explicit operator ulong(decimal value);
    public static explicit operator ushort(decimal value);
}
