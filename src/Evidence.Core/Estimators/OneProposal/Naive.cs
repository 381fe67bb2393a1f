namespace Evidence.Estimators;

/// <summary>
/// Naive Monte Carlo: Z is the mean likelihood at draws of the prior. A run that meets its tolerance at once gives the
/// bits of <c>Aggregate.Mean(Weight.FromLogs(Sample.FromPrior(key.Split(0), target, FirstDraws).LogLikelihoods))</c>.
/// </summary>
public sealed record Naive : Method
{
    /// <summary>The number of draws in the first round.</summary>
    public int FirstDraws { get; init; } = 10_000;

    internal override MethodDescription Description =>
        new(
            "naive",
            Families.OneProposal,
            "a posterior not much narrower than the prior",
            "A simple check in a few dimensions.",
            Families.WalkingCap
        );

    /// <summary>From ln ℓ at independent draws of the prior.</summary>
    public static Estimate Of(double[] logLikelihoods) => Aggregate.Mean(Weight.FromLogs(logLikelihoods));

    internal override MethodState Start(Job job)
    {
        Require(FirstDraws >= 2, "at least 2 draws");
        return RefineAndSearch(
            job,
            new PriorRun(job.Target, FirstDraws, new(new(0, job.Target.Dimension), [])),
            Conclude
        );

        static Outcome Conclude(PriorRun run)
        {
            double[] logLikelihoods = [.. run.Draws.LogLikelihoods];
            return new(Of(logLikelihoods), Checks.Tail(new(logLikelihoods)))
            {
                Draws = run.Draws,
                Weights = new(logLikelihoods),
            };
        }
    }

    private sealed record PriorRun(Target Target, long FirstCalls, Population Draws) : IGrowing<PriorRun>
    {
        public long LeastCalls => 2;

        public long Stored => Draws.Points.Values.Length;

        public PriorRun Grow(RandomKey key, long calls) =>
            this with
            {
                Draws = Population.Concat(Draws, Sample.FromPrior(key, Target, (int)calls)),
            };
    }
}
