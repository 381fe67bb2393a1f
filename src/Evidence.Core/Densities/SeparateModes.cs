namespace Evidence.Densities;

/// <summary>
/// Sorts weighted points into separate modes. A cluster tree also cuts a curved ridge or a ring into pieces, so pieces
/// that touch are joined again, the highest first, as in persistence clustering (Chazal, Guibas, Oudot and Skraba,
/// 2013).
/// </summary>
internal static class SeparateModes
{
    /// <summary>Bounds the cost of growing the cluster tree.</summary>
    private const int MostClustered = 4000;

    /// <summary>
    /// Beyond each piece's edge lies this fraction of the lighter one's weight, so that strays do not bridge a gap.
    /// </summary>
    private const double Edge = 0.03;

    /// <summary>
    /// Pieces touch if their edges are within this many of the narrower one's sds. Two normals then stand apart from
    /// about four sds, where the density between them falls to a quarter.
    /// </summary>
    private const double LeastGap = 0.4;

    /// <summary>
    /// A piece with less mass has so few points that a tail leaves gaps by chance, so it must be a whole sd of the
    /// wider piece away.
    /// </summary>
    private const double SparseMass = 0.02;

    /// <summary>Two peaks that touch only through a piece this much lower in log density are separate.</summary>
    private const double LeastDepth = 3;

    /// <summary>A valley between whole numbers parts two peaks if it has less than this of the lower one.</summary>
    private const double DeepValley = 0.3;

    /// <summary>The effective draws that a peak must hold.</summary>
    private const int FewestInPeak = 20;

    /// <summary>The indices of each mode's points.</summary>
    /// <param name="points">The points.</param>
    /// <param name="weights">Their positive weights.</param>
    /// <param name="logDensities">ln of the density at each, up to a constant.</param>
    public static List<int[]> Of(Points points, double[] weights, double[] logDensities)
    {
        WeightedPoints sample = WeightedPoints.Of(points, weights).Thinned(MostClustered);
        List<ClusterTree> leaves = ClusterTree.Root(sample).Grow(sample).Modes();
        if (leaves.Count == 1)
            return [Arrays.Indices(points.Count)];

        List<Piece> pieces =
        [
            .. Selection
                .Group(Likeliest(leaves, points), leaves.Count)
                .Select((members, leaf) => new Piece(leaves[leaf].Shape, members, points, weights, logDensities))
                .Where(piece => piece.Members.Length > 0)
                .OrderByDescending(piece => piece.Level),
        ];
        List<List<Piece>> modes = [];
        foreach (Piece piece in pieces)
        {
            List<List<Piece>> touched = modes.FindAll(mode => mode.Exists(piece.Touches));
            if (touched.Count == 0)
            {
                modes.Add([piece]);
                continue;
            }
            touched[0].Add(piece);
            foreach (List<Piece> mode in touched.Skip(1).Where(mode => mode[0].Level < piece.Level + LeastDepth))
            {
                touched[0].AddRange(mode);
                modes.Remove(mode);
            }
        }
        return modes.ConvertAll(mode => mode.SelectMany(piece => piece.Members).ToArray());
    }

    /// <summary>For each of some whole numbers, how many deep valleys of their distribution lie below it.</summary>
    public static int[] Basins(double[] values, double[] weights)
    {
        SortedDictionary<double, double> masses = [];
        for (int i = 0; i < values.Length; i++)
            masses[values[i]] = masses.GetValueOrDefault(values[i]) + weights[i];

        // A peak must outweigh the chance clumps of a few draws, and a value that was never drawn has no mass.
        double leastPeak = FewestInPeak * Simd.Dot(weights, weights);
        List<double> valleys = [];
        double peak = 0;
        (double Value, double Mass) lowest = (0, 0);
        double? previous = null;
        foreach ((double value, double mass) in masses)
        {
            if (value - previous > 1)
                lowest = (value - 1, 0);
            bool isNewPeak = Math.Min(peak, mass) > leastPeak && lowest.Mass < DeepValley * Math.Min(peak, mass);
            if (isNewPeak)
                valleys.Add(lowest.Value);
            if (isNewPeak || mass > peak)
                peak = mass;
            if (mass == peak || mass < lowest.Mass)
                lowest = (value, mass);
            previous = value;
        }
        return Array.ConvertAll(values, value => valleys.Count(valley => valley < value));
    }

    /// <summary>For each point, the leaf under whose normal it is likeliest.</summary>
    private static int[] Likeliest(List<ClusterTree> leaves, Points points)
    {
        int[] labels = new int[points.Count];
        double[] best = Arrays.Filled(points.Count, double.NegativeInfinity);
        for (int leaf = 0; leaf < leaves.Count; leaf++)
        {
            double constant = Math.Log(leaves[leaf].Mass) - leaves[leaf].Shape.LogRootDeterminant;
            double[] squares = leaves[leaf].Shape.SquaredDistances(points);
            for (int i = 0; i < labels.Length; i++)
            {
                if (constant - 0.5 * squares[i] <= best[i])
                    continue;
                best[i] = constant - 0.5 * squares[i];
                labels[i] = leaf;
            }
        }
        return labels;
    }

    private sealed class Piece(Ellipsoid shape, int[] members, Points all, double[] allWeights, double[] logDensities)
    {
        private readonly Ellipsoid shape = shape;
        private readonly Points points = all.Pick(members);
        private readonly double[] weights = LogSpace.Normalize([.. members.Select(i => Math.Log(allWeights[i]))]);

        public int[] Members => members;

        private double Mass { get; } = members.Sum(i => allWeights[i]);

        /// <summary>Its mean log density.</summary>
        public double Level => Simd.Dot(weights, Arrays.Pick(logDensities, members));

        /// <summary>Whether there is no gap along Fisher's discriminant, (Σ + Σ′)⁻¹ (μ′ − μ).</summary>
        public bool Touches(Piece other)
        {
            double[] pooled = shape.Covariance();
            Simd.AddScaled(pooled, 1, other.shape.Covariance());
            if (Ellipsoid.Of(shape.Mean.ToArray(), pooled) is not { } both)
                return true;
            double[] direction = both.Whiten(new(shape.Dimension, other.shape.Mean)).Values;
            double beyond = Edge * Math.Min(Mass, other.Mass);
            (double near, double sd) = EdgeAlong(both, direction, 1 - beyond / Mass);
            (double far, double otherSd) = other.EdgeAlong(both, direction, beyond / other.Mass);
            bool isSparse = Math.Min(Mass, other.Mass) < SparseMass;
            return far - near < (isSparse ? Math.Max(sd, otherSd) : LeastGap * Math.Min(sd, otherSd));
        }

        private (double Edge, double Sd) EdgeAlong(Ellipsoid whitening, double[] direction, double probability)
        {
            Points whitened = whitening.Whiten(points);
            double[] places = [.. Enumerable.Range(0, points.Count).Select(i => Simd.Dot(whitened[i], direction))];
            double sd = Math.Sqrt(Statistics.Moments(places, weights).Variance);
            return (Statistics.Quantiles(places, weights, probability)[0], sd);
        }
    }
}
