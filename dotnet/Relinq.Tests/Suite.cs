// The conformance models, exported by reflection, and their data.

using System.Collections.Concurrent;
using System.IO;
using System.Linq;

namespace Relinq.Tests
{
    static class Suite<TContext>
    {
        static readonly ConcurrentDictionary<QueryLanguage, QueryCompiler<TContext>> Compilers =
            new ConcurrentDictionary<QueryLanguage, QueryCompiler<TContext>>();

        public static readonly string Folder = Path.Combine(
            Program.Root, "conformance", typeof(TContext).Namespace.ToLowerInvariant());

        public static readonly TContext Data = (TContext)new ResultReader(Compiler.Session.Model)
            .Read(JsonParser.Parse(File.ReadAllText(Path.Combine(Folder, "data.json"))), typeof(TContext));

        public static QueryCompiler<TContext> Compiler => In(QueryLanguage.JavaScript);

        /// <summary>A compiler that sees all of the model's file, as the cases assume.</summary>
        public static QueryCompiler<TContext> In(QueryLanguage language) => Compilers.GetOrAdd(language, _ =>
        {
            var options = new CompilerOptions { Language = language, Expose = member => true };
            foreach (var type in typeof(TContext).Assembly.GetExportedTypes().Where(it => it.Namespace == typeof(TContext).Namespace))
                options.Types.Add(type);
            return new QueryCompiler<TContext>(options);
        });
    }
}
