// An HTTP server that answers queries, and a client that asks it with LINQ.

using System;

namespace Example
{
    static class Program
    {
        static int Main(string[] arguments)
        {
            if (arguments.Length == 1 && arguments[0] == "serve") Server.Run();
            else if (arguments.Length == 2 && arguments[0] == "ask") Client.Run(new Uri(arguments[1]));
            else return Usage();
            return 0;
        }

        static int Usage()
        {
            Console.Error.WriteLine("usage: Example serve | Example ask URL");
            return 2;
        }
    }
}
