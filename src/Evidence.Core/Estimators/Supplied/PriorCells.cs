namespace Evidence.Estimators;

/// <summary>
/// Maps supplied values to normal coordinates. Some values stand for a whole cell of their coordinate: a discrete one,
/// and the end of a prior's map, such as the 1e-300 that holds half of Gamma(0.001, 0.001). The posterior follows the
/// prior within a cell, so each row gets a fixed random place in it.
/// </summary>
internal static class PriorCells
{
    /// <summary>An end with less of the prior than this is a bound, on which no draw should lie.</summary>
    private const double LeastEnd = 1e-6;

    /// <summary>The least probability whose complement is still below 1.</summary>
    private const double Epsilon = 1e-16;

    /// <summary>The values are those of the given rows, whose numbers fix their places.</summary>
    public static Points Locate(RandomKey key, Target target, Points values, int[] rows)
    {
        Points points = target.FromValues(values);
        foreach (Parameter parameter in target.Model.Prior.Parameters)
        {
            if (parameter.Prior.Family is not ScalarFamily { IsImproper: false } family)
                continue;
            for (int i = 0; i < rows.Length; i++)
            for (int copy = 0; copy < parameter.Copies; copy++)
            {
                double value = values[i][parameter.Slot.Offset + copy];
                int axis = parameter.Axis + copy;
                if (!(family.IsDiscrete || MayBeEnd(value)) || !HasPrior(parameter, points[i]))
                    continue;
                Prior prior = parameter.PriorAt(values.Values, i * values.Dimension);
                double uniform = key.Uniform((long)rows[i] * points.Dimension + axis);
                double? probability = family.IsDiscrete
                    ? InDiscreteCell(prior, value, points[i][axis], uniform)
                    : InEndCell(prior, value, uniform);
                if (probability is double place)
                    points.Row(i)[axis] = NormalQuantile.Of(Math.Clamp(place, Epsilon, 1 - Epsilon));
            }
        }
        return points;
    }

    /// <summary>A prior that depends on earlier parameters is asked for only where those are possible.</summary>
    private static bool HasPrior(Parameter parameter, ReadOnlySpan<double> point) =>
        double.IsFinite(Simd.Sum(point[..parameter.Axis]));

    /// <summary>The maps end at the smallest and largest sizes, and a fraction's just below 1.</summary>
    private static bool MayBeEnd(double value) =>
        value is (>= 0 and <= ScalarFamily.Smallest) or >= ScalarFamily.Largest or (>= 1 - Epsilon and <= 1);

    private static double? InDiscreteCell(Prior prior, double value, double middle, double uniform) =>
        double.IsFinite(middle)
            ? StandardNormal.Below(middle) + Math.Exp(prior.LogDensity(value)) * (uniform - 0.5)
            : null;

    /// <summary>A sampler with no such end writes 0 or 1 for the same cell.</summary>
    private static double? InEndCell(Prior prior, double value, double uniform)
    {
        bool isLow = value <= ScalarFamily.Smallest;
        double end = prior.FromNormal(isLow ? -StandardNormal.Farthest : StandardNormal.Farthest);
        bool isAtEnd = isLow
            ? end is > 0 and <= ScalarFamily.Smallest
            : MayBeEnd(end) && end <= value && (value <= 1 || end > 1);
        if (!isAtEnd)
            return null;
        double edge = prior.Scalar.ToNormal(prior, end);
        double mass = StandardNormal.Below(isLow ? edge : -edge);
        return mass < LeastEnd ? null
            : isLow ? mass * uniform
            : 1 - mass * uniform;
    }
}
