// All that a compiler keeps, whatever its context's type.

using System;

namespace Relinq
{
    sealed class Session
    {
        public Session(Type context, CompilerOptions options)
        {
            Model = ModelSurvey.Take(context, options);
            Declarations = DeclarationWriter.Write(Model);
            Engine = new Engine(new JsonObject
            {
                { "model", Declarations },
                { "context", context.FullName.Replace('+', '.') },
                { "limits", options.NativeLimits },
            });
            Members = new MemberIndex(Model);
            RuntimeTypes = new RuntimeTypes(options.MaxRuntimeTypes);
            MaxExpressionDepth = options.MaxExpressionDepth;
            MaxChainedCalls = options.MaxChainedCalls;
        }

        public Model Model { get; }
        public string Declarations { get; }
        public Engine Engine { get; }
        public MemberIndex Members { get; }
        public RuntimeTypes RuntimeTypes { get; }
        public int MaxExpressionDepth { get; }
        public int MaxChainedCalls { get; }
    }
}
