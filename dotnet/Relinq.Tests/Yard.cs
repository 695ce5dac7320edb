// A model with what queries need to run away, and a provider that stands for a database.

using System;
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using System.Threading;
using Relinq;

namespace Yard
{
    [RelinqExpose]
    public class YardContext
    {
        readonly Lazy<List<Row>> rows = new Lazy<List<Row>>(() => Enumerable.Range(0, 10000000)
            .Select(i => new Row { Id = i, Name = "n" + i % 1000, Price = (int)(i * 7919L % 100003) / 100m }).ToList());

        public IQueryable<int> Numbers { get; } = new[] { 3, 1, 2 }.AsQueryable();
        public IQueryable<int> Odd => Numbers.Where(n => n % 2 == 1);
        public IQueryable<string> Names { get; } = new HashSet<string>(new[] { "a" }, StringComparer.OrdinalIgnoreCase).AsQueryable();
        public IQueryable<int> Table => Database.Table;
        public Func<int, bool> IsNegative { get; } = n => n < 0;

        /// <summary>Ten million rows, made when they are first used.</summary>
        public IQueryable<Row> Rows => rows.Value.AsQueryable();

        public IEnumerable<int> Endless
        {
            get { while (true) yield return 1; }
        }

        public int Slow
        {
            get
            {
                Thread.Sleep(20);
                return 1;
            }
        }

        internal Database Database { get; } = new Database();

        public long Total(IEnumerable<int> numbers) => numbers.Sum(n => (long)n);

        public int OrZero(Func<int> work)
        {
            try { return work(); }
            catch (Exception) { return 0; }
        }
    }

    public class Row
    {
        public int Id { get; set; }
        public string Name { get; set; }
        public decimal Price { get; set; }
    }

    /// <summary>What the C# compiler makes of a record.</summary>
    public class Link
    {
        [RelinqExpose] public Link(Link next) { Next = next; }

        public Link Next { get; }

        public override int GetHashCode() => 1 + (Next?.GetHashCode() ?? 0);
        protected virtual bool PrintMembers(System.Text.StringBuilder builder) => true;
    }

    /// <summary>Keeps the expressions that it is asked to run. Every count is 7, and every table has the one row 7.</summary>
    sealed class Database : IQueryProvider
    {
        public List<Expression> Asked { get; } = new List<Expression>();

        public IQueryable<int> Table => CreateQuery<int>(Expression.Parameter(typeof(IQueryable<int>), "table"));

        public IQueryable<T> CreateQuery<T>(Expression expression) => new Query<T>(this, expression);
        public IQueryable CreateQuery(Expression expression) => CreateQuery<int>(expression);
        public T Execute<T>(Expression expression) => (T)Execute(expression);

        public object Execute(Expression expression)
        {
            Asked.Add(expression);
            return 7;
        }

        sealed class Query<T> : IOrderedQueryable<T>
        {
            public Query(Database database, Expression expression)
            {
                Provider = database;
                Expression = expression;
            }

            public Type ElementType => typeof(T);
            public Expression Expression { get; }
            public IQueryProvider Provider { get; }

            public IEnumerator<T> GetEnumerator() => new List<T> { Provider.Execute<T>(Expression) }.GetEnumerator();
            IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
        }
    }
}
