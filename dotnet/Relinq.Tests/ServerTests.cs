// What a server for strangers needs: its preset, ignored members, named values from JSON, and no harm to later queries.

using System;
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Ignored;
using Shop;

namespace Relinq.Tests
{
    static class ServerTests
    {
        static ShopContext Data => Suite<ShopContext>.Data;

        static string Answer(CompilerOptions options, string text, object values = null) =>
            new QueryServer<ShopContext>(new QueryCompiler<ShopContext>(options)).Answer(Data, text, values, out var _);

        /// <summary>The preset, with time enough for a busy machine.</summary>
        static CompilerOptions Patient()
        {
            var options = CompilerOptions.Server();
            options.MaxRunTime = TimeSpan.FromMinutes(1);
            return options;
        }

        public static void ThePresetBoundsCompilingAndRunning()
        {
            Assert.Equal("{\"value\":3}", Answer(Patient(), "7 / 2"));
            Assert.Contains("max-query-bytes", Answer(Patient(), new string(' ', 20000) + "1"));
            Assert.Contains("max-memory", Answer(Patient(), "''.PadLeft(20000000).Length"));
            var huge = new Dictionary<string, object> { { "text", new string('a', 10000000) } };
            Assert.Contains("max-memory", Answer(Patient(), "text.Length", huge));
        }

        public static void CompilingHasTheTimeOfARun()
        {
            var compiler = new QueryCompiler<ShopContext>(new CompilerOptions { MaxRunTime = TimeSpan.FromTicks(1) });
            var fault = Assert.Fault("max-run-time", () => compiler.Compile("n", new { n = 1 }));
            Assert.Contains("`CompilerOptions.MaxRunTime`", fault.Message);
        }

        public static void IgnoredMembersAreInNoResultAndThePresetHidesThem()
        {
            var (plain, strict) = (new QueryCompiler<IgnoredContext>(), new QueryCompiler<IgnoredContext>(Patient()));
            foreach (var holder in typeof(IgnoredContext).GetProperties())
            {
                var answer = new QueryServer<IgnoredContext>(plain).Answer(new IgnoredContext(), "ctx." + holder.Name);
                foreach (var name in holder.PropertyType.GetProperties().Select(it => it.Name))
                {
                    var isShown = name.StartsWith("Shown", StringComparison.Ordinal);
                    Assert.True(answer.Contains($"\"{name}\"") == isShown, $"{name} to be as it says in {answer}");
                    if (isShown) strict.Compile($"ctx.{holder.Name}.{name}");
                    else Assert.Fault("unknown-member", () => strict.Compile($"ctx.{holder.Name}.{name}"));
                }
            }
            Assert.Equal(typeof(int), plain.Compile("ctx.Plain.IgnoredDataMember").ReturnType);
        }

        public static void StringsAndNullsTakeTheirTypesFromTheQuery()
        {
            var values = new Dictionary<string, object> { { "text", "ab" }, { "n", 2L }, { "status", "Open" }, { "none", null } };
            Func<string, string> answer = text => Answer(new CompilerOptions(), text, values);
            Assert.Equal("{\"value\":4}", answer("text.Length + n"));
            Assert.Equal(
                $"{{\"value\":{Data.Orders.Count(o => o.Status == Status.Open)}}}", answer("ctx.Orders.Count(o => o.Status == status)"));
            Assert.Equal("{\"value\":true}", answer("ctx.Customers.All(c => none == null || c.Name.Contains(none))"));
        }

        public static void WarningsGoBesideTheValue()
        {
            const string text = "'é'.Length / ctx.Today.Year * 1.5";
            new QueryCompiler<ShopContext>().Compile(text, null, out var warnings);
            Assert.Equal(1, warnings.Count);
            Assert.Equal("'é'.Length / ctx.Today.Year", text.Substring(warnings[0].Span.Start, warnings[0].Span.Length));
            Assert.Contains($"{{\"value\":0,\"warnings\":[{{\"kind\":\"type\",\"code\":\"{warnings[0].Code}\"", Answer(new CompilerOptions(), text));
        }

        public static void NamedValuesComeFromJson()
        {
            var options = new CompilerOptions();
            var element = Type.GetType("System.Text.Json.JsonElement, System.Text.Json");
            if (element == null) throw new Assert.Skipped();
            var deserialize = element.Assembly.GetType("System.Text.Json.JsonSerializer")
                .GetMethod("Deserialize", new[] { typeof(string), typeof(Type), element.Assembly.GetType("System.Text.Json.JsonSerializerOptions") });
            Func<string, object> parse = json => deserialize.Invoke(null, new object[] { json, element, null });
            Assert.Equal("{\"value\":6}", Answer(options, "ids.Sum() + page.size", parse("{\"ids\": [1, 2], \"page\": {\"size\": 3}}")));
            Assert.Equal("{\"value\":2}", Answer(options, "ids.Length", new { ids = parse("[1, 2]") }));
            Assert.Contains("invalid-request", Answer(options, "1", parse("{\"ctx\": 1}")));
            Assert.Contains("invalid-request", Answer(options, "1", parse("[]")));
        }

        public static void OldShapesMakeRoomForNewOnes()
        {
            if (!AnonymousTypes.AreUnloaded) throw new Assert.Skipped();
            var compiler = new QueryCompiler<ShopContext>();
            compiler.Compile("ctx.Customers.Take(1).ToList()");
            var tight = new QueryCompiler<ShopContext>(new CompilerOptions { MaxRuntimeTypes = 200 });
            var first = AnswerWithNewShape(tight, 0);
            for (var i = 1; i < 100; i++) AnswerWithNewShape(tight, i);
            for (var i = 0; i < 20 && first.IsAlive; i++)
            {
                GC.Collect();
                GC.WaitForPendingFinalizers();
            }
            Assert.True(!first.IsAlive, "the first shape to be unloaded");
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        static WeakReference AnswerWithNewShape(QueryCompiler<ShopContext> compiler, int number)
        {
            var text = $"ctx.Customers.Take(1).Select(c => ({{shape{number}: c.Id}})).Distinct().ToList()";
            Assert.Equal($"{{\"value\":[{{\"shape{number}\":1}}]}}", new QueryServer<ShopContext>(compiler).Answer(Data, text));
            return new WeakReference(compiler.Compile(text).ReturnType.GetGenericArguments()[0]);
        }

        public static void AProviderGetsALimitOnRowsButNotOnGroups()
        {
            var (server, context) = (new QueryServer<ProviderContext>(new QueryCompiler<ProviderContext>()), new ProviderContext());
            server.Answer(context, "ctx.Numbers.Where(n => n > 0)");
            Assert.Equal("Take", context.Provider.LastOperator);
            server.Answer(context, "ctx.Numbers.GroupBy(n => n)");
            Assert.Equal("GroupBy", context.Provider.LastOperator);
        }

        public static void AMemberThatHasNoSqlIsNamed()
        {
            var answer = new QueryServer<ProviderContext>(new QueryCompiler<ProviderContext>()).Answer(new ProviderContext(), "ctx.Numbers");
            Assert.Contains("\"not-translatable\",\"message\":\"the database's provider cannot translate `string.PadLeft`", answer);
            Assert.Lacks("secret", answer);
        }
    }

    public class ProviderContext
    {
        internal RefusingProvider Provider { get; } = new RefusingProvider();

        public IQueryable<int> Numbers => new RefusingProvider.Query<int>(Provider, null);
    }

    /// <summary>A provider that refuses every query, in the words of Entity Framework Core.</summary>
    sealed class RefusingProvider : IQueryProvider
    {
        public string LastOperator { get; private set; }

        public IQueryable CreateQuery(Expression expression) => (IQueryable)Activator.CreateInstance(
            typeof(Query<>).MakeGenericType(expression.Type.GetGenericArguments()), this, expression);

        public IQueryable<T> CreateQuery<T>(Expression expression) => new Query<T>(this, expression);

        public object Execute(Expression expression) => Execute<object>(expression);

        public T Execute<T>(Expression expression)
        {
            LastOperator = (expression as MethodCallExpression)?.Method.Name;
            throw new InvalidOperationException(
                "The LINQ expression 'DbSet<User>().Where(u => u.Tenant == \"secret\")' could not be translated. "
                + "Additional information: Translation of method 'string.PadLeft' failed.");
        }

        internal sealed class Query<T> : IQueryable<T>
        {
            public Query(IQueryProvider provider, Expression expression)
            {
                Provider = provider;
                Expression = expression ?? Expression.Constant(this, typeof(IQueryable<T>));
            }

            public Type ElementType => typeof(T);
            public Expression Expression { get; }
            public IQueryProvider Provider { get; }

            public IEnumerator<T> GetEnumerator() => Provider.Execute<IEnumerator<T>>(Expression);

            IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
        }
    }
}
