using Evidence.Estimators;

namespace Evidence.Comparison;

/// <summary>
/// What every result gets, whatever its method: the facts that a comparison needs, and the checks that hold of any
/// evidence.
/// </summary>
internal static class ResultChecks
{
    /// <summary>
    /// A constant likelihood lies on both bounds of Z, so its estimate may pass them by this much noise.
    /// </summary>
    private const double SlackErrors = 5,
        SlackWithoutError = 0.05;

    /// <summary>And by this much rounding, where its error is 0.</summary>
    private const double Rounding = 1e-6,
        RelativeRounding = 1e-12;

    /// <summary>Checking a tabulated prior costs no more than making it did.</summary>
    private const int MostTableChecks = 75_000;

    public static EvidenceResult Apply(Model model, EvidenceResult result, IScheduler? scheduler = null)
    {
        ModelDescription? description = model.Parts.Description;
        EvidenceResult described = result with
        {
            Description = description,
            Findings = [.. result.Findings, .. description?.Findings ?? []],
            Observations = model.Observations,
            Priors = model.Prior.Parameters.ToDictionary(
                parameter => parameter.Name,
                parameter => description?.Priors.GetValueOrDefault(parameter.Name) ?? PriorWords.Of(parameter)
            ),
            Data = result.Data.Count > 0 ? result.Data : model.Parts.ScriptColumns,
            ImproperParameters = [.. model.Prior.Improper.Select(parameter => parameter.Name)],
        };
        if (model.Parts.Joint is { } joint)
            described = Divided(OfJoint(described, joint), joint.LogMass);
        else if (model.Parts.UserValues is not null)
            described = TransformedPrior.Check(model, described);
        IEnumerable<Finding> found =
            described.ImproperParameters.Count == 0 ? Bounds(described) : Improper(model, described);
        described = described with { Findings = [.. described.Findings, .. found, .. Tables(model, result.Posterior)] };
        scheduler ??= SerialScheduler.Instance;
        described = DerivedDraws.AddTo(described, model, scheduler);
        return described with { Posterior = described.Posterior?.InUserValues(scheduler) };
    }

    /// <summary>ℓmin ≤ Z ≤ ℓmax, since Z is a mean of the likelihood.</summary>
    internal static IEnumerable<Finding> Bounds(EvidenceResult result)
    {
        if (result.LogEvidence is not double logEvidence)
            yield break;

        double slack =
            (SlackErrors * result.StandardError ?? SlackWithoutError)
            + Rounding
            + RelativeRounding * Math.Abs(logEvidence);
        if (result.BestLogLikelihood is double best && logEvidence > best + slack)
            yield return Findings.AboveBestFit(logEvidence, best);

        // The extremes are those seen. A factor of e allows for prior mass below the lowest, which a short run can
        // miss.
        if (result.WorstLogLikelihood is double worst && logEvidence < worst - slack - 1)
            yield return Findings.BelowWorstFit(logEvidence, worst);
    }

    /// <summary>The values seen were not those of a likelihood, and the prior searched was a stand-in.</summary>
    private static EvidenceResult OfJoint(EvidenceResult result, JointDensity joint) =>
        result with
        {
            BestLogLikelihood = null,
            WorstLogLikelihood = null,
            Search = result.Search is { } search ? search with { IsOfStandIn = true } : null,
            ImproperParameters = joint.Improper,
            Priors = result.Priors.ToDictionary(
                prior => prior.Key,
                prior => joint.Improper.Contains(prior.Key) ? Prior.Improper.Flat.ToString() : prior.Value
            ),
            Findings = [.. result.Findings, .. (joint as InspectedDensity)?.Findings ?? []],
        };

    private static EvidenceResult Divided(EvidenceResult result, (double Value, double Error)? logMass) =>
        (result.Estimate, logMass) is ({ } whole, (double value, double error))
            ? result with
            {
                Estimate = new(whole.LogValue - value, Errors.Combine(whole.StandardError, error)),
                Trace =
                [
                    .. result.Trace.Select(at =>
                        at with
                        {
                            Estimate = new(at.Estimate.LogValue - value, at.Estimate.StandardError),
                        }
                    ),
                ],
                Findings = [.. result.Findings, Findings.PriorMass(new(value, error))],
            }
            : result;

    /// <summary>The draws lie closer together than a tabulated prior's grid, where it matters most.</summary>
    private static IEnumerable<Finding> Tables(Model model, Posterior? posterior)
    {
        if (posterior?.Source is null)
            yield break;
        Points draws = posterior.Values;
        foreach (Parameter parameter in model.Prior.Parameters)
        foreach (DensityFamily table in parameter.Prior.Family.WithParts().OfType<DensityFamily>().Distinct())
        {
            (int offset, int length) = (parameter.Slot.Offset, parameter.Slot.Length);
            IEnumerable<double> values = Enumerable
                .Range(0, draws.Count * length)
                .Take(MostTableChecks)
                .Select(i => draws.Row(i / length)[offset + i % length]);
            if (table.FirstMissed(values) is double value)
                yield return Findings.DensityMissed.Saying(
                    $"The density of \"{parameter.Name}\" has a feature near {Format.Number(value)} that is too narrow "
                        + "for FromDensity's table."
                );
        }
    }

    private static IEnumerable<Finding> Improper(Model model, EvidenceResult result)
    {
        if (
            !result.Findings.Any(ImproperPosterior.Is)
            && result.Posterior is { Source.Draws.Points: { } normal } posterior
            && ImproperPosterior.FromDraws(model, normal, posterior.Values, [.. posterior.WeightSpan]) is { } finding
        )
            yield return finding;
        bool isShared = !result.ImproperParameters.Except(result.Description?.Shared ?? []).Any();
        yield return (isShared ? Findings.ConstantCancels : Findings.UpToAConstant).Saying(
            $"With an improper prior on {Format.Names(result.ImproperParameters)}, "
                + $"ln Z is defined only up to a constant{(isShared ? ", which cancels in a comparison" : "")}."
        );
    }
}
