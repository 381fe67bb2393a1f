namespace Evidence.Estimators;

/// <summary>Importance sampling from normal kernels that are centred on points spread like the posterior.</summary>
public abstract record KernelMethod : PilotedMethod
{
    private protected KernelMethod() { }

    /// <summary>
    /// The width of a kernel over that of a mode of the posterior; null for 2/√dimension, but at least 1.
    /// </summary>
    public double? Bandwidth { get; init; }

    private protected override void Validate(Target target) =>
        Require(Bandwidth is null or (> 0 and < double.PositiveInfinity), "a positive bandwidth");

    private protected sealed override MethodState Measure(Pilot pilot, Job job)
    {
        Ellipsoid shape = Shapes
            .WithinModes(pilot)
            .Scaled(Bandwidth ?? Math.Max(1, 2 / Math.Sqrt(pilot.Target.Dimension)));
        return Refine(pilot, job, Plan(pilot, job, shape), run => run.Conclude(pilot, EstimateOf(run)));
    }

    private protected virtual Estimate EstimateOf(Batches run) => run.Pooled();

    private protected abstract Batches Plan(Pilot pilot, Job job, Ellipsoid shape);
}
