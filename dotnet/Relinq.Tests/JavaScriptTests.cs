// From the C# compiler's own trees to JavaScript, and back to equal results.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using Lab;
using Shop;

namespace Relinq.Tests
{
    static class JavaScriptTests
    {
        static readonly QueryCompiler<ShopContext> Compiler = new QueryCompiler<ShopContext>();

        static void RoundTrip<TContext>(Expression<Func<TContext, object>> query)
        {
            var (compiler, data) = (Suite<TContext>.Compiler, Suite<TContext>.Data);
            var text = compiler.ToJavaScript(query);
            var (wanted, actual) = (compiler.ToJson(query.Compile()(data)), compiler.ToJson(compiler.Compile(text).RunOn(data)));
            Assert.True(wanted == actual && wanted != "[]", $"{wanted} from {text}, but got {actual}");
        }

        static void Shop(Expression<Func<ShopContext, object>> query) => RoundTrip(query);

        static void Lab(Expression<Func<LabContext, object>> query) => RoundTrip(query);

        static int Twice(int n) => 2 * n;

        public static void CapturedVariablesAndLocalCallsAreEvaluated()
        {
            var (least, customer) = (20, new Customer { Address = new Address { City = "Oslo" } });
            Assert.Equal(
                "ctx.Orders.Where(o => o.Id > 41)", Compiler.ToJavaScript(ctx => ctx.Orders.Where(o => o.Id > Twice(least) + 1)));
            Expression<Func<Customer, bool>> predicate = c => c.Address.City == customer.Address.City;
            Assert.Equal("c => c.Address.City == \"Oslo\"", Compiler.ToJavaScript(predicate).Replace('\'', '"'));
            Assert.Equal("6", Compiler.ToJavaScript(ctx => new[] { 1, 2 }.Sum(n => Twice(n))));
        }

        public static void WhatIsVolatileOrThrowsIsLeft()
        {
            var zero = 0;
            Assert.Equal("DateTime.UtcNow.Year + 2", Compiler.ToJavaScript(ctx => DateTime.UtcNow.Year + Twice(1)));
            Assert.Equal("Guid.NewGuid()", Compiler.ToJavaScript(ctx => Guid.NewGuid()));
            Shop(ctx => ctx.Orders.Count(o => o.Id > 0 || 1 / zero > 0));
            Assert.Equal(
                "Enumerable.Range(0, 2000000000).Take(ctx.Today.Day)",
                Compiler.ToJavaScript(ctx => Enumerable.Range(0, 2000000000).Take(ctx.Today.Day)));
        }

        public static void WhatCannotBeSentIsNamed()
        {
            Func<Order, bool> opaque = o => true;
            Customer nobody = null;
            var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "x" };
            Assert.Contains(
                "`opaque`",
                Assert.Fault("unsupported-expression", () => Compiler.ToJavaScript(ctx => ctx.Orders.Where(o => opaque(o))))
                    .Message);
            Assert.Contains(
                "comparer",
                Assert.Fault("unsupported-expression", () => Compiler.ToJavaScript(ctx => ctx.Customers.Where(c => names.Contains(c.Name)))).Message);
            Assert.Contains(
                "JavaScriptTests",
                Assert.Fault("not-in-model", () => Compiler.ToJavaScript(ctx => ctx.Orders.Select(o => Twice(o.Id)))).Message);
            Assert.Contains(
                "Has", Assert.Fault("invalid-tree", () => Compiler.ToJavaScript(ctx => ctx.Orders.Where(o => o.Has(1)))).Message);
            Assert.Fault("unsupported-expression", () => Compiler.ToJavaScript(Expression.Empty()));
            Shop(ctx => ctx.Customers.Count(c => nobody == null || c.Id == nobody.Id));
        }

        public static void ACapturedContextOrLambdaIsPartOfTheQuery()
        {
            var db = Suite<ShopContext>.Data;
            Expression<Func<Order, bool>> isLate = o => o.Id > Twice(2);
            Expression<Func<int>> count = () => db.Customers.Count(c => db.Orders.Any(isLate));
            Assert.Equal("ctx.Customers.Count(c => ctx.Orders.Any(o => o.Id > 4))", Compiler.ToJavaScript(count.Body));
        }

        public static void Closures()
        {
            var (status, since, limit, key) = (
                Status.Open, new DateTime(2023, 6, 1), (decimal?)1250.50m, Suite<ShopContext>.Data.Customers.First().Key);
            var (ids, cities, rates) = (
                new List<int> { 1, 3 }, new[] { "Oslo", null }, new Dictionary<string, double> { { "Oslo", 0.1 } });
            Shop(ctx => ctx.Orders.Where(o => o.Status == status && o.Placed > since).Select(o => o.Id));
            Shop(ctx => ctx.Customers.Where(c => c.CreditLimit >= limit || c.Key == key).Select(c => c.Name));
            Shop(ctx => ctx.Customers.Where(c => ids.Contains(c.Id) && cities.Contains(c.Address.City)));
            Shop(
                ctx => ctx.Customers.Where(c => c.Address != null && rates.ContainsKey(c.Address.City))
                    .Select(c => rates[c.Address.City]));
            Shop(
                ctx => ctx.Orders.Select(
                    o => new { Age = since - o.Placed > TimeSpan.FromDays(3), Tag = new { status, since } }));
        }

        public static void ScalarsSurviveExactly()
        {
            var values = new object[]
            {
                long.MinValue, ulong.MaxValue, 0.1f, 0.1 + 0.2, double.NaN, double.NegativeInfinity, 1.50m, '\ud800', "a\"\\\n\udc00😀", (byte)7,
                Access.Read | Access.Run, DateTime.MaxValue, new DateTime(5, DateTimeKind.Utc),
                new DateTimeOffset(2024, 1, 2, 3, 4, 5, TimeSpan.FromHours(2)),
                TimeSpan.FromTicks(-12345), new Money { Amount = 2 }, new Circle { Name = "c", Radius = 2 }, new[,] { { 1, 2 }, { 3, 4 } },
            };
            foreach (var value in values) Lab(ctx => ctx.A.Flag ? value : null);
        }

        public static void QuerySyntax()
        {
            var least = 50m;
            Shop(
                ctx => from o in ctx.Orders let total = o.Total where total > least orderby total descending,
                o.Id select new { o.Id, total });
            Shop(
                ctx => from c in ctx.Customers join o in ctx.Orders on c.Id equals o.CustomerId from l in o.Lines where l.Quantity > 2 select c.Name + l.Price);
            Shop(
                ctx => from o in ctx.Orders group o.Total by new { o.Status, o.Placed.Year } into g select new { g.Key, Sum = g.Sum() });
            Shop(ctx => from p in ctx.Products
                        join c in ctx.Categories on p.CategoryId equals c.Id into found
                        from c in found.DefaultIfEmpty()
                        select c == null ? "none" : c.Name);
        }

        public static void EveryKindOfNode()
        {
            Lab(ctx => checked(ctx.A.I * -ctx.B.L) + (ctx.A.NI ?? 0) + ~ctx.A.B);
            Lab(ctx => ctx.A.Money + 2m > ctx.B.Money && ctx.A.NMoney != null && !ctx.B.Flag);
            Lab(ctx => ctx.A.Shape is Circle ? (ctx.A.Shape as Circle).Radius : ((Square)ctx.B.Shape).Side);
            Lab(ctx => ctx.Ints[1] + ctx.Grid[1, 0] + ctx.Ints.Length + ctx.A.S[1] + ctx.Child[1L]);
            Lab(
                ctx => new object[] { new Circle { Radius = ctx.A.D }, new List<int> { ctx.A.I, 2 }, new int[ctx.B.B], new Money { Amount = ctx.A.M } });
            Lab(ctx => ctx.A.Twice(3) + ctx.IntBox.Map(n => n + 1).Value + ctx.P.Many(1, "a", 2).Length + ctx.A.I.Squared());
            Lab(ctx => ctx.Words.Where(w => w != null).Count(ctx.P.IsLong));
            Lab(ctx => (ctx.A.Access & Access.Write) != 0 && ctx.A.NColor == Color.Blue);
        }

        public static void CompiledTextComesBack()
        {
            foreach (var text in new[] { "ctx.Ints.Select(n => ({n, twice: n * 2}))", "ctx.Words.Count(ctx.P.IsLong)", "$('dynamic', ctx.A.O) + 1" })
            {
                var compiler = Suite<LabContext>.Compiler;
                var again = compiler.ToJavaScript(compiler.Compile(text));
                Assert.Equal(compiler.Compile(text).ToString(), compiler.Compile(again).ToString());
            }
        }
    }
}
