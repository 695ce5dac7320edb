// Large queries work, and what is beyond a limit is refused.

using System;
using System.Linq;
using System.Linq.Expressions;
using System.Threading;
using Shop;

namespace Relinq.Tests
{
    static class LimitTests
    {
        static readonly QueryCompiler<ShopContext> Compiler = new QueryCompiler<ShopContext>();

        static ShopContext Data => Suite<ShopContext>.Data;

        static string Chain(int terms, string joint, Func<int, string> term) =>
            string.Join(joint, Enumerable.Range(0, terms).Select(term));

        static string OnSmallStack(Func<string> work)
        {
            string result = null;
            var thread = new Thread(
                () => { try { result = work(); } catch (Exception thrown) { result = thrown.ToString(); } }, 1 << 20);
            thread.Start();
            thread.Join();
            return result;
        }

        static string Answer(string text) =>
            OnSmallStack(() => new QueryServer<ShopContext>(Compiler).Answer(Data, text, new CancellationTokenSource().Token));

        public static void TenThousandAlternatives() =>
            Assert.Equal(
                "{\"value\":[2,4]}",
                Answer($"ctx.Customers.Take(5).Select(c => c.Id).Where(n => {Chain(10000, " || ", i => $"n == {2 * i}")})"));

        public static void TenThousandTerms() =>
            Assert.Equal(
                "{\"value\":[10000]}",
                Answer($"ctx.Customers.Take(1).Select(c => c.Id).Select(n => {Chain(10000, " + ", _ => "n")})"));

        public static void FiftyThousandLiterals() =>
            Assert.Equal("{\"value\":49999}", Answer($"[{Chain(50000, ",", i => i.ToString())}].Max()"));

        public static void AThousandCalls() =>
            Assert.Equal("{\"value\":1}", Answer($"ctx.Customers{Chain(1000, "", _ => ".Skip(0)")}.First().Id"));

        public static void ALongChainBecomesJavaScript()
        {
            var n = Expression.Parameter(typeof(int), "n");
            var sum = Expression.Lambda(Enumerable.Repeat<Expression>(n, 10000).Aggregate(Expression.Add), n);
            Assert.Equal("n => " + Chain(10000, " + ", _ => "n"), OnSmallStack(() => Compiler.ToJavaScript(sum)));
        }

        public static void LimitsAreOptions()
        {
            Refuses(new CompilerOptions { MaxQueryBytes = 4 }, "1 + 2", "max-query-bytes", "MaxQueryBytes");
            Refuses(
                new CompilerOptions { MaxNesting = 8 },
                new string('(', 20) + "1" + new string(')', 20),
                "max-nesting",
                "MaxNesting");
            Refuses(
                new CompilerOptions { MaxBindingWork = 5 }, "ctx.Orders.Sum(o => o.Total)", "max-binding-work", "MaxBindingWork");
            Refuses(new CompilerOptions { MaxTreeNodes = 2 }, "ctx.Today.Year + 1", "max-tree-nodes", "MaxTreeNodes");
            Refuses(
                new CompilerOptions { MaxTypeSize = 4 }, "({a: {b: 1, c: 2}, d: {b: 1, c: 2}})", "max-type-size", "MaxTypeSize");
            Refuses(new CompilerOptions { MaxModelBytes = 10 }, "1", "max-model-bytes", "MaxModelBytes");
            Refuses(
                new CompilerOptions { MaxExpressionDepth = 2 },
                "ctx.Today.Year + 1",
                "max-expression-depth",
                "MaxExpressionDepth");
            Refuses(
                new CompilerOptions { MaxChainedCalls = 2 },
                "ctx.Orders.Skip(1).Skip(1).Skip(1)",
                "max-chained-calls",
                "MaxChainedCalls");
            Assert.Fault(
                "max-tree-bytes",
                () => new QueryCompiler<ShopContext>(new CompilerOptions { MaxTreeBytes = 10 }).ToJavaScript(ctx => ctx.Today));
        }

        public static void StrangersCannotLoadTypesForEver()
        {
            const string known = "ctx.Orders.Select(o => ({seenBefore: o.Id}))";
            var options = new CompilerOptions { MaxRuntimeTypes = 0 };
            Assert.Equal(Compiler.Compile(known).ReturnType, new QueryCompiler<ShopContext>(options).Compile(known).ReturnType);
            Refuses(options, "({neverSeen: 1})", "max-runtime-types", "MaxRuntimeTypes");
            Refuses(options, "KeyValuePair.Create(ctx, [[ctx]])", "max-runtime-types", "MaxRuntimeTypes");
            Assert.Fault("unsupported-expression", () => Compiler.Compile("[1]" + Chain(200, "", _ => ".Select(x => [x])")));
        }

        static void Refuses(CompilerOptions options, string text, string code, string option)
        {
            var fault = Assert.Fault(code, () => new QueryCompiler<ShopContext>(options).Compile(text));
            Assert.Equal("limit", fault.Kind);
            Assert.Contains($"`CompilerOptions.{option}`", fault.Message);
        }
    }
}
