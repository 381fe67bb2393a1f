namespace Evidence.Models;

/// <summary>A multivariate normal whose mean and covariance are nodes. Matrices are held row after row.</summary>
internal static class NormalVectorNodes
{
    /// <summary>
    /// Up to this size, each element's law given those before it is worked out, term by term. Beyond it, a covariance
    /// that is a multiple of a constant matrix is applied as one product.
    /// </summary>
    public const int LargestByElements = 128;

    /// <summary>A Cholesky factor takes n³/3 vertices, and its adjoints twice as many.</summary>
    private const int LargestFactorised = 100;

    public static PriorMap MapOf(Node[] mean, Node[] covariance)
    {
        int size = mean.Length;
        if (size > LargestByElements && AsMultiple(covariance, size) is ({ } sd, { } constant))
            return MapOf(mean, sd, new MatrixProduct(constant, size));
        return ByElements(mean, Cholesky(covariance, size));
    }

    /// <summary>mean + L z, giving the law of each element.</summary>
    public static PriorMap ByElements(Node[] mean, Node[] factor)
    {
        int size = mean.Length;
        return coordinate =>
        {
            Node[] normal = new Node[size],
                values = new Node[size];
            for (int row = 0; row < size; row++)
            {
                Node centre = mean[row] + Dot(factor.AsSpan(row * size, row), normal);
                normal[row] = coordinate(new(centre, factor[row * size + row]));
                values[row] = centre + factor[row * size + row] * normal[row];
            }
            return values;
        };
    }

    /// <summary>mean + sd × L z, for a constant L.</summary>
    public static PriorMap MapOf(Node[] mean, Node sd, MatrixProduct factor) =>
        coordinate =>
        {
            Node[] values = GraphBuilder.Call(factor, Array.ConvertAll(mean, _ => coordinate(null)));
            for (int i = 0; i < values.Length; i++)
                values[i] = mean[i] + sd * values[i];
            return values;
        };

    public static Node LogDensity(Node[] values, Node[] mean, Node[] covariance)
    {
        int size = mean.Length;
        Node[] whitened = [.. values.Zip(mean, (value, centre) => value - centre)];
        Node total = 0;
        if (AsMultiple(covariance, size) is ({ } sd, { } constant))
        {
            whitened = GraphBuilder.Call(new MatrixProduct(Triangular.Invert(constant, size), size), whitened);
            for (int row = 0; row < size; row++)
                total += Special.NormalLogDensity(whitened[row] / sd) - Node.Log(sd * constant[row * size + row]);
            return total;
        }
        Node[] factor = Cholesky(covariance, size);
        for (int row = 0; row < size; row++)
        {
            whitened[row] = (whitened[row] - Dot(factor.AsSpan(row * size, row), whitened)) / factor[row * size + row];
            total += Special.NormalLogDensity(whitened[row]) - Node.Log(factor[row * size + row]);
        }
        return total;
    }

    /// <summary>If the covariance is sd² times a constant matrix, sd and that matrix's Cholesky factor.</summary>
    private static (Node Sd, double[] Factor)? AsMultiple(Node[] covariance, int size)
    {
        if (covariance.Length != size * size || size == 0)
            throw new TracedThrow();
        Node first = covariance[0];
        if (!Array.TrueForAll(covariance, entry => entry.Index == first.Index || entry.Is(0)))
            return null;
        double[] ratios = Array.ConvertAll(covariance, entry => entry.Factor / first.Factor);
        return (Node.Sqrt(first), Triangular.Cholesky(ratios, size) ?? throw new TracedThrow());
    }

    private static Node[] Cholesky(Node[] covariance, int size)
    {
        if (AsMultiple(covariance, size) is ({ } sd, { } constant))
            return Array.ConvertAll(constant, entry => entry * sd);
        if (size > LargestFactorised)
            throw new UntraceableException(
                $"a covariance of {size} by {size} that depends on a parameter is too large"
            );
        Node[] factor = new Node[size * size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                Node rest =
                    covariance[row * size + column]
                    - Dot(factor.AsSpan(row * size, column), factor.AsSpan(column * size));
                factor[row * size + column] = column < row ? rest / factor[column * size + column] : Node.Sqrt(rest);
            }
        }
        return factor;
    }

    private static Node Dot(ReadOnlySpan<Node> left, ReadOnlySpan<Node> right)
    {
        Node total = 0;
        for (int i = 0; i < left.Length; i++)
            total += left[i] * right[i];
        return total;
    }
}
