namespace Evidence.Densities;

/// <summary>
/// The symmetric map I + Σ (s − 1) uuᵀ, which scales some orthonormal directions u and leaves the rest alone.
/// </summary>
internal sealed class LowRankScaling
{
    /// <summary>The eigenproblems cost the cube of this, and every gradient a multiple of it.</summary>
    private const int MostDirections = 256;

    /// <summary>A direction whose ln(scale) is below this adds 0.005 to the variance of the log weights.</summary>
    private const double LeastLogScale = 0.05;

    /// <summary>Each covariance gets this many draws' worth of the identity, so that it can be inverted.</summary>
    private const double Ridge = 1e-3;

    /// <summary>A row that keeps less than this fraction of its length lay in the span of the earlier ones.</summary>
    private const double Rounding = 1e-12;

    private readonly PackedMatrix project;
    private readonly PackedMatrix expand;
    private readonly double[] stretches;
    private readonly double[] shrinks;

    public LowRankScaling(Points directions, double[] scales)
    {
        project = PackedMatrix.OfColumns(directions);
        expand = PackedMatrix.OfRows(directions);
        stretches = Array.ConvertAll(scales, scale => scale - 1);
        shrinks = Array.ConvertAll(scales, scale => 1 / scale - 1);
        LogDeterminant = scales.Sum(Math.Log);
    }

    public double LogDeterminant { get; }

    public int Rank => stretches.Length;

    /// <summary>With fewer than two draws for each direction, the two covariances would be mostly noise.</summary>
    public static int RankFor(int draws, int dimension) => Math.Min(Math.Min(dimension, MostDirections), draws / 2);

    public static LowRankScaling None(int dimension) => new(new(0, dimension), []);

    /// <summary>
    /// The directions in which centred draws and their scores differ from a standard normal's. They are the
    /// eigenvectors of the geometric mean of Cov(x) and Cov(score)⁻¹, within the subspace that holds most of x + score.
    /// Each one's scale comes from other draws, so that a direction picked by noise is dropped.
    /// </summary>
    public static LowRankScaling Fit(RandomKey key, ScoredPoints training, ScoredPoints heldOut, IScheduler scheduler)
    {
        Points basis = Basis(key, training.Residuals(), RankFor(training.Count, training.Dimension), scheduler);
        if (basis.Count == 0 || Eigenvectors(Projected(training, basis, scheduler), scheduler) is not { } vectors)
            return None(training.Dimension);

        Points directions = PackedMatrix.OfRows(basis).Times(vectors, scheduler);
        double[] scales = Projected(heldOut, directions, scheduler).Scales();
        int[] kept = Arrays.Where(scales.Length, i => Math.Abs(Math.Log(scales[i])) > LeastLogScale);
        return new(directions.Pick(kept), Arrays.Pick(scales, kept));
    }

    /// <summary>after ∘ map(before ∘ x) for each point.</summary>
    public Points Stretch(Points points, double[] before, double[] after) => Apply(points, before, stretches, after);

    /// <summary>The same with the inverse map.</summary>
    public Points Shrink(Points points, double[] before, double[] after) => Apply(points, before, shrinks, after);

    /// <summary>
    /// It makes one array of the points' size, since on this path allocation costs more than arithmetic.
    /// </summary>
    private Points Apply(Points points, double[] before, double[] changes, double[] after)
    {
        Points results = points.Scaled(before);
        Points along = project.Times(results);
        expand.AddTimes(along.ScaleInto(along, changes), results);
        return results.ScaleInto(results, after);
    }

    private static ScoredPoints Projected(ScoredPoints sample, Points directions, IScheduler scheduler)
    {
        PackedMatrix matrix = PackedMatrix.OfColumns(directions);
        return new(matrix.Times(sample.Points, scheduler), matrix.Times(sample.Scores, scheduler));
    }

    /// <summary>
    /// Orthonormal rows that span the residuals' leading directions, by the randomised range finder with one power
    /// iteration (Halko, Martinsson and Tropp, 2011).
    /// </summary>
    private static Points Basis(RandomKey key, Points residuals, int rank, IScheduler scheduler)
    {
        if (rank == residuals.Dimension)
            return Identity(rank);
        PackedMatrix combine = PackedMatrix.OfRows(residuals);
        Points first = Orthonormal(combine.Times(key.NormalPoints(rank, residuals.Count), scheduler));
        return Orthonormal(combine.Times(PackedMatrix.OfColumns(residuals).Times(first, scheduler), scheduler));
    }

    /// <summary>Gram–Schmidt in place, twice over for accuracy. Rows that add nothing new are dropped.</summary>
    private static Points Orthonormal(Points rows)
    {
        List<int> kept = [];
        for (int i = 0; i < rows.Count; i++)
        {
            Span<double> row = rows.Row(i);
            double before = Math.Sqrt(Simd.Dot(row, row));
            for (int pass = 0; pass < 2; pass++)
            {
                foreach (int earlier in kept)
                    Simd.AddScaled(row, -Simd.Dot(row, rows[earlier]), rows[earlier]);
            }
            double length = Math.Sqrt(Simd.Dot(row, row));
            if (!(length > Rounding * before && double.IsFinite(length)))
                continue;
            foreach (ref double cell in row)
                cell /= length;
            kept.Add(i);
        }
        return rows.Pick([.. kept]);
    }

    /// <summary>
    /// The eigenvectors, as rows, of the Σ that solves Σ Cov(score) Σ = Cov(x). With Cov(score) = LLᵀ it is
    /// L⁻ᵀ (Lᵀ Cov(x) L)^½ L⁻¹. Null if rounding has made a covariance singular.
    /// </summary>
    private static Points? Eigenvectors(ScoredPoints sample, IScheduler scheduler)
    {
        int size = sample.Dimension;
        if (Triangular.Cholesky(Gram(sample.Scores, Ridge, scheduler).Values, size) is not { } factor)
            return null;
        Points lower = new(size, size, factor);
        Points ridge = Identity(size).Scaled(Arrays.Filled(size, Math.Sqrt(Ridge)));
        Points inner = Gram(
            PackedMatrix.OfRows(lower).Times(Points.Concat(sample.Points, ridge), scheduler),
            0,
            scheduler
        );
        if (!double.IsFinite(Simd.Sum(inner.Values)))
            return null;

        (double[] values, Points vectors) = SymmetricEigen.Of(inner);
        for (int i = 0; i < size; i++)
        {
            foreach (ref double cell in vectors.Row(i))
                cell *= Math.Pow(Math.Max(values[i], 0), 0.25);
        }
        Points root = PackedMatrix.OfRows(new(size, size, Triangular.Invert(factor, size))).Times(vectors, scheduler);
        return SymmetricEigen.Of(Gram(root, 0, scheduler)).Vectors;
    }

    /// <summary>Σ xxᵀ + ridge × I.</summary>
    public static Points Gram(Points points, double ridge, IScheduler scheduler)
    {
        Points gram = PackedMatrix.OfRows(points).Times(points.Transposed(), scheduler);
        Simd.AddScaled(gram.Values, ridge, Identity(gram.Count).Values);
        return gram;
    }

    private static Points Identity(int size)
    {
        Points identity = new(size, size);
        for (int i = 0; i < size; i++)
            identity.Row(i)[i] = 1;
        return identity;
    }
}
