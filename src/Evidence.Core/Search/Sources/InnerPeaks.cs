namespace Evidence.Search;

/// <summary>
/// Looks above the posterior's level of likelihood for a narrow peak inside a broad one, along lines through the top.
/// A smooth hill is nearly a polynomial there, so the faintest foot of another peak shows in a high difference, and
/// lines near the roughest one close in on it.
/// </summary>
internal static class InnerPeaks
{
    /// <summary>A line is rough if its difference is this many times the median.</summary>
    private const double LeastRoughness = 1000;

    /// <summary>With a difference this large, the line's own points show the peak.</summary>
    private const double ClearPeak = 500;

    /// <summary>The relative rounding of an eighth difference.</summary>
    private const double Rounding = 1e-13;

    /// <summary>Each turn tries this many lines at this angle, and must find one this many times as rough.</summary>
    private const int TurnedLines = 24;

    private const double Angle = 0.25,
        LeastGain = 4;

    /// <summary>
    /// The points' spacing over the distance of a posterior draw, and the part of the lines that has it.
    /// </summary>
    private static readonly (double Step, double Part)[] Scales = [(0.1, 0.6), (0.025, 0.25), (0.006, 0.15)];

    /// <summary>The weights of the eighth difference, from four steps back to four ahead, without the top's.</summary>
    private static readonly double[] Weights = [1, -8, 28, -56, -56, 28, -8, 1];

    /// <summary>The points that about this many calls reach.</summary>
    public static Population Tried(RandomKey key, Multistart search, Maximum mode, int calls)
    {
        Population centre = NearestBetter.Best(
            search.Target.Evaluate(Points.Concat(mode.Place, Uphill(search.Posterior.Points, mode)))
        );
        (double[] top, double height) = ([.. centre.Points[0]], centre.LogLikelihoods[0]);
        List<Population> tried = [];
        foreach ((int scale, (double step, double part)) in Scales.Index())
        {
            RandomKey own = key.Split(scale);
            Points steps = Steps(own, (int)(part * search.Affordable(calls) / Weights.Length), step);
            double[] roughness = Roughness(steps);
            if (roughness.Length == 0)
                continue;
            double usual = Arrays.Sorted(roughness)[roughness.Length / 2] + Rounding * (1 + Math.Abs(height));
            double least = LeastRoughness * usual;
            for (int turn = 0; Simd.Max(roughness) is double most && most > least && most < ClearPeak; turn++)
            {
                Points turned = Steps(own.Split(turn), TurnedLines, Angle * step);
                for (int i = 0; i < turned.Count; i++)
                    Simd.AddScaled(turned.Row(i), Math.Sqrt(1 - Angle * Angle), steps[roughness.IndexOf(most)]);
                (steps, roughness, least) = (turned, Roughness(turned), LeastGain * most);
                if (roughness.Length == 0)
                    break;
            }
        }
        return Population.Concat([search.Posterior.Slice(0, 0), .. tried]);

        Points Steps(RandomKey of, int count, double step) =>
            search
                .Posterior.Points.Pick([.. of.Uniforms(count).Select(rank => (int)(rank * search.Posterior.Count))])
                .Minus(top)
                .Scaled(Arrays.Filled(top.Length, step));

        double[] Roughness(Points steps)
        {
            Points points = centre.Points.Pick(new int[steps.Count * Weights.Length]);
            for (int i = 0; i < points.Count; i++)
            {
                int place = i % Weights.Length - Weights.Length / 2;
                Simd.AddScaled(points.Row(i), place < 0 ? place : place + 1, steps[i / Weights.Length]);
            }
            tried.Add(search.Evaluate(points));
            return
            [
                .. tried[^1]
                    .LogLikelihoods.ToArray()
                    .Chunk(Weights.Length)
                    .Select(line => Math.Abs(line.Zip(Weights, (value, weight) => weight * (value - height)).Sum()))
                    .Select(size => double.IsFinite(size) ? size : 0),
            ];
        }
    }

    /// <summary>
    /// A Newton step from the posterior's top towards the likelihood's, on which nested sampling would close in. The
    /// slope of ln ℓ there is x, and the draws give the covariance.
    /// </summary>
    private static Points Uphill(Points draws, Maximum mode)
    {
        Points centred = draws.Minus(draws.Mean()),
            moved = mode.Place.Copy();
        for (int i = 0; i < draws.Count; i++)
            Simd.AddScaled(moved.Values, Simd.Dot(centred[i], mode.Point) / draws.Count, centred[i]);
        return moved;
    }
}
