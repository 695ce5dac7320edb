// The time of a warm call from text to expression, and the time and memory of a run.

using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using Shop;
using Yard;

namespace Relinq.Tests
{
    static class Benchmark
    {
        const int Calls = 500;

        public static int Run()
        {
            var compiler = new QueryCompiler<ShopContext>();
            Measure("predicate", () => compiler.CompilePredicate<Order>("o => o.Total > 100 && o.Status == Status.Open"));
            Measure(
                "query",
                () => compiler.Compile(
                    "ctx.Orders.Where(o => o.Total > 100).OrderBy(o => o.Placed).Select(o => ({id: o.Id, total: o.Total}))"));
            return 0;
        }

        /// <summary>Answers queries in C# on one context, within the default budgets.</summary>
        public static int Answer(IEnumerable<string> queries)
        {
            var (server, context) = (new QueryServer<YardContext>(BudgetTests.Compiler(_ => { })), new YardContext());
            foreach (var query in queries)
            {
                var (watch, before) = (Stopwatch.StartNew(), Process.GetCurrentProcess().TotalProcessorTime);
                var answer = server.Answer(context, query, out var fault);
                var process = Process.GetCurrentProcess();
                Console.WriteLine(
                    $"{watch.Elapsed.TotalSeconds:F2} s, {(process.TotalProcessorTime - before).TotalSeconds:F2} s of processor, "
                    + $"peak {process.PeakWorkingSet64 >> 20} MiB: {fault?.Message ?? answer}");
            }
            return 0;
        }

        static void Measure(string name, Action call)
        {
            var rounds = Enumerable.Range(0, 21).Select(_ =>
            {
                var watch = Stopwatch.StartNew();
                for (var i = 0; i < Calls; i++) call();
                return watch.Elapsed.TotalMilliseconds * 1000 / Calls;
            }).OrderBy(time => time).ToList();
            Console.WriteLine($"{name}: best {rounds[0]:F0} us, median {rounds[rounds.Count / 2]:F0} us");
        }
    }
}
