// Every conformance case that has an outcome: text, expression, compiled code, result. Each runs plainly, and metered.

using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;

namespace Relinq.Tests
{
    static class Conformance
    {
        const string Metered = " (within the budgets)";

        /// <summary>A case is run in the first of these that can spell it.</summary>
        static readonly KeyValuePair<string, QueryLanguage>[] Languages =
        {
            new KeyValuePair<string, QueryLanguage>("js", QueryLanguage.JavaScript),
            new KeyValuePair<string, QueryLanguage>("ext", QueryLanguage.Extended),
            new KeyValuePair<string, QueryLanguage>("sympl", QueryLanguage.Sympl),
            new KeyValuePair<string, QueryLanguage>("cs", QueryLanguage.CSharp),
        };

        static bool IsMono => Type.GetType("Mono.Runtime") != null;

        public static IEnumerable<Test> Cases()
        {
            var path = Path.Combine(Program.Root, "dotnet", "Relinq.Tests", "mono-differences.txt");
            var different = new HashSet<string>(File.ReadLines(path).Where(line => IsMono && line != "" && line[0] != '#'));
            foreach (var test in CasesOf<Lab.LabContext>().Concat(CasesOf<Shop.ShopContext>()))
            {
                if (!different.Contains(test.Name.Replace(Metered, ""))) yield return test;
                else if (!Fails(test)) yield return new Test(test.Name, () => Assert.True(false, "it to differ, as listed"));
            }
            if (IsMono)
                Console.WriteLine($"{different.Count} cases differ on Mono, as mono-differences.txt lists, and are not counted");
        }

        static bool Fails(Test test)
        {
            try
            {
                test.Run();
                return false;
            }
            catch (Assert.Failure)
            {
                return true;
            }
        }

        static IEnumerable<Test> CasesOf<TContext>() =>
            from file in Directory.GetFiles(Suite<TContext>.Folder, "*.jsonl").OrderBy(name => name, StringComparer.Ordinal)
            let mayBeMissing = Path.GetFileName(file).StartsWith("newer-", StringComparison.Ordinal) || Path.GetFileName(file) == "regex.jsonl"
            from line in File.ReadLines(file)
            let example = (JsonObject)JsonParser.Parse(line)
            where example.Has("value") || example.Has("throws")
            let language = Languages.First(it => example.Has(it.Key))
            // Many of the cases that only C# spells are about members and formats that Mono does not have.
            where !IsMono || language.Key != "cs" || Path.GetFileName(file) == "dynamic.jsonl" || Path.GetFileName(file) == "regex.jsonl"
            let text = example.Text(language.Key)
            from isMetered in new[] { false, true }
            select new Test(
                $"{language.Key} {text.Replace("\n", " ")}{(isMetered ? Metered : "")}",
                () => Check(Suite<TContext>.In(language.Value), text, example, isMetered, mayBeMissing));

        static void Check<TContext>(QueryCompiler<TContext> compiler, string text, JsonObject example, bool isMetered, bool mayBeMissing)
        {
            object result = null;
            string json;
            var wanted = example.Has("throws") ? example.Text("throws") : JsonWriter.Write(example["value"]);
            try
            {
                var (query, data) = (compiler.Compile(text), Suite<TContext>.Data);
                Func<object, string> write = value => compiler.ToJson(result = value);
                json = isMetered ? compiler.Run(query, data, write) : write(query.RunOn(data));
            }
            catch (RelinqException fault) when (fault.Code == "missing-from-runtime" && mayBeMissing)
            {
                throw new Assert.Skipped();
            }
            catch (Exception thrown)
            {
                // A case names the innermost exception.
                var name = thrown.GetBaseException().GetType().Name;
                // Mono has only the base class of this one.
                if (IsMono && wanted == "RegexParseException") wanted = nameof(ArgumentException);
                Assert.True(example.Has("throws") && name == wanted, $"{wanted}, but got {name}: {thrown.Message}");
                return;
            }
            Assert.True(
                example.Has("value") && AreSame(example["value"], JsonParser.Parse(json), result), $"{wanted}, but got {json}");
        }

        static bool AreSame(object wanted, object actual, object result)
        {
            if (wanted is JsonNumber && actual is JsonNumber) return AreSameNumber(wanted.ToString(), actual.ToString(), result);
            if (wanted is List<object> list && actual is List<object> other)
                return list.Count == other.Count
                    && list.Zip(other, (left, right) => AreSame(left, right, null)).All(same => same);
            if (!(wanted is JsonObject members && actual is JsonObject others)) return Equals(wanted, actual);
            return members.Count() == others.Count(it => it.Key != ResultWriter.TypeKey)
                && members.All(member => others.Has(member.Key) && AreSame(member.Value, others[member.Key], null));
        }

        /// <summary>Runtimes print one real number with different digits, so a real is compared by its value.</summary>
        static bool AreSameNumber(string wanted, string actual, object result)
        {
            if (wanted == actual) return true;
            if (result is float || result is double) return result.Equals(Scalars.Parse(wanted, result.GetType()));
            // Within a result, Mono shows a double by falling back to 17 digits.
            var digits = actual.Split('E')[0].Replace("-", "").Replace(".", "").TrimStart('0').Length;
            return result == null && digits == 17
                && Scalars.Parse(wanted, typeof(double)).Equals(Scalars.Parse(actual, typeof(double)));
        }
    }
}
