namespace Evidence.Sampling;

/// <summary>
/// A cheap stand-in for ln ℓ about one power posterior, learnt from the calls made so far. It screens and steers, and
/// no weight is taken from it.
/// </summary>
internal sealed record Surrogate(Features Features, Network Network, double Power, double Level, double Top)
{
    /// <summary>The steps of training for a passing temperature, and for a fit that is to be measured with.</summary>
    private const int Steps = 2000,
        ThoroughSteps = 5000;

    /// <summary>Calls farther than this many times a typical draw's distance say nothing of the region.</summary>
    private const double Reach = 5;

    /// <summary>A prediction may exceed the best call by this, in power × ln ℓ.</summary>
    private const double Headroom = 1;

    /// <summary>The points of one task.</summary>
    private const int Block = 256;

    /// <summary>Null if too few calls lie near the sample.</summary>
    public static Surrogate? Fit(
        RandomKey key,
        Population calls,
        WeightedPoints sample,
        TruncatedTarget target,
        double power,
        bool isThorough
    )
    {
        Features features = Features.Fit(sample, target, isThorough);
        Points inputs = features.At(calls.Points);
        double[] sorted = Arrays.Sorted(
            Array.FindAll(Arrays.Pick(calls.LogLikelihoods, Within(1, inputs, target.Dimension)), double.IsFinite)
        );
        if (sorted.Length <= target.Dimension)
            return null;
        // Draws of a normal lie up to about half its typical squared distance below the top.
        double level = power * sorted[sorted.Length * 19 / 20] - TypicalSquare(target.Dimension) / 2 - Headroom;
        Network untrained = Network.Of(key.Split("weights"), inputs.Dimension, target.Dimension);
        return new Surrogate(features, untrained, power, level, 0).Learning(
            key,
            calls,
            isThorough ? 2 * ThoroughSteps : Steps
        );
    }

    /// <summary>The same, trained further on all the calls within reach.</summary>
    public Surrogate Learning(RandomKey key, Population calls, int steps = ThoroughSteps)
    {
        Points inputs = Features.At(calls.Points);
        int[] near = Within(Reach, inputs, calls.Points.Dimension);
        double[] values = [.. near.Select(i => Power * calls.LogLikelihoods[i] - Level)];
        return this with
        {
            Network = Network.Trained(key, inputs.Pick(near), values, steps),
            Top = Simd.Max(values) + Level + Headroom,
        };
    }

    /// <summary>The points, each with the stand-in for its ln ℓ.</summary>
    public Population At(Points points, IScheduler scheduler)
    {
        double[] values = new double[points.Count];
        scheduler.Ranges(points.Count, Block, (start, count) =>
            Network.At(Features.At(points.Slice(start, count))).CopyTo(values, start)
        );
        foreach (ref double value in values.AsSpan())
            value = double.IsNaN(value) ? double.NegativeInfinity : Math.Min(value + Level, Top) / Power;
        return new(points, values);
    }

    /// <summary>Its values less the true ones, or 0 where either is not finite.</summary>
    public double[] Errors(Population calls, IScheduler scheduler) =>
        [
            .. At(calls.Points, scheduler)
                .LogLikelihoods.ToArray()
                .Zip(calls.LogLikelihoods.ToArray(), (own, value) => double.IsFinite(own - value) ? own - value : 0),
        ];

    /// <summary>Its gradient at each point, which can steer Hamiltonian moves.</summary>
    public Points Gradients(Points points) =>
        Features.Pullback(
            points,
            Network.Gradients(Features.At(points)).Scaled(Arrays.Filled(Features.Shape.Dimension, 1 / Power))
        );

    private static double TypicalSquare(int dimension) => dimension + 2 * Math.Sqrt(dimension);

    /// <summary>The points within some multiple of a typical draw's distance, by their first inputs.</summary>
    private static int[] Within(double multiple, Points inputs, int dimension) =>
        Arrays.Where(inputs.Count, i =>
            Simd.Dot(inputs[i][..dimension], inputs[i][..dimension]) < multiple * multiple * TypicalSquare(dimension)
        );
}
