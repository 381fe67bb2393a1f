using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence;

/// <summary>
/// A covariance for <see cref="Evidence.LogDensity"/>, which is factorised when first used and not again. Make it
/// outside the likelihood if it is known, or else once in each call. It is immutable, and may be shared between
/// threads.
/// </summary>
public sealed class CovarianceMatrix
{
    /// <summary>Scratch space of more numbers than this is taken from the heap.</summary>
    internal const int LongestOnStack = 1024;

    /// <summary>An eigenvalue that is negative by less than this fraction of the largest is a rounded zero.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Rows of the eigenvectors that share each load of the residuals.</summary>
    private const int PanelRows = 4;

    /// <summary>Variances share one logarithm until their product is this far from 1, well short of overflow.</summary>
    private const double LargestProduct = 1e20;

    private readonly Lazy<(double[] Lower, double LogRootDeterminant)> factor;
    private readonly Lazy<SymmetricEigen> eigen;

    private CovarianceMatrix(double[] entries, int size)
    {
        (Entries, Size) = (entries, size);
        factor = new(Factorise);
        eigen = new(Decompose);
    }

    internal int Size { get; }

    /// <summary>Row after row.</summary>
    internal double[] Entries { get; }

    internal (double[] Lower, double LogRootDeterminant) Factor => factor.Value;

    internal SymmetricEigen Eigen => eigen.Value;

    /// <summary>From a symmetric matrix, which is copied.</summary>
    public static CovarianceMatrix Of(double[,] entries) =>
        entries.GetLength(0) == entries.GetLength(1)
            ? Of(entries.GetLength(0), (row, column) => entries[row, column])
            : throw new EvidenceException(
                $"A covariance must be square, but is {entries.GetLength(0)} by {entries.GetLength(1)}."
            );

    /// <summary>From a function of the row and the column, counted from 0, such as a kernel.</summary>
    public static CovarianceMatrix Of(int size, Func<int, int, double> entry)
    {
        if (size < 1)
            throw new EvidenceException($"The size of a covariance must be at least 1, but is {size}.");
        double[] entries = new double[checked(size * size)];
        for (int row = 0; row < size; row++)
        for (int column = 0; column < size; column++)
            entries[row * size + column] = entry(row, column);
        return Checked(entries, size);
    }

    /// <summary>From standard deviations, and correlations laid out as in <see cref="Prior.Lkj"/>.</summary>
    public static CovarianceMatrix Of(ReadOnlySpan<double> sds, ReadOnlySpan<double> correlations)
    {
        int size = sds.Length;
        if (size == 0 || correlations.Length != size * (size - 1) / 2)
            throw new EvidenceException(
                $"A covariance with {size} sds needs {size * (size - 1) / 2} correlations, not {correlations.Length}."
            );
        double[] entries = new double[size * size];
        for (int row = 0, next = 0; row < size; row++)
        {
            if (!(sds[row] > 0))
                throw new EvidenceException(
                    $"The sds of a covariance must be positive, but one is {Format.Number(sds[row])}."
                );
            for (int column = 0; column < row; column++)
                entries[row * size + column] = entries[column * size + row] =
                    sds[row] * sds[column] * correlations[next++];
            entries[row * size + row] = sds[row] * sds[row];
        }
        return Checked(entries, size);
    }

    /// <summary>Every covariance is made here, so that the tracer needs one rule.</summary>
    internal static CovarianceMatrix Checked(double[] entries, int size)
    {
        if (Array.FindIndex(entries, entry => !double.IsFinite(entry)) is >= 0 and int place)
            throw new EvidenceException(
                $"A covariance must be finite, but [{place / size}, {place % size}] is {Format.Number(entries[place])}."
            );
        MultivariateNormalFamily.RequireSymmetric(entries, size, nameof(CovarianceMatrix));
        return new(entries, size);
    }

    [MethodImpl(Simd.Hot)]
    internal double LogDensity(ReadOnlySpan<double> values, ReadOnlySpan<double> mean)
    {
        RequireSize(values.Length);
        (double[] lower, double logRootDeterminant) = Factor;
        Span<double> whitened = Size <= LongestOnStack ? stackalloc double[Size] : new double[Size];
        Triangular.Whiten(lower, values, mean, whitened);
        return StandardNormal.LogDensity(whitened) - logRootDeterminant;
    }

    /// <summary>Along each eigenvector the residual is independent, of variance amplitude² λ + noise².</summary>
    [MethodImpl(Simd.Hot)]
    internal double LogDensity(ReadOnlySpan<double> values, ReadOnlySpan<double> mean, double amplitude, double noise)
    {
        RequireSize(values.Length);
        (double[] eigenvalues, Points eigenvectors) = Eigen;
        Span<double> scratch = 2 * Size <= LongestOnStack ? stackalloc double[2 * Size] : new double[2 * Size],
            residuals = scratch[..Size],
            along = scratch[Size..];
        values.CopyTo(residuals);
        Simd.AddScaled(residuals, -1, mean);
        Project(eigenvectors, residuals, along);

        double squares = 0,
            product = 1,
            logDeterminant = 0;
        for (int i = 0; i < Size; i++)
        {
            double variance = amplitude * amplitude * eigenvalues[i] + noise * noise;
            squares += along[i] * along[i] / variance;
            product *= variance;
            if (product is > LargestProduct or < 1 / LargestProduct)
                (logDeterminant, product) = (logDeterminant + Math.Log(product), 1);
        }
        return -0.5 * (squares + logDeterminant + Math.Log(product)) - Size * StandardNormal.LogConstant;
    }

    /// <summary>The product of each row with a vector.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Project(Points rows, ReadOnlySpan<double> vector, Span<double> products)
    {
        ReadOnlySpan<Vector<double>> lanes = Lanes(vector);
        int row = 0,
            done = lanes.Length * Simd.Width;
        for (; row + PanelRows <= rows.Count; row += PanelRows)
        {
            ReadOnlySpan<Vector<double>> first = Lanes(rows[row])[..lanes.Length],
                second = Lanes(rows[row + 1])[..lanes.Length],
                third = Lanes(rows[row + 2])[..lanes.Length],
                fourth = Lanes(rows[row + 3])[..lanes.Length];
            Vector<double> firstSum = default,
                secondSum = default,
                thirdSum = default,
                fourthSum = default;
            for (int i = 0; i < lanes.Length; i++)
            {
                firstSum = Vector.MultiplyAddEstimate(first[i], lanes[i], firstSum);
                secondSum = Vector.MultiplyAddEstimate(second[i], lanes[i], secondSum);
                thirdSum = Vector.MultiplyAddEstimate(third[i], lanes[i], thirdSum);
                fourthSum = Vector.MultiplyAddEstimate(fourth[i], lanes[i], fourthSum);
            }
            products[row] = Vector.Sum(firstSum);
            products[row + 1] = Vector.Sum(secondSum);
            products[row + 2] = Vector.Sum(thirdSum);
            products[row + 3] = Vector.Sum(fourthSum);
            for (int column = done; column < vector.Length; column++)
            for (int within = row; within < row + PanelRows; within++)
                products[within] += rows[within][column] * vector[column];
        }
        for (; row < rows.Count; row++)
            products[row] = Simd.Dot(rows[row], vector);
    }

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    private void RequireSize(int length)
    {
        if (length != Size)
            throw new EvidenceException(
                $"LogDensity.MultivariateNormal: there are {length} values, but the covariance is {Size} by {Size}."
            );
    }

    private (double[], double) Factorise()
    {
        double[] lower = Triangular.Cholesky(Entries, Size)
            ?? throw new EvidenceException("LogDensity.MultivariateNormal: the covariance must be positive definite.");
        return (lower, Enumerable.Range(0, Size).Sum(i => Math.Log(lower[i * Size + i])));
    }

    private SymmetricEigen Decompose()
    {
        SymmetricEigen found = SymmetricEigen.Of(new Points(Size, Size, Entries));
        return found.Values.Min() >= -Rounding * found.Values.Max()
            ? found with
            {
                Values = Array.ConvertAll(found.Values, value => Math.Max(value, 0)),
            }
            : throw new EvidenceException(
                "LogDensity.MultivariateNormal: the covariance has a negative eigenvalue, "
                    + $"{Format.Number(found.Values.Min())}."
            );
    }
}
