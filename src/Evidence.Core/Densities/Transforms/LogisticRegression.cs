using System.Runtime.CompilerServices;

namespace Evidence.Densities;

/// <summary>The probability that a column of zeros and ones is 1, given a few other columns.</summary>
/// <param name="Parents">Those columns.</param>
/// <param name="Coefficients">A slope for each, and then the intercept.</param>
internal sealed record LogisticRegression(int[] Parents, double[] Coefficients)
{
    /// <summary>A parent's least-squares slope must be this many standard errors from zero.</summary>
    private const double Significance = 2.5;

    /// <summary>The cost of a fit is the square of its parents, and later ones add little.</summary>
    private const int MostParents = 12;

    /// <summary>Each slope has a normal prior of this sd, which keeps it finite where a parent decides alone.</summary>
    private const double SlopeSd = 3;

    /// <summary>Newton's method from zero gains about 1 in the log odds at each.</summary>
    private const int Iterations = 7;

    /// <summary>The regression of each of the last columns in an order on those before it.</summary>
    public static LogisticRegression[] InTurn(WeightedPoints sample, int[] order, int count, IScheduler scheduler)
    {
        // Row j of the inverse Cholesky factor has the least-squares slopes of column j, over its residual sd.
        Ellipsoid shape = Ellipsoid.Fit(sample.Points.PickColumns(order), sample.Weights);
        double[][] columns = sample.Points.Columns();
        LogisticRegression[] results = new LogisticRegression[count];
        scheduler.Run(count, place =>
        {
            int row = order.Length - count + place;
            double Entry(int i, int j) => shape.Inverse[i * order.Length + j];
            double Score(int j) =>
                Math.Abs(Entry(row, j))
                * Math.Sqrt(sample.EffectiveSize / Enumerable.Range(j, row - j).Sum(i => Entry(i, j) * Entry(i, j)));
            int[] parents =
            [
                .. Arrays
                    .Where(row, j => Score(j) > Significance)
                    .OrderByDescending(Score)
                    .Take(MostParents)
                    .Select(j => order[j]),
            ];
            results[place] = new(
                parents,
                Newton([.. parents.Select(parent => columns[parent])], columns[order[row]], sample)
            );
        });
        return results;
    }

    [MethodImpl(Simd.Hot)]
    public double[] Probabilities(Points points)
    {
        double[] results = Arrays.Filled(points.Count, Coefficients[^1]);
        for (int i = 0; i < results.Length; i++)
        for (int parent = 0; parent < Parents.Length; parent++)
            results[i] += Coefficients[parent] * points.Values[i * points.Dimension + Parents[parent]];
        return Logistic(results);
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Logistic(double[] logOdds)
    {
        Simd.Exp(logOdds, 0, logOdds);
        foreach (ref double odds in logOdds.AsSpan())
            odds = 1 - 1 / (1 + odds);
        return logOdds;
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Newton(double[][] parents, double[] outcomes, WeightedPoints sample)
    {
        double[][] design = [.. parents, Arrays.Filled(outcomes.Length, 1)];
        int size = design.Length;
        double penalty = 1 / (SlopeSd * SlopeSd * sample.EffectiveSize);
        double[] coefficients = new double[size],
            scaled = new double[outcomes.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] fitted = new double[outcomes.Length],
                gradient = new double[size],
                hessian = new double[size * size];
            for (int j = 0; j < size; j++)
                Simd.AddScaled(fitted, coefficients[j], design[j]);
            fitted = Logistic(fitted);
            for (int j = 0; j < size; j++)
            {
                for (int i = 0; i < scaled.Length; i++)
                    scaled[i] = sample.Weights[i] * design[j][i];
                gradient[j] = Simd.Dot(scaled, outcomes) - Simd.Dot(scaled, fitted) - penalty * coefficients[j];
                for (int i = 0; i < scaled.Length; i++)
                    scaled[i] *= fitted[i] * (1 - fitted[i]);
                for (int k = 0; k <= j; k++)
                    hessian[j * size + k] = hessian[k * size + j] =
                        Simd.Dot(scaled, design[k]) + (j == k ? penalty : 0);
            }
            if (Ellipsoid.Of(new double[size], hessian) is not { } curvature)
                break;
            double[] half = curvature.Whiten(new(size, gradient)).Values;
            for (int j = 0; j < size; j++)
                Simd.AddScaled(coefficients, half[j], curvature.Inverse.Slice(j * size, size));
        }
        return coefficients;
    }
}
