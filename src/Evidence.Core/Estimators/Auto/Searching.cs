using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>
/// Explores and climbs in rounds, until they find nothing new. As in counting a population by recapture, a mode that
/// one round missed is the sign that all of them may have missed another, so news calls for more and larger rounds.
/// </summary>
/// <param name="Effort">The user's multiplier.</param>
/// <param name="Round">The round in hand, from 0.</param>
/// <param name="Exploration">Its exploration.</param>
internal sealed record Searching(double Effort, int Round, Exploration Exploration) : MethodState
{
    private const int MostRounds = 7;

    /// <summary>A smaller share of the mass than this is no news.</summary>
    private const double News = 0.005;

    /// <summary>What the earlier rounds found.</summary>
    private Atlas? Atlas { get; init; }

    /// <summary>The search may end after this round, if there is no more news.</summary>
    private int LastRound { get; init; } = 1;

    public override bool IsDone => Exploration.IsEmpty && Atlas is null;

    public override string Stage => Exploration.IsDone ? "climbing" : "exploring";

    public static Searching Begin(Job job, double effort, int round = 0) => new(
        effort, round, new(job.Key.Split("explore").Split(round), effort * Growth(round) * Exploration.SizeFor(job.Target.Dimension), Reach.OfPrior(job.Target.Dimension)));

    public override MethodState Step(Job job) =>
        Atlas is not null && (job.Remaining < 0.25 * job.MaxEvaluations || Exploration.IsEmpty) ? Measuring.Begin(job, Atlas.Doubted(AutoFindings.SearchCutShort), Effort)
        : Exploration.IsDone ? Review(job)
        : this with { Exploration = Exploration.Step(job) };

    public override Outcome Finish(Job job) =>
        Atlas is not null ? Atlas.Unmeasured()
        : Exploration.Cloud is null ? new(null, [])
        : new(Exploration.Estimate(), [AutoFindings.NotMeasured]) { Draws = Exploration.Cloud.Draws, Weights = Exploration.PosteriorWeights() };

    /// <summary>Each round is as large as all those before it.</summary>
    private static int Growth(int round) => 1 << Math.Max(0, round - 1);

    /// <summary>Covers new peaks with normals, each with a share between equal and its own, and patches them if those fit badly.</summary>
    private static Density Guard(RandomKey key, Job job, ref Atlas atlas, List<Discovery> found)
    {
        foreach (Discovery peak in found) atlas = atlas with { Reach = atlas.Reach.Including(new Points(job.Target.Dimension, peak.Shape.Mean)) };
        Density guard = new NormalMixture([.. found.ConvertAll(peak => peak.Shape)], LogSpace.Normalize(found.ConvertAll(peak => 0.25 * peak.LogShare).ToArray())).WithHeavyTails();
        if (found.Exists(peak => peak.LogShare > -6))
        {
            Walkers draws = (atlas.Local(job) with { Guide = guard }).Draw(key, (int)Exploration.SizeFor(job.Target.Dimension) / 2 + 20 * found.Count);
            double efficiency = new Weights(draws.LogWeights).EffectiveSize() / draws.Draws.Count;
            if (efficiency is > 0 and < 0.25) guard = new Blend((0.3, guard), (0.7, atlas.Patch(key.Split("patch"), job, guard, draws.Draws.Positive(), turns: 3)));
        }
        atlas = atlas.Guarded(guard);
        return guard;
    }

    private MethodState Review(Job job)
    {
        RandomKey key = job.Key.Split("review").Split(Round);
        Atlas latest = Atlas.Of(job, Exploration), atlas = latest;
        double gained = 0, lost = 0, climbed = 0;
        if (Atlas is not null)
        {
            (gained, lost) = (Atlas.Coverage(job).Missed(latest.Cloud.Draws), latest.Coverage(job).Missed(Atlas.Cloud.Draws));
            // Draws that lack a known mode and add none would only upset the modes' shares.
            atlas = gained <= News && lost > News ? Atlas : Atlas.Merge(job, latest, keepsFits: gained > News);
        }

        Coverage known = atlas.Coverage(job);
        int climbs = (int)(Effort * Growth(Round) * 6), scouts = (int)Math.Min(Exploration.Calls / 8, 4e6 / job.Target.Dimension);
        List<Discovery> found = Survey.Run(key.Split("survey"), known, atlas.Cloud, Exploration, climbs, scouts);
        Density? guard = found.Count > 0 ? Guard(key.Split("guard"), job, ref atlas, found) : null;
        if (guard is not null || gained > News)
        {
            // Only weights can tell how the mass divides among modes that were found separately.
            GuidedKernel kernel = atlas.Local(job) with { Guide = guard is null ? known.Kernel.Guide : new Blend((0.5, known.Kernel.Guide), (0.5, guard)) };
            Walkers draws = kernel.Draw(key.Split("draws"), (int)Exploration.Size + 100 * found.Count);
            Weights weights = new(draws.LogWeights);
            climbed = known.Missed(draws.Draws, weights.Shares());
            if (gained + climbed > News) atlas = atlas.Regrow(key, job, draws.Draws, weights, Math.Max(atlas.Cloud.EffectiveSize, 1.5 * Exploration.Size));
        }

        double news = gained + climbed;
        int last = Math.Max(LastRound, news > (Round == 0 ? 0.1 : News) ? Round + 2 : lost > News ? 2 : 0);
        return Round >= last ? Measuring.Begin(job, atlas, Effort)
            : Round + 1 < MostRounds ? Begin(job, Effort, Round + 1) with { Atlas = atlas, LastRound = last }
            : Measuring.Begin(job, atlas.Doubted(AutoFindings.StillFinding(MostRounds)), Effort);
    }
}
