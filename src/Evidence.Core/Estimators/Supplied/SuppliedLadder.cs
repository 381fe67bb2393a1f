namespace Evidence.Estimators;

/// <summary>
/// The evidence from another tool's power posteriors, by stepping stones or by the trapezoid rule, each checking the
/// other.
/// </summary>
internal static class SuppliedLadder
{
    /// <summary>
    /// The spread of the log weights that carry the lowest power to 0, within which they are as good as even.
    /// </summary>
    private const double MostExtrapolation = 0.05;

    /// <summary>The errors by which the trapezoid must miss the stones to cast doubt on them.</summary>
    private const double StonesGap = 3;

    /// <summary>The errors within which it vouches for them.</summary>
    private const double CloseGap = 0.5;

    /// <summary>Above this error, stepping stones have a bias of their own that is worth a check.</summary>
    private const double LargeError = 0.3;

    /// <summary>Among many stones some R-hat is high by chance, so only stones of this length are tested.</summary>
    private const int LongStone = 400;

    /// <summary>For the same reason they get a looser limit.</summary>
    private const double StoneRHat = 1.2;

    /// <summary>The prior's log-likelihoods are never all under this fraction of the posterior's.</summary>
    private const double Vanishing = 0.01;

    /// <summary>A first quarter needs two draws.</summary>
    private const int ShortestForDrift = 8;

    public static Outcome Run(PowerRun run, bool byQuadrature)
    {
        double[] powers = run.Powers;
        Series[] runs = run.LogLikelihoods;
        double[] means = Array.ConvertAll(runs, each => Statistics.Mean(each.Values));
        Curve[] curves = [new("Mean log-likelihood along the ladder", "power", "mean ln ℓ", powers, means)];
        List<Finding> findings = [];
        if (Fall(runs) > Thresholds.StandardErrors || IsTempered(runs))
            findings.Add(Findings.NotALadder);

        // A ladder that stops short of either end is carried there by reweighting its nearest draws.
        Estimate foot = powers[0] > 0 ? Aggregate.Mean(Aggregate.Raised(runs[0], -powers[0])) : new(0, 0);
        Estimate top = powers[^1] < 1 ? Aggregate.Mean(Aggregate.Raised(runs[^1], 1 - powers[^1])) : new(0, 0);
        if (powers[0] > 0 && powers[0] * Math.Sqrt(Statistics.Variance(runs[0].Values)) > MostExtrapolation)
            findings.Add(Findings.ShortLadder(powers[0]));
        Estimate ends = Aggregate.Quotient(top, foot);
        Estimate path = Aggregate.Product(ends, PowerPosterior.Of(powers, runs, QuadratureRule.Trapezoid));
        if (runs.All(each => each.Count == 1))
            return new(path with { StandardError = null }, [.. findings, Findings.OnlyMeans]) { Curves = curves };

        Estimate stones = Aggregate.Product(ends, SteppingStone.Of(powers, runs)),
            chosen = byQuadrature ? path : stones;
        double error = chosen.StandardError ?? double.PositiveInfinity,
            gap = Math.Abs(stones.LogValue - path.LogValue);
        double[] next = [.. powers.Skip(1), 1];
        int[] weak = Arrays.Where(powers.Length, k =>
            Checks.IsWeakStep(Aggregate.Raised(runs[k], next[k] - powers[k]), Thresholds.EvenEfficiency)
        );
        // The trapezoid has a bias of its own, which says nothing against sound stepping stones.
        bool isApart = !(gap <= (byQuadrature ? 1 : StonesGap) * error + Thresholds.SlightWeight);
        bool isInDoubt = byQuadrature || weak.Length > 0 || error > LargeError;
        findings.Add(Findings.TwoEstimates(stones, path, isApart && isInDoubt));
        // Uneven steps bias stepping stones downwards. Path sampling has no such bias, so close agreement with it
        // bounds the harm.
        bool isHarmless = gap <= CloseGap * error && runs.Length >= Thresholds.ManyPowers;
        if (weak is [int first, ..])
            findings.Add(Findings.WeakStep(powers[first], isHarmless));
        return new(chosen, [.. findings, .. CheckMixing(runs)]) { Curves = curves };
    }

    private static Finding[] CheckMixing(Series[] runs)
    {
        double meanSize = runs.Average(each => each.EffectiveSize());
        if (meanSize < Thresholds.FewestDrawsAtPower || runs.Any(each => each.Count < 2))
            return [Findings.ShortStones];
        bool hasDrift =
            Drift(runs) > Thresholds.StandardErrors
            || runs.Any(each => each.Count >= LongStone && each.RHat() > StoneRHat);
        return hasDrift ? [Findings.StonesDrift] : [];
    }

    /// <summary>
    /// The derivative of mean ln ℓ by the power is the variance of ln ℓ, so it cannot be negative. This is how far the
    /// means fall, in standard errors, over pairs of powers taken inwards from the two ends.
    /// </summary>
    private static double Fall(Series[] runs) =>
        Pooled(
            Enumerable
                .Range(0, runs.Length / 2)
                .Select(i => (Low: runs[i], High: runs[^(i + 1)]))
                .Where(pair => pair.Low.Count > 1 && pair.High.Count > 1)
                .Select(pair =>
                    (Statistics.Mean(pair.Low.Values) - Statistics.Mean(pair.High.Values))
                    / Math.Sqrt(pair.Low.VarianceOfMean() + pair.High.VarianceOfMean())
                )
        );

    /// <summary>A column of power × ln ℓ vanishes with the power, where ln ℓ itself is at its most spread.</summary>
    private static bool IsTempered(Series[] runs)
    {
        double vanishing = Vanishing * runs[^1].Values.ToArray().Max(Math.Abs);
        return Array.TrueForAll(runs[0].Values.ToArray(), value => Math.Abs(value) < vanishing);
    }

    /// <summary>
    /// Burn-in left in every stone moves all their first quarters the same way. This is that shift, in standard errors.
    /// </summary>
    private static double Drift(Series[] runs) =>
        Math.Abs(Pooled(runs.Where(each => each.Count >= ShortestForDrift).Select(FirstQuarterScore)));

    /// <summary>A quarter's mean has 4 times the variance of the whole mean, and that of the rest 4/3 times.</summary>
    private static double FirstQuarterScore(Series run)
    {
        int quarter = run.Count / 4;
        double shift = Statistics.Mean(run.Values[..quarter]) - Statistics.Mean(run.Values[quarter..]);
        return shift / Math.Sqrt(run.VarianceOfMean() * 16 / 3);
    }

    /// <summary>Independent standard scores as one.</summary>
    private static double Pooled(IEnumerable<double> scores)
    {
        double[] finite = [.. scores.Where(double.IsFinite)];
        return finite.Sum() / Math.Sqrt(Math.Max(finite.Length, 1));
    }
}
