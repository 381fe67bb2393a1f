using MathNet.Numerics;

namespace Evidence.Models;

/// <summary>
/// Correlation matrices R of density ∝ det(R)^(shape − 1), as their entries below the diagonal, row after row. The
/// partial correlation of variable i with variable j, given those before j, is an independent 2 Beta(b, b) − 1, with
/// b = shape + (size − 2 − j)/2 for j from 0 (Lewandowski, Kurowicka and Joe, 2009).
/// </summary>
internal sealed class LkjFamily : PriorFamily
{
    /// <summary>A variance given the others, as a fraction, is lost in rounding below this.</summary>
    private const double LeastRest = 1e-16;

    private readonly int size;
    private readonly double shape;

    /// <summary>For each entry, the law of (1 + partial correlation)/2.</summary>
    private readonly Prior[] halves;

    public LkjFamily(int size, double shape)
    {
        (this.size, this.shape) = (size, shape);
        halves =
        [
            .. Entries(size)
                .Select(entry => shape + ExtraShape(size, entry.Column))
                .Select(b => b == 1 ? Prior.Uniform(0, 1) : Prior.Beta(b, b)),
        ];
    }

    public override int Length => halves.Length;

    public override bool IsVector => size > 2;

    public override bool HasInnerBounds => size > 2;

    /// <summary>The Cholesky factor of the first rows of a correlation matrix. Traced code calls it too.</summary>
    public static double[] Factor(ReadOnlySpan<double> correlations, int size)
    {
        double[] factor = new double[size * size];
        for (int row = 0, entry = 0; row < size; row++)
        {
            double rest = 1;
            for (int column = 0; column < row; column++)
            {
                double value = correlations[entry++];
                for (int earlier = 0; earlier < column; earlier++)
                    value -= factor[row * size + earlier] * factor[column * size + earlier];
                value /= factor[column * size + column];
                factor[row * size + column] = value;
                rest -= value * value;
            }
            factor[row * size + row] = Math.Sqrt(Math.Max(rest, LeastRest));
        }
        return factor;
    }

    public static PriorMap MapOf(int size, Node shape) =>
        coordinate =>
        {
            Node[] factor = new Node[size * size],
                rests = [.. Enumerable.Repeat<Node>(1, size)];
            List<Node> correlations = [];
            foreach ((int row, int column) in Entries(size))
            {
                Node b = shape + ExtraShape(size, column),
                    normal = coordinate(null),
                    half = b.Is(1) ? Special.NormalBelow(normal) : Node.Logistic(QuantileNodes.LogitBeta(b, b, normal));
                factor[row * size + column] = (2 * half - 1) * Node.Sqrt(rests[row]);
                rests[row] *= 4 * half * (1 - half);
                Node correlation = factor[row * size + column] * Node.Sqrt(rests[column]);
                for (int earlier = 0; earlier < column; earlier++)
                    correlation += factor[row * size + earlier] * factor[column * size + earlier];
                correlations.Add(correlation);
            }
            return [.. correlations];
        };

    public override string Describe(in Prior prior) => Call("Lkj", size, shape);

    public override PriorMap MapOf(PriorNodes prior) => MapOf(size, shape);

    public override void FromNormal(in Prior prior, ReadOnlySpan<double> normal, Span<double> values)
    {
        const int LargestOnStack = 16;
        ElementsFamily.FromNormal(halves, normal, values);
        Span<double> factor = size <= LargestOnStack ? stackalloc double[size * size] : new double[size * size];
        for (int row = 0, entry = 0; row < size; row++)
        {
            double rest = 1;
            for (int column = 0; column < row; column++, entry++)
            {
                double half = Math.Clamp(values[entry], LeastRest, 1 - LeastRest);
                factor[row * size + column] = (2 * half - 1) * Math.Sqrt(rest);
                rest *= 4 * half * (1 - half);
                values[entry] = Simd.Dot(factor.Slice(row * size, column + 1), factor[(column * size)..]);
            }
            factor[row * size + row] = Math.Sqrt(rest);
        }
    }

    public override void ToNormal(in Prior prior, ReadOnlySpan<double> values, Span<double> normal)
    {
        foreach ((int entry, double partial) in Partials(values).Index())
            normal[entry] = halves[entry].ToNormal(0.5 + 0.5 * partial);
    }

    /// <summary>
    /// det R = Π (1 − ρ²) over the partial correlations, and each brings a factor 2^(2b − 1) B(b, b).
    /// </summary>
    public override double LogDensity(in Prior prior, ReadOnlySpan<double> values)
    {
        double total = 0;
        foreach (((_, int column), double partial) in Entries(size).Zip(Partials(values)))
        {
            if (!(Math.Abs(partial) < 1))
                return double.NegativeInfinity;
            double b = shape + ExtraShape(size, column);
            total += (shape - 1) * LogSpace.LogOnePlus(-partial * partial);
            total -= (2 * b - 1) * Math.Log(2) + SpecialFunctions.BetaLn(b, b);
        }
        return total;
    }

    private static double ExtraShape(int size, int column) => 0.5 * (size - 2 - column);

    private static IEnumerable<(int Row, int Column)> Entries(int size) =>
        from row in Enumerable.Range(0, size)
        from column in Enumerable.Range(0, row)
        select (row, column);

    private double[] Partials(ReadOnlySpan<double> correlations)
    {
        double[] factor = Factor(correlations, size);
        return
        [
            .. Entries(size)
                .Select(entry =>
                {
                    ReadOnlySpan<double> before = factor.AsSpan(entry.Row * size, entry.Column);
                    return factor[entry.Row * size + entry.Column] / Math.Sqrt(1 - Simd.Dot(before, before));
                }),
        ];
    }
}
