namespace Evidence.Models;

/// <summary>
/// A prior of one number: an increasing map from one normal variable. Its span forms map each element alone.
/// </summary>
internal abstract class ScalarFamily : PriorFamily
{
    /// <summary>Far tails are held inside these sizes, so that logarithms and reciprocals stay finite.</summary>
    public const double Smallest = 1e-300,
        Largest = 1e300;

    public sealed override bool IsVector => false;

    /// <summary>Whether the prior is flat between two bounds, on some natural scale.</summary>
    public virtual bool IsFlat => false;

    /// <summary>Whether the support is the same for all arguments.</summary>
    public virtual bool HasFixedSupport => false;

    public abstract double FromNormal(in Prior prior, double normal);

    public abstract double ToNormal(in Prior prior, double value);

    public abstract double LogDensity(in Prior prior, double value);

    /// <summary>The z with Φ(z) = Pr(X ≤ value). For a discrete prior, it is the top of that value's cell.</summary>
    public virtual double Edge(in Prior prior, double value) => ToNormal(prior, value);

    /// <summary>The same on nodes. Unless a family knows better, it is differentiated by differences.</summary>
    public virtual Node Edge(PriorNodes prior, Node value) =>
        new ScalarFunction(x => Edge(new Prior(this, x[0], x[1], x[2]), x[3])).Of(
            prior.First,
            prior.Second,
            prior.Third,
            value
        );

    /// <summary>
    /// For an improper prior, ln of its density over that of the proper stand-in which the map defines.
    /// </summary>
    public virtual double LogImproperFactor(in Prior prior, double normal) => 0;

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        for (int i = 0; i < normal.Length; i++)
            values[i] = FromNormal(prior, normal[i]);
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        for (int i = 0; i < values.Length; i++)
            normal[i] = ToNormal(prior, values[i]);
    }

    public sealed override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double total = 0;
        foreach (double value in values)
            total += LogDensity(prior, value);
        return total;
    }

    public sealed override PriorMap MapOf(PriorNodes prior) =>
        coordinate => [FromNormal(prior, coordinate(LawOf(prior)))];

    /// <summary>
    /// The map on nodes. Unless a family knows better, its arguments are differentiated by differences.
    /// </summary>
    public virtual Node FromNormal(PriorNodes prior, Node normal) =>
        prior.AreConstant
            ? MapOf(new Prior(this, prior.First.Factor, prior.Second.Factor, prior.Third.Factor)).Of(normal)
            : new ScalarFunction(x => FromNormal(new Prior(this, x[0], x[1], x[2]), x[3])).Of(
                prior.First,
                prior.Second,
                prior.Third,
                normal
            );

    /// <summary>
    /// The value at an unbounded variable whose density has its centre near 0 and a width near 1, and ln of that
    /// density. Unless a family has one that is cheaper, it is the normal coordinate.
    /// </summary>
    public virtual (Node Value, Node LogDensity) Standardised(PriorNodes prior, Node variable) =>
        (FromNormal(prior, variable), Special.NormalLogDensity(variable));

    /// <summary>For counts with no upper bound, their mean and sd, and ln of the probability of one.</summary>
    public virtual CountNodes? Counted(PriorNodes prior, Node count) => null;

    /// <summary>The location and scale of the value, its logarithm or its log odds, whichever is unbounded.</summary>
    public virtual LocationScale? LawOf(PriorNodes prior) => null;

    /// <inheritdoc cref="LogImproperFactor(in Prior, double)"/>
    public virtual Node LogImproperFactor(in Prior prior, Node normal)
    {
        Prior known = prior;
        return IsImproper ? new ScalarFunction(point => LogImproperFactor(known, point[0])).Of(normal) : 0;
    }

    /// <summary>
    /// The map of a known prior. It carries the normal density φ into the prior's, f, so its slope is φ/f.
    /// </summary>
    protected static ScalarFunction MapOf(Prior prior) =>
        new(prior.FromNormal, (normal, value) =>
            Node.Exp(
                Special.NormalLogDensity(normal)
                    + prior.Scalar.LogImproperFactor(prior, normal)
                    - new ScalarFunction(point => prior.LogDensity(point[0])).Of(value)
            )
        );

    /// <summary>
    /// The value between two bounds that has a coordinate: by Newton's method, and failing that bisection.
    /// </summary>
    protected static double Invert(Prior prior, double normal, double start, double low, double high)
    {
        const int MostSteps = 30;
        const double Tolerance = 1e-12; // In the coordinate, whose own rounding is not far below.
        double value = start;
        for (int step = 0; step < MostSteps && low < high; step++)
        {
            double reached = prior.ToNormal(value);
            if (Math.Abs(reached - normal) < Tolerance)
                return value;
            (low, high) = reached < normal ? (value, high) : (low, value);
            double next = value + (normal - reached) * prior.MapSlope(reached, value);
            value = next > low && next < high ? next : 0.5 * (low + high);
        }
        return Roots.Crossing(prior.ToNormal, normal, low, high);
    }

    protected static Node ExpKeptPositive(Node log) => Node.Exp(Node.Clamp(log, Math.Log(Smallest), Math.Log(Largest)));

    protected static double KeepPositive(double value) => Math.Clamp(value, Smallest, Largest);

    protected static double KeepFinite(double value) => Math.Clamp(value, -Largest, Largest);

    /// <summary>The logarithm, with −∞ for negative numbers too.</summary>
    protected static double LogOfPositive(double value) => Math.Log(Math.Max(value, 0));
}
