// From one node of a tree's JSON to the expression that the C# compiler would have made.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;
using System.Reflection;

namespace Relinq
{
    sealed class NodeFactory
    {
        static readonly Dictionary<string, ExpressionType> Operators =
            Enum.GetValues(typeof(ExpressionType)).Cast<ExpressionType>().ToDictionary(it => it.ToString());

        static readonly MethodInfo CreateDelegate = typeof(MethodInfo)
            .GetMethod("CreateDelegate", new[] { typeof(Type), typeof(object) });

        readonly Session session;
        readonly TableReader tables;
        readonly List<object> nodes;
        readonly List<object> parameterEntries;
        readonly Expression[] parameters;
        readonly HashSet<int> inputs;
        readonly Dictionary<LateBinder, LateBinder> binders = new Dictionary<LateBinder, LateBinder>();

        public NodeFactory(Session session, JsonObject tree, IReadOnlyDictionary<string, Expression> values)
        {
            this.session = session;
            tables = new TableReader(session, tree, values.Values.Select(value => value.Type));
            nodes = tree.List("nodes");
            parameterEntries = tree.List("parameters");
            parameters = new Expression[parameterEntries.Count];
            inputs = new HashSet<int>(tree.Integers("inputs"));
            foreach (var input in inputs)
            {
                var entry = (JsonObject)parameterEntries[input];
                values.TryGetValue(entry.Text("name"), out var value);
                parameters[input] = (value as UntypedValue)?.CapturedAs(tables.Type(entry.Integer("type")), session.Model) ?? value;
            }
        }

        public static ExpressionType Operator(string name) => Operators[name];

        public Expression Make(JsonObject node, Expression[] children)
        {
            var type = tables.Type(node.Integer("type"));
            var made = Make(node, type, children);
            // A struct such as ImmutableArray is in the model as one of its interfaces.
            return made.Type.IsValueType && !type.IsValueType ? Expression.Convert(made, type) : made;
        }

        Expression Make(JsonObject node, Type type, Expression[] children)
        {
            var member = node.Has("member") ? tables.Member(node.Integer("member")) : null;
            var kind = node.Text("node");
            switch (kind)
            {
                case "Constant":
                    return Expression.Constant(new ConstantReader(session.Model, tables).Read(node["value"], type), type);
                case "Parameter": return Parameter(node.Integer("parameter"));
                case "Conditional": return Expression.Condition(children[0], children[1], children[2], type);
                case "Coalesce":
                    return Expression.Coalesce(children[0], children[1], (LambdaExpression)children.ElementAtOrDefault(2));
                case "TypeIs": return Expression.TypeIs(children[0], tables.Type(node.Integer("typeOperand")));
                case "Lambda":
                    return Expression.Lambda(type, children[0], node.Integers("parameters").Select(Parameter).Cast<ParameterExpression>());
                case "Quote": return Expression.Quote(children[0]);
                case "MemberAccess": return Expression.MakeMemberAccess(children.FirstOrDefault(), member);
                case "Call": return Nodes.Call((MethodInfo)member, children);
                case "Invoke": return Invoke(type, children);
                case "MethodGroup": return MethodGroup((MethodInfo)member, type, children.FirstOrDefault());
                case "New": return New((ConstructorInfo)member, type, children);
                case "NewArrayInit": return Expression.NewArrayInit(type.GetElementType(), children);
                case "NewArrayBounds": return Expression.NewArrayBounds(type.GetElementType(), children);
                case "ArrayIndex": return ArrayIndex(children);
                case "MemberInit": return MemberInit(Members(node), children);
                case "ListInit": return ListInit(Members(node), children);
                case "Dynamic": return Dynamic(node, type, children);
                default: return Operation(Operator(kind), (MethodInfo)member, type, children);
            }
        }

        IEnumerable<MemberInfo> Members(JsonObject node) => node.Integers("members").Select(tables.Member);

        Expression Parameter(int index)
        {
            if (parameters[index] != null) return parameters[index];
            var entry = (JsonObject)parameterEntries[index];
            if (inputs.Contains(index)) throw Faults.InvalidRequest($"`{entry.Text("name")}` has no value here");
            return parameters[index] = Expression.Parameter(
                tables.Type(entry.Integer("type")), AnonymousTypes.RuntimeName(entry.Text("name")));
        }

        static Expression Operation(ExpressionType operation, MethodInfo method, Type type, Expression[] operands)
        {
            if (operands.Length == 1) return Expression.MakeUnary(operation, operands[0], type, method);
            var (left, right) = (operands[0], operands[1]);
            // Left to itself, the factory would look for an operator of the class.
            if (method == null && !left.Type.IsValueType && !right.Type.IsValueType)
                return operation == ExpressionType.Equal
                    ? Expression.ReferenceEqual(left, right)
                    : Expression.ReferenceNotEqual(left, right);
            return Expression.MakeBinary(operation, left, right, liftToNull: false, method: method);
        }

        static Expression Invoke(Type result, Expression[] children) => result != typeof(void)
            ? Expression.Invoke(children[0], children.Skip(1))
            : throw Faults.Unsupported("a delegate without a result is there for its effect, so a query cannot call it");

        static Expression MethodGroup(MethodInfo method, Type type, Expression target)
        {
            target = target == null
                ? Expression.Constant(null)
                : target.Type.IsValueType ? Expression.Convert(target, typeof(object)) : target;
            var created = Expression.Call(
                Expression.Constant(method, typeof(MethodInfo)), CreateDelegate, Expression.Constant(type, typeof(Type)), target);
            return Expression.Convert(created, type);
        }

        static Expression New(ConstructorInfo constructor, Type type, Expression[] arguments)
        {
            if (constructor != null) return Expression.New(constructor, arguments);
            return type.IsValueType
                ? Expression.New(type)
                : Expression.New(type.GetConstructors()[0], arguments, type.AnonymousMembers());
        }

        static Expression ArrayIndex(Expression[] children) =>
            children.Length == 2
                ? Expression.ArrayIndex(children[0], children[1])
                : (Expression)Expression.ArrayIndex(children[0], children.Skip(1));

        static Expression MemberInit(IEnumerable<MemberInfo> members, Expression[] children) =>
            Expression.MemberInit(
                (NewExpression)children[0],
                members.Select((member, i) => (MemberBinding)Expression.Bind(member, children[i + 1])));

        static Expression ListInit(IEnumerable<MemberInfo> adders, Expression[] children)
        {
            var arguments = new Queue<Expression>(children.Skip(1));
            var calls = adders.Cast<MethodInfo>()
                .Select(add => Expression.ElementInit(add, Array.ConvertAll(add.Parameters(), _ => arguments.Dequeue())))
                .ToList();
            return calls.Count == 0 ? children[0] : Expression.ListInit((NewExpression)children[0], calls);
        }

        Expression Dynamic(JsonObject node, Type type, Expression[] operands)
        {
            var described = node.Integers("children").Select((child, i) =>
                new LateBinder.Operand(
                    tables.IsDynamic(((JsonObject)nodes[child]).Integer("type")), operands[i] as ConstantExpression));
            var owner = node.Has("typeOperand") ? tables.Type(node.Integer("typeOperand")) : null;
            var binder = new LateBinder(session, node.Text("operation"), node.Text("name"), owner, described.ToArray());
            if (!binders.ContainsKey(binder)) binders.Add(binder, binder);
            session.RuntimeTypes.CallSite(operands.Select(operand => operand.Type).Concat(new[] { type }).ToArray());
            return Expression.Dynamic(binders[binder], type, operands);
        }
    }
}
