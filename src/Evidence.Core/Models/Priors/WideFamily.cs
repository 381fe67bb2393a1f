using System.Runtime.CompilerServices;

namespace Evidence.Models;

/// <summary>The arguments of a <see cref="Prior"/> in each lane.</summary>
internal readonly record struct PriorLanes(Wide First, Wide Second, Wide Third)
{
    [MethodImpl(Simd.Hot)]
    public static PriorLanes Of(in Prior prior) => new(prior.First, prior.Second, prior.Third);

    /// <summary>One prior in each lane. Spare lanes repeat the last.</summary>
    [MethodImpl(Simd.Hot)]
    public static PriorLanes Of(ReadOnlySpan<Prior> priors)
    {
        int count = Math.Min(Wide.Count, priors.Length);
        Span<double> first = stackalloc double[count],
            second = stackalloc double[count],
            third = stackalloc double[count];
        for (int lane = 0; lane < count; lane++)
        {
            first[lane] = priors[lane].First;
            second[lane] = priors[lane].Second;
            third[lane] = priors[lane].Third;
        }
        return new(Wide.Load(first), Wide.Load(second), Wide.Load(third));
    }
}

/// <summary>A family whose maps need iteration, and so are worked out a vector at a time.</summary>
internal abstract class WideFamily : ScalarFamily
{
    /// <summary>
    /// Beyond this shape, rounding spoils a density's constant. A standardised form then takes this shape with the same
    /// mean, which is still within a ten-thousandth of a point.
    /// </summary>
    protected const double LargestExactShape = 1e8;

    public sealed override bool HasFixedSupport => true;

    public sealed override double FromNormal(in Prior prior, double normal) =>
        FromNormal(PriorLanes.Of(prior), (Wide)normal)[0];

    public sealed override double ToNormal(in Prior prior, double value)
    {
        double normal = 0;
        ToNormal(PriorLanes.Of(prior), value, new Span<double>(ref normal));
        return normal;
    }

    [MethodImpl(Simd.Hot)]
    public sealed override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        PriorLanes lanes = PriorLanes.Of(prior);
        for (int i = 0; i < normal.Length; i += Wide.Count)
            FromNormal(lanes, Wide.Load(normal[i..])).Store(values[i..normal.Length]);
    }

    public sealed override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        PriorLanes lanes = PriorLanes.Of(prior);
        for (int i = 0; i < values.Length; i += Wide.Count)
            ToNormal(lanes, Wide.Load(values[i..]), normal[i..Math.Min(i + Wide.Count, values.Length)]);
    }

    public abstract Wide FromNormal(in PriorLanes prior, Wide normal);

    /// <summary>The coordinates of the values in the first lanes.</summary>
    protected abstract void ToNormal(in PriorLanes prior, Wide values, Span<double> normal);

    [MethodImpl(Simd.Hot)]
    protected static Wide KeepPositive(Wide value) => Wide.Min(Wide.Max(value, Smallest), Largest);

    /// <summary>The logarithm, with −∞ for negative numbers too.</summary>
    [MethodImpl(Simd.Hot)]
    protected static Wide LogOfPositive(Wide value) => WideMath.Log(Wide.Max(value, 0));
}
