using System.Runtime.CompilerServices;

namespace Evidence.Running;

/// <summary>
/// Watches one run's likelihood calls: counts them, holds them to the limit, and repeats a few to see that they repeat.
/// </summary>
internal sealed partial class LikelihoodMonitor(IEvaluator inner, long limit, bool nanAsZero, int[]? ownSelection)
    : IEvaluator
{
    /// <summary>After this many calls with none above zero, a few of their points are looked into.</summary>
    private const int CallsBeforeDiagnosis = 100,
        PointsDiagnosed = 4;

    /// <summary>
    /// A search looks between its steps to leave a quarter of the calls for measuring. A step that would leave less
    /// than this is given up.
    /// </summary>
    private const double MeasuringReserve = 0.125;

    /// <summary>Beyond this, 32-bit numbers lie 1/64 apart, which is about the default tolerance.</summary>
    private const double LargestSingle = 1 << 17;

    private readonly long repeatBudget = Math.Min(limit / 50, 2048);
    private long repeats,
        tracedGradients,
        abandoned,
        nans,
        standIns,
        nextCheck;
    private double best = double.NegativeInfinity,
        worst = double.PositiveInfinity;
    private bool isSingle = true,
        hasPositive,
        isDiagnosed;
    private Finding? unrepeatable;
    private ZeroCause? zeroCause;

    /// <summary>Whether several calls can be in progress at once.</summary>
    public bool IsThreaded { get; init; } = true;

    /// <summary>What excuses failures where there is no mass; null if every failure ends the run.</summary>
    public RareFailures? Failures { get; set; }

    public bool IsNaNZero => nanAsZero;

    /// <summary>Whether a search is in hand, which must stop short of the calls that are kept for measuring.</summary>
    public bool KeepsReserve { get; set; }

    /// <summary>For probes at absurd points: their calls are counted, but their values do not count as seen.</summary>
    public IEvaluator Unseen =>
        nanAsZero ? new NaNAsZeroEvaluator(new UnseenEvaluator(this, inner)) : new UnseenEvaluator(this, inner);

    /// <summary>The log-likelihood, if many calls have all given the same.</summary>
    public double? Constant => Spent >= CallsBeforeDiagnosis && best == worst ? Best : null;

    /// <summary>The calls that the method may make; the rest are kept for repeats.</summary>
    public long Allowance => limit - repeatBudget;

    /// <summary>The method's own calls, with each gradient counted as one.</summary>
    public long Spent { get; private set; }

    /// <summary>The calls of the user's own code.</summary>
    public long Evaluations => Spent - tracedGradients + repeats + abandoned;

    public bool IsAlwaysZero => Spent > 0 && !hasPositive;

    public long Gradients { get; private set; }

    /// <summary>The largest log-likelihood of the model's own observations, if any was above zero likelihood.</summary>
    public double? Best => best > Likelihood.StandIn ? best : null;

    public double? Worst => worst < double.PositiveInfinity ? worst : null;

    private IEvaluator Seen => Failures ?? inner;

    /// <summary>The limit that a stop names.</summary>
    private long? StatedLimit { get; init; }

    /// <summary>A monitor for a part of this run, on another likelihood, with so many of its calls.</summary>
    public LikelihoodMonitor Part(long calls) =>
        new(inner, calls, nanAsZero: false, ownSelection) { IsThreaded = IsThreaded, StatedLimit = limit };

    /// <summary>Counts the calls of a part that has ended.</summary>
    public void Add(LikelihoodMonitor part)
    {
        Spent += part.Spent + part.repeats;
        (Gradients, tracedGradients) = (Gradients + part.Gradients, tracedGradients + part.tracedGradients);
        (abandoned, hasPositive) = (abandoned + part.abandoned, hasPositive || part.hasPositive);
    }

    /// <summary>Counts the calls of a batch that was left unfinished.</summary>
    public void Abandon(long calls) => abandoned += calls;

    /// <summary>Counts calls that a check is about to make, if there is room for them.</summary>
    public bool TrySpend(long calls)
    {
        bool hasRoom = calls <= Allowance - Spent;
        Spent += hasRoom ? calls : 0;
        return hasRoom;
    }

    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        double[] results = Call(Seen, likelihood, values);
        bool doesRepeat = Spent < nextCheck || Repeats(likelihood, values, results);
        Tally(likelihood, values, results);
        if (!doesRepeat)
            throw new RunStoppedException(unrepeatable!);
        if (!hasPositive && !isDiagnosed && Spent >= CallsBeforeDiagnosis)
            Diagnose(likelihood, values);
        return results;
    }

    public void CountGradients(long count, bool areUsers)
    {
        RequireRoom(count);
        Spent += count;
        Gradients += count;
        if (!areUsers)
            tracedGradients += count;
    }

    public IEnumerable<Finding> Noticed()
    {
        if (unrepeatable is not null)
            yield return unrepeatable;
        if (nans > 0)
            yield return Findings.NaNAsZero(nans);
        if (standIns > 0)
            yield return Findings.StandIn(standIns);
        if (isSingle && Constant is null && Best is double top && Math.Abs(top) > LargestSingle)
            yield return Findings.SinglePrecision(top);
    }

    public Finding ExplainNoEstimate() =>
        IsAlwaysZero ? Findings.NoPositiveLikelihood(Evaluations, zeroCause) : Findings.NoEstimate;

    private void RequireRoom(long calls)
    {
        if (calls > Allowance - Spent - (KeepsReserve ? (long)(MeasuringReserve * Allowance) : 0))
            throw new RunStoppedException(Findings.CutShort(StatedLimit ?? limit)) { IsEarly = KeepsReserve };
    }

    private double[] Call(IEvaluator evaluator, Likelihood likelihood, Points values)
    {
        RequireRoom(values.Count);
        double[] results = evaluator.Evaluate(likelihood, values);
        Spent += values.Count;
        return results;
    }

    /// <summary>Ends the run at once if a datum is impossible, since no search could then succeed.</summary>
    private void Diagnose(Likelihood likelihood, Points values)
    {
        int count = (int)Math.Min(Math.Min(PointsDiagnosed, values.Count), repeatBudget - repeats);
        if (count < 2)
            return;
        isDiagnosed = true;
        zeroCause = Diagnosis.WhyZero(likelihood, [.. Enumerable.Range(0, count).Select(i => values[i].ToArray())]);
        if (likelihood.Term is not null)
            repeats += count;
        if (zeroCause is { IsCertain: true })
            throw new RunStoppedException(ExplainNoEstimate());
    }

    [MethodImpl(Simd.Hot)]
    private void Tally(Likelihood likelihood, Points values, double[] results)
    {
        bool isOwnData = likelihood.Selection == ownSelection;
        for (int i = 0; i < results.Length; i++)
        {
            if (double.IsNaN(results[i]) && IsZero(results[i], likelihood, values[i]))
                results[i] = double.NegativeInfinity;
            if (isSingle && (float)results[i] != results[i] && results[i] > Likelihood.StandIn)
                isSingle = false;
            if (results[i] is <= Likelihood.StandIn and > double.NegativeInfinity && IsRound(results[i]))
                standIns++;
            if (results[i] > Likelihood.StandIn)
                hasPositive = true;
            if (isOwnData && results[i] > best && results[i] < double.PositiveInfinity)
                best = results[i];
            if (isOwnData && results[i] < worst)
                worst = results[i];
        }
    }

    private bool IsZero(double nan, Likelihood likelihood, ReadOnlySpan<double> point)
    {
        if (nanAsZero && !Batch.IsThrown(nan))
            nans++;
        else
            Failures?.Excuse(likelihood, point.ToArray(), Batch.IsThrown(nan));
        return nanAsZero || Failures is not null;
    }

    /// <summary>
    /// A value that the user wrote has few digits. One that arithmetic reached at an absurd point has many.
    /// </summary>
    private static bool IsRound(double value)
    {
        const int MostDigits = 5;
        const double Rounding = 1e-8;
        double digits = value / Math.Pow(10, Math.Floor(Math.Log10(-value)) + 1 - MostDigits);
        return value == double.MinValue || Math.Abs(digits - Math.Round(digits)) < Rounding;
    }

    private sealed class UnseenEvaluator(LikelihoodMonitor monitor, IEvaluator inner) : IEvaluator
    {
        public double[] Evaluate(Likelihood likelihood, Points values) => monitor.Call(inner, likelihood, values);

        public void CountGradients(long count, bool areUsers) => monitor.CountGradients(count, areUsers);
    }
}
