using Evidence.Estimators;

namespace Evidence.Comparison;

/// <summary>Every model's evidence on one part of the data.</summary>
/// <param name="Set">The observations; empty where the part is a power of the likelihood.</param>
/// <param name="Results">A result for each model, or for those up to the first that failed.</param>
/// <param name="Improper">The name of a model whose posterior this part leaves improper, if there is one.</param>
/// <param name="Evaluations">The likelihood calls made.</param>
internal sealed record Training(int[] Set, IReadOnlyList<EvidenceResult> Results, string? Improper, long Evaluations)
{
    public bool IsUsable => Improper is null && Results.All(result => result.Verdict != Verdict.Failed);
}

/// <summary>Runs models on parts of their data.</summary>
/// <param name="Models">The models.</param>
/// <param name="Results">Their results on all the data, none of which failed.</param>
/// <param name="Key">The key from which each part and model takes its own.</param>
/// <param name="Runner">The way to run them.</param>
internal sealed record Trainer(
    IReadOnlyList<Model> Models,
    IReadOnlyList<EvidenceResult> Results,
    RandomKey Key,
    Runner Runner
)
{
    /// <summary>
    /// A size is given up after this many sets, or after the lesser number of sets that took a run to rule out.
    /// </summary>
    private const int MostSets = 500,
        MostRuns = 8;

    public int Observations => Models[0].Observations!.Value;

    /// <summary>Each improper value needs an observation, as a rule. It is 0 when every prior is proper.</summary>
    public int LeastSize =>
        Math.Min(Models.Max(model => model.Prior.Improper.Sum(parameter => parameter.Copies)), Observations - 1);

    public Training On(int[] set, double looseness = 1) =>
        Run($"set {TrainingSets.Describe(set)}", model => model.Observing(set), looseness) with
        {
            Set = set,
        };

    /// <summary>
    /// Runs a variant of each model. The name keeps its random streams apart from those of other variants.
    /// </summary>
    public Training Run(string name, Func<Model, Model> variant, double looseness = 1)
    {
        CallCounter[] probes = [.. Models.Select(model => new CallCounter(Runner.TargetOf(variant(model))))];
        Population?[] draws = [.. Results.Select(result => result.Posterior?.Source?.Draws)];
        List<EvidenceResult> results = [];

        // A probe from the draws on all the data rules out most improper parts at the cost of a few calls.
        string? improper = Models
            .Where(
                (_, i) =>
                    draws[i] is { } start
                    && UnlessStopped(() => ImproperPosterior.Probe(probes[i].Target, start, long.MaxValue)) is not null
            )
            .FirstOrDefault()
            ?.Name;
        for (int i = 0; i < Models.Count && improper is null && results.LastOrDefault()?.Verdict != Verdict.Failed; i++)
        {
            Target target = probes[i].Target;
            FlatFrame? frame = draws[i] is { } start
                ? UnlessStopped(() => CallRecord.WhereDefined(target, () => FlatFrame.Of(target, start)))
                : null;

            // Draws are dropped, since there may be thousands of runs.
            EvidenceResult result = Runner.Estimate(target.Model, Key.Split(name).Split(i), looseness, frame);
            results.Add(result with { Posterior = null });
            if (result.Findings.Any(ImproperPosterior.Is))
                improper = Models[i].Name;
        }
        return new([], results, improper, probes.Sum(probe => probe.Calls) + results.Sum(result => result.Evaluations));
    }

    /// <summary>
    /// The first set, of the least size, that leaves no posterior improper; or the last one tried. Its calls are those
    /// of the whole search.
    /// </summary>
    public Training FindMinimal()
    {
        Training last = new([], [], Models[0].Name, 0);
        for (int size = Math.Max(LeastSize, 1); size < Observations; size += 1 + (size - LeastSize) / 4)
        {
            int runs = 0;
            foreach (int[] set in TrainingSets.InFixedOrder(Observations, size).Take(MostSets))
            {
                Training training = On(set);
                last = training with { Evaluations = last.Evaluations + training.Evaluations };
                if (training.Improper is null)
                    return last;
                if (training.Results.Count > 0 && ++runs == MostRuns)
                    break;
            }
        }
        return last;
    }

    /// <summary>After a stop, the run that follows a probe ends at once and says why.</summary>
    private static T? UnlessStopped<T>(Func<T?> probe)
        where T : class
    {
        try
        {
            return probe();
        }
        catch (RunStoppedException)
        {
            return null;
        }
    }
}
