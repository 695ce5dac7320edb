// Strings and characters.
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.Text;

namespace System;

public enum StringComparison
{
    CurrentCulture, CurrentCultureIgnoreCase, InvariantCulture, InvariantCultureIgnoreCase, Ordinal, OrdinalIgnoreCase,
}

[Flags] public enum StringSplitOptions { None = 0, RemoveEmptyEntries = 1, TrimEntries = 2 }

public sealed class String : IComparable, IConvertible, IEnumerable<char>, IComparable<string>, IEquatable<string>, ICloneable
{
    public static readonly string Empty;
    public String(char[] value);
    public String(char c, int count);
    public String(char[] value, int startIndex, int length);
    public int Length { get; }
    public char this[int index] { get; }
    public object Clone();
    public static int Compare(string strA, string strB);
    public static int Compare(string strA, string strB, bool ignoreCase);
    public static int Compare(string strA, string strB, StringComparison comparisonType);
    public static int Compare(string strA, int indexA, string strB, int indexB, int length);
    public static int Compare(string strA, int indexA, string strB, int indexB, int length, bool ignoreCase);
    public static int Compare(string strA, int indexA, string strB, int indexB, int length, StringComparison comparisonType);
    public static int CompareOrdinal(string strA, string strB);
    public static int CompareOrdinal(string strA, int indexA, string strB, int indexB, int length);
    public int CompareTo(object value);
    public int CompareTo(string strB);
    public static string Concat(object arg0);
    public static string Concat(params object[] args);
    public static string Concat<T>(IEnumerable<T> values);
    public static string Concat(IEnumerable<string> values);
    public static string Concat(params string[] values);
    public static string Concat(object arg0, object arg1);
    public static string Concat(string str0, string str1);
    public static string Concat(object arg0, object arg1, object arg2);
    public static string Concat(string str0, string str1, string str2);
    public static string Concat(string str0, string str1, string str2, string str3);
    public bool Contains(string value);
    public bool Contains(char value);
    public bool Contains(string value, StringComparison comparisonType);
    public bool Contains(char value, StringComparison comparisonType);
    public static string Copy(string str);
    public bool EndsWith(string value);
    public bool EndsWith(char value);
    public bool EndsWith(string value, StringComparison comparisonType);
    public override bool Equals(object obj);
    public bool Equals(string value);
    public bool Equals(string value, StringComparison comparisonType);
    public static bool Equals(string a, string b);
    public static bool Equals(string a, string b, StringComparison comparisonType);
    public static string Format(string format, object arg0);
    public static string Format(string format, params object[] args);
    public static string Format(string format, object arg0, object arg1);
    public static string Format(string format, object arg0, object arg1, object arg2);
    public override int GetHashCode();
    public int GetHashCode(StringComparison comparisonType);
    public TypeCode GetTypeCode();
    public int IndexOf(char value);
    public int IndexOf(string value);
    public int IndexOf(char value, int startIndex);
    public int IndexOf(char value, StringComparison comparisonType);
    public int IndexOf(string value, int startIndex);
    public int IndexOf(string value, StringComparison comparisonType);
    public int IndexOf(char value, int startIndex, int count);
    public int IndexOf(string value, int startIndex, int count);
    public int IndexOf(string value, int startIndex, StringComparison comparisonType);
    public int IndexOf(string value, int startIndex, int count, StringComparison comparisonType);
    public int IndexOfAny(char[] anyOf);
    public int IndexOfAny(char[] anyOf, int startIndex);
    public int IndexOfAny(char[] anyOf, int startIndex, int count);
    public string Insert(int startIndex, string value);
    public bool IsNormalized();
    public bool IsNormalized(NormalizationForm normalizationForm);
    public static bool IsNullOrEmpty(string value);
    public static bool IsNullOrWhiteSpace(string value);
    public static string Join(char separator, params string[] value);
    public static string Join(char separator, params object[] values);
    public static string Join<T>(char separator, IEnumerable<T> values);
    public static string Join(string separator, params string[] value);
    public static string Join(string separator, params object[] values);
    public static string Join<T>(string separator, IEnumerable<T> values);
    public static string Join(string separator, IEnumerable<string> values);
    public static string Join(char separator, string[] value, int startIndex, int count);
    public static string Join(string separator, string[] value, int startIndex, int count);
    public int LastIndexOf(char value);
    public int LastIndexOf(string value);
    public int LastIndexOf(char value, int startIndex);
    public int LastIndexOf(string value, int startIndex);
    public int LastIndexOf(string value, StringComparison comparisonType);
    public int LastIndexOf(char value, int startIndex, int count);
    public int LastIndexOf(string value, int startIndex, int count);
    public int LastIndexOf(string value, int startIndex, StringComparison comparisonType);
    public int LastIndexOf(string value, int startIndex, int count, StringComparison comparisonType);
    public int LastIndexOfAny(char[] anyOf);
    public int LastIndexOfAny(char[] anyOf, int startIndex);
    public int LastIndexOfAny(char[] anyOf, int startIndex, int count);
    public string Normalize();
    public string Normalize(NormalizationForm normalizationForm);
    public string PadLeft(int totalWidth);
    public string PadLeft(int totalWidth, char paddingChar);
    public string PadRight(int totalWidth);
    public string PadRight(int totalWidth, char paddingChar);
    public string Remove(int startIndex);
    public string Remove(int startIndex, int count);
    public string Replace(char oldChar, char newChar);
    public string Replace(string oldValue, string newValue);
    public string Replace(string oldValue, string newValue, StringComparison comparisonType);
    public string[] Split(params char[] separator);
    public string[] Split(char separator, StringSplitOptions options = StringSplitOptions.None);
    public string[] Split(char[] separator, int count);
    public string[] Split(char[] separator, StringSplitOptions options);
    public string[] Split(string separator, StringSplitOptions options = StringSplitOptions.None);
    public string[] Split(string[] separator, StringSplitOptions options);
    public string[] Split(char separator, int count, StringSplitOptions options = StringSplitOptions.None);
    public string[] Split(char[] separator, int count, StringSplitOptions options);
    public string[] Split(string separator, int count, StringSplitOptions options = StringSplitOptions.None);
    public string[] Split(string[] separator, int count, StringSplitOptions options);
    public bool StartsWith(string value);
    public bool StartsWith(char value);
    public bool StartsWith(string value, StringComparison comparisonType);
    public string Substring(int startIndex);
    public string Substring(int startIndex, int length);
    public char[] ToCharArray();
    public char[] ToCharArray(int startIndex, int length);
    public string ToLower();
    public string ToLowerInvariant();
    public override string ToString();
    public string ToUpper();
    public string ToUpperInvariant();
    public string Trim();
    public string Trim(char trimChar);
    public string Trim(params char[] trimChars);
    public string TrimEnd();
    public string TrimEnd(char trimChar);
    public string TrimEnd(params char[] trimChars);
    public string TrimStart();
    public string TrimStart(char trimChar);
    public string TrimStart(params char[] trimChars);
    public static bool operator !=(string a, string b);
    public static bool operator ==(string a, string b);
}

public struct Char : IComparable, IComparable<char>, IEquatable<char>, IConvertible
{
    public const char MaxValue = '\uffff';
    public const char MinValue = '\0';
    public int CompareTo(object value);
    public int CompareTo(char value);
    public static string ConvertFromUtf32(int utf32);
    public static int ConvertToUtf32(char highSurrogate, char lowSurrogate);
    public static int ConvertToUtf32(string s, int index);
    public override bool Equals(object obj);
    public bool Equals(char obj);
    public override int GetHashCode();
    public static double GetNumericValue(char c);
    public static double GetNumericValue(string s, int index);
    public TypeCode GetTypeCode();
    public static UnicodeCategory GetUnicodeCategory(char c);
    public static UnicodeCategory GetUnicodeCategory(string s, int index);
    public static bool IsControl(char c);
    public static bool IsControl(string s, int index);
    public static bool IsDigit(char c);
    public static bool IsDigit(string s, int index);
    public static bool IsHighSurrogate(char c);
    public static bool IsHighSurrogate(string s, int index);
    public static bool IsLetter(char c);
    public static bool IsLetter(string s, int index);
    public static bool IsLetterOrDigit(char c);
    public static bool IsLetterOrDigit(string s, int index);
    public static bool IsLowSurrogate(char c);
    public static bool IsLowSurrogate(string s, int index);
    public static bool IsLower(char c);
    public static bool IsLower(string s, int index);
    public static bool IsNumber(char c);
    public static bool IsNumber(string s, int index);
    public static bool IsPunctuation(char c);
    public static bool IsPunctuation(string s, int index);
    public static bool IsSeparator(char c);
    public static bool IsSeparator(string s, int index);
    public static bool IsSurrogate(char c);
    public static bool IsSurrogate(string s, int index);
    public static bool IsSurrogatePair(string s, int index);
    public static bool IsSurrogatePair(char highSurrogate, char lowSurrogate);
    public static bool IsSymbol(char c);
    public static bool IsSymbol(string s, int index);
    public static bool IsUpper(char c);
    public static bool IsUpper(string s, int index);
    public static bool IsWhiteSpace(char c);
    public static bool IsWhiteSpace(string s, int index);
    public static char Parse(string s);
    public static char ToLower(char c);
    public static char ToLowerInvariant(char c);
    public override string ToString();
    public static string ToString(char c);
    public static char ToUpper(char c);
    public static char ToUpperInvariant(char c);
}

public abstract class StringComparer : IComparer, IComparer<string>, IEqualityComparer<string>
{
    private readonly int options;
    private readonly string culture;
    public static StringComparer CurrentCulture { get; }
    public static StringComparer CurrentCultureIgnoreCase { get; }
    public static StringComparer InvariantCulture { get; }
    public static StringComparer InvariantCultureIgnoreCase { get; }
    public static StringComparer Ordinal { get; }
    public static StringComparer OrdinalIgnoreCase { get; }
    public int Compare(object x, object y);
    public int Compare(string x, string y);
    public static StringComparer Create(System.Globalization.CultureInfo culture, bool ignoreCase);
    public static StringComparer Create(System.Globalization.CultureInfo culture, System.Globalization.CompareOptions options);
    public bool Equals(object x, object y);
    public bool Equals(string x, string y);
    public static StringComparer FromComparison(StringComparison comparisonType);
    public int GetHashCode(object obj);
    public int GetHashCode(string obj);
}
