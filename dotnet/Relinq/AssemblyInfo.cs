// The tests read the conformance data with the library's own JSON reader.

[assembly: System.Runtime.CompilerServices.InternalsVisibleTo("Relinq.Tests")]
