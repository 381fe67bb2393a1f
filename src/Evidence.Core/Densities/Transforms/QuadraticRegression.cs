using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>
/// One axis as (a + b t + c t²) + noise × exp(d + e t + f t²), where t is another axis, standardised: a parabola
/// for a curved ridge, and a changing width for a funnel. This is multiplicative heteroscedasticity (Harvey 1976).
/// </summary>
internal sealed record QuadraticRegression(
    int Axis,
    int Parent,
    double Centre,
    double Scale,
    double[] Shift,
    double[] LogWidth
)
{
    /// <summary>−E ln|z| for a standard normal z, by which a regression on log residuals falls short.</summary>
    private const double LogResidualBias = 0.635;

    /// <summary>Keeps the log of an exact fit finite.</summary>
    private const double LeastSquaredResidual = 1e-8;

    /// <summary>The width stops changing at |t| this large, so that it cannot overflow beyond the data.</summary>
    private const double LinearLimit = 6.0;

    /// <summary>The log width stops curving at t² this large, about where the data end.</summary>
    private const double SquareLimit = 12.0;

    /// <summary>The alternation is cut short, since a proposal needs only a rough fit.</summary>
    private const int Rounds = 5;

    /// <summary>The rise in mean log density over a straight line of constant width.</summary>
    public double Gain { get; private init; }

    /// <summary>
    /// By turns of weighted least squares for the shift, and least squares on the residuals' logs for the width.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static QuadraticRegression? Fit(WeightedPoints sample, int axis, int parent)
    {
        double[] values = sample.Points.Column(axis);
        double[] predictors = sample.Points.Column(parent);
        double[] weights = sample.Weights;
        (double centre, double variance) = Statistics.Moments(predictors, weights);
        (double mean, double spread) = Statistics.Moments(values, weights);
        double scale = 1 / Math.Sqrt(variance);
        double slope = 0;
        for (int i = 0; i < predictors.Length; i++)
        {
            values[i] -= mean;
            predictors[i] = (predictors[i] - centre) * scale;
            slope += weights[i] * values[i] * predictors[i];
        }

        double linearLogWidth = 0.5 * Math.Log(spread - slope * slope);
        double score = 0;
        double[] shift = [0, 0, 0];
        double[] logWidth = [linearLogWidth, 0, 0];
        double[] precisions = new double[predictors.Length];
        double[] regressionWeights = new double[predictors.Length];
        double[] squaredResiduals = new double[predictors.Length];
        for (int round = 0; round < Rounds; round++)
        {
            for (int i = 0; i < predictors.Length; i++)
                precisions[i] = -2 * LogWidthAt(logWidth, predictors[i]);
            score = 0.5 * Simd.Dot(precisions, weights);
            Simd.Exp(precisions, 0, precisions);
            for (int i = 0; i < predictors.Length; i++)
                regressionWeights[i] = weights[i] * precisions[i];
            if (Regress(predictors, values, regressionWeights) is not { } fitted)
                return null;
            shift = fitted;
            for (int i = 0; i < predictors.Length; i++)
                squaredResiduals[i] =
                    Square(values[i] - Parabola(shift, predictors[i])) * precisions[i] + LeastSquaredResidual;
            double meanSquare = Simd.Dot(squaredResiduals, weights);
            score -= 0.5 * Math.Log(meanSquare);
            // Logs are noisier than the squares, but span any range of widths in one step.
            Simd.Log(squaredResiduals, squaredResiduals);
            if (round + 1 == Rounds || Regress(predictors, squaredResiduals, weights) is not { } step)
                break;
            Simd.AddScaled(logWidth, 0.5, step);
            logWidth[0] += LogResidualBias;
        }
        return double.IsFinite(score + linearLogWidth)
            ? new(axis, parent, centre, scale, [shift[0] + mean, shift[1], shift[2]], logWidth)
            {
                Gain = score + linearLogWidth,
            }
            : null;
    }

    [MethodImpl(Simd.Hot)]
    public void Forward(Points points, Span<double> logJacobians)
    {
        double[] widths = LogWidths(points);
        Simd.AddScaled(logJacobians, -1, widths);
        Simd.Exp(widths, 0, widths);
        for (int i = 0; i < widths.Length; i++)
            points.Row(i)[Axis] = (points[i][Axis] - Parabola(Shift, Predictor(points[i]))) / widths[i];
    }

    [MethodImpl(Simd.Hot)]
    public void Inverse(Points points)
    {
        double[] widths = LogWidths(points);
        Simd.Exp(widths, 0, widths);
        for (int i = 0; i < widths.Length; i++)
            points.Row(i)[Axis] = points[i][Axis] * widths[i] + Parabola(Shift, Predictor(points[i]));
    }

    private static double Square(double value) => value * value;

    [MethodImpl(Simd.Inline)]
    private static double Parabola(double[] terms, double predictor) =>
        terms[0] + predictor * (terms[1] + predictor * terms[2]);

    /// <summary>Beyond the data, the width stops curving and then stops changing.</summary>
    [MethodImpl(Simd.Inline)]
    private static double LogWidthAt(double[] terms, double predictor) =>
        terms[0]
        + terms[1] * double.MinNative(double.MaxNative(predictor, -LinearLimit), LinearLimit)
        + terms[2] * double.MinNative(predictor * predictor, SquareLimit);

    /// <summary>The weighted least-squares parabola.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[]? Regress(double[] predictors, double[] values, double[] regressionWeights)
    {
        // The normal equations: Σ w tᵏ for k up to 4, and Σ w tᵏ y for k up to 2.
        double mass = 0,
            first = 0,
            second = 0,
            third = 0,
            fourth = 0,
            sumY = 0,
            sumTY = 0,
            sumTTY = 0;
        for (int i = 0; i < predictors.Length; i++)
        {
            double predictor = predictors[i];
            double weight = regressionWeights[i];
            double once = weight * predictor;
            double twice = once * predictor;
            mass += weight;
            first += once;
            second += twice;
            third += twice * predictor;
            fourth += twice * predictor * predictor;
            sumY += weight * values[i];
            sumTY += once * values[i];
            sumTTY += twice * values[i];
        }
        if (Triangular.Cholesky([mass, 0, 0, first, second, 0, second, third, fourth], 3) is not { } factor)
            return null;
        double[] inverse = Triangular.Invert(factor, 3);
        double[] whitened = [sumY, sumTY, sumTTY];
        double[] terms = new double[3];
        Triangular.Multiply(inverse, whitened, whitened);
        for (int row = 0; row < 3; row++)
            Simd.AddScaled(terms, whitened[row], inverse.AsSpan(3 * row));
        return terms;
    }

    private double Predictor(ReadOnlySpan<double> point) => (point[Parent] - Centre) * Scale;

    [MethodImpl(Simd.Hot)]
    private double[] LogWidths(Points points)
    {
        double[] logWidths = new double[points.Count];
        for (int i = 0; i < logWidths.Length; i++)
            logWidths[i] = LogWidthAt(LogWidth, Predictor(points[i]));
        return logWidths;
    }
}
