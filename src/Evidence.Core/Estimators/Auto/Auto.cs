using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>The default method: explore by tempering, fit a proposal, and measure with fresh draws.</summary>
public sealed record Auto : Method
{
    internal override MethodDescription Description => new(
        "auto", "Default", "any model", "Always, unless you have a reason to use another.", 50_000_000);

    internal override MethodState Start(Job job) => new State(null, 0, new PriorDensity(job.Target.Dimension), 0, null, false);

    private sealed record State(Population? Draws, double Power, Density Proposal, int Round, Weights? Weights, bool Done) : MethodState
    {
        public override bool IsDone => Done;

        public override string Stage => Power < 1 ? "exploring" : "measuring";

        public override Estimate? Current => Weights is null ? null : Aggregate.Mean(Weights);

        public override MethodState Step(Job job)
        {
            Population draws = Sample.From(job.Key.Split(Round), job.Target, Proposal, Power < 1 ? 3000 : (int)Math.Clamp(job.Spent, 3000, 1e6));
            double[] logProposals = Proposal.LogAt(draws.Points);
            double power = Power >= 1 ? 1 : Roots.Crossing(trial => -Weight.Ratio(draws.LogTargets(trial), logProposals).EffectiveSize(), -300, Math.Max(Power, 1e-300), 1);
            Weights weights = Weight.Ratio(draws.LogTargets(power), logProposals);
            if (weights.EffectiveSize() == 0) return this with { Done = true };
            Density proposal = MixtureFit.Of(WeightedPoints.Of(draws.Points, weights.Shares()), 5, job.Target.Scheduler).Mixture.WithHeavyTails();
            return new State(draws, power, proposal, Round + 1, Power < 1 ? null : weights, Power >= 1 && Aggregate.Mean(weights).StandardError <= job.Tolerance);
        }

        public override Outcome Finish(Job job) => Weights is null
            ? new(null, Done ? [Findings.NoPositiveLikelihood(job.Spent)] : [])
            : new(Current, Weights.ParetoShape() > ParetoTail.Limit && Weights.EffectiveSize() < 0.5 * Weights.Count ? [Findings.HeavyTail(Weights.ParetoShape())] : []) { Draws = Draws, Weights = Weights };
    }
}
