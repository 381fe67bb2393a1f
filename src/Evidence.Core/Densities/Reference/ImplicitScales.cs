namespace Evidence.Densities;

/// <summary>Finds each <see cref="ImplicitScale"/> of a model from draws and their scores.</summary>
internal static class ImplicitScales
{
    /// <summary>The identity below is exact, but rounding in a sum whose terms cancel may spoil this much.</summary>
    private const double LeastCorrelation = 0.999;

    /// <summary>
    /// The scale of each axis that has one. They show in ∂ ln ℓ/∂h = k Σ xᵢ ∂ ln ℓ/∂xᵢ at every draw.
    /// </summary>
    public static Dictionary<int, ImplicitScale> Find(JointPrior prior, ScoredPoints sample)
    {
        Dictionary<int, ImplicitScale> scales = [];
        if (!prior.Parameters.Any(IsZeroMeanVector))
            return scales;

        Points gradients = sample.Residuals();
        List<(ImplicitScale Scale, double[] Derivatives)> earlier = [];
        foreach (Parameter parameter in prior.Parameters.Where(each => each.HasOwnScalarPrior))
        {
            ImplicitScale? scale = IsZeroMeanVector(parameter)
                ? Match(earlier, RadialDerivatives(parameter, sample.Points, gradients))
                : null;
            for (int axis = parameter.Axis; axis < parameter.Axis + parameter.Dimension; axis++)
            {
                if (scale is null)
                    earlier.Add(
                        Candidate(
                            prior.PlaceOf(axis),
                            parameter.Prior,
                            sample.Points.Column(axis),
                            gradients.Column(axis)
                        )
                    );
                else
                    scales[axis] = scale;
            }
        }
        return scales;
    }

    private static bool IsZeroMeanVector(Parameter parameter) =>
        parameter is { Dependent: null, Copies: > 1, Prior: { Family: NormalFamily, First: 0 } };

    /// <summary>Σ xᵢ ∂ ln ℓ/∂xᵢ over a vector's elements, at each draw.</summary>
    private static double[] RadialDerivatives(Parameter vector, Points points, Points gradients)
    {
        Range axes = vector.Axis..(vector.Axis + vector.Dimension);
        return [.. Enumerable.Range(0, points.Count).Select(i => Simd.Dot(points[i][axes], gradients[i][axes]))];
    }

    /// <summary>A value as a scale, with ∂ ln ℓ/∂h at each draw.</summary>
    private static (ImplicitScale, double[]) Candidate(int place, Prior prior, double[] normals, double[] gradients)
    {
        bool isPositive = prior.IsPositive;
        double Derivative(double normal, double gradient)
        {
            double value = prior.FromNormal(normal);
            return gradient / prior.MapSlope(normal, value) * (isPositive ? value : 1);
        }
        return (new(place, isPositive, Power: 1), [.. normals.Zip(gradients, Derivative)]);
    }

    /// <summary>
    /// The candidate whose derivatives are in proportion to the radial ones, with the factor as its power.
    /// </summary>
    private static ImplicitScale? Match(List<(ImplicitScale Scale, double[] Derivatives)> candidates, double[] radial)
    {
        double squares = Simd.Dot(radial, radial);
        foreach ((ImplicitScale scale, double[] derivatives) in candidates)
        {
            double product = Simd.Dot(derivatives, radial);
            if (Math.Abs(product) > LeastCorrelation * Math.Sqrt(squares * Simd.Dot(derivatives, derivatives)))
                return scale with { Power = product / squares };
        }
        return null;
    }
}
