using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>Products of up to two variables at some points, as columns for weighted least squares.</summary>
internal static class Monomials
{
    /// <summary>The constant, and then xᵢxⱼ for each j ≤ i.</summary>
    [MethodImpl(Simd.Hot)]
    public static double[][] Even(double[][] variables)
    {
        int count = variables[0].Length;
        double[][] columns = new double[1 + variables.Length * (variables.Length + 1) / 2][];
        columns[0] = Arrays.Filled(count, 1);
        for (int i = 0, next = 1; i < variables.Length; i++)
        {
            for (int j = 0; j <= i; j++)
                columns[next++] = Product(variables[i], variables[j]);
        }
        return columns;
    }

    /// <summary>The same, followed by the variables themselves.</summary>
    public static double[][] All(double[][] variables) => [.. Even(variables), .. variables];

    [MethodImpl(Simd.Hot)]
    public static double[] Product(double[] left, double[] right)
    {
        double[] product = new double[left.Length];
        for (int i = 0; i < product.Length; i++)
            product[i] = left[i] * right[i];
        return product;
    }

    /// <summary>For each response, its coefficients on the columns; null if the columns are dependent.</summary>
    [MethodImpl(Simd.Hot)]
    public static double[][]? Regress(double[][] responses, double[][] columns, double[] weights)
    {
        int size = columns.Length;
        double[][] weighted = Array.ConvertAll(columns, column => Product(column, weights));
        double[] gram = new double[size * size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
                gram[row * size + column] = gram[column * size + row] = Simd.Dot(weighted[row], columns[column]);
        }
        if (Triangular.Cholesky(gram, size) is not { } factor)
            return null;

        // The solution is L⁻ᵀ L⁻¹ Xᵀ W y.
        double[] inverse = Triangular.Invert(factor, size);
        double[][] coefficients = new double[responses.Length][];
        for (int response = 0; response < responses.Length; response++)
        {
            double[] moments = new double[size];
            coefficients[response] = new double[size];
            for (int row = 0; row < size; row++)
            {
                moments[row] = Simd.Dot(weighted[row], responses[response]);
                ReadOnlySpan<double> cells = inverse.AsSpan(row * size, size);
                Simd.AddScaled(coefficients[response], Simd.Dot(cells, moments), cells);
            }
        }
        return coefficients;
    }

    /// <summary>Σ coefficient × column.</summary>
    public static double[] Combine(double[][] columns, ReadOnlySpan<double> coefficients)
    {
        double[] sum = new double[columns[0].Length];
        for (int i = 0; i < columns.Length; i++)
            Simd.AddScaled(sum, coefficients[i], columns[i]);
        return sum;
    }
}
