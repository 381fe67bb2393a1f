using System.Runtime.CompilerServices;

namespace Evidence.Numerics;

/// <summary>Lower triangular matrices, held as square arrays row after row.</summary>
internal static class Triangular
{
    /// <summary>A pivot below this fraction of its diagonal entry is rounding, so the matrix is singular.</summary>
    private const double LeastPivot = 1e-15;

    /// <summary>L with L Lᵀ = the matrix, read from its lower half; null unless it is positive definite.</summary>
    [MethodImpl(Simd.Hot)]
    public static double[]? Cholesky(ReadOnlySpan<double> matrix, int size)
    {
        double[] factor = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest =
                    matrix[row * size + column]
                    - Simd.Dot(factor.AsSpan(row * size, column), factor.AsSpan(column * size, column));
                if (column < row)
                    factor[row * size + column] = rest / factor[column * size + column];
                else if (rest > LeastPivot * matrix[row * size + row] && double.IsFinite(rest))
                    factor[row * size + row] = Math.Sqrt(rest);
                else
                    return null;
            }
        }
        return factor;
    }

    [MethodImpl(Simd.Hot)]
    public static double[] Invert(ReadOnlySpan<double> factor, int size)
    {
        double[] inverse = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            double reciprocal = 1 / factor[row * size + row];
            for (int earlier = 0; earlier < row; earlier++)
                Simd.AddScaled(
                    inverse.AsSpan(row * size, earlier + 1),
                    -reciprocal * factor[row * size + earlier],
                    inverse.AsSpan(earlier * size)
                );
            inverse[row * size + row] = reciprocal;
        }
        return inverse;
    }

    /// <summary>L Lᵀ, in full.</summary>
    [MethodImpl(Simd.Hot)]
    public static double[] Square(ReadOnlySpan<double> factor, int size)
    {
        double[] matrix = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
                matrix[row * size + column] = matrix[column * size + row] = Simd.Dot(
                    factor.Slice(row * size, column + 1),
                    factor[(column * size)..]
                );
        }
        return matrix;
    }

    /// <summary>result = L × vector.</summary>
    public static void Multiply(ReadOnlySpan<double> factor, ReadOnlySpan<double> vector, Span<double> result)
    {
        for (int row = vector.Length - 1; row >= 0; row--)
            result[row] = Simd.Dot(factor.Slice(row * vector.Length, row + 1), vector);
    }

    /// <summary>Solves L z = values − mean.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Whiten(
        ReadOnlySpan<double> factor,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> mean,
        Span<double> result
    )
    {
        for (int row = 0; row < values.Length; row++)
        {
            ReadOnlySpan<double> entries = factor.Slice(row * mean.Length, row + 1);
            result[row] = (values[row] - mean[row] - Simd.Dot(entries[..row], result)) / entries[row];
        }
    }
}
