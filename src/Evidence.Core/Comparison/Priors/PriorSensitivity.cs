namespace Evidence.Comparison;

/// <summary>Z′/Z = E[g′/g] over the posterior, for a prior g′ that is narrower or wider than g.</summary>
internal static class PriorSensitivity
{
    /// <summary>The place of width 1 among the widths.</summary>
    private const int Unchanged = 3;

    /// <summary>The outermost draws, whose gain stands for what lies beyond them.</summary>
    private const int EdgeDraws = 5;

    /// <summary>Weights that keep this fraction of their effective size hardly vary.</summary>
    private const double NearlyEven = 0.9;

    /// <summary>Two functions of continuous parameters that agree at this many draws are the same.</summary>
    private const int Probes = 16;

    /// <summary>The largest fraction of Z that may be expected where there are no draws.</summary>
    private const double UnseenLimit = 0.01;

    /// <summary>
    /// A curve needs less precision than the result, so its runs have this multiple of the tolerance.
    /// </summary>
    private const double Looseness = 2;

    private static readonly double[] Widths = [0.1, 0.2, 0.5, 1, 2, 5, 10];

    public static IReadOnlyList<SensitivityCurve> OfEvidence(EvidenceResult result) =>
        result.LogEvidence is double logEvidence
            ?
            [
                .. Shifts(result)
                    .Select(shifts =>
                        Curve(result.Model, shifts.Key, new(logEvidence, result.StandardError), shifts.Value, null)
                    ),
            ]
            : [];

    /// <summary>
    /// Runs the model again at each width of each scale that it describes. Such a scale moves many priors at once,
    /// which is further than reweighting reaches. The likelihood stays the same object, since workers know it by that.
    /// </summary>
    public static EvidenceResult WithScales(Model model, EvidenceResult result, RandomKey key, Estimator estimate)
    {
        if (model.Parts.Description is not { } description || result.LogEvidence is not double own)
            return result;
        long evaluations = result.Evaluations;
        Dictionary<string, Estimate?[]> shifts = [];
        foreach ((string name, Func<double, Model> scaled) in description.Scales)
            shifts[name] =
            [
                .. Widths.Select(
                    (width, i) => i == Unchanged ? new(0, 0) : Shift(scaled(width), key.Split(name).Split(i))
                ),
            ];
        return result with { ScaleShifts = shifts, Evaluations = evaluations };

        Estimate? Shift(Model other, RandomKey stream)
        {
            EvidenceResult run = estimate(
                Model.From(model.Parts with { Prior = other.Prior, Derivations = [] }),
                stream,
                Looseness
            );
            evaluations += run.Evaluations;

            // A curve adds the result's own error, which this shift takes out again.
            double? variance = run.StandardError * run.StandardError - result.StandardError * result.StandardError;
            return run.Verdict <= result.Verdict ? new(run.LogEvidence!.Value - own, Errors.Root(variance)) : null;
        }
    }

    /// <summary>
    /// The ln Bayes factor of one model over another. A prior that both have is changed in both at once.
    /// </summary>
    public static IReadOnlyList<SensitivityCurve> OfBayesFactor(
        ComparedModel first,
        ComparedModel second,
        Estimate factor
    )
    {
        if (first.Result.IsConstrained || second.Result.IsConstrained)
            return [];
        Dictionary<string, Estimate?[]> above = Shifts(first.Result),
            below = Shifts(second.Result);
        return
        [
            .. above.Select(shifts =>
                IsCommon(shifts.Key)
                    ? Curve(null, shifts.Key, factor, shifts.Value, below[shifts.Key])
                    : Curve(first.Label, shifts.Key, factor, shifts.Value, null)
            ),
            .. below
                .Where(shifts => !IsCommon(shifts.Key))
                .Select(shifts => Curve(second.Label, shifts.Key, factor, null, shifts.Value)),
        ];

        bool IsCommon(string name) =>
            above.ContainsKey(name)
            && below.ContainsKey(name)
            && (first.Result.ScaleShifts.ContainsKey(name) || HasOnePrior(name));

        bool HasOnePrior(string name) =>
            first.Result.Priors.GetValueOrDefault(name) is { } prior
            && prior == second.Result.Priors.GetValueOrDefault(name)
            && (
                prior != ResultChecks.DependentPrior
                || (
                    AgreesWith(name, first.Result.Posterior!, second.Result.Posterior!)
                    && AgreesWith(name, second.Result.Posterior!, first.Result.Posterior!)
                )
            );
    }

    /// <summary>
    /// A prior that depends on other parameters is code, so it is compared at some draws of one model, with their
    /// values given by name to the other. One that reads a parameter which the other model lacks then differs.
    /// </summary>
    private static bool AgreesWith(string name, Posterior own, Posterior other)
    {
        Model ownModel = own.Source!.Value.Model;
        Model otherModel = other.Source!.Value.Model;
        Parameter ownParameter = ownModel.Prior.Parameters.First(parameter => parameter.Name == name);
        Parameter otherParameter = otherModel.Prior.Parameters.First(parameter => parameter.Name == name);
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] ownValues = own.Values[(int)((long)probe * own.Count / Probes)].ToArray();
            double[] otherValues = other.Values[(int)((long)probe * other.Count / Probes)].ToArray();
            foreach (Slot from in ownModel.Prior.Layout.Slots)
            foreach (
                Slot to in otherModel.Prior.Layout.Slots.Where(to => to.Name == from.Name && to.Length == from.Length)
            )
                Array.Copy(ownValues, from.Offset, otherValues, to.Offset, from.Length);
            try
            {
                if (ownParameter.PriorAt(ownValues, 0).ToString() != otherParameter.PriorAt(otherValues, 0).ToString())
                    return false;
            }
            catch (EvidenceException)
            {
                // The other prior does not allow these values.
                return false;
            }
        }
        return ownParameter.Copies == otherParameter.Copies;
    }

    private static SensitivityCurve Curve(
        string? model,
        string parameter,
        Estimate start,
        Estimate?[]? added,
        Estimate?[]? taken
    ) =>
        new(
            model,
            parameter,
            [
                .. Widths.Select(
                    (width, i) =>
                        At(added, i) is { } plus && At(taken, i) is { } minus
                            ? new SensitivityPoint(
                                width,
                                start.LogValue + plus.LogValue - minus.LogValue,
                                Errors.Combine(start.StandardError, plus.StandardError, minus.StandardError)
                            )
                            : new SensitivityPoint(width, null, null)
                ),
            ]
        );

    private static Estimate? At(Estimate?[]? shifts, int index) => shifts is null ? new Estimate(0, 0) : shifts[index];

    /// <summary>
    /// For each parameter, the change in ln Z at each width. Each side ends at its first unsafe width.
    /// </summary>
    private static Dictionary<string, Estimate?[]> Shifts(EvidenceResult result)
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
    private static double GainAtEdge(double[] logDrawWeights, double[] logRatios)
    {
        double[] after = LogSpace.Normalize([
            .. logDrawWeights.Zip(logRatios, (logWeight, ratio) => logWeight + ratio),
        ]);
        return Arrays.Order(logRatios).TakeLast(EdgeDraws).Sum(draw => after[draw] - Math.Exp(logDrawWeights[draw]));
    }

    /// <summary>
    /// ln Σ wr, whose variance is Σ(w′ − w)² for the new weights w′; null where the new weights cannot be trusted.
    /// </summary>
    private static Estimate? Reweight(double[] logDrawWeights, double[] logRatios, bool isWider)
    {
        double[] logWeights = [.. logDrawWeights];
        Simd.AddScaled(logWeights, 1, logRatios);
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
        bool isSafe =
            size >= Thresholds.FewestDrawsForTail && !isHeavy && GainAtEdge(logDrawWeights, logRatios) < UnseenLimit;
        return isSafe
            ? new(LogSpace.Sum(logWeights), Math.Sqrt(Simd.SquaredDistance(weights.Shares(), before.Shares())))
            : null;
    }
}
