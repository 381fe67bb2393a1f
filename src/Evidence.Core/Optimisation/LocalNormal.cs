namespace Evidence.Optimisation;

/// <summary>
/// A normal density laid over a maximum, as in Laplace's approximation. Its widths come from steps of about a standard
/// deviation, so cusps, flat tops and edges get a sensible one too.
/// </summary>
internal static class LocalNormal
{
    /// <summary>The fall in log density that each step aims at, and the factor by which it may miss.</summary>
    private const double AimedFall = 0.3,
        Latitude = 4;

    /// <summary>
    /// Steps change by at most this factor in a round, so these rounds span fifteen orders of magnitude.
    /// </summary>
    private const int MostRounds = 10,
        MostStretch = 30;

    /// <summary>
    /// Above this dimension, mixed differences would cost more than the search that found the maximum.
    /// </summary>
    private const int MostForMixed = 150;

    /// <summary>A side that falls this many times as far as the other has met a cliff.</summary>
    private const double Cliff = 10;

    /// <summary>The first step along each axis, where the climb left no covariance.</summary>
    private const double FirstStep = 1e-3;

    public static long MostCalls(int dimension) =>
        2L * MostRounds * dimension + (dimension <= MostForMixed ? Hessian.Calls(dimension) : 2L * dimension);

    public static Ellipsoid At(Objective objective, Maximum maximum)
    {
        int size = maximum.Point.Length;
        Hessian hessian = new(objective.At, maximum.Point, maximum.Value);
        Points steps = FirstSteps(maximum);
        double[] falls = Rescale(hessian, steps);
        double[] curvature = size <= MostForMixed ? hessian.Negative(steps, falls, FallOf) : Hessian.Diagonal(falls);
        return Combine(maximum.Point, steps, Triangular.Invert(PositiveFactor(curvature, size), size));
    }

    /// <summary>The columns of the Cholesky factor of the climb's covariance, or else the axes.</summary>
    private static Points FirstSteps(Maximum maximum)
    {
        int size = maximum.Point.Length;
        double[]? factor = maximum.Covariance is null ? null : Triangular.Cholesky(maximum.Covariance, size);
        Points steps = new(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int axis = i; axis < size; axis++)
                steps.Row(i)[axis] = factor?[axis * size + i] ?? (axis == i ? FirstStep : 0);
        }
        return steps;
    }

    /// <summary>Stretches each step in place until the density falls by about the aim, and returns the falls.</summary>
    private static double[] Rescale(Hessian hessian, Points steps)
    {
        double[] limits = Arrays.Filled(steps.Count, MostStretch);
        double[] lastChanges = new double[steps.Count];
        for (int round = 0; ; round++)
        {
            double[] falls = Array.ConvertAll(hessian.Along(steps), FallOf);
            if (round == MostRounds || falls.All(fall => fall is > AimedFall / Latitude and < AimedFall * Latitude))
                return Array.ConvertAll(falls, fall => Math.Clamp(fall, AimedFall / Latitude, AimedFall * Latitude));

            for (int i = 0; i < falls.Length; i++)
            {
                double wanted = Math.Sqrt(AimedFall / Math.Max(falls[i], 1e-12));

                // At a cliff the fall jumps from nothing to everything, so each reversal narrows the search.
                if (lastChanges[i] * (wanted - 1) < 0)
                    limits[i] = Math.Sqrt(limits[i]);
                lastChanges[i] = wanted - 1;

                // No step is longer than the prior is wide.
                double longest = 1 / Math.Sqrt(Simd.Dot(steps[i], steps[i]));
                double factor = Math.Min(Math.Clamp(wanted, 1 / limits[i], limits[i]), longest);
                foreach (ref double cell in steps.Row(i))
                    cell *= factor;
            }
        }
    }

    /// <summary>The mean fall over a step each way; or, beside a cliff, the fall on the open side.</summary>
    private static double FallOf(Falls sides)
    {
        double gentle = Math.Abs(Math.Min(sides.Ahead, sides.Behind));
        return Math.Max(sides.Ahead, sides.Behind) > Cliff * Math.Max(gentle, AimedFall) ? gentle : sides.Mean;
    }

    /// <summary>The Cholesky factor, after shrinking the mixed derivatives as far as that needs.</summary>
    private static double[] PositiveFactor(double[] curvature, int size)
    {
        double[] shrunk = new double[curvature.Length];
        for (double kept = 1; ; kept = kept > 0.1 ? 0.8 * kept : 0)
        {
            for (int cell = 0; cell < shrunk.Length; cell++)
            {
                bool isDiagonal = cell % (size + 1) == 0;
                shrunk[cell] = double.IsFinite(curvature[cell]) ? (isDiagonal ? 1 : kept) * curvature[cell] : 0;
            }
            if (Triangular.Cholesky(shrunk, size) is { } factor)
                return factor;
        }
    }

    /// <summary>The covariance Aᵀ A, where the rows of A are the inverse factor's combinations of the steps.</summary>
    private static Ellipsoid Combine(double[] centre, Points steps, double[] inverse)
    {
        int size = centre.Length;
        Points sigmaPoints = new(2 * size, size);
        for (int i = 0; i < sigmaPoints.Count; i++)
        {
            double scale = (i % 2 == 0 ? 1 : -1) * Math.Sqrt(size);
            for (int j = 0; j <= i / 2; j++)
                Simd.AddScaled(sigmaPoints.Row(i), scale * inverse[i / 2 * size + j], steps[j]);
        }
        return Ellipsoid.Fit(sigmaPoints).MovedTo(centre);
    }
}
