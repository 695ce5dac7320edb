// Making the loops of a query stoppable.

using System.Linq.Expressions;
using System.Threading;

namespace Relinq
{
    /// <summary>
    /// Starts each lambda with a look at the token. A quoted one is left alone, since a provider must translate it.
    /// </summary>
    sealed class CancellationChecks : DynamicExpressionVisitor
    {
        readonly Expression check;

        public CancellationChecks(CancellationToken token)
        {
            check = Expression.Call(Expression.Constant(token), nameof(token.ThrowIfCancellationRequested), null);
        }

        protected override Expression VisitUnary(UnaryExpression node) =>
            node.NodeType == ExpressionType.Quote ? node : base.VisitUnary(node);

        protected override Expression VisitBinary(BinaryExpression node) =>
            node.Update(Visit(node.Left), node.Conversion, Visit(node.Right));

        protected override Expression VisitLambda<T>(Expression<T> node) =>
            node.Update(Expression.Block(check, Visit(node.Body)), node.Parameters);
    }
}
