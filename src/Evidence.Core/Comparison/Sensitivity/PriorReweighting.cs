namespace Evidence.Comparison;

/// <summary>Z′/Z = E[g′/g] over the posterior, for a prior g′ that is narrower or wider than g.</summary>
internal static class PriorReweighting
{
    /// <summary>The place of width 1 among the widths.</summary>
    public const int Unchanged = 3;

    /// <summary>The outermost draws, whose gain stands for what lies beyond them.</summary>
    private const int EdgeDraws = 5;

    /// <summary>Weights that keep this fraction of their effective size hardly vary.</summary>
    private const double NearlyEven = 0.9;

    /// <summary>The largest fraction of Z that may be expected where there are no draws.</summary>
    private const double UnseenLimit = 0.01;

    public static readonly double[] Widths = [0.1, 0.2, 0.5, 1, 2, 5, 10];

    /// <summary>
    /// For each parameter, the change in ln Z at each width. Each side ends at its first unsafe width.
    /// </summary>
    public static Dictionary<string, Estimate?[]> Shifts(EvidenceResult result)
    {
        Dictionary<string, Estimate?[]> all = new(result.ScaleShifts);

        // A constraint's mass would change with the width too, and the draws say nothing of that.
        if (result.Posterior is not { Source: { Model.Parts.Constraint: null } source } posterior)
            return all;
        double[] logDrawWeights = new double[posterior.Count];
        Simd.Log(posterior.WeightSpan, logDrawWeights);
        foreach (Parameter parameter in source.Model.Prior.Parameters.Where(HasWidth))
        {
            if (result.Description is { Shown: [_, ..] shown } && !shown.Contains(parameter.Name))
                continue;
            (double[][] logRatios, double nearBounds) = LogRatios(parameter, posterior, source.Draws.Points);
            Estimate?[] shifts = all[parameter.Name] = new Estimate?[Widths.Length];
            shifts[Unchanged] = new Estimate(0, 0);
            for (int i = Unchanged - 1; i >= 0 && shifts[i + 1] is not null; i--)
                shifts[i] = Reweight(logDrawWeights, logRatios[i], isWider: false);

            // If the likelihood stays as it is near the bounds, each further tenth of the range adds that mass again.
            for (int i = Unchanged + 1; i < Widths.Length && shifts[i - 1] is not null; i++)
            {
                double unseen = nearBounds * (Widths[i] - 1) / Widening.OuterFraction;
                shifts[i] = unseen < UnseenLimit ? Reweight(logDrawWeights, logRatios[i], isWider: true) : null;
            }
        }
        return all;
    }

    private static bool HasWidth(Parameter parameter) =>
        parameter.Copies > 0
        && parameter.Prior.Family switch
        {
            PeriodicFamily or VonMisesFamily => false,
            MultivariateNormalFamily or ScalarFamily { IsDiscrete: false, IsImproper: false } => true,
            _ => false,
        };

    /// <summary>ln g′/g for each width and draw, and the posterior mass near bounds that widening moves.</summary>
    private static (double[][] LogRatios, double NearBounds) LogRatios(
        Parameter parameter,
        Posterior posterior,
        Points normal
    )
    {
        double[][] logRatios = Array.ConvertAll(Widths, _ => new double[posterior.Count]);
        Points values = posterior.Values;
        double nearBounds = 0;
        Widening? fixedWidening = parameter is { Dependent: null, Prior.Family: ScalarFamily }
            ? Widening.Of(parameter.Prior)
            : null;
        for (int draw = 0; draw < posterior.Count; draw++)
        {
            if (parameter.Prior.Family is MultivariateNormalFamily)
            {
                ReadOnlySpan<double> place = normal[draw].Slice(parameter.Axis, parameter.Dimension);
                double squares = Simd.Dot(place, place);
                for (int i = 0; i < Widths.Length; i++)
                    logRatios[i][draw] =
                        0.5 * squares * (1 - 1 / (Widths[i] * Widths[i])) - place.Length * Math.Log(Widths[i]);
                continue;
            }
            Widening widening = fixedWidening ?? Widening.Of(parameter.PriorAt(values.Values, draw * values.Dimension));
            foreach (double value in values[draw].Slice(parameter.Slot.Offset, parameter.Slot.Length))
            {
                for (int i = 0; i < Widths.Length; i++)
                    if (i != Unchanged)
                        logRatios[i][draw] += widening.LogRatio(value, Widths[i]);
                if (widening.IsNearMovingBound(value))
                    nearBounds += posterior.WeightSpan[draw];
            }
        }
        return (logRatios, nearBounds);
    }

    /// <summary>
    /// The weight that the outermost draws gain. As much again may lie beyond them, which the weights' tail does not
    /// show when the draws came from a wide proposal that ends somewhere.
    /// </summary>
    private static double GainAtEdge(double[] before, double[] after, double[] logRatios) =>
        Arrays.Order(logRatios).TakeLast(EdgeDraws).Sum(draw => after[draw] - before[draw]);

    /// <summary>
    /// ln Σ wr, whose variance is Σ(w′ − w)² for the new weights w′; null where the new weights cannot be trusted.
    /// </summary>
    private static Estimate? Reweight(double[] logDrawWeights, double[] logRatios, bool isWider)
    {
        double[] logWeights = Arrays.Plus(logDrawWeights, logRatios);
        if (!logWeights.All(value => value < double.PositiveInfinity))
            return null;
        Weights weights = new(logWeights),
            before = new(logDrawWeights);
        double size = weights.EffectiveSize();

        // Narrowing adds no tail, and the shape of weights that hardly vary means nothing.
        bool isHeavy =
            isWider
            && size < NearlyEven * before.EffectiveSize()
            && weights.ParetoK() > Thresholds.InfiniteVarianceShape;
        double[] shares = weights.Shares(),
            earlier = before.Shares();
        return size >= Thresholds.FewestDrawsForTail && !isHeavy && GainAtEdge(earlier, shares, logRatios) < UnseenLimit
            ? new(LogSpace.Sum(logWeights), Math.Sqrt(Simd.SquaredDistance(shares, earlier)))
            : null;
    }
}
