// Answers each POST, whose body is a query, on a free port of the loopback interface.

using System;
using System.IO;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Threading.Tasks;
using Relinq;
using Sample;

namespace Example
{
    static class Server
    {
        const int MaxQueryBytes = 16 << 10;

        public static void Run()
        {
            var compiler = new QueryCompiler<SampleContext>(
                new CompilerOptions { MaxQueryBytes = MaxQueryBytes, MaxMemory = 128 << 20, MaxRunTime = TimeSpan.FromSeconds(5) });
            var server = new QueryServer<SampleContext>(compiler, maxRows: 1000);
            var data = SampleData.Create();
            using (var listener = new HttpListener())
            {
                var url = $"http://127.0.0.1:{FreePort()}/";
                listener.Prefixes.Add(url);
                listener.Start();
                Console.WriteLine(url);
                while (true)
                {
                    var exchange = listener.GetContext();
                    Task.Run(() => Respond(exchange, server, data));
                }
            }
        }

        static void Respond(HttpListenerContext exchange, QueryServer<SampleContext> server, SampleContext data)
        {
            using (var response = exchange.Response)
            {
                // One byte more than the limit is enough for the compiler to refuse it.
                var query = Encoding.UTF8.GetString(new BinaryReader(exchange.Request.InputStream).ReadBytes(MaxQueryBytes + 1));
                var answer = Encoding.UTF8.GetBytes(server.Answer(data, query, out var fault));
                response.StatusCode = fault == null ? 200 : 400;
                response.ContentType = "application/json";
                response.ContentLength64 = answer.Length;
                response.OutputStream.Write(answer, 0, answer.Length);
            }
        }

        static int FreePort()
        {
            var probe = new TcpListener(IPAddress.Loopback, 0);
            probe.Start();
            var port = ((IPEndPoint)probe.LocalEndpoint).Port;
            probe.Stop();
            return port;
        }
    }
}
