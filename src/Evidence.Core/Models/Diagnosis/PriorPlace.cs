namespace Evidence.Models;

/// <summary>How far out in the prior a point lies, by the value that is farthest.</summary>
/// <param name="Normal">The point's normal coordinates. Those that cannot be told are not finite.</param>
/// <param name="Name">The name of that value.</param>
/// <param name="Value">The value.</param>
/// <param name="Distance">The size of its normal coordinate.</param>
internal sealed record PriorPlace(double[] Normal, string Name, double Value, double Distance)
{
    /// <summary>Null if no coordinate can be told.</summary>
    public static PriorPlace? Of(JointPrior prior, double[] values)
    {
        if (values.Length != prior.Layout.Length || Coordinates(prior, values) is not { Length: > 0 } normal)
            return null;
        double[] sizes = Array.ConvertAll(normal, each => double.IsFinite(each) ? Math.Abs(each) : -1);
        int axis = Array.IndexOf(sizes, sizes.Max());
        return sizes[axis] < 0 ? null : new(normal, prior.NameOfAxis(axis), values[prior.PlaceOf(axis)], sizes[axis]);
    }

    public override string ToString() =>
        $"The point is farthest out in \"{Name}\", with {Format.Percent(StandardNormal.Below(-Distance), "G2")} "
        + $"of the prior beyond it, as at {Format.Fixed(Distance, 1)} sd of a normal.";

    /// <summary>
    /// A value that has rounded to a bound is taken at the next double within it. Much of a vague prior may round so.
    /// </summary>
    private static double[]? Coordinates(JointPrior prior, double[] values)
    {
        Points point = new(1, values.Length, [.. values]);
        try
        {
            for (int last = -1, axis; ; last = axis)
            {
                double[] normal = prior.ToNormal(point).Values;
                if ((axis = Array.FindIndex(normal, double.IsInfinity)) <= last)
                    return normal;
                ref double value = ref point.Values[prior.PlaceOf(axis)];
                value = normal[axis] < 0 ? Math.BitIncrement(value) : Math.BitDecrement(value);
            }
        }
        catch (EvidenceException)
        {
            // A prior that depends on the moved value may refuse it.
            return null;
        }
    }
}
