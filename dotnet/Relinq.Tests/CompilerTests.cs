// From text to expressions.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using System.Threading.Tasks;
using Lab;
using Microsoft.CSharp.RuntimeBinder;
using Shop;

namespace Relinq.Tests
{
    static class CompilerTests
    {
        static readonly QueryCompiler<ShopContext> Compiler = new QueryCompiler<ShopContext>();

        static ShopContext Data => Suite<ShopContext>.Data;

        public static void APredicateIsTheTreeThatCSharpBuilds()
        {
            Expression<Func<Customer, bool>> wanted = c => c.IsActive && c.Address.City.StartsWith("Os") || c.Id > 3;
            Assert.Equal(
                wanted.ToString(),
                Compiler.CompilePredicate<Customer>("c => c.IsActive && c.Address.City.StartsWith(\"Os\") || c.Id > 3")
                    .ToString());
        }

        public static void NamedValuesAreCapturedVariables()
        {
            var predicate = Compiler.CompilePredicate<Order>("o => o.Total > least", new { least = 100m });
            var variable = (MemberExpression)((BinaryExpression)predicate.Body).Right;
            Assert.True(variable.Expression is ConstantExpression, "a field of a constant");
            Assert.Equal(Data.Orders.Count(o => o.Total > 100), Data.Orders.Count(predicate));

            var values = new Dictionary<string, object> { { "ids", new List<int> { 1, 2 } }, { "status", Status.Open }, { "none", null } };
            Assert.Equal<object>(
                "2Open",
                Compiler.Compile("ctx.Customers.Count(c => ids.Contains(c.Id)) + status.ToString() + none", values).RunOn(Data));
            Assert.Fault("not-in-model", () => Compiler.Compile("1", new { type = typeof(int) }));
        }

        public static void ALambdaUsesTheContextOnlyIfItIsGiven()
        {
            const string text = "c => ctx.Orders.Any(o => o.CustomerId == c.Id)";
            var predicate = Compiler.CompilePredicate<Customer>(text, new { ctx = Data });
            Assert.Equal(Data.Orders.Select(o => o.CustomerId).Distinct().Count(), Data.Customers.Count(predicate));
            Assert.Contains("`ctx`", Assert.Fault("invalid-request", () => Compiler.CompilePredicate<Customer>(text)).Message);
            Assert.Fault("invalid-request", () => Compiler.CompilePredicate<Customer>("null"));
        }

        public static void AnonymousTypesAreSharedAndEqualByValue()
        {
            Func<string, object> run = text => new QueryCompiler<ShopContext>().Compile(text).RunOn(Data);
            var (first, same, other) = (
                run("({a: 1, '{b}': 'x'})"), run("({a: 2 - 1, '{b}': 'x'})"), run("({a: 1, '{b}': 'y'})"));
            Assert.True(first.Equals(same) && first.GetHashCode() == same.GetHashCode(), "equal values");
            Assert.True(
                first.GetType() == other.GetType() && !first.Equals(other) && !first.Equals(null),
                "one type, and different values");
            Assert.Equal("{ a = 1, {b} = x }", first.ToString());
            Assert.Equal("{ }", run("({})").ToString());
        }

        public static void AFaultHasItsCodeMessageAndSpanInUtf16()
        {
            const string text = "'é€😀' + ctx.Ordres";
            var fault = Assert.Fault("unknown-member", () => Compiler.Compile(text));
            Assert.Equal("type", fault.Kind);
            Assert.Equal("Ordres", text.Substring(fault.Span.Start, fault.Span.Length));
            Assert.Contains("Ordres", fault.Message);
            Assert.Contains("Orders", fault.Help);
            Assert.Equal("1..2", Assert.Fault("invalid-request", () => Compiler.Compile("'\ud800'")).Span.ToString());
        }

        public static void WhatTheRuntimeLacksIsAFault()
        {
            const string text = "1 + ctx.Orders.MaxBy(o => o.Total).Id";
            if (typeof(Queryable).GetMember("MaxBy").Length > 0) Assert.Equal(typeof(int), Compiler.Compile(text).ReturnType);
            else Assert.Contains("`Queryable.MaxBy`", Assert.Fault("missing-from-runtime", () => Compiler.Compile(text)).Message);

            if (Type.GetType("System.DateOnly") != null)
                Assert.Equal<object>(1, Compiler.Compile("DateOnly.MinValue.Year").RunOn(Data));
            else Assert.Contains(
                "DateOnly", Assert.Fault("missing-from-runtime", () => Compiler.Compile("DateOnly.MinValue.Year")).Message);
        }

        public static void ThreadsShareACompiler() => Parallel.For(0, 200, i =>
            Assert.Equal(
                $"{{ key{i % 20} = {i} }}", Compiler.Compile($"({{key{i % 20}: n}})", new { n = i }).RunOn(Data).ToString()));

        public static void ADynamicOperationIsACallSite()
        {
            var compiler = Suite<LabContext>.In(QueryLanguage.CSharp);
            var sum = compiler.CompileLambda<Func<object, object, object>>("(a, b) => (dynamic)a + (dynamic)b + (dynamic)a");
            var (outer, add) = ((DynamicExpression)sum.Body, sum.Compile());
            Assert.True(
                ReferenceEquals(outer.Binder, ((DynamicExpression)outer.Arguments[0]).Binder), "equal binders to be shared");
            Assert.Equal(4, add(1, 2));
            Assert.Equal("1x1", add(1, "x"));
            Assert.Equal(3.5, add(1, 1.5));
            Assert.Equal("xx", add("x", null));
            Assert.Contains("`bool`", Assert.Throws<RuntimeBinderException>(() => add(true, 1)).Message);

            var member = compiler.CompileLambda<Func<object, object>>("row => ((dynamic)row).size").Compile();
            Assert.Equal(7, member(new Dictionary<string, object> { { "size", 7 } }));
            Assert.Equal(8, member(new { size = 8 }));
        }
    }
}
