namespace Evidence.Models;

/// <summary>mean + L z, with L the Cholesky factor of the covariance.</summary>
internal sealed class MultivariateNormalFamily : PriorFamily, IBatchFamily
{
    /// <summary>Correlations that differ by less than this across the diagonal differ by rounding.</summary>
    private const double MostAsymmetry = 1e-8;

    private readonly double[] mean,
        factor;
    private readonly Lazy<MatrixProduct> product;
    private readonly Lazy<LaneProgram> map;

    public MultivariateNormalFamily(double[] mean, double[,] covariance)
    {
        foreach (double value in mean)
            Require.Finite(value, "each mean", "MultivariateNormal");
        this.mean = [.. mean];
        factor = Factor(covariance, mean.Length, "Prior.MultivariateNormal");
        product = new(() => new(factor, Length));
        map = new(CompileMap);
    }

    public override int Length => mean.Length;

    /// <summary>The map that gives each element's law; null for a long vector.</summary>
    public PriorMap? ByElements =>
        Length > NormalVectorNodes.LargestByElements ? null : NormalVectorNodes.ByElements([.. mean], [.. factor]);

    /// <summary>The Cholesky factor of a user's covariance matrix, which is checked.</summary>
    public static double[] Factor(double[,] covariance, int size, string caller)
    {
        if (size == 0 || covariance.GetLength(0) != size || covariance.GetLength(1) != size)
            throw new EvidenceException(
                $"{caller}: the mean has {size} values, "
                    + $"but the covariance is {covariance.GetLength(0)} by {covariance.GetLength(1)}."
            );
        double[] cells = new double[size * size];
        Buffer.BlockCopy(covariance, 0, cells, 0, sizeof(double) * cells.Length);
        RequireSymmetric(cells, size, caller);
        return Triangular.Cholesky(cells, size)
            ?? throw new EvidenceException($"{caller}: the covariance must be positive definite.");
    }

    public static void RequireSymmetric(double[] covariance, int size, string caller)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++)
            {
                if (
                    Math.Abs(covariance[row * size + column] - covariance[column * size + row])
                    > MostAsymmetry * Math.Sqrt(covariance[row * size + row] * covariance[column * size + column])
                )
                    throw new EvidenceException(
                        $"{caller}: the covariance must be symmetric, but [{row}, {column}] differs from [{column}, "
                            + $"{row}]."
                    );
            }
        }
    }

    public override string Describe(in Prior prior) =>
        $"MultivariateNormal({Call("mean", mean)}, {Call("Cholesky factor", factor)})";

    /// <summary>The prior of the next value, given the normal coordinates of those before it.</summary>
    public Prior Conditional(ReadOnlySpan<double> earlier)
    {
        int next = earlier.Length;
        return Prior.Normal(mean[next] + Simd.Dot(earlier, factor.AsSpan(next * Length)), factor[next * Length + next]);
    }

    /// <summary>The values of many vectors, which share each pass through the factor.</summary>
    public Points FromNormal(Points normal) => map.Value.Run(normal, null, SerialScheduler.Instance);

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        Triangular.Multiply(factor, normal, values);
        Simd.AddScaled(values, 1, mean);
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal) =>
        Triangular.Whiten(factor, values, mean, normal);

    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double[] normal = new double[Length];
        Triangular.Whiten(factor, values, mean, normal);
        double total = StandardNormal.LogDensity(normal);
        for (int i = 0; i < Length; i++)
            total -= Math.Log(factor[i * Length + i]);
        return total;
    }

    public override PriorMap MapOf(PriorNodes prior) =>
        NormalVectorNodes.MapOf(Array.ConvertAll(mean, value => (Node)value), 1, product.Value);

    private LaneProgram CompileMap()
    {
        GraphBuilder graph = new();
        return LaneCompiler.Compile(graph, MapOf(default)(_ => graph.Input()));
    }
}
