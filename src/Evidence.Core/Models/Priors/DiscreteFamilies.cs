namespace Evidence.Models;

/// <summary>
/// A prior on whole numbers. Each owns the cell of the normal coordinate between two edges, and maps back to the point
/// that halves its probability.
/// </summary>
internal abstract class DiscreteFamily : ScalarFamily
{
    public sealed override bool IsDiscrete => true;

    /// <summary>
    /// The least value whose edge is above the coordinate, by doubling steps from a guess and halving.
    /// </summary>
    public sealed override double FromNormal(in Prior prior, double normal)
    {
        if (double.IsNaN(normal))
            return normal;
        normal = Math.Clamp(normal, -StandardNormal.Farthest, StandardNormal.Farthest);
        double high = Math.Floor(Guess(prior, normal)),
            low = high - 1;
        for (double step = 1; Edge(prior, high) <= normal; step *= 2)
            (low, high) = (high, high + step);
        for (double step = 1; Edge(prior, low) > normal; step *= 2)
            (low, high) = (low - step, low);
        while (high - low > 1)
        {
            double middle = Math.Floor(0.5 * (low + high));
            (low, high) = Edge(prior, middle) > normal ? (low, middle) : (middle, high);
        }
        return high;
    }

    public sealed override double ToNormal(in Prior prior, double value)
    {
        if (!double.IsFinite(LogDensity(prior, value)))
            return double.NaN;
        double low = Edge(prior, value - 1),
            high = Edge(prior, value);
        return NormalQuantile.OfTails(
            LogSpace.Add(StandardNormal.LogBelow(low), StandardNormal.LogBelow(high)) - Math.Log(2),
            LogSpace.Add(StandardNormal.LogBelow(-low), StandardNormal.LogBelow(-high)) - Math.Log(2)
        );
    }

    public abstract override double Edge(in Prior prior, double value);

    protected virtual double Guess(in Prior prior, double normal) => 0;
}

/// <summary>A prior on counts, in a graph.</summary>
internal readonly record struct CountNodes(Node Mean, Node Sd, Node LogProbability);

/// <summary>Argument: the probability of 1.</summary>
internal sealed class BernoulliFamily : DiscreteFamily
{
    public static readonly BernoulliFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Bernoulli", prior.First);

    public override double Edge(in Prior prior, double value) =>
        value < 0 ? double.NegativeInfinity
        : value < 1 ? -NormalQuantile.Of(prior.First)
        : double.PositiveInfinity;

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Bernoulli(value, prior.First);
}

/// <summary>Argument: mean. A count is at most k when a Gamma(k + 1, 1) variable exceeds the mean.</summary>
internal sealed class PoissonFamily : DiscreteFamily
{
    public static readonly PoissonFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Poisson", prior.First);

    public override double Edge(in Prior prior, double value) =>
        value < 0 ? double.NegativeInfinity : -Prior.Gamma(Math.Floor(value) + 1, 1).ToNormal(prior.First);

    public override double LogDensity(in Prior prior, double value) => Evidence.LogDensity.Poisson(value, prior.First);

    public override CountNodes? Counted(PriorNodes prior, Node count) =>
        new(
            prior.First,
            Node.Sqrt(prior.First),
            Node.MultiplyOrZero(count, Node.Log(prior.First)) - prior.First - Special.LogGamma.Of(count + 1)
        );

    /// <summary>The Cornish–Fisher expansion.</summary>
    protected override double Guess(in Prior prior, double normal) =>
        Math.Max(prior.First + Math.Sqrt(prior.First) * normal + (normal * normal + 2) / 6, 0);
}

/// <summary>Argument: the probability p of a success. More than k failures come first with chance (1 − p)ᵏ⁺¹.</summary>
internal sealed class GeometricFamily : DiscreteFamily
{
    public static readonly GeometricFamily Instance = new();

    public override string Describe(in Prior prior) => Call("Geometric", prior.First);

    public override double Edge(in Prior prior, double value) =>
        value < 0 ? double.NegativeInfinity : -NormalQuantile.OfLog((Math.Floor(value) + 1) * LogFailure(prior));

    public override double LogDensity(in Prior prior, double value) =>
        value >= 0 && double.IsInteger(value)
            ? Math.Log(prior.First) + (value == 0 ? 0 : value * LogFailure(prior))
            : double.NegativeInfinity;

    public override CountNodes? Counted(PriorNodes prior, Node count) =>
        new(
            1 / prior.First - 1,
            Node.Sqrt(1 - prior.First) / prior.First,
            Node.Log(prior.First) + Node.MultiplyOrZero(count, Node.LogOnePlus(-prior.First))
        );

    protected override double Guess(in Prior prior, double normal) =>
        StandardNormal.LogBelow(-normal) / LogFailure(prior);

    private static double LogFailure(in Prior prior) => LogSpace.LogOnePlus(-prior.First);
}

/// <summary>Consecutive whole numbers, each with a probability of its own.</summary>
internal sealed class CategoricalFamily : DiscreteFamily
{
    /// <summary>A truncated prior is tabulated, which takes about a microsecond for each value.</summary>
    private const int MostValues = 100_000;

    private readonly double first;
    private readonly double[] logProbabilities,
        edges;
    private readonly Func<string> describe;

    private CategoricalFamily(double first, double[] logWeights, Func<string> describe)
    {
        (this.first, this.describe) = (first, describe);
        double logTotal = LogSpace.Sum(logWeights),
            logBelow = double.NegativeInfinity;
        logProbabilities = Array.ConvertAll(logWeights, logWeight => logWeight - logTotal);
        double[] logAbove = Arrays.Filled(logWeights.Length, double.NegativeInfinity);
        for (int i = logAbove.Length - 2; i >= 0; i--)
            logAbove[i] = LogSpace.Add(logAbove[i + 1], logProbabilities[i + 1]);
        edges = new double[logAbove.Length];
        for (int i = 0; i < edges.Length; i++)
        {
            logBelow = LogSpace.Add(logBelow, logProbabilities[i]);
            edges[i] = NormalQuantile.OfTails(logBelow, logAbove[i]);
        }
    }

    public static Prior Create(double[] weights)
    {
        foreach (double weight in weights)
            if (!(weight >= 0 && double.IsFinite(weight)))
                throw Require.Refusal("Categorical", "each weight", weight, "finite and not negative");
        return Array.Exists(weights, weight => weight > 0)
            ? new(new CategoricalFamily(0, Array.ConvertAll(weights, Math.Log), () => Call("Categorical", weights)))
            : throw new EvidenceException("Prior.Categorical: give at least one positive weight.");
    }

    /// <summary>A discrete prior on the values from low to high, both included; null if it has no mass there.</summary>
    public static Prior? Truncate(Prior whole, double low, double high)
    {
        double least = Math.Max(Math.Ceiling(low), whole.FromNormal(-StandardNormal.Farthest)),
            count = Math.Min(Math.Floor(high), whole.FromNormal(StandardNormal.Farthest)) - least + 1;
        if (count > MostValues)
            throw new EvidenceException(
                $"Prior.{whole} can be truncated only to a range of at most {Format.Count(MostValues)} values."
            );
        double[] logWeights =
        [
            .. Enumerable.Range(0, (int)Math.Max(count, 0)).Select(i => whole.LogDensity(least + i)),
        ];
        return Array.Exists(logWeights, double.IsFinite)
            ? new(new CategoricalFamily(least, logWeights, () => $"{whole}.{Call("Truncated", low, high)}"))
            : null;
    }

    public override string Describe(in Prior prior) => describe();

    public override double Edge(in Prior prior, double value) =>
        value < first ? double.NegativeInfinity : edges[(int)Math.Min(value - first, edges.Length - 1)];

    public override double LogDensity(in Prior prior, double value) =>
        double.IsInteger(value) && value >= first && value < first + edges.Length
            ? logProbabilities[(int)(value - first)]
            : double.NegativeInfinity;

    protected override double Guess(in Prior prior, double normal) => first;
}
