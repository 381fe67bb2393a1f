namespace Evidence;

public sealed partial class Model
{
    /// <summary>
    /// Restricts the joint prior to where a condition holds, and scales it up to total 1 again. The prior mass there is
    /// measured, and its error is part of the standard error. The likelihood is not called elsewhere.
    /// </summary>
    /// <param name="holds">It is called from several threads at once. With several constraints, all must hold.</param>
    public Model Constraint(Func<Point, bool> holds)
    {
        ArgumentNullException.ThrowIfNull(holds);
        Func<Point, bool> all = Parts.Constraint is { } earlier ? point => earlier(point) && holds(point) : holds;
        return new(
            Capturing(holds).Parts with
            {
                Constraint = all,
                Likelihood = Parts.Likelihood is { } likelihood ? likelihood with { Constraint = all } : null,
            }
        );
    }

    /// <summary>
    /// The same priors with a likelihood of 1 where the constraint holds, so that Z is its prior mass.
    /// </summary>
    internal Model ConstraintAlone() =>
        new Model(new ModelParts(Name, Prior) { Constraint = Parts.Constraint }).LogLikelihood(_ => 0);
}
