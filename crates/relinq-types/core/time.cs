// Dates, times and durations.

namespace System;

public enum DayOfWeek { Sunday, Monday, Tuesday, Wednesday, Thursday, Friday, Saturday }
public enum DateTimeKind { Unspecified, Utc, Local }

public struct DateTime : IComparable, IFormattable, IConvertible, IComparable<DateTime>, IEquatable<DateTime>
{
    public static readonly DateTime MinValue;
    public static readonly DateTime MaxValue;
    public static readonly DateTime UnixEpoch;
    public DateTime(long ticks);
    public DateTime(long ticks, DateTimeKind kind);
    public DateTime(int year, int month, int day);
    public DateTime(int year, int month, int day, int hour, int minute, int second);
    public DateTime(int year, int month, int day, int hour, int minute, int second, DateTimeKind kind);
    public DateTime(int year, int month, int day, int hour, int minute, int second, int millisecond);
    public DateTime(int year, int month, int day, int hour, int minute, int second, int millisecond, DateTimeKind kind);
    public DateTime Date { get; }
    public int Day { get; }
    public DayOfWeek DayOfWeek { get; }
    public int DayOfYear { get; }
    public int Hour { get; }
    public DateTimeKind Kind { get; }
    public int Millisecond { get; }
    public int Minute { get; }
    public int Month { get; }
    [Volatile] public static DateTime Now { get; }
    public int Second { get; }
    public long Ticks { get; }
    public TimeSpan TimeOfDay { get; }
    [Volatile] public static DateTime Today { get; }
    [Volatile] public static DateTime UtcNow { get; }
    public int Year { get; }
    public DateTime Add(TimeSpan value);
    public DateTime AddDays(double value);
    public DateTime AddHours(double value);
    public DateTime AddMilliseconds(double value);
    public DateTime AddMinutes(double value);
    public DateTime AddMonths(int months);
    public DateTime AddSeconds(double value);
    public DateTime AddTicks(long value);
    public DateTime AddYears(int value);
    public static int Compare(DateTime t1, DateTime t2);
    public int CompareTo(object value);
    public int CompareTo(DateTime value);
    public static int DaysInMonth(int year, int month);
    public override bool Equals(object value);
    public bool Equals(DateTime value);
    public static bool Equals(DateTime t1, DateTime t2);
    public static DateTime FromBinary(long dateData);
    public static DateTime FromFileTime(long fileTime);
    public static DateTime FromFileTimeUtc(long fileTime);
    public static DateTime FromOADate(double d);
    public string[] GetDateTimeFormats();
    public string[] GetDateTimeFormats(char format);
    public override int GetHashCode();
    public TypeCode GetTypeCode();
    public bool IsDaylightSavingTime();
    public static bool IsLeapYear(int year);
    public static DateTime Parse(string s);
    public static DateTime SpecifyKind(DateTime value, DateTimeKind kind);
    public TimeSpan Subtract(DateTime value);
    public DateTime Subtract(TimeSpan value);
    public long ToBinary();
    public long ToFileTime();
    public long ToFileTimeUtc();
    public DateTime ToLocalTime();
    public string ToLongDateString();
    public string ToLongTimeString();
    public double ToOADate();
    public string ToShortDateString();
    public string ToShortTimeString();
    public override string ToString();
    public string ToString(string format);
    public DateTime ToUniversalTime();
    public static bool operator !=(DateTime d1, DateTime d2);
    public static DateTime operator +(DateTime d, TimeSpan t);
    public static DateTime operator -(DateTime d, TimeSpan t);
    public static TimeSpan operator -(DateTime d1, DateTime d2);
    public static bool operator <(DateTime t1, DateTime t2);
    public static bool operator <=(DateTime t1, DateTime t2);
    public static bool operator ==(DateTime d1, DateTime d2);
    public static bool operator >(DateTime t1, DateTime t2);
    public static bool operator >=(DateTime t1, DateTime t2);
}

public struct DateTimeOffset : IComparable, IFormattable, IComparable<DateTimeOffset>, IEquatable<DateTimeOffset>
{
    public static readonly DateTimeOffset MinValue;
    public static readonly DateTimeOffset MaxValue;
    public static readonly DateTimeOffset UnixEpoch;
    public DateTimeOffset(DateTime dateTime);
    public DateTimeOffset(long ticks, TimeSpan offset);
    public DateTimeOffset(DateTime dateTime, TimeSpan offset);
    public DateTimeOffset(int year, int month, int day, int hour, int minute, int second, TimeSpan offset);
    public DateTimeOffset(int year, int month, int day, int hour, int minute, int second, int millisecond, TimeSpan offset);
    public DateTime Date { get; }
    public DateTime DateTime { get; }
    public int Day { get; }
    public DayOfWeek DayOfWeek { get; }
    public int DayOfYear { get; }
    public int Hour { get; }
    public DateTime LocalDateTime { get; }
    public int Millisecond { get; }
    public int Minute { get; }
    public int Month { get; }
    [Volatile] public static DateTimeOffset Now { get; }
    public TimeSpan Offset { get; }
    public int Second { get; }
    public long Ticks { get; }
    public TimeSpan TimeOfDay { get; }
    public DateTime UtcDateTime { get; }
    [Volatile] public static DateTimeOffset UtcNow { get; }
    public long UtcTicks { get; }
    public int Year { get; }
    public DateTimeOffset Add(TimeSpan timeSpan);
    public DateTimeOffset AddDays(double days);
    public DateTimeOffset AddHours(double hours);
    public DateTimeOffset AddMilliseconds(double milliseconds);
    public DateTimeOffset AddMinutes(double minutes);
    public DateTimeOffset AddMonths(int months);
    public DateTimeOffset AddSeconds(double seconds);
    public DateTimeOffset AddTicks(long ticks);
    public DateTimeOffset AddYears(int years);
    public static int Compare(DateTimeOffset first, DateTimeOffset second);
    public int CompareTo(DateTimeOffset other);
    public override bool Equals(object obj);
    public bool Equals(DateTimeOffset other);
    public static bool Equals(DateTimeOffset first, DateTimeOffset second);
    public bool EqualsExact(DateTimeOffset other);
    public static DateTimeOffset FromFileTime(long fileTime);
    public static DateTimeOffset FromUnixTimeMilliseconds(long milliseconds);
    public static DateTimeOffset FromUnixTimeSeconds(long seconds);
    public override int GetHashCode();
    public static DateTimeOffset Parse(string input);
    public TimeSpan Subtract(DateTimeOffset value);
    public DateTimeOffset Subtract(TimeSpan value);
    public long ToFileTime();
    public DateTimeOffset ToLocalTime();
    public DateTimeOffset ToOffset(TimeSpan offset);
    public override string ToString();
    public string ToString(string format);
    public DateTimeOffset ToUniversalTime();
    public long ToUnixTimeMilliseconds();
    public long ToUnixTimeSeconds();
    public static bool operator !=(DateTimeOffset left, DateTimeOffset right);
    public static DateTimeOffset operator +(DateTimeOffset dateTimeOffset, TimeSpan timeSpan);
    public static DateTimeOffset operator -(DateTimeOffset dateTimeOffset, TimeSpan timeSpan);
    public static TimeSpan operator -(DateTimeOffset left, DateTimeOffset right);
    public static bool operator <(DateTimeOffset left, DateTimeOffset right);
    public static bool operator <=(DateTimeOffset left, DateTimeOffset right);
    public static bool operator ==(DateTimeOffset left, DateTimeOffset right);
    public static bool operator >(DateTimeOffset left, DateTimeOffset right);
    public static bool operator >=(DateTimeOffset left, DateTimeOffset right);
    public static implicit operator DateTimeOffset(DateTime dateTime);
}

public struct TimeSpan : IComparable, IComparable<TimeSpan>, IEquatable<TimeSpan>, IFormattable
{
    public static readonly TimeSpan Zero;
    public static readonly TimeSpan MaxValue;
    public static readonly TimeSpan MinValue;
    public const long TicksPerMillisecond = 10000;
    public const long TicksPerSecond = 10000000;
    public const long TicksPerMinute = 600000000;
    public const long TicksPerHour = 36000000000;
    public const long TicksPerDay = 864000000000;
    public TimeSpan(long ticks);
    public TimeSpan(int hours, int minutes, int seconds);
    public TimeSpan(int days, int hours, int minutes, int seconds);
    public TimeSpan(int days, int hours, int minutes, int seconds, int milliseconds);
    public int Days { get; }
    public int Hours { get; }
    public int Milliseconds { get; }
    public int Minutes { get; }
    public int Seconds { get; }
    public long Ticks { get; }
    public double TotalDays { get; }
    public double TotalHours { get; }
    public double TotalMilliseconds { get; }
    public double TotalMinutes { get; }
    public double TotalSeconds { get; }
    public TimeSpan Add(TimeSpan ts);
    public static int Compare(TimeSpan t1, TimeSpan t2);
    public int CompareTo(object value);
    public int CompareTo(TimeSpan value);
    public TimeSpan Divide(double divisor);
    public double Divide(TimeSpan ts);
    public TimeSpan Duration();
    public override bool Equals(object value);
    public bool Equals(TimeSpan obj);
    public static bool Equals(TimeSpan t1, TimeSpan t2);
    public static TimeSpan FromDays(double value);
    public static TimeSpan FromHours(double value);
    public static TimeSpan FromMilliseconds(double value);
    public static TimeSpan FromMinutes(double value);
    public static TimeSpan FromSeconds(double value);
    public static TimeSpan FromTicks(long value);
    public override int GetHashCode();
    public TimeSpan Multiply(double factor);
    public TimeSpan Negate();
    public static TimeSpan Parse(string s);
    public TimeSpan Subtract(TimeSpan ts);
    public override string ToString();
    public string ToString(string format);
    public static bool operator !=(TimeSpan t1, TimeSpan t2);
    public static TimeSpan operator *(TimeSpan timeSpan, double factor);
    public static TimeSpan operator *(double factor, TimeSpan timeSpan);
    public static TimeSpan operator +(TimeSpan t);
    public static TimeSpan operator +(TimeSpan t1, TimeSpan t2);
    public static TimeSpan operator -(TimeSpan t);
    public static TimeSpan operator -(TimeSpan t1, TimeSpan t2);
    public static TimeSpan operator /(TimeSpan timeSpan, double divisor);
    public static double operator /(TimeSpan t1, TimeSpan t2);
    public static bool operator <(TimeSpan t1, TimeSpan t2);
    public static bool operator <=(TimeSpan t1, TimeSpan t2);
    public static bool operator ==(TimeSpan t1, TimeSpan t2);
    public static bool operator >(TimeSpan t1, TimeSpan t2);
    public static bool operator >=(TimeSpan t1, TimeSpan t2);
}

public struct DateOnly : IComparable, IComparable<DateOnly>, IEquatable<DateOnly>, IFormattable
{
    public DateOnly(int year, int month, int day);
    public int Day { get; }
    public int DayNumber { get; }
    public DayOfWeek DayOfWeek { get; }
    public int DayOfYear { get; }
    public static DateOnly MaxValue { get; }
    public static DateOnly MinValue { get; }
    public int Month { get; }
    public int Year { get; }
    public DateOnly AddDays(int value);
    public DateOnly AddMonths(int value);
    public DateOnly AddYears(int value);
    public int CompareTo(DateOnly value);
    public int CompareTo(object value);
    public bool Equals(DateOnly value);
    public override bool Equals(object value);
    public static DateOnly FromDateTime(DateTime dateTime);
    public static DateOnly FromDayNumber(int dayNumber);
    public override int GetHashCode();
    public static DateOnly Parse(string s);
    public static DateOnly ParseExact(string s, string format);
    public static DateOnly ParseExact(string s, string[] formats);
    public DateTime ToDateTime(TimeOnly time);
    public DateTime ToDateTime(TimeOnly time, DateTimeKind kind);
    public string ToLongDateString();
    public string ToShortDateString();
    public override string ToString();
    public string ToString(string format);
    public static bool operator ==(DateOnly left, DateOnly right);
    public static bool operator !=(DateOnly left, DateOnly right);
    public static bool operator <(DateOnly left, DateOnly right);
    public static bool operator <=(DateOnly left, DateOnly right);
    public static bool operator >(DateOnly left, DateOnly right);
    public static bool operator >=(DateOnly left, DateOnly right);
}

public struct TimeOnly : IComparable, IComparable<TimeOnly>, IEquatable<TimeOnly>, IFormattable
{
    public TimeOnly(long ticks);
    public TimeOnly(int hour, int minute);
    public TimeOnly(int hour, int minute, int second);
    public TimeOnly(int hour, int minute, int second, int millisecond);
    public int Hour { get; }
    public static TimeOnly MaxValue { get; }
    public int Millisecond { get; }
    public int Minute { get; }
    public static TimeOnly MinValue { get; }
    public int Second { get; }
    public long Ticks { get; }
    public TimeOnly Add(TimeSpan value);
    public TimeOnly AddHours(double value);
    public TimeOnly AddMinutes(double value);
    public int CompareTo(TimeOnly value);
    public int CompareTo(object value);
    public bool Equals(TimeOnly value);
    public override bool Equals(object value);
    public static TimeOnly FromDateTime(DateTime dateTime);
    public static TimeOnly FromTimeSpan(TimeSpan timeSpan);
    public override int GetHashCode();
    public bool IsBetween(TimeOnly start, TimeOnly end);
    public static TimeOnly Parse(string s);
    public static TimeOnly ParseExact(string s, string format);
    public static TimeOnly ParseExact(string s, string[] formats);
    public string ToLongTimeString();
    public string ToShortTimeString();
    public override string ToString();
    public string ToString(string format);
    public TimeSpan ToTimeSpan();
    public static TimeSpan operator -(TimeOnly t1, TimeOnly t2);
    public static bool operator ==(TimeOnly left, TimeOnly right);
    public static bool operator !=(TimeOnly left, TimeOnly right);
    public static bool operator <(TimeOnly left, TimeOnly right);
    public static bool operator <=(TimeOnly left, TimeOnly right);
    public static bool operator >(TimeOnly left, TimeOnly right);
    public static bool operator >=(TimeOnly left, TimeOnly right);
}
