namespace Evidence.Densities;

/// <summary>
/// Treats uniform priors as circles, and cuts each open where the points are fewest. An angle may first have another
/// added or taken away, which unwinds a ridge that runs round the torus. Both keep the prior uniform, so the transform
/// is right for any likelihood, and useful for those that wrap.
/// </summary>
internal sealed class CircularTransform : CoordinateTransform
{
    private const int MostPoints = 600;

    /// <summary>Points touch an end if one is beyond this coordinate, within 3 % of the range.</summary>
    private const double NearEnd = 1.9;

    /// <summary>A mean resultant length below this is that of points all round the circle, or of chance.</summary>
    private const double LeastResultant = 0.2;

    /// <summary>Above this the angle is narrow enough for its ridges to be straight without unwinding.</summary>
    private const double NarrowResultant = 0.8;

    /// <summary>Unwinding must raise the resultant by more than chance would.</summary>
    private const double LeastRise = 0.2;

    /// <summary>In rising order of axis, so that a partner, which is an earlier axis, is restored first.</summary>
    private readonly Rotation[] rotations;

    private CircularTransform(Rotation[] rotations) => this.rotations = rotations;

    /// <summary>Null unless the points gather on a circle whose two ends they touch.</summary>
    public static CircularTransform? Fit(JointPrior prior, WeightedPoints all)
    {
        int[] axes = [.. prior.UniformAxes().Where(axis => TouchesBothEnds(all.Points.Column(axis)))];
        if (axes.Length == 0)
            return null;

        WeightedPoints sample = all.Thinned(MostPoints);
        Phasors[] angles = Array.ConvertAll(axes, axis => Phasors.Of(sample.Points.Column(axis)));
        List<Rotation> rotations = [];
        for (int i = 0; i < axes.Length; i++)
        {
            Phasors weighted = angles[i].Times(sample.Weights);
            (double length, double turn) = Polar(Simd.Sum(weighted.Cosines), Simd.Sum(weighted.Sines));

            // Points whose mean is in the middle half already have the cut among their fewest.
            bool isNearCut = Math.Abs(turn) < 1.0 / 4;
            Rotation? best = length > LeastResultant && isNearCut ? new(axes[i], turn) : null;
            double toBeat = length < NarrowResultant ? length + LeastRise : 1;
            for (int partner = 0; partner < i; partner++)
            {
                foreach (int sign in (int[])[1, -1])
                {
                    (length, turn) = weighted.ResultantWith(angles[partner], sign);
                    if (length <= toBeat)
                        continue;
                    toBeat = length;
                    best = new(axes[i], turn) { Partner = axes[partner], Sign = sign };
                }
            }
            if (best is not null)
                rotations.Add(best);
        }
        return rotations.Count > 0 ? new([.. rotations]) : null;
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        Points results = points.Copy();
        foreach (Rotation rotation in rotations)
        {
            double[] before = points.Column(rotation.Axis);
            double[] after = rotation.Turned(before, points, direction: 1);
            for (int i = 0; i < after.Length; i++)
                logJacobians[i] += 0.5 * (after[i] * after[i] - before[i] * before[i]);
            results.WriteColumn(rotation.Axis, 0, after);
        }
        return results;
    }

    public override Points Inverse(Points points)
    {
        Points results = points.Copy();
        foreach (Rotation rotation in rotations)
            results.WriteColumn(
                rotation.Axis,
                0,
                rotation.Turned(points.Column(rotation.Axis), results, direction: -1)
            );
        return results;
    }

    private static bool TouchesBothEnds(double[] coordinates) =>
        Simd.Max(coordinates) > NearEnd && coordinates.Min() < -NearEnd;

    /// <summary>The length of a vector, and its direction in turns from −½ to ½.</summary>
    private static (double Length, double Turn) Polar(double x, double y) =>
        (double.Hypot(x, y), Math.Atan2(y, x) / Math.Tau);

    /// <summary>u′ = u + sign × (the partner's u) − centre + ½, modulo 1, for prior probabilities u.</summary>
    private sealed record Rotation(int Axis, double Centre)
    {
        public int? Partner { get; init; }

        public int Sign { get; init; }

        /// <summary>The coordinates turned forwards or back, given points that hold the partner unturned.</summary>
        public double[] Turned(double[] coordinates, Points original, int direction)
        {
            const double LeastTail = 1e-16;
            double[] turned = new double[coordinates.Length];
            for (int i = 0; i < turned.Length; i++)
            {
                double partner = Partner is int axis ? Sign * StandardNormal.Below(original[i][axis]) : 0;
                double turns = StandardNormal.Below(coordinates[i]) + direction * (partner - Centre + 0.5);
                double place = Math.Clamp(turns - Math.Floor(turns), LeastTail, 1 - LeastTail);
                turned[i] = double.IsNaN(place) ? place : NormalQuantile.Of(place);
            }
            return turned;
        }
    }

    /// <summary>Angles as points of the plane.</summary>
    private sealed record Phasors(double[] Cosines, double[] Sines)
    {
        public static Phasors Of(double[] coordinates)
        {
            double[] angles = Array.ConvertAll(coordinates, value => Math.Tau * StandardNormal.Below(value));
            return new(Array.ConvertAll(angles, Math.Cos), Array.ConvertAll(angles, Math.Sin));
        }

        public Phasors Times(double[] weights)
        {
            Phasors weighted = new([.. Cosines], [.. Sines]);
            for (int i = 0; i < weights.Length; i++)
            {
                weighted.Cosines[i] *= weights[i];
                weighted.Sines[i] *= weights[i];
            }
            return weighted;
        }

        /// <summary>The sum of these points, each turned by plus or minus the other's angle.</summary>
        public (double Length, double Turn) ResultantWith(Phasors other, int sign) =>
            Polar(
                Simd.Dot(Cosines, other.Cosines) - sign * Simd.Dot(Sines, other.Sines),
                Simd.Dot(Sines, other.Cosines) + sign * Simd.Dot(Cosines, other.Sines)
            );
    }
}
