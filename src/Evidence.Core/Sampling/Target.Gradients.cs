namespace Evidence.Stages;

public sealed partial class Target
{
    /// <summary>
    /// Below this dimension, moves and climbs that need no gradient are quicker than tracing the model.
    /// </summary>
    internal const int LeastDimensionForGradient = 20;

    /// <summary>Above this dimension, a mixture of normals needs more draws than a pilot run can give it.</summary>
    private const int MostForMixtures = 100;

    /// <summary>Scales draws of the prior to near its median, where no model's arithmetic is extreme.</summary>
    private const double TowardsCentre = 0.1;

    /// <summary>Whether it is too large, or too large a hierarchy, for a mixture of normals to fit.</summary>
    internal bool DefeatsMixtures =>
        Dimension > MostForMixtures
        || (Dimension >= LeastDimensionForGradient && Model.Prior.Parameters.Any(each => each.Dependent is not null));

    /// <summary>Whether the model's gradient has been checked against differences, and so may steer.</summary>
    internal bool HasGradient { get; private init; }

    /// <summary>What steers in place of the model's own gradient, where it has none.</summary>
    internal Surrogate? Steering { get; private init; }

    internal Target SteeredBy(Surrogate surrogate) =>
        new(Model, Evaluator, Scheduler) { Steering = surrogate, Record = Record };

    /// <summary>This target once <see cref="GradientObstacle"/> has found none.</summary>
    internal Target WithGradient() => new(Model, Evaluator, Scheduler) { HasGradient = true, Record = Record };

    /// <summary>
    /// Null if the model has a gradient that agrees with differences of its likelihood at some of these points; else a
    /// sentence on what stands in the way.
    /// </summary>
    internal string? GradientObstacle(RandomKey key, Points points)
    {
        if (ModelGradient.Of(Model, out string? obstacle) is null)
            return obstacle;

        // Far from the posterior a probability may round to 1 and spoil the differences, so tamer points get a say.
        Points nearCentre = points.Scaled(Arrays.Filled(Dimension, TowardsCentre));
        return Disagreement(points) is null ? null : Disagreement(nearCentre);

        string? Disagreement(Points at)
        {
            CountGradients(at.Count);
            return GradientCheck.Disagreement(key, at, Gradients(at, Scheduler), ends =>
                [.. Evaluate(ends).LogLikelihoods]
            );
        }
    }

    /// <summary>Counts the model's gradients that are about to be taken. It throws if the run must stop.</summary>
    internal void CountGradients(long count)
    {
        if (Steering is null)
            Evaluator.CountGradients(count, areUsers: ModelGradient.Of(Model, out _)?.IsSupplied == true);
    }

    /// <summary>∇ ln ℓ at each point, on any thread, once counted. It is zero for a model that has none.</summary>
    internal Points Gradients(Points points, IScheduler scheduler) =>
        Steering is not null
            ? points.InBlocks(scheduler, Steering.Gradients)
            : ModelGradient.Of(Model, out _)?.At(points, scheduler) ?? new(points.Count, Dimension);
}
