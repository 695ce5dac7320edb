// The native library, as relinq.h declares it.

using System;
using System.Runtime.InteropServices;
using System.Text;

namespace Relinq
{
    sealed class Engine
    {
        const string Library = "relinq_ffi";
        const uint AbiVersion = 1;

        readonly Handle handle;

        public Engine(JsonObject settings)
        {
            if (relinq_abi_version() != AbiVersion)
                throw new NotSupportedException($"The native library {Library} does not have version {AbiVersion} of the C ABI.");
            handle = relinq_open(Encode(settings), out var error);
            if (handle.IsInvalid) Take(error, "");
        }

        /// <summary>The answer to a batch request. The span of a fault is a part of <paramref name="source"/>.</summary>
        public JsonObject Answer(JsonObject request, string source = "")
        {
            var unpaired = JsonWriter.IndexOfUnpairedSurrogate(source);
            if (unpaired < 0) return Take(relinq_answer(handle, Encode(request)), source);
            var fault = Faults.InvalidRequest("the query has half of a surrogate pair");
            fault.Span = new TextSpan(unpaired, unpaired + 1);
            fault.Help = $"in a string, write it as \\u{(int)source[unpaired]:x4}";
            throw fault;
        }

        /// <summary>The rule for a <c>dynamic</c> call site.</summary>
        public JsonObject Bind(JsonObject site) => Take(relinq_bind(handle, Encode(site)), "").Object("tree");

        static byte[] Encode(JsonObject json) => Encoding.UTF8.GetBytes(JsonWriter.Write(json) + "\0");

        /// <summary>Reads and frees an answer, and throws if it is a failure.</summary>
        static JsonObject Take(IntPtr text, string source)
        {
            var answer = (JsonObject)JsonParser.Parse(Decode(text));
            var error = answer.Object("error");
            if (error == null) return answer;
            throw Faults.FromJson(error, (start, end) => TextSpan.FromUtf8(source, start, end));
        }

        static string Decode(IntPtr text)
        {
            try
            {
                var length = 0;
                while (Marshal.ReadByte(text, length) != 0) length++;
                var bytes = new byte[length];
                Marshal.Copy(text, bytes, 0, length);
                return Encoding.UTF8.GetString(bytes);
            }
            finally
            {
                relinq_free(text);
            }
        }

        sealed class Handle : SafeHandle
        {
            public Handle() : base(IntPtr.Zero, ownsHandle: true) { }

            public override bool IsInvalid => handle == IntPtr.Zero;

            protected override bool ReleaseHandle()
            {
                relinq_close(handle);
                return true;
            }
        }

        [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
        static extern uint relinq_abi_version();

        [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
        static extern Handle relinq_open(byte[] settings, out IntPtr error);

        [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
        static extern void relinq_close(IntPtr engine);

        [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
        static extern IntPtr relinq_answer(Handle engine, byte[] request);

        [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
        static extern IntPtr relinq_bind(Handle engine, byte[] site);

        [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
        static extern void relinq_free(IntPtr text);
    }
}
