using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// Z as the sum over both sides of a plane that parts two groups of chains. Each side's run counts the likelihood as
/// zero on the other, so the sum is right wherever the plane lies, and even if the groups share one mode.
/// </summary>
/// <param name="Route">The route that met the groups.</param>
/// <param name="Sides">The run on each side. They go one after the other.</param>
internal sealed record ModeSum(HamiltonianRoute Route, MethodState[] Sides) : MethodState
{
    public override bool IsDone => false;

    public override string Stage => Sides[InHand].Stage;

    public override Estimate? Current =>
        Sum(Sides[0].Current, Sides[1].Current) is { } sum ? new(sum.LogValue, null) : null;

    private int InHand => Sides[0].IsDone ? 1 : 0;

    /// <summary>Null unless both groups are large and a plane parts them.</summary>
    /// <param name="job">The whole run.</param>
    /// <param name="route">The route that met the groups.</param>
    /// <param name="window">The window in which the chains disagreed.</param>
    /// <param name="scored">Its draws, with their scores.</param>
    /// <param name="groups">The chains of the two groups.</param>
    /// <param name="rough">What a run that ended in that window would give.</param>
    public static ModeSum? Of(
        Job job,
        HamiltonianRoute route,
        ChainWindow window,
        ScoredPoints scored,
        int[][] groups,
        Outcome rough
    )
    {
        if (HalfSpace.Between(DrawsOf(groups[0]).Points, DrawsOf(groups[1]).Points) is not { } first)
            return null;
        HalfSpace[] halves = [first, first.Opposite];
        int[][] stayed = [.. groups.Zip(halves, (group, half) => Array.FindAll(group, chain => Stays(chain, half)))];

        // A mode that drew few chains suggests others that drew none.
        return stayed.Min(group => group.Length) > Stragglers.MostFraction * window.Chains.Count
            ? new(route, [Side(0), Side(1)])
            : null;

        Population DrawsOf(int[] chains) => window.Draws.Pick(window.PlacesOf(chains));

        bool Stays(int chain, HalfSpace half) =>
            Array.TrueForAll(window.PlacesOf([chain]), place => half.Contains(window.Draws.Points[place]));

        MethodState Side(int side)
        {
            WarmUpChains chains = window
                .Narrowed(job.Key.Split("sides").Split(side), stayed[side], scored)
                .Within(halves[side]);
            return ReferenceAdaptation.From(route.ForOneSide(job), chains) with
            {
                Rough = HalfOf(rough, DrawsOf(stayed[side])),
            };
        }
    }

    /// <summary>The sum over both sides of a valley, with chains that warm up afresh in each.</summary>
    public static ModeSum Of(Job job, HamiltonianRoute route, PosteriorSide[] sides, Outcome rough) =>
        new(
            route,
            Array.ConvertAll(sides, MethodState (side) =>
                new Restarted(HamiltonianTempering.From(route.ForOneSide(job), side), HalfOf(rough, side.Starts))
            )
        );

    public override MethodState Step(Job job)
    {
        if (Sides[1].IsDone)
            return Route.AfterSum(job, Summed(job));
        MethodState next = Sides[InHand].Step(job with { Key = job.Key.Split("side").Split(InHand) });
        ModeSum sum = this with { Sides = InHand == 0 ? [next, Sides[1]] : [Sides[0], next] };

        // A side that ends in any other way may have seen a mode that tempering would lose.
        bool asksForTempering = next is Restarted { IsDone: true };
        return asksForTempering && Route.HasFallback(job) ? Route.GiveUp(job, sum.Summed(job)) : sum;
    }

    /// <summary>Until the search that follows both runs, other modes are still in question.</summary>
    public override Outcome Finish(Job job) => Summed(job).With(Findings.SearchCutShort);

    /// <summary>What a side gives before it has an estimate of its own.</summary>
    private static Outcome HalfOf(Outcome rough, Population draws) =>
        new(new(rough.Estimate!.Value.LogValue - Math.Log(2), null), rough.Findings) { Draws = draws };

    private Outcome Summed(Job job)
    {
        Outcome[] outcomes = Array.ConvertAll(Sides, side => side.Finish(job));
        Finding[] findings = [.. outcomes.SelectMany(outcome => outcome.Findings).DistinctBy(finding => finding.Code)];
        return new(Sum(outcomes[0].Estimate, outcomes[1].Estimate), findings)
        {
            Draws = Population.Concat([.. outcomes.Select(outcome => outcome.Draws!)]),
            Weights = new([.. outcomes.SelectMany(LogWeights)]),
            BestLogLikelihood = outcomes.Max(outcome => outcome.BestLogLikelihood),
        };
    }

    /// <summary>The runs are independent, so each one's error counts in quadrature, by its share of the sum.</summary>
    private static Estimate? Sum(Estimate? one, Estimate? other)
    {
        if (one is not { } first || other is not { } second)
            return null;
        double total = LogSpace.Add(first.LogValue, second.LogValue);
        double? Part(Estimate side) => side.StandardError * Math.Exp(side.LogValue - total);
        return new(total, Part(first) is double a && Part(second) is double b ? double.Hypot(a, b) : null);
    }

    /// <summary>The weights of one side's draws, scaled to add up to its Z.</summary>
    private static IEnumerable<double> LogWeights(Outcome side)
    {
        double[] own = side.Weights?.LogValues.ToArray() ?? new double[side.Draws!.Count];
        double shift = side.Estimate!.Value.LogValue - LogSpace.Sum(own);
        return own.Select(logWeight => logWeight + shift);
    }
}
