namespace Evidence.Estimators;

/// <summary>
/// Readies a surrogate for a measurement. It is tried on a few draws that it picks itself, which are just where it is
/// too high, and learns from them for as long as their weights are uneven.
/// </summary>
internal static class SurrogateTrials
{
    /// <summary>The calls of a trial, and the most trials.</summary>
    private const int Calls = 192,
        MostTrials = 5;

    /// <summary>A trial is made only if this many times its calls are left.</summary>
    private const int CallsInHand = 10;

    /// <summary>With weights this even, another trial would cost more than it saved.</summary>
    private const double GoodEfficiency = 0.7;

    /// <summary>
    /// The screen's floor, which bounds the weights where the surrogate is too low. After a failed check, or with
    /// several modes, the proposal's defensive parts are what meets such places, and get more of the calls.
    /// </summary>
    private const double Floor = 0.1,
        DoubtfulFloor = 0.7;

    /// <summary>The proposal as it was last fitted, and its screen; as it is and null, without a surrogate.</summary>
    public static (FittedProposal Proposal, Screen? Screen) Run(
        RandomKey key,
        FittedProposal proposal,
        double hotterWeight,
        bool isInDoubt,
        long callsLeft
    )
    {
        for (int trial = 0; proposal.Sample.Kernel is SurrogateKernel kernel; trial++, callsLeft -= Calls)
        {
            kernel = kernel.Polished(proposal.Sample.ToFit(), proposal.Target, isAfresh: trial == 0);
            proposal = proposal with { Sample = proposal.Sample with { Kernel = kernel } };
            ImportanceSampler sampler = proposal.Defensive(hotterWeight);
            RandomKey own = key.Split(trial);
            Screen? screen = kernel.Surrogate is null
                ? null
                : Screen.Of(own.Split(0), sampler, kernel.Surrogate, isInDoubt ? DoubtfulFloor : Floor);
            if (screen is null || trial == MostTrials || callsLeft < CallsInHand * Calls)
                return (proposal, screen);
            (Points points, double[] logFactors) = screen.Pick(
                own.Split(1),
                sampler.Proposal.Draw(own.Split(2), Calls * Screen.DrawsEach)
            );
            WeightedDraws tried = sampler.Weigh(sampler.Target.Evaluate(points));
            Simd.AddScaled(logFactors, 1, tried.LogWeights);
            proposal = proposal.Knowing(tried.Draws);
            if (new Weights(logFactors).EffectiveSize() > GoodEfficiency * Calls / (1 + screen.Floor / 2))
                return (proposal, screen);
        }
        return (proposal, null);
    }
}
