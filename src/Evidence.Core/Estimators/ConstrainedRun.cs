namespace Evidence.Estimators;

/// <summary>
/// A run of any method on a constrained model. The method finds ∫ ℓ dπ over the allowed region, and that is divided by
/// the region's prior mass, which is measured first and independently.
/// </summary>
/// <param name="Inner">The method's own state.</param>
/// <param name="Mass">ln of the prior mass, and the findings of its measurement.</param>
internal sealed record ConstrainedRun(MethodState Inner, Outcome Mass) : WrappedState(Inner)
{
    /// <summary>The mass gets this fraction of the tolerance, which costs the method an eighth more calls.</summary>
    private const double MassErrorFraction = 1.0 / 3;

    public override Estimate? Current => Divided(Inner.Current, Mass);

    /// <summary>The model with its margins, where the default method uses them to reach the allowed region.</summary>
    private Model? Guided { get; init; }

    /// <summary>The first state of a method, on a model with a constraint or without.</summary>
    public static MethodState Start(Method method, Job job)
    {
        // BIC ignores the prior, and a harmonic mean never leaves the allowed region, so neither needs its mass.
        if (job.Target.Model.Parts.Constraint is null || method is Bic or HarmonicMean)
            return method.Start(job);
        MethodState first = method.Start(ForMethod(job));
        return Measuring(job, (mass, guided) => mass.Estimate is null ? new Finished(mass)
            : guided is not null && method is Auto ? new ConstrainedRun(first, mass) { Guided = guided }
            : new ConstrainedRun(first, mass));
    }

    /// <summary>The same for work that is done in one piece.</summary>
    public static Outcome Around(Job job, Func<Job, Outcome> run)
    {
        if (job.Target.Model.Parts.Constraint is null)
            return run(job);
        MethodState state = Measuring(job, (mass, _) => new Finished(mass));
        while (!state.IsDone)
            state = state.Step(job);
        Outcome mass = state.Finish(job);
        return mass.Estimate is null ? mass : Divided(run(ForMethod(job)), mass);
    }

    public override long? CallsLeft(Job job) => Inner.CallsLeft(ForMethod(job));

    public override MethodState? Hurried(Job job) => base.Hurried(ForMethod(job));

    public override MethodState Step(Job job) =>
        this with
        {
            Inner = Inner.Step(ForMethod(Guided is null ? job : job with { Target = job.Target.Guided(Guided) })),
        };

    public override Outcome Finish(Job job) => Divided(Allowed(Inner.Finish(ForMethod(job))), Mass);

    /// <summary>Without the draws that only showed the way in.</summary>
    private Outcome Allowed(Outcome outcome)
    {
        if (Guided is null || outcome.Draws is not { } draws)
            return outcome;
        int[] allowed = Arrays.Where(draws.Count, i => draws.LogLikelihoods[i] > Target.Violating);
        return allowed.Length == 0
            ? new(null, [Findings.ConstraintNeverMet])
            : outcome with
            {
                Draws = draws.Pick(allowed),
                Weights = outcome.Weights is { } all ? new(Arrays.Pick(all.LogValues, allowed)) : null,
            };
    }

    private static Job ForMethod(Job job) =>
        job with
        {
            Tolerance = job.Tolerance * Math.Sqrt(1 - MassErrorFraction * MassErrorFraction),
        };

    private static Outcome Measured(Estimate mass) => new(mass, [Findings.ConstraintMass(mass)]);

    private static Outcome Divided(Outcome outcome, Outcome mass) =>
        outcome.With(mass.Findings) with
        {
            Estimate = Divided(outcome.Estimate, mass),
        };

    private static Estimate? Divided(Estimate? estimate, Outcome mass) =>
        (estimate, mass.Estimate) is ({ } whole, { } part)
            ? new(whole.LogValue - part.LogValue, Errors.Combine(whole.StandardError, part.StandardError))
            : null;

    /// <summary>
    /// Counts draws of the prior, unless so few are allowed that the mass is better found as an evidence.
    /// </summary>
    private static Next Measuring(Job job, Func<Outcome, Model?, MethodState> then)
    {
        RandomKey key = job.Key.Split("constraint");
        Model model = job.Target.Model;
        double error = MassErrorFraction * job.Tolerance;
        ConstrainedPrior.RequireDefinedMass(key, model);
        return Counting(default);

        Next Counting(ConstrainedPrior count) => new("measuring the constraint", _ => count.IsTooSmallToCount ? Rare()
                : count.IsWithin(error) ? then(Measured(new(count.LogMass, count.LogMassError)), null)
                : Counting(count.Grown(key, model, error, job.Target.Scheduler)));

        MethodState Rare()
        {
            Model? guided = ConstraintMargins.Of(key, model) is { } margins
                ? Model.From(model.Parts with { Prior = model.Prior.Within(margins) })
                : null;
            return then(AsEvidence(job with { Key = key, Tolerance = error }, guided ?? model), guided);
        }
    }

    /// <summary>
    /// The mass is Z for a likelihood of 1 where the constraint holds. No likelihood call is counted.
    /// </summary>
    private static Outcome AsEvidence(Job job, Model constrained)
    {
        Model model = constrained.ConstraintAlone();

        // The constraint does not depend on an improper parameter, so that one's proper stand-in serves.
        JointPrior proper = model.Prior.With(parameter =>
            parameter.Prior.Family.IsImproper
                ? parameter with
                {
                    Prior = Prior.Custom(probability => parameter.Prior.FromNormal(NormalQuantile.Of(probability))),
                }
                : parameter
        );
        IScheduler scheduler = job.Target.Scheduler;
        Target target = new(Model.From(model.Parts with { Prior = proper }), new Scheduled(scheduler), scheduler);
        Auto method = new();
        Job own = new(job.Key, target, job.Tolerance, method.Description.DefaultCap);
        Outcome outcome = MethodState.RunToEnd(own, method.Start).Finish(own);
        Verdict verdict = Diagnose.Of(outcome.Estimate, outcome.Findings);
        if (verdict == Verdict.Failed)
            return new(null, [Findings.ConstraintNeverMet]);
        Estimate mass = outcome.Estimate!.Value;
        return verdict == Verdict.Reliable
            ? Measured(mass)
            : new(
                mass,
                [Findings.ConstraintUnsure(mass, outcome.Findings.Where(one => one.Verdict > Verdict.Reliable))]
            );
    }

    /// <summary>Calls cheap code on this process's threads, outside the run's count and its checkpoint.</summary>
    private sealed class Scheduled(IScheduler scheduler) : IEvaluator
    {
        private const int Block = 1024;

        public double[] Evaluate(Likelihood likelihood, Points values)
        {
            double[] results = new double[values.Count];
            scheduler.Ranges(values.Count, Block, (start, count) =>
                likelihood.Evaluate(values, start, results.AsSpan(start, count))
            );
            return results;
        }
    }
}
