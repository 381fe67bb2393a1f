using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// A normal density fitted as a chain of regressions, each axis on those before it. An axis that needs only a few of
/// them keeps only those, which in many dimensions saves most of the noise of a full covariance.
/// </summary>
/// <param name="Shape">The density, widened to the spread that new points will have about it.</param>
/// <param name="LogRootDeterminant">ln det L before that.</param>
/// <param name="Optimism">The in-sample bias of its mean log density, as in AICc (Hurvich and Tsai 1989).</param>
internal sealed record NormalFit(Ellipsoid Shape, double LogRootDeterminant, double Optimism)
{
    /// <summary>Bounds the cost of selection. An axis that needs more keeps its full regression.</summary>
    private const int MostPredictors = 10;

    /// <summary>Earlier axes have too few predictors for selection to save much.</summary>
    private const int FirstSparseAxis = 3;

    /// <summary>
    /// The most log-likelihood that dropping may lose per predictor, where chance alone loses 0.5. Many weak
    /// predictors can add up to one long direction.
    /// </summary>
    private const double ChanceLoss = 0.8;

    /// <summary>Caps the predictive widening of a very small sample, relative to an axis's variance.</summary>
    private const double MostExtraVariance = 2.0;

    /// <summary>A predictor with less of its variance left is collinear with those chosen.</summary>
    private const double CollinearVariance = 1e-12;

    /// <summary>A residual variance below this fraction of the whole is rounding error.</summary>
    private const double RoundingVariance = 1e-13;

    /// <summary>Effective sizes are rough, and a fit picked from several is more optimistic than AICc says.</summary>
    public const double PenaltyInflation = 1.5;

    [MethodImpl(Simd.Hot)]
    public static NormalFit Of(Ellipsoid full, double effectiveSize)
    {
        int size = full.Dimension;
        double[] covariance = full.Covariance();
        double[] inverse = full.Inverse.ToArray();
        double[] row = new double[size];
        double optimism = 0;
        double logRootDeterminant = 0;
        for (int axis = 0; axis < size; axis++)
        {
            double penalty = PenaltyInflation * (axis + 2) / Math.Max(effectiveSize - axis - 3, 1);
            double? sparsePenalty =
                axis >= FirstSparseAxis
                    ? SelectForward(covariance, size, axis, PenaltyInflation / effectiveSize, row)
                    : null;
            if (sparsePenalty is double sparse && sparse < penalty)
            {
                double lostLogDensity = Math.Log(inverse[axis * size + axis] / row[axis]);
                if (lostLogDensity < ChanceLoss * axis / effectiveSize)
                {
                    row.AsSpan(0, axis + 1).CopyTo(inverse.AsSpan(axis * size));
                    penalty = sparse;
                }
            }
            optimism += penalty;
            logRootDeterminant -= Math.Log(inverse[axis * size + axis]);
            foreach (ref double entry in inverse.AsSpan(axis * size, axis + 1))
                entry /= Math.Sqrt(1 + Math.Min(2 * penalty / PenaltyInflation, MostExtraVariance));
        }
        return new(new(full.Mean.ToArray(), Triangular.Invert(inverse, size)), logRootDeterminant, optimism);
    }

    /// <summary>
    /// Forward selection. Fills the axis's row of L⁻¹, and returns the penalty of its coefficients, or null if rounding
    /// has won.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double? SelectForward(double[] covariance, int size, int axis, double unitPenalty, Span<double> row)
    {
        // Each chosen predictor adds a column of a Cholesky factor, over the predictors and the axis itself.
        int length = axis + 1;
        int count = 0;
        double penalty = unitPenalty * (1 + Math.Log(axis));
        double[] columns = new double[MostPredictors * length];
        double[] partialCovariances = covariance.AsSpan(axis * size, length).ToArray();
        double[] residualVariances = new double[length];
        for (int i = 0; i < length; i++)
            residualVariances[i] = covariance[i * size + i];
        Span<int> chosen = stackalloc int[MostPredictors];
        for (; count < MostPredictors; count++)
        {
            int? strongest = null;
            double explained = 0;
            for (int i = 0; i < axis; i++)
            {
                double gain = partialCovariances[i] * partialCovariances[i] / residualVariances[i];
                if (residualVariances[i] > CollinearVariance * covariance[i * size + i] && gain > explained)
                {
                    strongest = i;
                    explained = gain;
                }
            }
            if (strongest is not int best)
                break;
            double logDensityGain = -0.5 * Math.Log(1 - explained / residualVariances[axis]);
            if (!(logDensityGain > penalty))
                break;

            Span<double> column = columns.AsSpan(count * length, length);
            double scale = 1 / Math.Sqrt(residualVariances[best]);
            Simd.AddScaled(column, scale, covariance.AsSpan(best * size));
            for (int earlier = 0; earlier < count; earlier++)
                Simd.AddScaled(column, -scale * columns[earlier * length + best], columns.AsSpan(earlier * length));
            Simd.AddScaled(partialCovariances, -column[axis], column);
            for (int i = 0; i < length; i++)
                residualVariances[i] -= column[i] * column[i];
            chosen[count] = best;
        }

        row.Clear();
        row[axis] = 1 / Math.Sqrt(residualVariances[axis]);
        for (int step = count - 1; step >= 0; step--)
            row[chosen[step]] =
                -Simd.Dot(columns.AsSpan(step * length, length), row) / columns[step * length + chosen[step]];
        return residualVariances[axis] > RoundingVariance * covariance[axis * size + axis]
            ? 2 * unitPenalty + count * penalty
            : null;
    }
}
