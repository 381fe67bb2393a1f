namespace Evidence.Estimators;

/// <summary>
/// Finds columns that are functions of the ones before them: sums, products, powers, ratios and exponentials. They add
/// no dimension, so a density over all the columns would not exist.
/// </summary>
internal static class DerivedColumns
{
    /// <summary>Products of pairs are tried among this many columns, since their number grows as the square.</summary>
    private const int MostProductAxes = 16;

    /// <summary>The basis is kept well short of the number of rows, or it would explain any column.</summary>
    private const int RowsPerTerm = 3;

    /// <summary>A term that adds less than this to the basis adds only rounding.</summary>
    private const double Rounding = 1e-7;

    /// <summary>Enough rows that the search for derived columns cannot fit them by chance.</summary>
    private const int LeastRegressionRows = 600;

    /// <summary>The same for many columns, each of which adds its value and its logarithm to the terms.</summary>
    private const int RowsPerColumn = 4;

    /// <summary>Written to six digits or fewer, a value above this may look whole though it is not.</summary>
    private const double RoundedToWhole = 1e4;

    /// <summary>Rounding leaves about this fraction of a derived column unexplained.</summary>
    private const double GuessedResidual = 3e-4;

    /// <summary>Declared parameters get the benefit of the doubt, since they may be closely correlated.</summary>
    private const double DeclaredResidual = 1e-5;

    /// <summary>
    /// The continuous columns that are no function of others, and a finding if any that vary are left out.
    /// </summary>
    public static (int[] Free, Finding[] Findings) Separate(
        PosteriorRun run,
        StoredDensity density,
        SuppliedDraws draws
    )
    {
        int rows = Math.Max(LeastRegressionRows, RowsPerColumn * run.Names.Length);
        Points sample = run.Values.Pick(draws.Thinned(rows).Rows);
        int[] continuous = Arrays.Where(sample.Dimension, column => !IsDiscrete(sample.Column(column)));
        double tolerance = density.AreParametersKnown ? DeclaredResidual : GuessedResidual;
        int[] free = Array.ConvertAll(Free(sample.PickColumns(continuous), tolerance), place => continuous[place]);
        int[] varying = Arrays.Where(sample.Dimension, column => sample.Column(column).Distinct().Skip(1).Any());
        string[] dropped = [.. varying.Except(free).Select(column => run.Names[column])];
        bool areOfSimplexes = density.AllowsSimplexes && dropped.All(name => name.EndsWith(']'));
        return (free, dropped.Length == 0 || areOfSimplexes ? [] : [Findings.Derived(dropped)]);

        static bool IsDiscrete(double[] values) =>
            Array.TrueForAll(values, double.IsInteger) && Math.Abs(values[0]) <= RoundedToWhole;
    }

    /// <summary>
    /// The columns that leave more than this fraction of their spread unexplained by the earlier ones.
    /// </summary>
    public static int[] Free(Points sample, double tolerance)
    {
        // An orthonormal basis of the terms so far.
        List<double[]> basis = [Arrays.Filled(sample.Count, 1 / Math.Sqrt(sample.Count))],
            earlier = [];
        List<int> free = [];
        for (int axis = 0; axis < sample.Dimension; axis++)
        {
            double[] column = sample.Column(axis),
                logs = Array.ConvertAll(column, value => Math.Log(Math.Abs(value)));
            if (!column.ContainsAnyExcept(column[0]))
                continue;
            bool hasLogs = double.IsFinite(Simd.Sum(logs)) && logs.ContainsAnyExcept(logs[0]);
            if (Residual(basis, column).Fraction < tolerance || (hasLogs && Residual(basis, logs).Fraction < tolerance))
                continue;

            free.Add(axis);
            earlier.Add(column);
            Extend(basis, column);
            if (hasLogs)
                Extend(basis, logs);
            if (earlier.Count > MostProductAxes)
                continue;
            foreach (double[] other in earlier)
                Extend(basis, [.. column.Zip(other, (left, right) => left * right)]);
        }
        return [.. free];
    }

    private static void Extend(List<double[]> basis, double[] term)
    {
        if (RowsPerTerm * basis.Count < term.Length && Residual(basis, term) is { Fraction: > Rounding } rest)
            basis.Add(rest.Direction);
    }

    /// <summary>What the basis leaves of a term, by modified Gram–Schmidt, as a fraction of its spread.</summary>
    private static (double Fraction, double[] Direction) Residual(List<double[]> basis, double[] term)
    {
        double[] rest = [.. term],
            direction = new double[term.Length];
        double spread = 0;
        for (int i = 0; i < basis.Count; i++)
        {
            Simd.AddScaled(rest, -Simd.Dot(rest, basis[i]), basis[i]);
            if (i == 0)
                spread = Math.Sqrt(Simd.Dot(rest, rest));
        }
        double left = Math.Sqrt(Simd.Dot(rest, rest));
        Simd.AddScaled(direction, 1 / left, rest);
        return (left / spread, direction);
    }
}
