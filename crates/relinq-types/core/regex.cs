// Regular expressions.

using System.Collections.Generic;

namespace System.Text.RegularExpressions;

[Flags]
public enum RegexOptions
{
    None = 0, IgnoreCase = 1, Multiline = 2, ExplicitCapture = 4, Compiled = 8, Singleline = 16,
    IgnorePatternWhitespace = 32, RightToLeft = 64, ECMAScript = 256, CultureInvariant = 512, NonBacktracking = 1024,
}

public delegate string MatchEvaluator(Match match);

public class Regex
{
    private readonly string pattern;
    private readonly int options;
    public Regex(string pattern);
    public Regex(string pattern, RegexOptions options);
    public int Count(string input);
    public static int Count(string input, string pattern);
    public static int Count(string input, string pattern, RegexOptions options);
    public static string Escape(string str);
    public bool IsMatch(string input);
    public static bool IsMatch(string input, string pattern);
    public static bool IsMatch(string input, string pattern, RegexOptions options);
    public Match Match(string input);
    public static Match Match(string input, string pattern);
    public static Match Match(string input, string pattern, RegexOptions options);
    public MatchCollection Matches(string input);
    public static MatchCollection Matches(string input, string pattern);
    public static MatchCollection Matches(string input, string pattern, RegexOptions options);
    public string Replace(string input, string replacement);
    public string Replace(string input, string replacement, int count);
    public static string Replace(string input, string pattern, string replacement);
    public static string Replace(string input, string pattern, string replacement, RegexOptions options);
    public string Replace(string input, MatchEvaluator evaluator);
    public string Replace(string input, MatchEvaluator evaluator, int count);
    public static string Replace(string input, string pattern, MatchEvaluator evaluator);
    public static string Replace(string input, string pattern, MatchEvaluator evaluator, RegexOptions options);
    public string[] Split(string input);
    public string[] Split(string input, int count);
    public static string[] Split(string input, string pattern);
    public static string[] Split(string input, string pattern, RegexOptions options);
    public override string ToString();
}

public class Capture
{
    [Stored] public int Index { get; }
    [Stored] public int Length { get; }
    [Stored] public string Value { get; }
    public override string ToString();
}

public class Group : Capture
{
    [Stored] public string Name { get; }
    [Stored] public bool Success { get; }
}

public class Match : Group
{
    [Stored] public GroupCollection Groups { get; }
}

public class GroupCollection : IReadOnlyList<Group>
{
    public int Count { get; }
    public IEnumerable<string> Keys { get; }
    public IEnumerable<Group> Values { get; }
    public Group this[int groupnum] { get; }
    public Group this[string groupname] { get; }
    public bool ContainsKey(string key);
}

public class MatchCollection : IReadOnlyList<Match>
{
    public int Count { get; }
    public Match this[int i] { get; }
}
