namespace Evidence.Optimisation;

/// <summary>The state of one BFGS ascent. It is scratch, owned by the <see cref="Bfgs"/> run that made it.</summary>
internal sealed class BfgsClimb(ReadOnlySpan<double> start, double value, InverseHessian covariance, Bfgs settings)
{
    /// <summary>One small gain may be a poor direction; this many in a row is the top.</summary>
    private const int MostStalls = 3;

    /// <summary>
    /// The full step comes with its gradient, so it is taken if it gains this fraction of the best gain.
    /// </summary>
    private const double SufficientGain = 0.6;

    /// <summary>After a failure of every trial, the next trials lie well below the shortest of them.</summary>
    private const double Backtracking = 50;

    /// <summary>
    /// A difference spans this many standard deviations, and at least some roundings of the coordinate.
    /// </summary>
    private const double DifferenceStep = 1e-4,
        LeastRelativeStep = 1e-14;

    /// <summary>The multiples of the step that the line search tries at once.</summary>
    private static readonly double[] Multiples = [1, 0.25, 4];

    private readonly int size = start.Length;
    private double[] step = new double[start.Length];
    private double[] point = start.ToArray();
    private double[]? gradient;
    private bool isGradientStale = true;
    private double damping = 1;
    private int stalls;

    public bool HasConverged => stalls >= MostStalls;

    public Maximum Best => new(point, value, covariance.Matrix);

    /// <summary>The points of a line search, and with them those of a gradient by differences.</summary>
    public static int TrialCount(int dimension) => LineTrials + dimension;

    public static int LineTrials => Multiples.Length;

    /// <summary>A point for each multiple of the step, and then one beside the first of them on each axis.</summary>
    public void PlaceTrial(int index, Span<double> trial)
    {
        int axis = index - Multiples.Length;
        point.CopyTo(trial);
        if (!isGradientStale)
            Simd.AddScaled(trial, Multiples[axis < 0 ? index : 0], step);
        if (axis >= 0)
        {
            double deviation = Math.Sqrt(covariance.Matrix![axis * size + axis]);
            trial[axis] += Math.Max(DifferenceStep * deviation, LeastRelativeStep * Math.Abs(trial[axis]));
        }
    }

    /// <summary>
    /// Takes the objective's values at the trials, and its gradient at the first unless differences serve.
    /// </summary>
    public void Advance(Points trials, ReadOnlySpan<double> values, double[]? exact)
    {
        bool hasGradientHere = isGradientStale || SearchLine(trials, values[..Multiples.Length]);
        if (hasGradientHere)
        {
            double[] next = Array.ConvertAll(exact ?? Differences(trials, values), part =>
                double.IsFinite(part) ? part : 0
            );
            if (gradient is not null)
            {
                Simd.AddScaled(gradient, -1, next);
                covariance.Update(step, gradient);
            }
            gradient = next;
            isGradientStale = false;
        }
        if (!isGradientStale)
            ChooseStep();
    }

    /// <summary>Moves to the best trial, if any gains, and says whether that was the full step.</summary>
    private bool SearchLine(Points trials, ReadOnlySpan<double> values)
    {
        int best = values.IndexOf(Simd.Max(values));
        if (values[0] - value > SufficientGain * (values[best] - value))
            best = 0;
        double gain = values[best] - value;
        stalls = gain > settings.Tolerance ? 0 : stalls + 1;
        if (!(gain > 0))
        {
            damping /= Backtracking;
            return false;
        }

        damping = Math.Min(1, 2 * damping * Multiples[best]);
        for (int axis = 0; axis < size; axis++)
            step[axis] *= Multiples[best];
        point = trials[best].ToArray();
        value = values[best];
        isGradientStale = best != 0;
        return !isGradientStale;
    }

    private double[] Differences(Points trials, ReadOnlySpan<double> values)
    {
        double[] results = new double[size];
        for (int axis = 0; axis < size; axis++)
        {
            int trial = Multiples.Length + axis;
            results[axis] = (values[trial] - value) / (trials[trial][axis] - point[axis]);
        }
        return results;
    }

    /// <summary>The quasi-Newton step, covariance × gradient, shortened where need be.</summary>
    private void ChooseStep()
    {
        step = covariance.Times(gradient!);
        double predictedGain = 0.5 * Simd.Dot(step, gradient);
        if (predictedGain < settings.Tolerance)
            stalls++;

        double scale = Math.Min(damping, settings.LongestStep / Math.Sqrt(Simd.Dot(step, step)));
        for (int axis = 0; axis < size; axis++)
            step[axis] *= scale;
    }
}
