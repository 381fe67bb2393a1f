using System.Runtime.CompilerServices;
using Evidence.Stages;

namespace Evidence.Running;

/// <summary>
/// Watches one run's likelihood calls: counts them, holds them to the limit, and repeats a few to see that they repeat.
/// </summary>
internal sealed class LikelihoodMonitor(IEvaluator inner, long limit, bool nanAsZero, int[]? ownSelection) : IEvaluator
{
    /// <summary>After this many calls with none above zero, a few of their points are looked into.</summary>
    private const int CallsBeforeDiagnosis = 100,
        PointsDiagnosed = 4;

    /// <summary>
    /// A search looks between its steps to leave a quarter of the calls for measuring. A step that would leave less
    /// than this is given up.
    /// </summary>
    private const double MeasuringReserve = 0.125;

    private readonly long repeatBudget = Math.Min(limit / 50, 2048);
    private long repeats,
        tracedGradients,
        abandoned,
        nans,
        standIns,
        nextCheck;
    private double best = double.NegativeInfinity,
        worst = double.PositiveInfinity;
    private bool hasPositive,
        isDiagnosed;
    private Finding? unrepeatable;
    private ZeroCause? zeroCause;

    /// <summary>Whether several calls can be in progress at once.</summary>
    public bool IsThreaded { get; init; } = true;

    /// <summary>Whether a search is in hand, which must stop short of the calls that are kept for measuring.</summary>
    public bool KeepsReserve { get; set; }

    /// <summary>For probes at absurd points: their calls are counted, but their values do not count as seen.</summary>
    public IEvaluator Unseen =>
        nanAsZero ? new NaNAsZeroEvaluator(new UnseenEvaluator(this)) : new UnseenEvaluator(this);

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

    /// <summary>Counts the calls of a batch that was left unfinished.</summary>
    public void Abandon(long calls) => abandoned += calls;

    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        double[] results = Call(likelihood, values);
        if (Spent >= nextCheck && unrepeatable is null)
            Repeat(likelihood, values, results);
        Tally(results, likelihood.Selection == ownSelection);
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

    public IEnumerable<Finding> Findings()
    {
        if (unrepeatable is not null)
            yield return unrepeatable;
        if (nans > 0)
            yield return Evidence.Findings.NaNAsZero(nans);
        if (standIns > 0)
            yield return Evidence.Findings.StandIn(standIns);
    }

    public Finding ExplainNoEstimate() =>
        IsAlwaysZero ? Evidence.Findings.NoPositiveLikelihood(Evaluations, zeroCause) : Evidence.Findings.NoEstimate;

    private void RequireRoom(long calls)
    {
        if (calls > Allowance - Spent - (KeepsReserve ? (long)(MeasuringReserve * Allowance) : 0))
            throw new RunStoppedException(Evidence.Findings.CutShort(limit)) { IsEarly = KeepsReserve };
    }

    private double[] Call(Likelihood likelihood, Points values)
    {
        RequireRoom(values.Count);
        double[] results = inner.Evaluate(likelihood, values);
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
    private void Tally(double[] results, bool isOwnData)
    {
        for (int i = 0; i < results.Length; i++)
        {
            if (nanAsZero && double.IsNaN(results[i]))
            {
                nans++;
                results[i] = double.NegativeInfinity;
            }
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

    /// <summary>
    /// Calls the best point of a batch again, and a spread of others in reverse order, each time the count has doubled.
    /// </summary>
    private void Repeat(Likelihood likelihood, Points values, double[] results)
    {
        nextCheck = 2 * Spent;
        int[] picked = new int[
            Math.Min(Math.Min(Math.Clamp(values.Count / 32, 16, 128), values.Count), repeatBudget - repeats)
        ];
        if (picked.Length == 0)
            return;
        for (int i = 1; i < picked.Length; i++)
            picked[i] = (int)((long)(picked.Length - i) * values.Count / picked.Length);
        picked[0] = Math.Max(Array.IndexOf(results, Simd.Max(results)), 0);
        double[] again = inner.Evaluate(likelihood, values.Pick(picked));
        repeats += picked.Length;
        for (int i = 0; i < picked.Length && unrepeatable is null; i++)
        {
            double first = results[picked[i]];
            if (Likelihood.Agree(first, again[i]))
                continue;
            unrepeatable = Unrepeatable(likelihood, values.Slice(picked[i], 1), first, again[i]);
        }
    }

    /// <summary>
    /// Two more calls, one after the other, tell a random likelihood from threads that share a buffer.
    /// </summary>
    private Finding Unrepeatable(Likelihood likelihood, Points point, double first, double second)
    {
        Point at = likelihood.PointAt(point, 0);
        if (repeatBudget - repeats >= 2)
        {
            double one = inner.Evaluate(likelihood, point)[0];
            double other = inner.Evaluate(likelihood, point)[0];
            repeats += 2;
            if (!Likelihood.Agree(one, other))
                return Evidence.Findings.RandomLikelihood(one, other, at);
        }
        return Evidence.Findings.Unrepeatable(first, second, at, IsThreaded);
    }

    private sealed class UnseenEvaluator(LikelihoodMonitor monitor) : IEvaluator
    {
        public double[] Evaluate(Likelihood likelihood, Points values) => monitor.Call(likelihood, values);

        public void CountGradients(long count, bool areUsers) => monitor.CountGradients(count, areUsers);
    }
}
