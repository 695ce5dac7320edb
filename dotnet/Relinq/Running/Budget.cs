// What one run has spent. Metered code reports here, and gets an exception when it must stop.

using System;
using System.Diagnostics;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Threading;

namespace Relinq
{
    sealed class Budget
    {
        const int StepsBetweenPolls = 1024;
        const int MillisecondsBetweenPolls = 10;
        /// <summary>Less than this is left for the next poll to find.</summary>
        const int NotableBytes = 4096;
        const long StackPerCall = 16 << 10;
        const long LeastStack = 4 << 20;
        const long MostStack = 1 << 30;

        static readonly Func<long> StackPosition = EmitStackPosition();

        readonly CancellationToken cancellation;
        readonly Stopwatch clock = Stopwatch.StartNew();
        readonly long maxStack;
        readonly int maxCallDepth;
        MemoryGauge memory;
        Thread thread;
        long stackStart;
        long steps;
        long nextPoll;
        int callDepth;
        volatile bool isPollDue;
        bool hasEnded;
        /// <summary>Why the run stopped. It is kept, since a sort wraps exceptions and the application may catch them.</summary>
        Exception fault;

        Budget(Session session, CancellationToken cancellation)
        {
            Session = session;
            this.cancellation = cancellation;
            maxCallDepth = session.MaxCallDepth;
            maxStack = Math.Min(MostStack, Math.Max(LeastStack, maxCallDepth * StackPerCall));
        }

        public Session Session { get; }

        /// <summary>Does <paramref name="work"/> on a thread whose stack is known, while this one keeps the time.</summary>
        public static T Run<T>(Session session, CancellationToken cancellation, Func<Budget, T> work)
        {
            var budget = new Budget(session, cancellation);
            // At its deepest a run may still compile an expression, or go through a chain of .NET's own iterators.
            var stack = 2 * budget.maxStack + DeepStack.BytesFor(session.MaxExpressionDepth);
            try
            {
                return DeepStack.OnNewThread(() => budget.Watch(work), stack, worker =>
                {
                    while (!worker.Join(MillisecondsBetweenPolls)) budget.isPollDue = true;
                });
            }
            catch (Exception) when (budget.fault != null)
            {
                throw budget.fault;
            }
            catch (Exception thrown) when (thrown.GetBaseException() is RegexMatchTimeoutException late && late.MatchTimeout == session.MaxRunTime)
            {
                throw budget.TooLong();
            }
            finally
            {
                budget.hasEnded = budget.isPollDue = true;
                budget.memory?.Dispose();
            }
        }

        public void Spend(long count)
        {
            if ((steps += count) >= nextPoll || isPollDue) Poll();
        }

        /// <summary>Takes a step after a call, and passes on its result. Inlined, it would make long queries slow to compile.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        public T After<T>(T result)
        {
            Spend(1);
            return result;
        }

        /// <summary>Refuses a call that cannot be interrupted, if at worst it takes more steps than are left.</summary>
        public void Afford(double count)
        {
            if (steps + count > Session.MaxSteps) throw Stop(TooManySteps());
        }

        /// <summary>Refuses a call that may take more memory than is left.</summary>
        public void Expect(double bytes) => Expect(bytes, isGrowth: false);

        /// <summary>The same for a buffer that may double, and so cannot take more than twice what the run holds.</summary>
        public void ExpectGrowth(double bytes) => Expect(bytes, isGrowth: true);

        public void Enter(int count)
        {
            Descend(count);
            CheckDepth(++callDepth);
        }

        public void Leave() => callDepth--;

        /// <summary>Takes steps at a place through which recursion may pass.</summary>
        public void Descend(int count)
        {
            Spend(count);
            if (stackStart - StackPosition() > maxStack && Thread.CurrentThread == thread) throw Stop(TooMuchStack());
        }

        public void CheckDepth(int depth)
        {
            if (depth > maxCallDepth)
                throw Stop(Faults.Limit(
                    "max-call-depth", $"calls nest more than {maxCallDepth} deep", "CompilerOptions.MaxCallDepth"));
        }

        /// <summary>Refuses code whose own variables would use up the stack.</summary>
        public void ExpectStack(long bytes)
        {
            if (bytes > maxStack) throw Stop(TooMuchStack());
        }

        T Watch<T>(Func<Budget, T> work)
        {
            thread = Thread.CurrentThread;
            stackStart = StackPosition();
            memory = new MemoryGauge(Session.MaxMemory);
            Poll();
            var result = work(this);
            return fault == null ? result : throw fault;
        }

        void Expect(double bytes, bool isGrowth)
        {
            if (bytes >= NotableBytes) CheckMemory(bytes, isGrowth);
        }

        void Poll()
        {
            if (hasEnded)
                throw new InvalidOperationException("The query's run has ended. Read its lazy sequences within the run.");
            if (fault != null) throw fault;
            isPollDue = false;
            if (cancellation.IsCancellationRequested) throw Stop(new OperationCanceledException(cancellation));
            Afford(0);
            if (clock.Elapsed > Session.MaxRunTime) throw Stop(TooLong());
            CheckMemory(0, isGrowth: false);
            nextPoll = steps + Math.Min(StepsBetweenPolls, Session.MaxSteps - steps) + 1;
        }

        /// <summary>The gauge reads a counter of the run's thread, and the application may call a lambda on another.</summary>
        void CheckMemory(double bytes, bool isGrowth)
        {
            if (Thread.CurrentThread == thread && !memory.HasRoom(bytes, isGrowth))
                throw Stop(Faults.Limit(
                    "max-memory", $"the run needs more than {Session.MaxMemory} bytes of memory", "CompilerOptions.MaxMemory"));
        }

        Exception Stop(Exception reason)
        {
            isPollDue = true;
            return fault = fault ?? reason;
        }

        RelinqException TooLong() => Faults.Limit(
            "max-run-time",
            FormattableString.Invariant($"the run takes more than {Session.MaxRunTime.TotalSeconds} seconds"),
            "CompilerOptions.MaxRunTime");

        RelinqException TooManySteps() =>
            Faults.Limit("max-steps", $"the run takes more than {Session.MaxSteps} steps", "CompilerOptions.MaxSteps");

        RelinqException TooMuchStack() => Faults.Limit(
            "max-call-depth", $"calls and sequences need more than {maxStack} bytes of stack", "CompilerOptions.MaxCallDepth");

        /// <summary>The address of a local variable, as a number. No API says how much stack is in use.</summary>
        static Func<long> EmitStackPosition()
        {
            var method = new DynamicMethod(nameof(StackPosition), typeof(long), Type.EmptyTypes, typeof(Budget).Module);
            var il = method.GetILGenerator();
            il.Emit(OpCodes.Ldloca, il.DeclareLocal(typeof(int)));
            il.Emit(OpCodes.Conv_U8);
            il.Emit(OpCodes.Ret);
            return (Func<long>)method.CreateDelegate(typeof(Func<long>));
        }
    }
}
