// A node that keeps visitors of a very deep tree from overflowing the stack.

using System;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace Relinq
{
    /// <summary>
    /// Stands for its operand. A visitor that passes through it goes on in a new thread when it has gone deep,
    /// and code that reduces it gets an exception when the runtime finds the stack nearly used up.
    /// </summary>
    sealed class StackCheckpoint : Expression
    {
        /// <summary>The levels between one checkpoint and the next.</summary>
        public const int Interval = 32;

        readonly Expression operand;

        public StackCheckpoint(Expression operand)
        {
            this.operand = operand;
            Type = operand.Type;
        }

        public override ExpressionType NodeType => ExpressionType.Extension;

        public override Type Type { get; }

        public override bool CanReduce => true;

        public override Expression Reduce()
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return operand;
        }

        public override string ToString() => DeepStack.Run(operand.ToString, Interval);

        protected override Expression VisitChildren(ExpressionVisitor visitor)
        {
            var visited = DeepStack.Run(() => visitor.Visit(operand), Interval);
            return visited == operand ? this : new StackCheckpoint(visited);
        }
    }
}
