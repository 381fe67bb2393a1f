using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Evidence.Densities;

/// <summary>
/// Straightens a thin ridge that curves through many axes at once. The points are whitened and rotated into directions
/// along the ridge, a, and across it, b, and then b′ = b − (a quadratic in a). That step keeps volumes.
/// </summary>
internal sealed class RidgeTransform : CoordinateTransform
{
    /// <summary>The regression has d²/2 columns, and its cost is their square.</summary>
    private const int MostAxes = 24;

    /// <summary>The effective points that each column needs, and those that are enough.</summary>
    private const int FewestEach = 3,
        EnoughEach = 25;

    /// <summary>A direction is across a ridge if a quadratic leaves less than this of its variance.</summary>
    private const double MostResidual = 0.6;

    /// <summary>Such a direction adds at least this to the sum of squared third moments.</summary>
    private const double LeastSkew = 0.8;

    /// <summary>Breaks ties among directions that do not bend the ridge, and is too small to tilt the rest.</summary>
    private const double TieBreak = 0.01;

    /// <summary>Thinning leaves this many points, however few the columns.</summary>
    private const int FewestPoints = 1000;

    /// <summary>Keeps a residual variance that is all rounding positive.</summary>
    private const double LeastVariance = 1e-12;

    /// <summary>
    /// The numbers of directions that are tried: those at the largest gaps between the residuals' variances.
    /// </summary>
    private const int MostCandidates = 2;

    /// <summary>
    /// No direction across weighs more than this many times another, so that the thinnest does not decide alone.
    /// </summary>
    private const double MostPrecisionRatio = 10;

    private readonly Ellipsoid whitening;

    /// <summary>Orthonormal directions, those across the ridge first.</summary>
    private readonly Matrix<double> basis;

    /// <summary>For each direction across, the coefficients of its quadratic.</summary>
    private readonly double[][] coefficients;

    private RidgeTransform(Ellipsoid whitening, Matrix<double> basis, double[][] coefficients) =>
        (this.whitening, this.basis, this.coefficients) = (whitening, basis, coefficients);

    /// <summary>The transforms for the likeliest numbers of directions across; none where nothing is bent.</summary>
    public static IEnumerable<RidgeTransform> Candidates(WeightedPoints all)
    {
        int size = all.Points.Dimension;
        int columnCount = 1 + size * (size + 1) / 2;
        if (size is < 2 or > MostAxes || all.EffectiveSize < FewestEach * columnCount)
            return [];
        WeightedPoints sample = all.Thinned(Math.Max(FewestPoints, EnoughEach * columnCount));
        Ellipsoid whitening = Ellipsoid.Fit(sample.Points, sample.Weights);
        double[][] whitened = whitening.Whiten(sample.Points).Columns();
        double[][] columns = Monomials.Even(whitened);
        if (
            !IsSkewed(whitened, columns, sample) || Monomials.Regress(whitened, columns, sample.Weights) is not { } fits
        )
            return [];

        // The directions that quadratics predict best are the first eigenvectors of the residuals' covariance.
        double[] covariance = ResidualCovariance(whitened, columns, fits, sample.Weights);
        double limit = MostResidual * (1 - columnCount / sample.EffectiveSize);
        double[] lowered = [.. covariance.Select((cell, at) => at % (size + 1) == 0 ? cell - limit : cell)];
        if (!covariance.All(double.IsFinite) || Triangular.Cholesky(lowered, size) is not null)
            return [];
        Evd<double> residuals = Matrix<double>.Build.Dense(size, size, covariance).Evd(Symmetricity.Symmetric);
        double[] variances = [.. residuals.EigenValues.Select(value => Math.Max(value.Real, LeastVariance))];
        return Enumerable
            .Range(1, size - 1)
            .Where(across => variances[across - 1] < limit)
            .OrderByDescending(across => variances[across] / variances[across - 1])
            .Take(MostCandidates)
            .Select(across =>
                Basis(residuals.EigenVectors, variances[..across], fits) is { } basis
                    ? Fit(whitening, basis, across, whitened, sample)
                    : null
            )
            .OfType<RidgeTransform>();
    }

    public override Points Forward(Points points, Span<double> logJacobians)
    {
        foreach (ref double logJacobian in logJacobians)
            logJacobian -= whitening.LogRootDeterminant;
        double[][] rotated = Rotated(whitening.Whiten(points).Columns(), basis);
        AddQuadratics(rotated, -1);
        return Points.OfColumns(rotated);
    }

    public override Points Inverse(Points points)
    {
        double[][] rotated = points.Columns();
        AddQuadratics(rotated, 1);
        return whitening.Unwhiten(Points.OfColumns(Rotated(rotated, basis.Transpose())));
    }

    /// <summary>Whether the third moments exceed chance, which is far cheaper to ask than the regression.</summary>
    private static bool IsSkewed(double[][] whitened, double[][] columns, WeightedPoints sample)
    {
        double squares = 0;
        foreach (double[] variable in whitened)
        {
            double[] weighted = Monomials.Product(variable, sample.Weights);
            foreach (double[] column in columns)
                squares += Math.Pow(Simd.Dot(weighted, column), 2);
        }
        return squares
            > LeastSkew + NormalFit.PenaltyInflation * whitened.Length * columns.Length / sample.EffectiveSize;
    }

    private static double[] ResidualCovariance(
        double[][] whitened,
        double[][] columns,
        double[][] fits,
        double[] weights
    )
    {
        double[][] residuals = Array.ConvertAll(fits, fit => Monomials.Combine(columns, fit));
        for (int axis = 0; axis < residuals.Length; axis++)
            Simd.AddScaled(residuals[axis], -1, whitened[axis]);
        return Moments.Of(Points.OfColumns(residuals), weights).Covariance();
    }

    /// <summary>
    /// The quadratic forms Q that predict the directions across vary only along the ridge. So the directions across are
    /// the first eigenvectors of Σ Q², each term weighted by the precision of its prediction.
    /// </summary>
    private static Matrix<double>? Basis(Matrix<double> directions, double[] variances, double[][] fits)
    {
        int size = directions.RowCount;
        Matrix<double> bending = Matrix<double>.Build.Dense(size, size);
        for (int across = 0; across < variances.Length; across++)
        {
            double[] terms = Monomials.Combine(fits, directions.Column(across).ToArray());
            Matrix<double> form = Matrix<double>.Build.Dense(size, size, (row, column) =>
                terms[1 + Math.Max(row, column) * (Math.Max(row, column) + 1) / 2 + Math.Min(row, column)]
                * (row == column ? 1 : 0.5)
            );
            bending += form * form / Math.Max(variances[across], variances[^1] / MostPrecisionRatio);
        }
        Matrix<double> predicted = directions.SubMatrix(0, size, 0, variances.Length);
        bending -= TieBreak * bending.Trace() / size * predicted.TransposeAndMultiply(predicted);
        return double.IsFinite(bending.Trace()) ? bending.Evd(Symmetricity.Symmetric).EigenVectors : null;
    }

    private static RidgeTransform? Fit(
        Ellipsoid whitening,
        Matrix<double> basis,
        int across,
        double[][] whitened,
        WeightedPoints sample
    )
    {
        double[][] rotated = Rotated(whitened, basis);
        double[][] columns = Monomials.All(rotated[across..]);
        return Monomials.Regress(rotated[..across], columns, sample.Weights) is { } coefficients
            ? new(whitening, basis, coefficients)
            {
                Optimism = NormalFit.PenaltyInflation * across * columns.Length / sample.EffectiveSize,
            }
            : null;
    }

    private static double[][] Rotated(double[][] variables, Matrix<double> directions) =>
        [.. directions.ToColumnArrays().Select(direction => Monomials.Combine(variables, direction))];

    private void AddQuadratics(double[][] rotated, int sign)
    {
        double[][] columns = Monomials.All(rotated[coefficients.Length..]);
        for (int across = 0; across < coefficients.Length; across++)
            Simd.AddScaled(rotated[across], sign, Monomials.Combine(columns, coefficients[across]));
    }
}
