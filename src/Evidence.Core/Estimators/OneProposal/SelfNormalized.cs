namespace Evidence.Estimators;

/// <summary>
/// Self-normalised importance sampling: Z = Σ(π/q) / Σ(f/q) at draws of q, for a normalised auxiliary density f.
/// </summary>
public sealed record SelfNormalized : PilotedMethod
{
    /// <summary>q, over the model's normal coordinates; null for a heavy-tailed fit to the pilot run.</summary>
    public Density? Proposal { get; init; }

    /// <summary>
    /// f, which q must cover; null for a light-tailed fit. The nearer it is to the posterior, the more error cancels.
    /// </summary>
    public Density? Auxiliary { get; init; }

    internal override MethodDescription Description =>
        new(
            "self-normalized",
            Families.OneProposal,
            "a posterior that a mixture of normals fits",
            "As importance, with a second density that cancels some error.",
            Families.Cap
        );

    /// <summary>From ln π, ln f and ln q at draws of q, which need not be normalised.</summary>
    public static Estimate Of(Series logTargets, double[] logAuxiliaries, double[] logProposals) =>
        Umbrella.Of(logTargets, logAuxiliaries, logProposals);

    /// <summary>
    /// Both sums are checked. Since q is normalised here, Σ(f/q) must also come out near the number of draws.
    /// </summary>
    internal static Outcome Checked(Estimate estimate, Pilot pilot, DirectRun run, double[] logAuxiliaries)
    {
        Series below = new Series(logAuxiliaries).Over(run.LogDensities);
        Outcome plain = Importance.Checked(estimate, run, pilot.Last.Draws);
        IEnumerable<Finding> all = [.. plain.Findings, .. Checks.Tail(below), .. Checks.Normalised(below)];
        return plain with { Findings = [.. all.DistinctBy(finding => finding.Code)] };
    }

    private protected override void Validate(Target target)
    {
        RequireFit(Proposal, target);
        RequireFit(Auxiliary, target);
    }

    private protected override MethodState Measure(Pilot pilot, Job job) =>
        Refine(pilot, job, new DirectRun(pilot.Target, Proposal ?? pilot.Proposal), run =>
        {
            double[] logAuxiliaries = (Auxiliary ?? pilot.PosteriorNormals).LogAt(
                run.Draws.Points,
                pilot.Target.Scheduler
            );
            Estimate estimate = Of(new(run.Draws.LogTargets()), logAuxiliaries, run.LogDensities);
            return Checked(estimate, pilot, run, logAuxiliaries);
        });
}
