namespace Evidence.Models;

/// <summary>A mixture of continuous scalar priors, mapped through its own distribution function.</summary>
internal sealed class MixtureFamily(double[] logWeights, Prior[] components) : ScalarFamily
{
    public Prior[] Components => components;

    public double[] Weights => Array.ConvertAll(logWeights, Math.Exp);

    private QuantileGrid? Grid { get; init; }

    public static Prior Create((double Weight, Prior Prior)[] parts)
    {
        if (parts.Length == 0)
            throw new EvidenceException("Prior.Mixture: give at least one (weight, prior) pair.");
        double total = parts.Sum(part => Require.Positive(part.Weight, "each weight", "Mixture"));
        double[] logWeights = [.. parts.Select(part => Math.Log(part.Weight / total))];
        Prior[] components = [.. parts.Select(part => part.Prior)];
        if (components.All(prior => prior.Family is ScalarFamily { IsDiscrete: false, IsImproper: false }))
            return new(new MixtureFamily(logWeights, components));
        if (
            components.All(prior =>
                prior.Family is MultivariateNormalFamily && prior.Family.Length == components[0].Family.Length
            )
        )
            return new(new NormalVectorMixtureFamily(logWeights, components));
        throw new EvidenceException(
            "Prior.Mixture: the components must all be proper, continuous priors of one number, "
                + "or all multivariate normals of one length."
        );
    }

    public static string Describe(double[] logWeights, Prior[] components) =>
        "Mixture("
        + string.Join(
            ", ",
            components.Select((prior, i) => $"({Format.Number(Math.Exp(logWeights[i]), "G12")}, {prior})")
        )
        + ")";

    protected override Prior[] Parts => components;

    public override string Describe(in Prior prior) => Describe(logWeights, components);

    public override Prior ForManyDraws(in Prior prior) =>
        new(new MixtureFamily(logWeights, components) { Grid = new(prior) });

    /// <summary>Newton's method, within a cell of the grid or else between the components' own quantiles.</summary>
    public override double FromNormal(in Prior prior, double normal)
    {
        if (Grid is not null && Math.Abs(normal) < QuantileGrid.Extent)
        {
            (double guess, double below, double above) = Grid.Bracket(normal);
            return Invert(prior, normal, guess, below, above);
        }
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity;
        foreach (Prior component in components)
        {
            double quantile = component.FromNormal(normal);
            (low, high) = (Math.Min(low, quantile), Math.Max(high, quantile));
        }
        return Invert(prior, normal, normal < 0 ? low : high, low, high);
    }

    public override double ToNormal(in Prior prior, double value)
    {
        double logBelow = double.NegativeInfinity,
            logAbove = double.NegativeInfinity;
        for (int i = 0; i < components.Length; i++)
        {
            double normal = components[i].ToNormal(value);
            logBelow = LogSpace.Add(logBelow, logWeights[i] + StandardNormal.LogBelow(normal));
            logAbove = LogSpace.Add(logAbove, logWeights[i] + StandardNormal.LogBelow(-normal));
        }
        return NormalQuantile.OfTails(logBelow, logAbove);
    }

    public override double LogDensity(in Prior prior, double value)
    {
        double total = double.NegativeInfinity;
        for (int i = 0; i < components.Length; i++)
            total = LogSpace.Add(total, logWeights[i] + components[i].LogDensity(value));
        return total;
    }
}

/// <summary>
/// A mixture of normal vectors: each value, given those before it, is a mixture of normals (Rosenblatt's map).
/// </summary>
internal sealed class NormalVectorMixtureFamily(double[] logWeights, Prior[] components) : PriorFamily
{
    public override int Length => components[0].Family.Length;

    public override string Describe(in Prior prior) => MixtureFamily.Describe(logWeights, components);

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        Conditionals next = new(logWeights, components);
        for (int i = 0; i < Length; i++)
            values[i] = next.After(values[..i]).FromNormal(normal[i]);
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        Conditionals next = new(logWeights, components);
        for (int i = 0; i < Length; i++)
            normal[i] = next.After(values[..i]).ToNormal(values[i]);
    }

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double total = double.NegativeInfinity;
        for (int i = 0; i < components.Length; i++)
            total = LogSpace.Add(total, logWeights[i] + components[i].Family.LogDensity(components[i], values));
        return total;
    }

    /// <summary>Scratch for one vector, whose values are visited in order.</summary>
    private sealed class Conditionals(double[] priorLogWeights, Prior[] vectors)
    {
        private readonly double[] logWeights = [.. priorLogWeights];
        private readonly Prior[] normals = new Prior[vectors.Length];

        // For each component, the normal coordinates that it would give the values so far.
        private readonly Points coordinates = new(vectors.Length, vectors[0].Family.Length);

        public Prior After(ReadOnlySpan<double> earlier)
        {
            for (int i = 0; i < normals.Length; i++)
            {
                Span<double> own = coordinates.Row(i)[..earlier.Length];
                if (!earlier.IsEmpty)
                {
                    logWeights[i] += normals[i].LogDensity(earlier[^1]);
                    own[^1] = normals[i].ToNormal(earlier[^1]);
                }
                normals[i] = ((MultivariateNormalFamily)vectors[i].Family).Conditional(own);
            }
            double logTotal = LogSpace.Sum(logWeights);
            for (int i = 0; i < logWeights.Length; i++)
                logWeights[i] -= logTotal;
            return new(new MixtureFamily(logWeights, normals));
        }
    }
}
