namespace Evidence.Stages;

/// <summary>A target whose likelihood counts as zero, without a call, outside a box.</summary>
internal sealed record TruncatedTarget(Target Target, TruncationBox Box)
{
    public TruncatedTarget(Target target)
        : this(target, TruncationBox.OfPrior(target.Dimension)) { }

    /// <summary>The components that were found to be exchangeable, if any.</summary>
    public Exchange? Symmetry { get; init; }

    /// <summary>The likelihood counts as zero outside any of these too.</summary>
    public HalfSpace[] HalfSpaces { get; init; } = [];

    public int Dimension => Target.Dimension;

    public IScheduler Scheduler => Target.Scheduler;

    public TruncatedTarget Including(Points points) => this with { Box = Box.Including(points) };

    public TruncatedTarget Within(HalfSpace half) => this with { HalfSpaces = [.. HalfSpaces, half] };

    public bool IsCutAcross(int axis) => Array.Exists(HalfSpaces, half => half.Direction[axis] != 0);

    /// <summary>For a search that goes far from the posterior, where the user's formula may give NaN.</summary>
    public TruncatedTarget WithNaNAsZero() =>
        this with
        {
            Target = Target.Through(new NaNAsZeroEvaluator(Target.Evaluator)),
        };

    public Population Draw(RandomKey key, Density density, int count) => Evaluate(density.Draw(key, count, Scheduler));

    /// <summary>The places of the points that lie in the box and in every half-space.</summary>
    public int[] Inside(Points points) =>
        HalfSpaces.Aggregate(Box.Inside(points), (inside, half) =>
            Array.FindAll(inside, i => half.Contains(points[i]))
        );

    /// <summary>Points outside come back at the origin, so that no later stage meets an infinite coordinate.</summary>
    public Population Evaluate(Points points)
    {
        int[] inside = Inside(points);
        if (inside.Length == points.Count)
            return Target.Evaluate(points);

        Population called = Target.Evaluate(points.Pick(inside));
        Population zero = new(new(points.Count, Dimension), Arrays.Filled(points.Count, double.NegativeInfinity));
        return zero.Replacing(inside, called);
    }
}
