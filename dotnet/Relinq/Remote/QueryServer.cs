// The server's half of remote queries.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using System.Threading;

namespace Relinq
{
    /// <summary>Runs queries on a context, and writes their results as JSON. Any number of threads may share it.</summary>
    /// <remarks>
    /// A query runs, and its result is written, as in <c>QueryCompiler.Run</c>:
    /// within the compiler's budgets, on a thread of its own.
    /// </remarks>
    public sealed class QueryServer<TContext>
    {
        readonly QueryCompiler<TContext> compiler;
        readonly int maxRows;
        readonly int maxResultLength;

        /// <summary>Makes a server for the queries that <paramref name="compiler"/> accepts.</summary>
        /// <param name="compiler">Decides what queries and results show.</param>
        /// <param name="maxRows">The most elements of any one sequence in a result.</param>
        /// <param name="maxResultLength">The most characters in a result's JSON.</param>
        public QueryServer(QueryCompiler<TContext> compiler, int maxRows = 100000, int maxResultLength = 16 << 20)
        {
            this.compiler = compiler ?? throw new ArgumentNullException(nameof(compiler));
            this.maxRows = maxRows >= 0 ? maxRows : throw new ArgumentOutOfRangeException(nameof(maxRows));
            this.maxResultLength = maxResultLength >= 0
                ? maxResultLength
                : throw new ArgumentOutOfRangeException(nameof(maxResultLength));
        }

        /// <summary>
        /// Runs a query, and gives <c>{"value": …}</c> or <c>{"error": …}</c>, with any <c>"warnings"</c>, to send to the client.
        /// </summary>
        /// <param name="context">The value of <c>ctx</c>.</param>
        /// <param name="text">The query.</param>
        /// <param name="values">Its named values, such as the <c>JsonElement</c> of a request's <c>let</c>, or null.</param>
        /// <param name="fault">
        /// The error, or null. If the query threw, the client is told only the exception's type, and the
        /// exception is this one's <see cref="Exception.InnerException"/>.
        /// </param>
        /// <param name="cancellation">Stops the query.</param>
        /// <exception cref="OperationCanceledException">It was stopped.</exception>
        public string Answer(
            TContext context,
            string text,
            object values,
            out RelinqException fault,
            CancellationToken cancellation = default(CancellationToken))
        {
            IReadOnlyList<QueryWarning> warnings = null;
            string outcome;
            try
            {
                fault = null;
                outcome = "\"value\":" + Run(context, compiler.Compile(text, values, out warnings), cancellation);
            }
            catch (RelinqException failure)
            {
                fault = failure;
                outcome = "\"error\":" + JsonWriter.Write(Faults.ToJson(fault));
            }
            var listed = warnings?.Count > 0 ? ",\"warnings\":" + JsonWriter.Write(warnings.Select(it => it.ToJson())) : "";
            return "{" + outcome + listed + "}";
        }

        /// <summary>The same, for a query without named values.</summary>
        /// <exception cref="OperationCanceledException">It was stopped.</exception>
        public string Answer(
            TContext context, string text, out RelinqException fault, CancellationToken cancellation = default(CancellationToken)) =>
            Answer(context, text, null, out fault, cancellation);

        /// <summary>The same, for a caller that has no use for the fault.</summary>
        /// <exception cref="OperationCanceledException">It was stopped.</exception>
        public string Answer(TContext context, string text, CancellationToken cancellation = default(CancellationToken)) =>
            Answer(context, text, out var _, cancellation);

        string Run(TContext context, LambdaExpression query, CancellationToken cancellation)
        {
            try
            {
                return Budget.Run(compiler.Session, cancellation, budget =>
                    new ResultWriter(compiler.Session.Model, maxRows, maxResultLength, () => budget.Spend(1)) { IsForClients = compiler.IsEcma }
                        .Write(Bounded(Metering.Evaluate(budget, query, context)), query.ReturnType));
            }
            catch (Exception thrown) when (!(thrown is RelinqException))
            {
                cancellation.ThrowIfCancellationRequested();
                throw Faults.Thrown(thrown is System.Reflection.TargetInvocationException ? thrown.InnerException : thrown);
            }
        }

        /// <summary>Tells a provider that no more rows are needed than it takes to see that there are too many.</summary>
        object Bounded(object result)
        {
            var rows = result as IQueryable;
            if (maxRows == int.MaxValue || QueryableGuard.IsInMemory(rows)) return result;
            if (rows?.Expression.Type.AsInterface(typeof(IQueryable<>)) == null) return result;
            // Entity Framework translates a final GroupBy only while it is the last operator.
            if (rows.ElementType.Definition() == typeof(IGrouping<,>)) return result;
            var take = Expression.Call(
                typeof(Queryable),
                nameof(Queryable.Take),
                new[] { rows.ElementType },
                rows.Expression,
                Expression.Constant(maxRows + 1));
            return rows.Provider.CreateQuery(take);
        }
    }
}
