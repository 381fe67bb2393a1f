namespace Evidence.Models;

/// <summary>
/// A kind of prior. The arguments travel in the <see cref="Prior"/>, so most families are singletons.
/// </summary>
internal abstract class PriorFamily
{
    /// <summary>How many values a draw has.</summary>
    public virtual int Length => 1;

    /// <summary>How many normal variables a draw takes.</summary>
    public virtual int Dimension => Length;

    public virtual bool IsDiscrete => false;

    /// <summary>Whether single values have a probability.</summary>
    public virtual bool HasAtoms => IsDiscrete;

    public virtual bool IsImproper => false;

    /// <summary>Whether its map is only a stand-in, whose density the target divides out.</summary>
    public virtual bool IsStandIn => IsImproper;

    /// <summary>Whether one draw is a vector, whose values are named by their places.</summary>
    public virtual bool IsVector => true;

    /// <summary>Whether the values bound each other, so that their support is neither a box nor a simplex.</summary>
    public virtual bool HasInnerBounds => false;

    /// <summary>The scalar priors that it truncates, orders, mixes or gathers.</summary>
    protected virtual Prior[] Parts => [];

    public abstract string Describe(in Prior prior);

    /// <summary>This family, and those within it at any depth.</summary>
    public List<PriorFamily> WithParts()
    {
        List<PriorFamily> all = [this];
        foreach (Prior part in Parts)
            all.AddRange(part.Family.WithParts());
        return all;
    }

    /// <summary>The same prior, prepared for a parameter that has it at every point.</summary>
    public virtual Prior ForManyDraws(in Prior prior) => prior;

    /// <summary>The circle on which the values lie, if they do.</summary>
    public virtual Circle? CircleOf(in Prior prior) => null;

    public abstract void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values);

    /// <summary>Gives a coordinate that is not finite for values outside the support.</summary>
    public abstract void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal);

    /// <summary>
    /// The density of the first <see cref="Dimension"/> values, or the probability of a discrete one.
    /// </summary>
    public abstract double LogDensity(in Prior prior, ReadOnlySpan<double> values);

    /// <summary>
    /// The map on the nodes of a graph. Unless a family knows better, it is differentiated by differences.
    /// </summary>
    public virtual PriorMap MapOf(PriorNodes prior)
    {
        VectorFunction map = new(Length, normal =>
        {
            double[] values = new double[Length];
            FromNormal(new(this), normal, values);
            return values;
        });
        return coordinate => GraphBuilder.Call(map, [.. Enumerable.Range(0, Dimension).Select(_ => coordinate(null))]);
    }

    protected static string Call(string name, params double[] arguments) =>
        $"{name}({string.Join(", ", arguments.Select(argument => Format.Number(argument, "G15")))})";
}

/// <summary>A family of vectors that maps many at once faster than one by one.</summary>
internal interface IBatchFamily
{
    Points FromNormal(Points normal);
}
