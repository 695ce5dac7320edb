// Rewriting an expression so that it reports to a budget, and otherwise does what it did.

using System;
using System.Collections.ObjectModel;
using System.Linq;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace Relinq
{
    /// <summary>
    /// Each lambda takes steps and a level of call depth, and each call gets the <see cref="Guards"/> of its kind.
    /// A quoted lambda is left alone, since a provider must translate it.
    /// </summary>
    sealed class Metering : DynamicExpressionVisitor
    {
        const int NodesPerStep = 8;

        readonly Guards guards;
        /// <summary>The nodes visited so far in the innermost lambda.</summary>
        int nodes;
        long structBytes;

        Metering(Guards guards) { this.guards = guards; }

        /// <summary>The value of a query, computed within the budget.</summary>
        public static object Evaluate(Budget budget, LambdaExpression query, object context)
        {
            var argument = Expression.Parameter(typeof(object));
            var body = Expression.Invoke(query, Expression.Convert(argument, query.Parameters[0].Type));
            var metered = Expression.Convert(Rewrite(new Guards(budget), body), typeof(object));
            return Expression.Lambda<Func<object, object>>(metered, argument).Compile()(context);
        }

        public static Expression Rewrite(Guards guards, Expression expression) => new Metering(guards).Visit(expression);

        public override Expression Visit(Expression node)
        {
            if (node == null) return null;
            nodes++;
            if (node.Type.IsValueType && !node.Type.IsPrimitive)
                guards.Budget.ExpectStack(structBytes += Layout.SizeOf(node.Type));
            guards.Budget.Spend(0);
            return base.Visit(node);
        }

        /// <summary>A run has stack enough to do without checkpoints.</summary>
        protected override Expression VisitExtension(Expression node) => Visit(node.ReduceAndCheck());

        protected override Expression VisitLambda<T>(Expression<T> node)
        {
            var outer = nodes;
            nodes = 0;
            var body = Visit(node.Body);
            var enter = guards.Report(nameof(Budget.Enter), Expression.Constant(1 + nodes / NodesPerStep));
            var leave = guards.Report(nameof(Budget.Leave));
            nodes = outer;
            var metered = body.Type == typeof(void)
                ? Expression.Block(body, leave)
                : Nodes.Let(body, result => Expression.Block(leave, result));
            return node.Update(Expression.Block(enter, metered), node.Parameters);
        }

        /// <summary>A lambda that is called where it stands only names values, and cannot recur.</summary>
        protected override Expression VisitInvocation(InvocationExpression node) =>
            node.Expression is LambdaExpression lambda
                ? Expression.Invoke(Expression.Lambda(lambda.Type, Visit(lambda.Body), lambda.Parameters), Visit(node.Arguments))
                : guards.Stepped(base.VisitInvocation(node));

        protected override Expression VisitUnary(UnaryExpression node)
        {
            if (node.NodeType == ExpressionType.Quote) return node;
            if (Nodes.IsMethodGroup(node, out var method, out var target) && Guards.NeedsLambda(method))
                return Visit(Nodes.AsLambda(node.Type, method, target));
            return guards.Stepped(base.VisitUnary(node), node.Method);
        }

        protected override Expression VisitBinary(BinaryExpression node) => guards.Binary(node, Visit(node.Left), Visit(node.Right));

        protected override Expression VisitMember(MemberExpression node) =>
            guards.Member((MemberExpression)base.VisitMember(node));

        protected override Expression VisitMethodCall(MethodCallExpression node)
        {
            // The operands of a query's operator are evaluated once, and only then is its provider known.
            if (node.Method.DeclaringType == typeof(Queryable))
                return new QueryableGuard(guards).Call(node, Visit(node.Arguments), quote => Visit(quote.Operand));
            var operands = new[] { node.Object }.Where(it => it != null).Concat(node.Arguments);
            return guards.Call(node.Method, operands.Select(Visit).ToArray(), Operators.ChainBefore(node));
        }

        protected override Expression VisitNew(NewExpression node) => guards.Created(Creation(node));

        protected override Expression VisitMemberInit(MemberInitExpression node) =>
            node.Bindings.Count == 0
                ? Visit(node.NewExpression)
                : guards.Stepped(node.Update(Creation(node.NewExpression), Visit(node.Bindings, VisitMemberBinding)));

        protected override Expression VisitListInit(ListInitExpression node) =>
            guards.Stepped(node.Update(Creation(node.NewExpression), Visit(node.Initializers, VisitElementInit)));

        protected override ElementInit VisitElementInit(ElementInit node) =>
            node.Update(guards.Operands(node.AddMethod, Visit(node.Arguments)));

        protected override Expression VisitNewArray(NewArrayExpression node) =>
            node.NodeType == ExpressionType.NewArrayInit
                ? base.VisitNewArray(node)
                : guards.NewArray(node.Type, Visit(node.Expressions));

        protected override Expression VisitDynamic(DynamicExpression node) =>
            Expression.MakeDynamic(node.DelegateType, new MeteredBinder(node.Binder, guards), Visit(node.Arguments));

        NewExpression Creation(NewExpression node) =>
            node.Constructor == null ? node : node.Update(guards.Operands(node.Constructor, Visit(node.Arguments)));

        /// <summary>Meters each rule of a <c>dynamic</c> call site, when it is found.</summary>
        sealed class MeteredBinder : CallSiteBinder
        {
            readonly CallSiteBinder binder;
            readonly Guards guards;

            public MeteredBinder(CallSiteBinder binder, Guards guards)
            {
                this.binder = binder;
                this.guards = guards;
            }

            public override Expression Bind(
                object[] args, ReadOnlyCollection<ParameterExpression> parameters, LabelTarget returnLabel) =>
                Rewrite(guards, binder.Bind(args, parameters, returnLabel));
        }
    }
}
