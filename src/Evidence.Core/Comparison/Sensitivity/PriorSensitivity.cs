using static Evidence.Comparison.PriorReweighting;

namespace Evidence.Comparison;

/// <summary>Curves of ln Z, or of a ln Bayes factor, against the width of each prior.</summary>
internal static class PriorSensitivity
{
    /// <summary>Two functions of continuous parameters that agree at this many draws are the same.</summary>
    private const int Probes = 16;

    /// <summary>
    /// A curve needs less precision than the result, so its runs have this multiple of the tolerance.
    /// </summary>
    private const double Looseness = 2;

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
                prior != PriorWords.Dependent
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
}
