using System.Diagnostics;

namespace Evidence.Running;

/// <summary>What the work in hand gives way to, besides cancellation, which always throws.</summary>
internal enum Heed
{
    /// <summary>
    /// Work between runs, such as scoring a fit. It has a moment's grace after a stop, which is usually all it needs.
    /// </summary>
    Overdue,

    /// <summary>A run, which a signal or the time limit ends with its estimate so far.</summary>
    Stop,

    /// <summary>A search, which also gives way when the time that is kept for measuring begins.</summary>
    Reserve,
}

/// <summary>What can end a session's work early.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>The fraction of the time limit that a search leaves for measuring.</summary>
    private const double MeasuringReserve = 0.25;

    /// <summary>How long work and calls in progress are waited for after a stop.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly EstimateOptions options;
    private readonly CancellationToken signal,
        cancellation;

    /// <summary>A source for each <see cref="Heed"/>, in order, and their tokens, which outlast them.</summary>
    private readonly CancellationTokenSource[] sources;
    private readonly CancellationToken[] tokens;
    private readonly CancellationTokenRegistration onStop;
    private readonly Alarms alarms = new();
    private bool isClockRunning;
    private volatile bool isAbandoned;
    private Relay? relay;
    private CallingThread? caller;

    public Interruption(EstimateOptions options, CancellationToken signal, CancellationToken cancellation)
    {
        (this.options, this.signal, this.cancellation) = (options, signal, cancellation);
        CancellationTokenSource overdue = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(signal, cancellation);
        sources = [overdue, stop, CancellationTokenSource.CreateLinkedTokenSource(stop.Token)];
        tokens = Array.ConvertAll(sources, source => source.Token);
        onStop = stop.Token.Register(() => alarms.CancelAfter(overdue, Grace));
    }

    /// <summary>Whether a stop may leave the user's code running, as in a process that is about to end.</summary>
    public bool MayAbandon { get; init; }

    public Heed Heed { get; set; }

    /// <summary>Whether a signal or the time limit has come.</summary>
    public bool IsStopped => tokens[(int)Heed.Stop].IsCancellationRequested;

    public CancellationToken Token => tokens[(int)Heed];

    /// <summary>The time spent in batches of likelihood calls, which look for a stop themselves.</summary>
    public TimeSpan TimeCalling { get; private set; }

    /// <summary>Starts the time limit, less what has gone before, unless it is already running.</summary>
    public void StartClock(TimeSpan spent = default)
    {
        if (!isClockRunning && options.MaxTime is TimeSpan limit)
        {
            End(Heed.Stop, limit);
            End(Heed.Reserve, (1 - MeasuringReserve) * limit);
        }
        isClockRunning = true;

        void End(Heed heed, TimeSpan time)
        {
            if (time > spent)
                alarms.CancelAfter(sources[(int)heed], time - spent);
            else
                sources[(int)heed].Cancel();
        }
    }

    /// <param name="calls">Calls that were made for a batch that is being left unfinished.</param>
    public void ThrowIfStopped(long calls = 0)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!Token.IsCancellationRequested)
            return;
        FindingKind stop = signal.IsCancellationRequested ? Findings.Interrupted : Findings.OutOfTime;
        if (options.Checkpoint is not null)
            stop = stop with { Remedy = $"Run it again to resume from {options.Checkpoint}." };
        throw new RunStoppedException(stop) { Calls = calls, IsEarly = !IsStopped };
    }

    /// <summary>
    /// Does work that may not look for a stop on a thread of its own, and leaves it there if one comes. It then ends
    /// at its next block or batch, and what it gives is dropped.
    /// </summary>
    public T Apart<T>(Func<T> work)
    {
        ThrowIfStopped();
        if (!signal.CanBeCanceled && !cancellation.CanBeCanceled && options.MaxTime is null)
            return work();

        // A search that gives way goes on to measure, on threads that this work must have left.
        relay = new();
        Task<T>? finished = relay.Run(work, tokens[(int)(Heed == Heed.Reserve ? Heed.Stop : Heed)]);
        if (finished is null)
        {
            // Whatever is heeded from now on, the thread must find itself stopped.
            sources[(int)Heed.Overdue].Cancel();
            ThrowIfStopped();
        }
        relay = null;
        return finished!.GetAwaiter().GetResult();
    }

    /// <summary>
    /// Does work that calls the user's code. Where that may be abandoned, a stop ends the wait for it after a moment's
    /// grace, even if a call never returns.
    /// </summary>
    public void Supervise(Action work)
    {
        if (!MayAbandon || (caller ??= new()).IsCurrent)
            work();
        else if (!caller.TryRun(work, tokens[(int)Heed.Overdue]))
            isAbandoned = true;
        if (isAbandoned)
            ThrowIfStopped();
    }

    /// <summary>Runs a batch on the thread that calls the user's code. After a stop it may not be begun.</summary>
    public void Call(Action batch)
    {
        long started = Stopwatch.GetTimestamp();
        if (relay is null)
            Supervise(batch);
        else
            relay.Ask(() => Supervise(batch));
        TimeCalling += Stopwatch.GetElapsedTime(started);
    }

    /// <summary>
    /// A scheduler that looks for a stop before each block, so that fitting and gradients heed it too.
    /// </summary>
    public IScheduler Heeding(IScheduler scheduler) => new HeedingScheduler(scheduler, this);

    public void Dispose()
    {
        onStop.Dispose();
        alarms.Dispose();
        caller?.Dispose();
        Array.ForEach(sources, source => source.Dispose());
    }

    private sealed class HeedingScheduler(IScheduler inner, Interruption interruption) : IScheduler
    {
        public void Run(int blocks, Action<int> body) => inner.Run(blocks, block =>
            {
                interruption.ThrowIfStopped();
                body(block);
            });
    }
}
