namespace Evidence.Search;

/// <summary>
/// Looks across the ends of a uniform prior. If the parameter is an angle, a mode that touches one end goes on at the
/// other, and in normal coordinates that piece is as far away as it could be.
/// </summary>
internal static class Seams
{
    /// <summary>A point touches an end if it is beyond this coordinate, within 3 % of the range.</summary>
    private const double NearEnd = 1.9;

    /// <summary>A mode reaches this many of its standard deviations, beyond which lies a thousandth of it.</summary>
    private const double ReachedSds = 3.1;

    /// <summary>A climb on the other side starts at least this far out, within 1 % of the range from the end.</summary>
    private const double FarSide = 2.3;

    /// <summary>The posterior draws at each end that are carried across. They may belong to several modes.</summary>
    private const int DrawsEach = 8;

    /// <summary>The slopes at a seam are taken within a few of these fractions of the range.</summary>
    private const double NearSeam = 1e-6;

    /// <summary>For each end that some draws touch, the nearest of them, carried to the other end.</summary>
    public static Points Across(JointPrior prior, Points draws)
    {
        List<double> starts = [];
        foreach (int axis in prior.UniformAxes())
        {
            int[] order = Arrays.Order(draws.Column(axis));
            foreach (int draw in order.Take(DrawsEach).Concat(order.TakeLast(DrawsEach)))
                starts.AddRange(Mirrored(draws[draw].ToArray(), axis));
        }
        return new(prior.Dimension, [.. starts]);
    }

    /// <summary>For each end that a mode touches, its point that is nearest, carried to the other end.</summary>
    public static Points Across(JointPrior prior, IEnumerable<Mode> modes)
    {
        int size = prior.Dimension;
        List<double> starts = [];
        foreach (Mode mode in modes)
        {
            double[] covariance = mode.Shape.Covariance();
            foreach (int axis in prior.UniformAxes())
            {
                // A mode is nearly normal in the parameter itself, in which the end is a finite distance away.
                double[] point = mode.Shape.Mean.ToArray();
                double centre = point[axis];
                double sd = Math.Sqrt(covariance[axis * size + axis]);
                double gap = StandardNormal.Below(-Math.Abs(centre)) / Math.Exp(StandardNormal.LogDensity(centre));
                if (gap > ReachedSds * sd)
                    continue;
                Simd.AddScaled(point, Math.CopySign(gap, centre) / (sd * sd), covariance.AsSpan(axis * size, size));
                point[axis] = -Math.CopySign(Math.Max(Math.Abs(centre), FarSide), centre);
                starts.AddRange(point);
            }
        }
        return new(size, [.. starts]);
    }

    /// <summary>
    /// The uniform axes that are angles: ln ℓ runs on smoothly from one end to the other. A likelihood that is merely
    /// symmetric has level ends too, but a kink there.
    /// </summary>
    public static int[] Angles(Multistart search, AxisProfile[] profiles)
    {
        int[] uniform = [.. search.Prior.UniformAxes()];
        AxisProfile[] level = Array.FindAll(profiles, profile =>
            uniform.Contains(profile.Axes[0]) && HasLevelEnds(profile)
        );
        AxisProfile[] ends = Array.ConvertAll(level, profile => AxisProfile.Through(profile.Template, profile.Axes));
        double[] places = [NearSeam, 3 * NearSeam, 1 - 3 * NearSeam, 1 - NearSeam];
        ends = AxisProfile.Extended(search, ends, Array.ConvertAll(ends, _ => places));
        return
        [
            .. Arrays
                .Where(ends.Length, i => ends[i].Count > 0 && IsSmooth(level[i], ends[i].Values))
                .Select(i => ends[i].Axes[0]),
        ];
    }

    /// <summary>Whether the ends of a profile differ by far less than the cells beside them change.</summary>
    private static bool HasLevelEnds(AxisProfile profile) =>
        Math.Abs(profile.Values[0] - profile.Values[^1]) < 0.1 * EndChange(profile);

    /// <summary>At a kink, the change of slope is as large as the slopes in the cells beside the ends.</summary>
    private static bool IsSmooth(AxisProfile profile, double[] values)
    {
        double slopeAfter = (values[1] - values[0]) / (2 * NearSeam);
        double slopeBefore = (values[3] - values[2]) / (2 * NearSeam);
        return Math.Abs(slopeAfter - slopeBefore) < 0.1 * EndChange(profile) / (profile.Places[1] - profile.Places[0]);
    }

    private static double EndChange(AxisProfile profile) =>
        Math.Abs(profile.Values[1] - profile.Values[0]) + Math.Abs(profile.Values[^2] - profile.Values[^1]);

    /// <summary>Nothing, unless the point touches an end.</summary>
    private static double[] Mirrored(double[] point, int axis)
    {
        if (Math.Abs(point[axis]) < NearEnd)
            return [];
        point[axis] = -point[axis];
        return point;
    }
}
