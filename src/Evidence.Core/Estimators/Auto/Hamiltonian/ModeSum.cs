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

    /// <summary>Null unless both groups are large and a plane parts all their draws.</summary>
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
        // A mode that drew few chains suggests others that drew none.
        if (groups.Min(group => group.Length) <= Stragglers.MostFraction * window.Chains.Count)
            return null;
        Population[] draws = Array.ConvertAll(groups, group => window.Draws.Pick(window.PlacesOf(group)));
        return HalfSpace.Between(draws[0].Points, draws[1].Points) is { } half
            ? new(route, [Side(0, half), Side(1, half.Opposite)])
            : null;

        MethodState Side(int side, HalfSpace half)
        {
            WarmUpChains chains = window
                .Narrowed(job.Key.Split("sides").Split(side), groups[side], scored)
                .Within(half);
            return ReferenceAdaptation.From(route.ForOneSide(job), chains) with { Rough = HalfOf(rough, draws[side]) };
        }
    }

    /// <summary>The sum over two modes of a scale, with chains that warm up afresh in each.</summary>
    public static ModeSum Of(Job job, HamiltonianRoute route, ScaleMode[] modes, Outcome rough) =>
        new(
            route,
            Array.ConvertAll(modes, MethodState (mode) =>
                new Restarted(mode.WarmUp(route.ForOneSide(job)), HalfOf(rough, mode.Starts))
            )
        );

    public override MethodState Step(Job job)
    {
        if (Sides[1].IsDone)
            return Route.AfterSum(job, Summed(job));
        MethodState next = Sides[InHand].Step(job with { Key = job.Key.Split("side").Split(InHand) });
        ModeSum sum = this with { Sides = InHand == 0 ? [next, Sides[1]] : [Sides[0], next] };
        bool hasFailed = next.IsDone && Finding.Worst(next.Finish(job).Findings) >= Verdict.Suspect;
        return hasFailed && Route.HasFallback(job) ? Route.GiveUp(job, sum.Summed(job)) : sum;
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
