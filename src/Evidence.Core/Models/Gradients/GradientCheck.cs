namespace Evidence.Models;

/// <summary>Compares a gradient with central differences of the real function, along random directions.</summary>
internal static class GradientCheck
{
    private const int MostPoints = 4,
        DirectionsPerPoint = 2;

    /// <summary>A slope this near, as a fraction, steers as well as the true one.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>The rounding error of a long sum, as a fraction of its size.</summary>
    private const double Rounding = 1e-13;

    /// <summary>
    /// Two differences confirm each other if their gap is below this fraction of their gap from the gradient.
    /// </summary>
    private const double Confirmation = 0.1;

    /// <summary>
    /// The first suits a noisy function, and the last a posterior that is a millionth of its prior's width.
    /// </summary>
    private static readonly double[] Steps = [1e-4, 1e-6, 1e-8];

    private enum Outcome
    {
        /// <summary>The differences are not finite or contradict each other, as at a kink, a step or an edge.</summary>
        Unknown,
        Agrees,
        Differs,
    }

    /// <summary>
    /// Null unless the slopes clearly differ at half or more of the points where they can be judged; then a sentence
    /// that says how. It asks for one batch of at most 48 values.
    /// </summary>
    public static string? Disagreement(
        RandomKey key,
        Points at,
        Points gradients,
        Func<Points, double[]> logLikelihoods
    )
    {
        int count = Math.Min(at.Count, MostPoints);
        if (count == 0 || at.Dimension == 0)
            return null;
        List<Line> lines = [];
        for (int i = 0; i < count; i++)
        {
            int point = i * at.Count / count;
            double[] normals = key.Split(i).Normals(at.Dimension);
            lines.Add(new(point, Unit(normals)));
            lines.Add(new(point, Unit(Evened(normals, gradients[point]))));
        }
        double[] values = logLikelihoods(Points.Concat([.. lines.Select(line => line.Ends(at))]));
        Comparison[] comparisons =
        [
            .. lines.Select(
                (line, i) => Compare(line, gradients, values.AsSpan(2 * Steps.Length * i, 2 * Steps.Length))
            ),
        ];
        Comparison[] worst = [.. comparisons.Chunk(DirectionsPerPoint).Select(pair => pair.MaxBy(one => one.Outcome))];
        Comparison[] failed = Array.FindAll(worst, one => one.Outcome == Outcome.Differs);
        int judged = worst.Count(one => one.Outcome != Outcome.Unknown);
        return failed.Length == 0 || 2 * failed.Length < judged
            ? null
            : $"The gradient differs from differences of the log-likelihood at {failed.Length} of {judged} points. "
                + $"Along one line it gives a slope of {Format.Number(failed[0].Claimed)}, "
                + $"where they give {Format.Number(failed[0].Found)}.";
    }

    private static Comparison Compare(Line line, Points gradients, ReadOnlySpan<double> ends)
    {
        double[] terms = [.. gradients[line.Point].ToArray().Zip(line.Direction, (slope, along) => slope * along)];
        double claimed = Simd.Sum(terms),
            size = Math.Sqrt(Simd.Dot(terms, terms)),
            previous = double.NaN;
        Comparison verdict = default;
        for (int i = 0; i < Steps.Length; i++)
        {
            double found = (ends[2 * i] - ends[2 * i + 1]) / (2 * Steps[i]),
                noise = Rounding * (1 + Math.Abs(ends[2 * i])) / Steps[i],
                gap = double.IsFinite(size) ? Math.Abs(found - claimed) : Math.Abs(found);
            if (double.IsFinite(size) && gap <= Tolerance * size)
                return new(Outcome.Agrees, claimed, found);
            if (Math.Abs(found - previous) + noise < Confirmation * gap)
                verdict = new(Outcome.Differs, claimed, found);
            previous = found;
        }
        return verdict;
    }

    /// <summary>A direction along which steep coordinates do not hide a mistake in gentle ones.</summary>
    private static double[] Evened(double[] normals, ReadOnlySpan<double> gradient)
    {
        double[] evened = new double[normals.Length];
        for (int axis = 0; axis < evened.Length; axis++)
            evened[axis] = normals[axis] / (1 + (double.IsFinite(gradient[axis]) ? Math.Abs(gradient[axis]) : 0));
        return evened;
    }

    private static double[] Unit(double[] vector)
    {
        double largest = vector.Max(Math.Abs);
        double[] scaled = Array.ConvertAll(vector, value => value / largest);
        double length = Math.Sqrt(Simd.Dot(scaled, scaled));
        return Array.ConvertAll(scaled, value => value / length);
    }

    private readonly record struct Comparison(Outcome Outcome, double Claimed, double Found);

    private sealed record Line(int Point, double[] Direction)
    {
        /// <summary>For each step, the point that far ahead and the one that far behind.</summary>
        public Points Ends(Points at)
        {
            Points ends = new(2 * Steps.Length, at.Dimension);
            for (int i = 0; i < ends.Count; i++)
            {
                at[Point].CopyTo(ends.Row(i));
                Simd.AddScaled(ends.Row(i), i % 2 == 0 ? Steps[i / 2] : -Steps[i / 2], Direction);
            }
            return ends;
        }
    }
}
