namespace Evidence.Models;

/// <summary>Arguments: mean, sd.</summary>
internal sealed class NormalFamily : ScalarFamily
{
    public static readonly NormalFamily Instance = new();

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("Normal", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) => prior.First + prior.Second * normal;

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        values.Fill(prior.First);
        Simd.AddScaled(values, prior.Second, normal);
    }

    public override double ToNormal(in Prior prior, double value) => (value - prior.First) / prior.Second;

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.Normal(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) => prior.First + prior.Second * normal;

    public override Node Edge(PriorNodes prior, Node value) => (value - prior.First) / prior.Second;

    public override LocationScale? LawOf(PriorNodes prior) => new(prior.First, prior.Second);
}

/// <summary>Arguments: mu, sigma.</summary>
internal sealed class LogNormalFamily : ScalarFamily
{
    public static readonly LogNormalFamily Instance = new();

    public override bool HasFixedSupport => true;

    public override string Describe(in Prior prior) => Call("LogNormal", prior.First, prior.Second);

    public override double FromNormal(in Prior prior, double normal) =>
        KeepPositive(Math.Exp(prior.First + prior.Second * normal));

    public override double ToNormal(in Prior prior, double value) =>
        (LogOfPositive(value) - prior.First) / prior.Second;

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.LogNormal(value, prior.First, prior.Second);

    public override Node FromNormal(PriorNodes prior, Node normal) => Node.Exp(prior.First + prior.Second * normal);

    public override Node Edge(PriorNodes prior, Node value) => (Node.Log(value) - prior.First) / prior.Second;

    public override LocationScale? LawOf(PriorNodes prior) => new(prior.First, prior.Second);
}

/// <summary>Argument: sd.</summary>
internal sealed class HalfNormalFamily : ScalarFamily
{
    public static readonly HalfNormalFamily Instance = new();

    public override bool HasFixedSupport => true;

    // Below this mass, ½ + p/2 would round p away, so the series x + x³/6 + 7x⁵/120 in x = p √(π/2) is used.
    private const double Near = 1e-3,
        RootHalfPi = 1.2533141373155003,
        LogTwo = 0.6931471805599453;

    // The median of ln |Z|, and half the distance between its quantiles at ±1 sd.
    private const double LogMedian = -0.39,
        LogSd = 0.98;

    public override string Describe(in Prior prior) => Call("HalfNormal", prior.First);

    public override double FromNormal(in Prior prior, double normal)
    {
        double size = RootHalfPi * StandardNormal.Below(normal),
            square = size * size;
        return KeepPositive(
            prior.First
                * (
                    size < Near
                        ? size * (1 + square * (1.0 / 6 + square * 7 / 120))
                        : -NormalQuantile.OfLog(StandardNormal.LogBelow(-normal) - LogTwo)
                )
        );
    }

    public override double ToNormal(in Prior prior, double value)
    {
        double size = Math.Max(value, 0) / prior.First,
            square = size * size;
        return size < Near
            ? NormalQuantile.Of(size * (1 - square * (1.0 / 6 - square / 40)) / RootHalfPi)
            : -NormalQuantile.OfLog(StandardNormal.LogBelow(-size) + LogTwo);
    }

    public override double LogDensity(in Prior prior, double value) =>
        Evidence.LogDensity.HalfNormal(value, prior.First);

    public override Node FromNormal(PriorNodes prior, Node normal) =>
        prior.First * MapOf(Prior.HalfNormal(1)).Of(normal);

    public override LocationScale? LawOf(PriorNodes prior) => new(Node.Log(prior.First) + LogMedian, LogSd);
}

/// <summary>Argument: sd. Independent normal values, each with its own mean.</summary>
internal sealed class NormalsFamily(double[] means) : PriorFamily
{
    public override int Length => means.Length;

    /// <summary>Takes the array over.</summary>
    public static Prior Create(double[] means, double sd) => new(new NormalsFamily(means), sd);

    public static PriorMap MapOf(Node[] means, Node sd) =>
        coordinate => Array.ConvertAll(means, mean => mean + sd * coordinate(new(mean, sd)));

    public override string Describe(in Prior prior) => $"Normal({Call("means", means)}, {Format.Number(prior.First)})";

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        means.CopyTo(values);
        Simd.AddScaled(values[..Length], prior.First, normal[..Length]);
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        for (int i = 0; i < Length; i++)
            normal[i] = (values[i] - means[i]) / prior.First;
    }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values) =>
        Evidence.LogDensity.Normal(values, means, prior.First);
}
