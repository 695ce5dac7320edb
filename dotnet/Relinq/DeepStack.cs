// Recursion that cannot overflow the stack. It counts levels, since Mono cannot say how much stack is left.

using System;
using System.Runtime.ExceptionServices;
using System.Threading;

namespace Relinq
{
    static class DeepStack
    {
        const int BytesPerLevel = 4 << 10;
        /// <summary>What is taken of a thread that is not the library's own.</summary>
        const int BorrowedLevels = 128;
        const int LevelsPerThread = 4096;

        [ThreadStatic] static int used;

        /// <summary>
        /// Does <paramref name="work"/>, which goes down that many levels of a tree, on a new thread if need be.
        /// </summary>
        public static T Run<T>(Func<T> work, int levels = 1)
        {
            if (used + levels > BorrowedLevels) return OnNewThread(work, levels);
            used += levels;
            try
            {
                return work();
            }
            finally
            {
                used -= levels;
            }
        }

        static T OnNewThread<T>(Func<T> work, int levels)
        {
            var result = default(T);
            ExceptionDispatchInfo failure = null;
            ThreadStart start = () =>
            {
                used = BorrowedLevels - LevelsPerThread;
                try { result = work(); }
                catch (Exception thrown) { failure = ExceptionDispatchInfo.Capture(thrown); }
            };
            var size = (int)Math.Min(int.MaxValue, ((long)LevelsPerThread + levels) * BytesPerLevel);
            var thread = new Thread(start, size) { IsBackground = true };
            thread.Start();
            thread.Join();
            failure?.Throw();
            return result;
        }
    }
}
