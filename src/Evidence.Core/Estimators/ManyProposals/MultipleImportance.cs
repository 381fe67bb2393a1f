namespace Evidence.Estimators;

/// <summary>
/// Multiple importance sampling: equal numbers of draws from several proposals, each weighted by π over the mean of all
/// the proposals.
/// </summary>
public sealed record MultipleImportance : PilotedMethod
{
    /// <summary>The fits at 1, 2, 4… temperatures from the posterior, and the draws of each in a batch.</summary>
    private const int MostFits = 6,
        DrawsEach = 128;

    /// <summary>
    /// The proposals, over the model's normal coordinates; null for the prior and fits to some of the pilot's power
    /// posteriors.
    /// </summary>
    public IReadOnlyList<Density>? Proposals { get; init; }

    internal override MethodDescription Description =>
        new(
            "multiple-importance",
            Families.ManyProposals,
            "a posterior that one of the proposals covers",
            "Importance sampling that hedges with wider proposals.",
            Families.Cap
        );

    /// <summary>
    /// From ln π at the pooled draws, and ln of each proposal at all of them. The error treats them as draws of the
    /// mixture, which can only overstate it.
    /// </summary>
    public static Estimate Of(double[] logTargets, double[][] logProposals) =>
        Importance.Of(new(logTargets), LogMixture(logProposals));

    /// <summary>The form Σηℓ / Ση with η = prior/mixture, from ln ℓ, ln prior and ln of each proposal.</summary>
    public static Estimate OfNormalized(double[] logLikelihoods, double[] logPriors, double[][] logProposals) =>
        NormalizedImportance.Of(new(logLikelihoods), logPriors, LogMixture(logProposals));

    private protected override void Validate(Target target)
    {
        Require(Proposals is not [], "at least one proposal");
        foreach (Density proposal in Proposals ?? [])
            RequireFit(proposal, target);
    }

    private protected override MethodState Measure(Pilot pilot, Job job)
    {
        IEnumerable<Temperature> fitted = pilot
            .Temperatures.Skip(1)
            .Reverse()
            .Where((_, depth) => int.IsPow2(depth + 1))
            .Take(MostFits);
        IReadOnlyList<Density> proposals = Proposals
            ?? [pilot.Path.Reference, .. fitted.Select(temperature => temperature.Kernel.Fit.Density)];
        DensityMixture mixture = new([.. proposals.Select(proposal => (1.0, proposal))]);
        return Refine(pilot, job, new Batches(proposals.Count * DrawsEach, Next), run =>
            run.Conclude(pilot, run.Pooled())
        );

        Batch Next(RandomKey key, IReadOnlyList<Batch> earlier)
        {
            Points points = Points.Concat([
                .. proposals.Select((proposal, index) => proposal.Draw(key.Split(index), DrawsEach)),
            ]);
            return Batch.Of(pilot.Target.Evaluate(points), mixture, pilot.Target.Scheduler);
        }
    }

    private static double[] LogMixture(double[][] logProposals)
    {
        if (logProposals.Length == 0 || logProposals.Any(row => row.Length != logProposals[0].Length))
            throw new EvidenceException("Give at least one proposal, and the log density of each at every draw.");
        double[] sums = new double[logProposals[0].Length];
        LogSpace.SumRows(logProposals.SelectMany(row => row).ToArray(), sums);
        return Array.ConvertAll(sums, sum => sum - Math.Log(logProposals.Length));
    }
}
