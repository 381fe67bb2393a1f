namespace Evidence.Comparison;

/// <summary>
/// A whole predictive assessment: fit the model, score each observation, refit where that is unsafe, and simulate.
/// </summary>
internal static class Prediction
{
    public static void Validate(IReadOnlyList<Model> models, PredictiveOptions options)
    {
        if (options.Observations < 1)
            throw new EvidenceException(
                $"The number of observations must be at least 1, but is {options.Observations}."
            );
        foreach (Model model in models)
        {
            if (options.TotalOnly)
                model.RequireSeparatePrior(OptionName.TotalOnly);
            else if (model.Parts.Joint is { Terms: null })
                throw new EvidenceException(
                    $"Leave-one-out needs the log-likelihood of each observation, but \"{model.Name}\" is one joint "
                        + "density. In a Stan program, give those as log_lik in generated quantities."
                );
            else if (model.Parts.Joint is null)
                _ = model.RequireTerms(
                    "Leave-one-out",
                    $"or ask with {OptionName.TotalOnly} for what a total allows: DIC, AIC and, "
                        + $"with {OptionName.Observations}, BIC and HQIC."
                );
            if (model.Observations == 0)
                throw new EvidenceException($"\"{model.Name}\" has no observations to predict.");
            if (model.Observations is int count && options.Observations is int given && count != given)
                throw new EvidenceException($"\"{model.Name}\" has {count} observations, not {given}.");
            if (model.Parts is { Simulator: null, Statistics: [{ } statistic, ..] })
                throw new EvidenceException(
                    $"\"{model.Name}\" has the statistic \"{statistic.Name}\", but no simulator. "
                        + "Add .Simulator(observed, (p, key) => simulated data)."
                );
        }
        PredictiveComparison.RequireSameCount(models.Select(model => (model.Name, model.Observations ?? 0)));
    }

    public static PredictiveResult Of(Model model, PredictiveOptions options, RandomKey key, Runner runner)
    {
        EvidenceResult fit = runner.Estimate(model, key);

        // An improper prior's constant does not enter these scores.
        PredictiveResult result = new(model.Name)
        {
            Findings = [.. fit.Findings.Where(finding => !Findings.UpToAConstant.Matches(finding))],
            Evaluations = fit.Evaluations,
            Seed = fit.Seed,
            Fit = fit with { Posterior = null },
        };
        Finding noError = Findings.FitUnchecked.Saying(
            $"The method {fit.Method} gives no error, so its draws are of unknown quality.",
            fit.Verdict
        );
        if (fit.Verdict > result.Verdict)
            result = result with { Findings = [.. result.Findings, noError] };
        if (fit.Verdict == Verdict.Failed)
            return result;
        if (fit.Posterior is not ({ Source: not null } or { Outer: not null }))
            throw new EvidenceException(
                $"The method {fit.Method} gives no posterior draws, which predictive scores need. "
                    + $"Use {OptionName.Auto}."
            );

        try
        {
            return model.Parts.Joint?.Terms is { } terms
                ? OfJoint(model, terms.At, fit.Posterior, runner.TargetOf(model).Scheduler, result)
                : Score(model, options, key, runner, fit, result);
        }
        catch (RunStoppedException stop)
        {
            return result with { Findings = [Findings.WithoutResult(stop.Finding)] };
        }
    }

    /// <summary>An observation cannot be taken out of a joint density, so there are no refits.</summary>
    private static PredictiveResult OfJoint(
        Model model,
        Func<PointBatch, Points> termsAt,
        Posterior posterior,
        IScheduler scheduler,
        PredictiveResult result
    )
    {
        Points draws = (posterior.Outer ?? posterior).Values,
            terms = termsAt(new(model.Prior.Layout, draws, 0, draws.Count) { Scheduler = scheduler });
        PredictiveResult scored = PointwiseScores.OfTable(model.Name, terms, [.. posterior.WeightSpan], scheduler);
        return scored with
        {
            Findings = [.. result.Findings, .. scored.Findings],
            Evaluations = result.Evaluations + draws.Count,
            Seed = result.Seed,
            Fit = result.Fit,
        };
    }

    private static PredictiveResult Score(
        Model model,
        PredictiveOptions options,
        RandomKey key,
        Runner runner,
        EvidenceResult fit,
        PredictiveResult result
    )
    {
        Posterior posterior = fit.Posterior!;
        CallCounter counter = new(runner.TargetOf(model));
        result = FitCriteria.Add(result, counter.Target, fit, model.Observations ?? options.Observations);
        if (!options.TotalOnly)
            result = AddPointwise(result, counter.Target, fit, key.Split("refit"), runner);
        result = result with { Draws = posterior.Count, Evaluations = result.Evaluations + counter.Calls };
        return SimulationChecks.Add(result, counter.Target, posterior, key.Split("simulate"));
    }

    private static PredictiveResult AddPointwise(
        PredictiveResult result,
        Target target,
        EvidenceResult fit,
        RandomKey key,
        Runner runner
    )
    {
        Posterior posterior = fit.Posterior!;
        double[] weights = [.. posterior.WeightSpan];
        double[] TermsOf(int observation) =>
            SerialEvaluator.Instance.Evaluate(target.Model.Observing([observation]).Likelihood, posterior.Values);
        ObservationScore[] scores = PointwiseScores.Of(
            target.Model.Likelihood.Count,
            TermsOf,
            weights,
            target.Scheduler
        );
        (scores, IReadOnlyList<Finding> findings, long calls) = Refits.Of(target.Model, fit, scores, key, runner);
        result = result with
        {
            Findings = [.. result.Findings, .. findings],
            Evaluations = result.Evaluations + posterior.Count + calls,
        };
        return PointwiseScores.Gather(result, scores, weights);
    }
}
