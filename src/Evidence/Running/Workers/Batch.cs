using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Evidence.Running;

/// <summary>Consecutive points of a batch, which one worker calls.</summary>
internal readonly record struct Piece(int Start, int Count);

/// <summary>
/// A batch of likelihood calls in hand. Workers claim a piece whenever they are free, and pieces shrink towards the
/// end, so calls of uneven length even out. Each value goes to its point's place, so who called it does not matter.
/// </summary>
internal sealed class Batch(Likelihood likelihood, Points values, Pace pace, int workers)
{
    /// <summary>Long enough to hide the cost of a claim, and short enough for a stop to be prompt.</summary>
    private readonly double localSeconds = likelihood.IsExternal ? 0.02 : 0.002;

    /// <summary>Less work than this is not worth dividing. A request to another process costs about 50 µs.</summary>
    private readonly double leastSeconds = likelihood.IsExternal ? 1e-3 : 2e-5;

    /// <summary>The value where a call threw and was excused: a NaN with bits that arithmetic does not give.</summary>
    public static readonly double Thrown = BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_0E1D);

    private readonly Lock gate = new();

    /// <summary>What is left of pieces in which a call threw and was excused.</summary>
    private readonly Queue<Piece> returned = [];
    private int claimed,
        running,
        failedAt = int.MaxValue;
    private long? haltedAt;
    private bool isClosed;

    public Likelihood Likelihood => likelihood;

    public Points Values => values;

    public double[] Results { get; } = new double[values.Count];

    public CancellationToken Stop { get; init; }

    /// <summary>Told of each finished piece, one at a time.</summary>
    public Action<Batch, Piece>? OnFinished { get; init; }

    /// <summary>Whether the batch goes on after an exception at a known point.</summary>
    public bool IsExcused { get; init; }

    public int MostPieces => (values.Count - 1) / Math.Max(likelihood.Grain, pace.CallsIn(leastSeconds)) + 1;

    public int Finished { get; private set; }

    /// <summary>The failure of the earliest piece that had one.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>
    /// Whether there is no more to wait for: all is done, or the batch was halted and its calls have ended or had their
    /// grace.
    /// </summary>
    public bool IsOver
    {
        get
        {
            lock (gate)
                return IsHalted
                    ? running == 0
                        || Stopwatch.GetElapsedTime(haltedAt ??= Stopwatch.GetTimestamp()) > Interruption.Grace
                    : Finished == values.Count;
        }
    }

    private bool IsHalted => Failure is not null || Stop.IsCancellationRequested;

    public static bool IsThrown(double value) =>
        BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(Thrown);

    /// <summary>The next piece, of about this many seconds; null when there is none to give.</summary>
    public Piece? Claim(double seconds)
    {
        lock (gate)
        {
            int left = values.Count - claimed;
            if (IsHalted || (left == 0 && returned.Count == 0))
                return null;
            running++;
            if (returned.Count > 0)
                return returned.Dequeue();
            int wanted = Math.Min(
                pace.CallsIn(seconds),
                workers == 1 ? left : Math.Max(left / (3 * workers), pace.CallsIn(leastSeconds))
            );
            Piece piece = new(claimed, Math.Min(Math.Max(wanted / likelihood.Grain, 1) * likelihood.Grain, left));
            claimed += piece.Count;
            return piece;
        }
    }

    /// <summary>Takes note of a piece whose values are in <see cref="Results"/>.</summary>
    public void Finish(Piece piece, double seconds)
    {
        lock (gate)
        {
            if (isClosed)
                return;
            pace.Add(piece.Count, seconds);
            Finished += piece.Count;
            try
            {
                OnFinished?.Invoke(this, piece);
                running--;
            }
            catch (Exception error)
            {
                Halt(piece, error);
            }
        }
    }

    /// <summary>Takes note of a piece that threw. If that is excused, its other points are claimed again.</summary>
    public void Fail(Piece piece, Exception error)
    {
        lock (gate)
        {
            int end = piece.Start + piece.Count,
                at = end;
            if (IsExcused && error is EvidenceException { At.Values: { } point })
                for (at = piece.Start; at < end && !values[at].SequenceEqual(point); )
                    at++;
            if (at == end)
            {
                Halt(piece, error);
                return;
            }

            // A vectorised function's other batches are cut as they would have been.
            int next = Math.Min((at / likelihood.Grain + 1) * likelihood.Grain, end);
            Piece[] rest = [new(piece.Start, at - piece.Start), new(at + 1, next - at - 1), new(next, end - next)];
            foreach (Piece part in rest.Where(part => part.Count > 0))
                returned.Enqueue(part);
            Results[at] = Thrown;
            Finish(new(at, 1), pace.SecondsPerCall);
        }
    }

    /// <summary>Calls the likelihood on this thread until there is nothing to claim.</summary>
    public void Work()
    {
        while (Claim(localSeconds) is Piece piece)
        {
            long started = Stopwatch.GetTimestamp();
            try
            {
                likelihood.Evaluate(values, piece.Start, Results.AsSpan(piece.Start, piece.Count));
            }
            catch (Exception error)
            {
                Fail(piece, error);
                continue;
            }
            Finish(piece, (double)(Stopwatch.GetTimestamp() - started) / Stopwatch.Frequency);
        }
    }

    /// <summary>From now on, calls that were given up on change nothing when they end.</summary>
    public void Close()
    {
        lock (gate)
            isClosed = true;
    }

    private void Halt(Piece piece, Exception error)
    {
        running--;
        if (piece.Start < failedAt)
            (failedAt, Failure) = (piece.Start, ExceptionDispatchInfo.Capture(error));
    }
}
