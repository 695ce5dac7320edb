// Runs every public method of every class whose name ends in `Tests`, and then the conformance cases.

using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Reflection;

namespace Relinq.Tests
{
    static class Program
    {
        /// <summary>The root of the repository.</summary>
        public static string Root { get; private set; }

        /// <summary>The words that start the example, or none if it was not built.</summary>
        public static string[] Example { get; private set; }

        static int Main(string[] arguments)
        {
            CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
            if (arguments.Length == 0)
            {
                Console.Error.WriteLine("usage: Relinq.Tests ROOT [EXAMPLE-COMMAND... | --bench | --surface | --run QUERY...]");
                return 2;
            }
            Root = arguments[0];
            Example = arguments.Skip(1).ToArray();
            switch (arguments.ElementAtOrDefault(1))
            {
                case "--bench": return Benchmark.Run();
                case "--surface": return Surface.Print();
                case "--run": return Benchmark.Answer(arguments.Skip(2));
            }

            var outcomes = Methods().Concat(Conformance.Cases()).ToLookup(Run);
            var (passed, failed) = (outcomes[Outcome.Passed].Count(), outcomes[Outcome.Failed].Count());
            Console.WriteLine($"{passed} passed, {failed} failed, {outcomes[Outcome.Skipped].Count()} skipped");
            return passed > 0 && failed == 0 ? 0 : 1;
        }

        static IEnumerable<Test> Methods() =>
            from type in typeof(Program).Assembly.GetTypes()
            where type.Name.EndsWith("Tests", StringComparison.Ordinal)
            from method in type.GetMethods(BindingFlags.Public | BindingFlags.Static)
            where Example.Length > 0 || method.Name != nameof(RemoteTests.TheExampleAnswersNodeAndCSharp)
            select new Test($"{type.Name}.{method.Name}", (Action)method.CreateDelegate(typeof(Action)));

        static Outcome Run(Test test)
        {
            try
            {
                test.Run();
                return Outcome.Passed;
            }
            catch (Assert.Skipped)
            {
                return Outcome.Skipped;
            }
            catch (Exception failure)
            {
                Console.WriteLine(
                    $"FAILED {test.Name}\n    {(failure is Assert.Failure ? failure.Message : failure.ToString())}");
                return Outcome.Failed;
            }
        }
    }

    enum Outcome { Passed, Failed, Skipped }

    sealed class Test
    {
        public Test(string name, Action run)
        {
            Name = name;
            Run = run;
        }

        public string Name { get; }
        public Action Run { get; }
    }
}
