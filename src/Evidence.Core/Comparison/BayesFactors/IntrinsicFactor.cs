namespace Evidence.Comparison;

/// <summary>
/// The mean of the partial Bayes factors over training sets. With R the model of most parameters, a model's score is
/// ln Z − ln mean(Z(set)/Z_R(set)). The geometric mean does not depend on R; the arithmetic one does, and this choice
/// is Berger and Pericchi's (1996).
/// </summary>
internal static class IntrinsicFactor
{
    /// <summary>Errors average out over the sets, but a run much looser than this has a bias that does not.</summary>
    private const double MostLooseness = 2.5;

    /// <summary>The search for proper sets ends after this many tries for each set wanted.</summary>
    private const int TriesPerSet = 50;

    public static Scoring Score(Trainer trainer, BayesFactor.Intrinsic kind)
    {
        Training? minimal = kind.TrainingSize is null ? trainer.FindMinimal() : null;
        if (minimal is { IsUsable: false })
            return TrainedFactors.NoMinimalSet(minimal, kind);
        int size = kind.TrainingSize ?? minimal!.Set.Length;
        kind = kind with { TrainingSize = size };
        double total = TrainingSets.Count(trainer.Observations, size),
            looseness = Math.Min(Math.Sqrt(total), MostLooseness);

        List<Training> tried = [],
            used = [];
        foreach (int[] set in TrainingSets.Shuffled(trainer.Key.Split("order"), trainer.Observations, size))
        {
            tried.Add(trainer.On(set, looseness));
            if (tried[^1].IsUsable)
                used.Add(tried[^1]);
            else if (tried[^1].Improper is null)
                break;
            if (used.Count == kind.MaxTrainingSets || tried.Count / TriesPerSet == kind.MaxTrainingSets)
                break;
        }
        long calls = tried.Sum(training => training.Evaluations) + (minimal?.Evaluations ?? 0);
        double covered = tried.Count / total;
        if (tried[^1] is { IsUsable: false, Improper: null } || used.Count < (covered < 1 ? 2 : 1))
        {
            Training last = tried.FindLast(training => !training.IsUsable)!;
            string part = $"training sets of {size}";
            return TrainedFactors.Unusable(last, kind, part, $"Raise {OptionName.TrainingSize}.") with
            {
                ExtraEvaluations = calls,
            };
        }

        int reference = Enumerable.Range(0, trainer.Models.Count).MaxBy(i => trainer.Models[i].Prior.Dimension);
        Score[] scores = Scores(trainer.Results, used, reference, kind.Arithmetic, covered);
        Score[] others = Scores(trainer.Results, used, reference, !kind.Arithmetic, covered);
        List<Finding> findings =
        [
            Findings.Training.Saying(
                Account(kind, trainer.Observations, total, tried.Count, used.Count, trainer.Models[reference].Name)
            ),
            .. OtherMean(trainer.Results, scores, others, kind.Arithmetic ? "geometric" : "arithmetic"),
            .. TrainedFactors.Inherited([.. used.SelectMany(training => training.Results)]),
        ];
        double fewest = Enumerable
            .Range(0, scores.Length)
            .Min(model => new Weights(LogWeights(LogRatios(used, model, reference), kind.Arithmetic)).EffectiveSize());
        if (covered < 1 && fewest < Thresholds.FewestTrainingSets - 0.5)
            findings.Add(Findings.FewTrainingSets);
        return new(scores, findings, kind) { ExtraEvaluations = calls };
    }

    /// <summary>
    /// The sets are a sample without replacement that has <paramref name="covered"/> this fraction of them all.
    /// </summary>
    internal static Score[] Scores(
        IReadOnlyList<EvidenceResult> results,
        IReadOnlyList<Training> sets,
        int reference,
        bool arithmetic,
        double covered
    )
    {
        return [.. results.Select(ScoreOf)];

        Score ScoreOf(EvidenceResult result, int model)
        {
            int count = sets.Count;
            double[] logRatios = LogRatios(sets, model, reference),
                common = new double[2 * count];
            double[] weights = LogSpace.Normalize(LogWeights(logRatios, arithmetic));
            double logMean = arithmetic ? LogSpace.Mean(logRatios) : Statistics.Mean(logRatios);
            double? variance = result.StandardError * result.StandardError;
            for (int set = 0; set < count && model != reference; set++)
            {
                // The spread over sets holds the runs' own noise too, so that is added only for the fraction that the
                // spread leaves out.
                double influence = arithmetic ? weights[set] - 1.0 / count : (logRatios[set] - logMean) / count,
                    part = Math.Sqrt(covered) * weights[set];
                common[set] = covered < 1 ? influence * Math.Sqrt((1 - covered) * count / (count - 1)) : 0;
                common[count + set] = part * (sets[set].Results[reference].StandardError ?? 0);
                double? own = sets[set].Results[model].StandardError;
                variance += part * part * own * own;
            }
            return new(result.LogEvidence!.Value - logMean, Errors.Root(variance), common);
        }
    }

    private static double[] LogRatios(IReadOnlyList<Training> sets, int model, int reference) =>
        [.. sets.Select(set => set.Results[model].LogEvidence!.Value - set.Results[reference].LogEvidence!.Value)];

    /// <summary>ln of each set's weight in the mean, but for a constant.</summary>
    private static double[] LogWeights(double[] logRatios, bool arithmetic) =>
        arithmetic ? logRatios : new double[logRatios.Length];

    private static string Account(
        BayesFactor.Intrinsic kind,
        int observations,
        double total,
        int tried,
        int used,
        string reference
    ) =>
        (kind.Arithmetic ? $"The arithmetic mean, with \"{reference}\" above each ratio," : "The geometric mean")
        + $" is over {(tried < total ? "a random" : "all")} {used} proper training sets of {kind.TrainingSize} of the "
        + $"{observations} observations"
        + (
            tried < total
                ? $", out of {Format.Number(total, total < 1e9 ? "N0" : "G2")} sets; "
                    + "the error allows for that sampling."
                : "."
        )
        + (tried > used ? $" Sets that left a posterior improper were passed over: {tried - used}." : "");

    private static IEnumerable<Finding> OtherMean(
        IReadOnlyList<EvidenceResult> results,
        Score[] scores,
        Score[] others,
        string mean
    )
    {
        if (Arrays.Order(Array.ConvertAll(scores, score => -score.Value)) is not [int first, int second, ..])
            yield break;
        yield return Findings.OtherMean.Saying(
            $"By the {mean} mean, "
                + $"the ln Bayes factor of \"{results[first].Model}\" over \"{results[second].Model}\" is "
                + $"{others[first].Over(others[second]).ToThreeDecimals()}."
        );
    }
}
