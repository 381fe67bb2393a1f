using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>
/// A declared parameter: a number of independent copies of one prior, which may depend on earlier parameters.
/// </summary>
/// <param name="Slot">Where its values lie.</param>
/// <param name="Axis">Its first normal coordinate.</param>
/// <param name="Copies">How many draws of the prior it holds.</param>
/// <param name="Prior">The prior; for a dependent one, what it was at a central point.</param>
/// <param name="Dependent">The prior as a function, or null.</param>
/// <param name="Earlier">The parameters which that function may read.</param>
internal sealed record Parameter(
    Slot Slot,
    int Axis,
    int Copies,
    Prior Prior,
    Func<Point, Prior>? Dependent,
    Layout Earlier
)
{
    public string Name => Slot.Name;

    /// <summary>
    /// Where <see cref="Dependent"/> gathers a prior for each element, the function that gives those.
    /// </summary>
    public Func<Point, int, Prior>? Elements { get; init; }

    /// <summary>Where each element's prior depends on the elements before it, the function that gives those.</summary>
    public ElementPrior? Sequence { get; init; }

    /// <summary>The places of its values in a point.</summary>
    public IEnumerable<int> Places => Enumerable.Range(Slot.Offset, Slot.Length);

    public int Dimension => Copies * Prior.Family.Dimension;

    /// <summary>Whether its value is a constant, or a function of the parameters before it.</summary>
    public bool IsFixed => Prior.Family is FixedFamily;

    /// <summary>Whether each value has one proper, continuous prior, which depends on no other parameter.</summary>
    public bool HasOwnScalarPrior =>
        Dependent is null && Prior.Family is ScalarFamily { IsDiscrete: false, IsImproper: false };

    /// <summary>The prior at the point whose values begin at <paramref name="start"/>.</summary>
    public Prior PriorAt(double[] values, int start)
    {
        if (Dependent is null)
            return Prior;
        Point earlier = new(Earlier, values, start);
        Prior prior = OrderedFamily.Sized(Call(Name, Dependent, earlier), Slot.Length);
        PriorFamily family = prior.Family;
        return
            ReferenceEquals(family, Prior.Family)
            || (
                family.Length == Prior.Family.Length && family.Dimension == Prior.Family.Dimension && !family.IsImproper
            )
            ? prior
            : throw new EvidenceException(
                $"The prior of \"{Name}\" must keep its length and be proper, but is {prior} at {earlier}."
            );
    }

    /// <summary>The coordinates of values that are as many draws of a prior as they have room for.</summary>
    public static void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        PriorFamily family = prior.Family;
        (int axes, int length) =
            family is ScalarFamily ? (normal.Length, values.Length) : (family.Dimension, family.Length);
        for (int copy = 0; copy * axes < normal.Length; copy++)
            family.ToNormal(prior, values.Slice(copy * length, length), normal.Slice(copy * axes, axes));
    }

    /// <summary>ln of the density of the same.</summary>
    public static double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double total = 0;
        for (int start = 0, length = prior.Family.Length; start < values.Length; start += length)
            total += prior.Family.LogDensity(prior, values.Slice(start, length));
        return total;
    }

    public static Prior Call(string name, Func<Point, Prior> dependent, Point earlier)
    {
        try
        {
            return dependent(earlier);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Failure(name, earlier, error);
        }
    }

    /// <summary>The prior of each element, at the point whose values begin at <paramref name="start"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void ElementsAt(double[] values, int start, Span<Prior> priors)
    {
        Point earlier = new(Earlier, values, start);
        try
        {
            for (int i = 0; i < priors.Length; i++)
            {
                priors[i] = Elements!(earlier, i);
                ElementsFamily.Require(priors[i]);
            }
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Failure(Name, earlier, error);
        }
    }

    private static EvidenceException Failure(string name, Point earlier, Exception error) =>
        new(
            $"The prior of \"{name}\" failed: {error.Message}"
                + (earlier.Count == 0 ? "" : $"\nThe point was {earlier.Abridged()}."),
            error
        );
}
