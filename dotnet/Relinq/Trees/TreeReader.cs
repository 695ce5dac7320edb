// From a tree's JSON to an expression. Children come first there, so nothing here recurses.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Linq.Expressions;

namespace Relinq
{
    sealed class TreeReader
    {
        const int TallestWithoutCheckpoints = 512;

        readonly Session session;
        readonly JsonObject tree;
        readonly string source;

        public TreeReader(Session session, JsonObject tree, string source)
        {
            this.session = session;
            this.tree = tree;
            this.source = source;
        }

        /// <summary>The expression, with each input replaced by the expression of its name.</summary>
        public Expression Read(IReadOnlyDictionary<string, Expression> inputs)
        {
            var factory = new NodeFactory(session, tree, inputs);
            var root = Build(factory, int.MaxValue);
            if (root.Height > session.MaxExpressionDepth)
                throw Faults.Limit(
                    "max-expression-depth",
                    $"the expression is more than {session.MaxExpressionDepth} levels deep",
                    "CompilerOptions.MaxExpressionDepth");
            return (root.Height <= TallestWithoutCheckpoints ? root : Build(factory, StackCheckpoint.Interval)).Expression;
        }

        Subtree Build(NodeFactory factory, int levelsBetweenCheckpoints)
        {
            var built = new List<Subtree>();
            foreach (JsonObject node in tree.List("nodes"))
            {
                try
                {
                    var children = Array.ConvertAll(node.Integers("children"), child => built[child]);
                    built.Add(Build(factory, node, children, levelsBetweenCheckpoints));
                }
                catch (RelinqException fault)
                {
                    fault.Span = SpanOf(node);
                    throw;
                }
                catch (Exception refusal) when (
                    refusal is ArgumentException || refusal is InvalidOperationException || refusal is TypeLoadException)
                {
                    var fault = Faults.Unsupported(".NET cannot build this expression: " + refusal.Message, refusal);
                    fault.Span = SpanOf(node);
                    throw fault;
                }
            }
            return built.Last().Finish();
        }

        Subtree Build(NodeFactory factory, JsonObject node, Subtree[] children, int levelsBetweenCheckpoints)
        {
            var kind = node.Text("node");
            if ((kind == "AndAlso" || kind == "OrElse") && !node.Has("member"))
                return Subtree.Chain(NodeFactory.Operator(kind), children[0], children[1]);

            children = Array.ConvertAll(children, child => child.Finish());
            var subtree = new Subtree(factory.Make(node, Array.ConvertAll(children, child => child.Expression)), children);
            if (subtree.Calls > session.MaxChainedCalls) throw Faults.TooManyChainedCalls(session.MaxChainedCalls);
            // The parents of these three look at what they are.
            var canBeWrapped = kind != "Lambda" && kind != "Quote" && kind != "New";
            return subtree.Height >= levelsBetweenCheckpoints && canBeWrapped ? subtree.WithCheckpoint() : subtree;
        }

        TextSpan SpanOf(JsonObject node)
        {
            var span = node.Integers("span");
            return span.Length == 2 ? TextSpan.FromUtf8(source, span[0], span[1]) : default(TextSpan);
        }
    }
}
