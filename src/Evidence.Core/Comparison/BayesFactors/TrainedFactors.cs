namespace Evidence.Comparison;

/// <summary>
/// Bayes factors of the form BF(all the data) / BF(a part), from which the constants of improper priors cancel.
/// </summary>
internal static class TrainedFactors
{
    /// <summary>
    /// Scores the models that have a result. The kind must have passed <see cref="FactorRules.Validate"/>.
    /// </summary>
    public static Scoring Score(
        BayesFactor kind,
        IReadOnlyList<Model> models,
        IReadOnlyList<EvidenceResult> results,
        RandomKey key,
        Runner runner
    )
    {
        int[] live = Arrays.Where(results.Count, i => results[i].Verdict != Verdict.Failed);
        Score?[] scores = new Score?[results.Count];
        if (live.Length == 0)
            return new(scores, [], kind);
        Trainer trainer = new([.. live.Select(i => models[i])], [.. live.Select(i => results[i])], key, runner);
        Scoring scoring = kind switch
        {
            BayesFactor.Fractional fractional => Fractional(trainer, fractional),
            BayesFactor.Partial { Training: { } set } => Partial(trainer, trainer.On([.. set.Order()]), isChosen: true),
            BayesFactor.LikelihoodPrior prior => LikelihoodPrior(trainer, prior),
            BayesFactor.Partial or BayesFactor.Intrinsic { TrainingSize: null } when trainer.LeastSize == 0 =>
                Scoring.Plain(trainer.Results) with
                {
                    Findings =
                    [
                        Findings.Training.Saying(
                            $"Every prior is proper, so the minimal training set is empty and the {kind.Name} Bayes "
                                + "factor is the plain one."
                        ),
                    ],
                },
            BayesFactor.Partial => Partial(trainer, trainer.FindMinimal(), isChosen: false),
            BayesFactor.Intrinsic intrinsic => IntrinsicFactor.Score(trainer, intrinsic),
            _ => Scoring.Plain(trainer.Results),
        };
        for (int i = 0; i < scoring.Scores.Count; i++)
            scores[live[i]] = scoring.Scores[i];
        return scoring with { Scores = scores };
    }

    /// <summary>No scores, and the reason.</summary>
    public static Scoring Unusable(Training training, BayesFactor kind, string part, string remedy)
    {
        Finding reason = training.Improper is { } model
            ? Findings.TrainingImproper.Saying($"The posterior of \"{model}\" is improper on {part}. {remedy}")
            : Findings.TrainingFailed.Saying(
                $"The run of \"{training.Results[^1].Model}\" on {part} failed. {WorstMessage(training.Results[^1])}"
            );

        // A stop keeps its own code, by which a script knows to resume.
        Finding? stop = training
            .Results.SelectMany(result => result.Findings)
            .FirstOrDefault(finding => Findings.Interrupted.Matches(finding) || Findings.OutOfTime.Matches(finding));
        return new([], stop is null ? [reason] : [stop, reason], kind) { ExtraEvaluations = training.Evaluations };
    }

    public static Scoring NoMinimalSet(Training last, BayesFactor kind) =>
        Unusable(
            last,
            kind,
            last.Improper is null ? "a training set" : "every training set tried",
            "There are too few observations for these priors: use proper ones."
        );

    /// <summary>
    /// One finding with the worst verdict of the runs on parts of the data, unless they were all reliable.
    /// </summary>
    public static IEnumerable<Finding> Inherited(IReadOnlyList<EvidenceResult> runs)
    {
        EvidenceResult worst = runs.MaxBy(run => run.Verdict)!;
        if (worst.Verdict == Verdict.Reliable)
            yield break;
        yield return Findings.TrainingDoubtful.Saying(
            $"{runs.Count(run => run.Verdict != Verdict.Reliable)} of the {runs.Count} runs that make the priors "
                + $"were not reliable. In \"{worst.Model}\": {WorstMessage(worst)}",
            worst.Verdict
        );
    }

    /// <summary>ln Z − ln ∫ g ℓᵇ.</summary>
    private static Scoring Fractional(Trainer trainer, BayesFactor.Fractional kind)
    {
        Training? minimal = kind.Fraction is null && trainer.LeastSize > 0 ? trainer.FindMinimal() : null;
        if (minimal is { IsUsable: false })
            return NoMinimalSet(minimal, kind);
        int size = minimal?.Set.Length ?? 1;
        double fraction = kind.Fraction ?? (double)size / trainer.Observations;
        Training training = trainer.Run("fraction", model => model.Raised(fraction));
        training = training with { Evaluations = training.Evaluations + (minimal?.Evaluations ?? 0) };
        string part = $"a fraction {Format.Number(fraction)} of the likelihood";
        return !training.IsUsable
            ? Unusable(training, kind, part, $"Raise {OptionName.Fraction}.")
            : Divide(
                trainer.Results,
                training,
                new BayesFactor.Fractional(fraction),
                $"The priors were made proper with {part}"
                    + (
                        kind.Fraction is null
                            ? $": the least training set has {size} of the {trainer.Observations} observations."
                            : "."
                    )
            );
    }

    /// <summary>ln Z − ln Z(training set).</summary>
    private static Scoring Partial(Trainer trainer, Training training, bool isChosen)
    {
        BayesFactor.Partial kind = new(training.Set);
        string part =
            $"{(training.Set.Length == 1 ? "observation" : "observations")} {TrainingSets.Describe(training.Set)} of "
            + $"{trainer.Observations}";
        if (!training.IsUsable)
            return isChosen
                ? Unusable(training, kind, part, "Choose more observations, or others.")
                : NoMinimalSet(training, new BayesFactor.Partial());
        return Divide(
            trainer.Results,
            training,
            kind,
            $"The priors were trained on {part}, counted from 1"
                + (isChosen ? ". " : ": the first set, of the least size, found to make every posterior proper. ")
                + "Another set gives another factor, which the error does not allow for; "
                + $"{OptionName.Intrinsic} averages over them."
        );
    }

    /// <summary>ln ∫ g ℓ h − ln ∫ g h, where h is a power of the likelihood or the likelihood of a subset.</summary>
    private static Scoring LikelihoodPrior(Trainer trainer, BayesFactor.LikelihoodPrior kind)
    {
        int[]? set = kind.Training?.Order().ToArray();
        string part =
            set is not null ? $"the likelihood of observations {TrainingSets.Describe(set)}"
            : kind.Fraction == 1 ? "the likelihood"
            : $"the likelihood to the power {Format.Number(kind.Fraction)}";
        Training below =
            set is not null ? trainer.On(set)
            : kind.Fraction == 1 ? new([], trainer.Results, null, 0)
            : trainer.Run("fraction", model => model.Raised(kind.Fraction));
        if (!below.IsUsable)
            return Unusable(below, kind, part, "Make the prior from more of the data.");
        Training above = trainer.Run("twice", model =>
            set is null
                ? model.Raised(1 + kind.Fraction)
                : model.Observing([.. Enumerable.Range(0, trainer.Observations), .. set])
        );
        if (!above.IsUsable)
            return Unusable(above, kind, "the data used twice", "Use proper priors.");
        Scoring scoring = Divide(
            above.Results,
            below,
            kind,
            $"Each prior was multiplied by {part} and normalised. This uses data twice, "
                + "which favours the model with more parameters."
        );
        return scoring with
        {
            Findings = [scoring.Findings[0], .. Inherited([.. above.Results, .. below.Results])],
            ExtraEvaluations = above.Evaluations + below.Evaluations,
        };
    }

    private static Scoring Divide(
        IReadOnlyList<EvidenceResult> results,
        Training training,
        BayesFactor kind,
        string note
    ) =>
        new(
            [.. results.Zip(training.Results, Evidence.Comparison.Score.Ratio)],
            [Findings.Training.Saying(note), .. Inherited(training.Results)],
            kind
        )
        {
            ExtraEvaluations = training.Evaluations,
        };

    private static string WorstMessage(EvidenceResult result) =>
        result.Findings.FirstOrDefault(finding => finding.Verdict == result.Verdict)?.Message
        ?? "The method gives no error.";
}
