namespace Evidence.Optimisation;

/// <summary>The falls of a function from a centre, one step each way.</summary>
internal readonly record struct Falls(double Ahead, double Behind)
{
    /// <summary>−½ sᵀHs for the step s, to second order.</summary>
    public double Mean => (Ahead + Behind) / 2;

    /// <summary>The gradient times the step.</summary>
    public double Derivative => (Behind - Ahead) / 2;
}

/// <summary>Central differences of a function about a point, along any directions.</summary>
/// <param name="Function">The function, on a batch of points.</param>
/// <param name="Centre">The point.</param>
/// <param name="Value">The function there.</param>
internal sealed record Hessian(Func<Points, double[]> Function, double[] Centre, double Value)
{
    /// <summary>The calls for the falls along this many directions and along their pairs.</summary>
    public static long Calls(int directions) => (long)directions * (directions + 1);

    public Falls[] Along(Points steps)
    {
        Points points = new(2 * steps.Count, steps.Dimension);
        for (int i = 0; i < points.Count; i++)
        {
            Centre.CopyTo(points.Row(i));
            Simd.AddScaled(points.Row(i), i % 2 == 0 ? 1 : -1, steps[i / 2]);
        }
        return [.. Function(points).Chunk(2).Select(sides => new Falls(Value - sides[0], Value - sides[1]))];
    }

    /// <summary>
    /// Minus the second derivatives, with the steps as units, row after row. From the falls f, the diagonal is 2f(sᵢ)
    /// and the rest f(sᵢ + sⱼ) − f(sᵢ) − f(sⱼ).
    /// </summary>
    /// <param name="steps">The steps.</param>
    /// <param name="falls">The fall along each.</param>
    /// <param name="fallOf">How the two sides make one fall, where it is not their mean.</param>
    public double[] Negative(Points steps, double[] falls, Converter<Falls, double>? fallOf = null)
    {
        int size = steps.Count;
        Points sums = new(size * (size - 1) / 2, steps.Dimension);
        for (int row = 0, pair = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++, pair++)
            {
                steps[row].CopyTo(sums.Row(pair));
                Simd.AddScaled(sums.Row(pair), 1, steps[column]);
            }
        }
        double[] pairFalls = Array.ConvertAll(Along(sums), fallOf ?? (sides => sides.Mean));

        double[] matrix = Diagonal(falls);
        for (int row = 0, pair = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++, pair++)
            {
                matrix[row * size + column] = pairFalls[pair] - falls[row] - falls[column];
                matrix[column * size + row] = matrix[row * size + column];
            }
        }
        return matrix;
    }

    /// <summary>The same with the mixed derivatives left at zero, which takes no more calls.</summary>
    public static double[] Diagonal(double[] falls)
    {
        double[] matrix = new double[falls.Length * falls.Length];
        for (int row = 0; row < falls.Length; row++)
            matrix[row * falls.Length + row] = 2 * falls[row];
        return matrix;
    }
}
