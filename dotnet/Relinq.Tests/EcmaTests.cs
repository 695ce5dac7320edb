// JavaScript with JavaScript's meaning, and results under the names that clients see.

using System;
using System.Collections.Generic;
using System.Threading.Tasks;
using Ignored;

namespace Relinq.Tests
{
    static class EcmaTests
    {
        static readonly QueryCompiler<LibraryContext> Compiler =
            new QueryCompiler<LibraryContext>(new CompilerOptions { Language = QueryLanguage.Ecma });

        static void Gives(string json, string text) =>
            Assert.Equal($"{{\"value\":{json}}}", new QueryServer<LibraryContext>(Compiler).Answer(new LibraryContext(), text));

        public static void MembersHaveTheirJsonNames()
        {
            Gives(
                "{\"id\":1,\"full_title\":\"Emma\",\"format\":\"Paper\",\"added\":\"2024-01-02T03:04:05Z\"}",
                "ctx.books.find(b => b.full_title === 'Emma')");
            Gives("[{\"Half\":0.5}]", "ctx.books.slice(0, 1).map(b => ({Half: b.id / 2}))");
            Gives("[{\"key\":\"Audio\",\"elements\":[2]}]", "ctx.books.slice(1).GroupBy(b => b.format, b => b.id)");
        }

        public static void OperatorsAndMethodsMeanWhatTheyDoInJavaScript()
        {
            Gives("[null,0]", "[ctx.books.length / 0, -0 * ctx.books.length]");
            Gives("\"Kim, Emma\"", "ctx.books.toSorted((a, b) => b.id - a.id).map(b => b.full_title || 'none').join(', ')");
            Gives("[\"E--a\"]", "ctx.books.filter(b => /m{2}/.test(b.full_title)).map(b => b.full_title.replace(/m/g, '-'))");
        }

        public static void AClientCannotWriteIt() =>
            Assert.Throws<ArgumentException>(() => new QueryClient<LibraryContext>(Compiler, (text, _) => Task.FromResult("")));
    }

    public class LibraryContext
    {
        public List<Book> Books { get; } = new List<Book>
        {
            new Book { ID = 1, Title = "Emma" },
            new Book { ID = 2, Title = "Kim", Format = BookFormat.Audio },
        };
    }

    public class Book
    {
        public int ID { get; set; }
        [JsonPropertyName("full_title")] public string Title { get; set; }
        public BookFormat Format { get; set; }
        public DateTime Added { get; set; } = new DateTime(2024, 1, 2, 3, 4, 5, DateTimeKind.Utc);
    }

    public enum BookFormat { Paper, Audio }
}
