namespace Evidence.Estimators;

/// <summary>A named method on a joint density, then a check that its draws lack no maximum of the survey.</summary>
internal sealed record JointRun(MethodState Inner) : WrappedState(Inner)
{
    /// <summary>The check fits a full covariance, which does not finish above this dimension.</summary>
    private const int MostChecked = 250;

    public override bool IsDone => false;

    public override string Stage => Inner.IsDone ? "checking for other modes" : Inner.Stage;

    /// <summary>Refuses the methods that are defined by the prior or by powers of the likelihood.</summary>
    public static void Require(Method method, Model model)
    {
        bool needsPrior =
            method
            is Bic
                or Naive
                or HarmonicMean
                or NormalizedImportance
                or TemperedImportance
                or ReverseLogistic
                or SteppingStone
                or ChainedBridge
                or PathSampling
                or PowerPosterior
                or Annealed
                or Smc
                or Nested
                or VerticalImportance;
        if (needsPrior)
            model.RequireSeparatePrior($"The method {method.Name}", $"Use {OptionName.Auto}.");
    }

    public override MethodState? Hurried(Job job) => Inner.IsDone ? null : base.Hurried(job);

    public override MethodState Step(Job job) =>
        Inner.IsDone ? new Finished(Checked(job, Inner.Finish(job))) : this with { Inner = Inner.Step(job) };

    public override Outcome Finish(Job job) => Inner.Finish(job);

    private static Outcome Checked(Job job, Outcome outcome)
    {
        Target target = job.Target;
        if (
            job.Maxima is not { Count: > 1 } maxima
            || target.Dimension > MostChecked
            || outcome is not { IsFinite: true, Draws.Count: > 0 }
            || Finding.Worst(outcome.Findings) >= Verdict.Suspect
        )
            return outcome;
        long calls = Math.Min(MissedModes.Calls(target.Dimension), job.Remaining / 2);
        Population starts = target.Evaluate(maxima);
        return outcome.With(
            MissedModes.Check(
                job.Key.Split("maxima"),
                target.WithGradient(),
                outcome.Draws,
                outcome.Weights,
                calls,
                job.Tolerance,
                starts
            )
        );
    }
}
