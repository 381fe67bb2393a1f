using System.Runtime.ExceptionServices;

namespace Evidence.Running;

/// <summary>
/// Runs blocks on the calling thread and on helpers of its own, which unlike the thread pool's are all there at once
/// when likelihoods block. The caller never waits for a helper to wake, so short work costs little more than serial
/// work.
/// </summary>
internal sealed class ThreadScheduler(int threads, CancellationToken cancellation) : IScheduler, IDisposable
{
    private readonly object gate = new();
    private volatile Work? current;
    private volatile bool isDisposed;
    private int started;

    public int Threads => threads;

    public void Run(int blocks, Action<int> body)
    {
        Work work = new(blocks, body, cancellation);
        // Work that arrives from inside a block stays on that block's thread.
        bool isShared = blocks > 1 && threads > 1 && current is null;
        if (isShared)
        {
            for (; started < Math.Min(threads, blocks) - 1; started++)
                new Thread(Help) { IsBackground = true, Name = "Evidence worker" }.Start();
            lock (gate)
            {
                current = work;
                Monitor.PulseAll(gate);
            }
        }
        work.Take();
        work.Wait();
        if (isShared)
            current = null;
        work.Failure?.Throw();
    }

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void Help()
    {
        while (!isDisposed)
        {
            // The next batch usually follows within microseconds, sooner than a sleeping thread would wake.
            for (SpinWait spin = default; current is not { HasBlocks: true } && spin.Count < 40; )
                spin.SpinOnce(sleep1Threshold: -1);
            lock (gate)
            {
                while (!isDisposed && current is not { HasBlocks: true })
                    Monitor.Wait(gate);
            }
            current?.Take();
        }
    }

    private sealed class Work(int blocks, Action<int> body, CancellationToken cancellation)
    {
        private readonly object gate = new();
        private int taken,
            finished;
        private volatile int failedBlock = int.MaxValue;

        public bool HasBlocks => Volatile.Read(ref taken) < blocks;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public void Take()
        {
            for (int block; (block = Interlocked.Increment(ref taken) - 1) < blocks; )
            {
                if (block < failedBlock)
                    Attempt(block);
                if (Interlocked.Increment(ref finished) == blocks)
                    lock (gate)
                        Monitor.PulseAll(gate);
            }
        }

        public void Wait()
        {
            for (SpinWait spin = default; Volatile.Read(ref finished) < blocks && spin.Count < 40; )
                spin.SpinOnce(sleep1Threshold: -1);
            lock (gate)
            {
                while (Volatile.Read(ref finished) < blocks)
                    Monitor.Wait(gate);
            }
        }

        private void Attempt(int block)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                body(block);
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    if (block < failedBlock)
                        (failedBlock, Failure) = (block, ExceptionDispatchInfo.Capture(error));
                }
            }
        }
    }
}
