namespace Evidence.Estimators;

/// <summary>A joint density along one axis from a maximum, at distances from a quarter to a million.</summary>
/// <param name="Line">The points.</param>
/// <param name="Values">ln of the density at each; −∞ beyond where the scan ended.</param>
/// <param name="Wall">The coordinate at which rounding takes over the density; null if it never does.</param>
internal sealed record AxisScan(Points Line, double[] Values, double? Wall)
{
    private const int Steps = 88;

    /// <summary>A scan ends once so many points in a row are rejected, since a solver may be slow to give up.</summary>
    private const int StepsAtOnce = 8;

    private const double FirstDistance = 0.25,
        LogStride = 0.693147 / 4;

    /// <summary>A normal density's mass in each stride has fallen by this at 2.6 standard deviations.</summary>
    private const double Fall = 2;

    /// <summary>That mass rises by less than this in the stride up to its top. More is a bump that was hit.</summary>
    private const double SmoothRise = 0.5;

    /// <summary>A wall is sought between these depths in ln, where only rounding could make mass.</summary>
    private const double LeastDepth = 20,
        MostDepth = 1000;

    /// <summary>A change of this much in ln, when a point's last few digits change, is cancellation.</summary>
    private const double Noise = 0.05,
        RelativeNoise = 1e-9;

    private static readonly double[] Nudges = [1 - 3e-13, 1 - 1e-13, 1 + 1e-13, 1 + 3e-13];

    /// <summary>The places that are higher than their neighbours.</summary>
    public IEnumerable<(Points Place, double Value)> Bumps =>
        from k in Enumerable.Range(1, Steps - 2)
        where Values[k] > Values[k - 1] && Values[k] >= Values[k + 1]
        select (Line.Slice(k, 1), Values[k]);

    /// <summary>The side is +1 or −1.</summary>
    public static AxisScan Of(Objective density, Maximum top, int axis, int side)
    {
        Points line = top.Place.Pick(new int[Steps]);
        for (int k = 0; k < Steps; k++)
            line.Row(k)[axis] += side * FirstDistance * Math.Exp(k * LogStride);
        double[] values = Arrays.Filled(Steps, double.NegativeInfinity);
        for (int start = 0; start < Steps; start += StepsAtOnce)
        {
            double[] next = density.At(line.Slice(start, StepsAtOnce));
            foreach ((int k, double value) in next.Index())
            {
                if (
                    top.Value - value is > LeastDepth and < MostDepth
                    && IsNoisy(density, line.Slice(start + k, 1), value)
                )
                    return new(line, values, line[start + k][axis]);
                values[start + k] = value;
            }
            if (start > 0 && !next.Any(double.IsFinite))
                break;
        }
        return new(line, values, null);
    }

    /// <summary>Whether a value is the rounding of huge terms that cancel, as in a beta-binomial.</summary>
    private static bool IsNoisy(Objective density, Points place, double value)
    {
        Points nudged = Points.Concat([
            .. Nudges.Select(factor => place.Scaled(Arrays.Filled(place.Dimension, factor))),
        ]);
        return !Array.TrueForAll(density.At(nudged), near =>
            Math.Abs(near - value) < Noise + RelativeNoise * Math.Abs(value)
        );
    }

    /// <summary>
    /// Where the farthest smooth hump of mass ends, if there is one. That is the posterior's own, or where the
    /// likelihood levels off, the prior's, anywhere in which there may be another mode.
    /// </summary>
    public Points Reach()
    {
        double[] masses = [.. Values.Select((value, k) => value + k * LogStride), double.NegativeInfinity];
        for (int hump = Steps - 1; hump > 0; hump--)
            if (masses[hump] - masses[hump - 1] is >= 0 and < SmoothRise && masses[hump] > masses[hump + 1])
                return Line.Slice(
                    hump + masses.Skip(hump + 1).TakeWhile(mass => mass > masses[hump] - Fall).Count(),
                    1
                );
        return Line.Slice(0, 0);
    }
}
