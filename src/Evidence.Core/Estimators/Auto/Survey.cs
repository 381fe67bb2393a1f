using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>A peak that the proposal did not cover, with a rough ln of its share of Z.</summary>
internal sealed record Discovery(Ellipsoid Shape, double LogShare)
{
    public bool IsSubstantial => LogShare > -6;
}

/// <summary>
/// Looks for mass that tempering cannot see. A narrow, tall mode has next to no weight until the power is nearly 1,
/// by when the population has left it; but a climb from its foot gets there at any power.
/// </summary>
internal sealed record Survey(Coverage Known, Ellipsoid Spread)
{
    /// <summary>A peak is uncovered when its weight is this far, in ln, above the typical one.</summary>
    private const double Uncovered = 3;

    private const int Probes = 300, MostWaves = 12;

    private Target Target => Known.Kernel.Target;

    /// <summary>Climbs in waves, for as long as each finds something.</summary>
    public static List<Discovery> Run(RandomKey key, Coverage known, Cloud posterior, Exploration exploration, int climbs, int scouts)
    {
        Survey survey = new(known, Ellipsoid.Fit(posterior.Draws.Points).Scaled(0.3));
        Population scouted = Sample.FromPrior(key.Split("scouts"), survey.Target, scouts).Positive();
        Surprises surprises = Surprises.Of(survey.Target, Population.Concat([scouted, .. exploration.Foothills]), posterior);
        Walkers probes = known.Kernel.Weigh(survey.Probe(key, posterior.Draws));
        Population near = Population.Concat(Summits.Of(posterior.Draws, 1), known.Own.Heaviest(2), probes.Heaviest(2), Summits.Of(probes.Draws, 1));

        List<Discovery> seen = [];
        for (int wave = 0; wave < MostWaves; wave++)
        {
            (Population surprising, surprises) = surprises.Take(climbs, Simd.Max(posterior.Draws.LogLikelihoods));
            List<Discovery> found = wave == 0
                ? survey.Climb(Population.Concat(near, InTurn(exploration.Levels, climbs), surprising), near.Count, seen)
                : survey.Climb(surprising, 0, seen);
            seen.AddRange(found);
            if (!found.Exists(peak => peak.IsSubstantial)) break;
            surprises = surprises.Knowing(found.ConvertAll(peak => peak.Shape));
        }
        // A normal laid over a cusp or a heavy-tailed peak holds far less than the peak does.
        return seen.FindAll(peak => peak.LogShare > -9 - 0.5 * survey.Target.Dimension);
    }

    /// <summary>The levels' summits, taken in turn from the most prominent down.</summary>
    private static Population InTurn(Level[] levels, int count)
    {
        List<Population> starts = [];
        for (int rank = 0; rank < count && starts.Count < count; rank++)
        {
            for (int level = 0; level < levels.Length && starts.Count < count; level += Math.Max(level, 1))
                if (rank < levels[level].Summits.Count) starts.Add(levels[level].Summits.Slice(rank, 1));
        }
        return Population.Concat([.. starts]);
    }

    private List<Discovery> Climb(Population starts, int persistent, List<Discovery> seen)
    {
        List<Peak> peaks = Climber.ClimbAll(Known, starts, persistent, Spread);
        peaks.Sort((first, second) => second.LogTarget.CompareTo(first.LogTarget));
        List<Discovery> found = [];
        foreach (Peak peak in peaks)
        {
            Points place = new(1, peak.Point.Length, peak.Point);
            bool IsHere(Discovery other) => other.Shape.SquaredDistances(place)[0] < 4 + place.Dimension;
            double excess = peak.LogTarget - Known.Kernel.Guide.LogAt(place)[0] - Known.Typical;
            // A mode cannot hold more than its likelihood times the whole prior.
            bool isNegligible = peak.LogTarget - StandardNormal.LogDensity(peak.Point) < Known.Typical - 10;
            if (excess < Uncovered || isNegligible || seen.Exists(IsHere) || found.Exists(IsHere)) continue;
            Ellipsoid shape = PeakShape.Of(Target, Known.Kernel.Reach, peak);
            found.Add(new(shape, peak.LogTarget + shape.LogVolume + place.Dimension * StandardNormal.LogConstant - Known.Typical));
        }
        return found;
    }

    /// <summary>Draws pulled towards the best one, or the mean, by every factor down to a hundredth, as nested sampling would close in.</summary>
    private Population Probe(RandomKey key, Population posterior)
    {
        Points best = Summits.Of(posterior, 1).Points, points = posterior.Points.Pick(Sample.Resample(key, new double[posterior.Count], Probes));
        for (int i = 0; i < Probes; i++)
        {
            double pull = Math.Pow(0.01, (i + 1.0) / Probes);
            ReadOnlySpan<double> centre = i % 2 == 0 ? best[0] : Spread.Mean;
            Span<double> point = points.Row(i);
            for (int axis = 0; axis < point.Length; axis++) point[axis] = centre[axis] + pull * (point[axis] - centre[axis]);
        }
        return Population.Concat(Known.Kernel.Reach.Evaluate(Target, points), posterior.Slice(0, 2));
    }
}
