namespace Evidence.Formulas;

/// <summary>What is refused in a design, and what is only pointed out.</summary>
internal static class DesignChecks
{
    /// <summary>A column is collinear if the others leave this share of its variance, which is near rounding.</summary>
    private const double LeastShare = 1e-11;

    /// <summary>The same for the response, whose residuals are worked out and so are far more precise.</summary>
    private const double LeastNoise = 1e-20;

    /// <summary>Whole numbers with so few values may be codes even with gaps between them.</summary>
    private const int FewCodes = 5;

    private const int MostNamed = 3;

    /// <summary>
    /// Cholesky's factorisation, which skips each column that those before it span. A term of factors may lose some to
    /// empty cells, since its prior is still proper. The slopes' prior needs them all. The factor
    /// replaces the lower half of the matrix, and the rank is returned.
    /// </summary>
    public static int RefuseCollinear(TermCoding[] terms, double[] gram, int rows)
    {
        int size = terms.Sum(term => term.Width),
            column = 0,
            rank = 0;
        foreach (TermCoding term in terms)
        {
            int before = rank;
            for (int end = column + term.Width; column < end; column++)
            {
                Span<double> own = gram.AsSpan(column * size, column + 1);
                SolveForward(own[..column], gram, size);
                double rest = own[column] - Simd.Dot(own[..column], own[..column]);
                own[column] = rest > LeastShare * own[column] ? Math.Sqrt(rest) : 0;
                rank += own[column] > 0 ? 1 : 0;
            }
            string empty = EmptyCells(term);
            if (rank - before == term.Width || (rank > before && !term.IsNumeric && empty != ""))
                continue;
            string[] others =
            [
                .. terms.TakeWhile(other => other != term).Select(other => other.Term.Label).Except(["1"]),
            ];
            throw term
                .Term.Variables[^1]
                .Syntax.Place.Refusal(
                    $"\"{term.Term.Label}\" is collinear with "
                        + (others.Length > 0 ? Format.Names(others, MostNamed) : "the intercept")
                        + ", so the data cannot tell their effects apart. "
                        + (
                            empty != "" ? $"{empty} Leave the term out, or merge levels."
                            : rank == rows ? $"There are only {rows} rows."
                            : term.IsNumeric ? "Leave one out."
                            : "Leave one out, or write a factor that is nested in another as (1 | g)."
                        )
                );
        }
        return rank;
    }

    /// <summary>With no noise, and rows to spare, Z is infinite.</summary>
    public static void RefuseExactFit(Design design, Response response, double[] offsets)
    {
        if (response.Family != ResponseFamily.Normal || design.Rank >= offsets.Length)
            return;
        double[] y = [.. response.Values.Zip(offsets, (value, offset) => value - offset)];
        double centre = design.HasIntercept ? y.Average() : 0;
        int size = design.Fixed.Sum(term => term.Width);
        double[] fit = new double[size],
            factor = design.GramFactor;
        for (int row = 0; row < y.Length; row++)
            foreach ((int column, double value) in Design.Row(design.Fixed, row))
                fit[column] += value * (y[row] - centre) / y.Length;
        SolveForward(fit, factor, size);
        for (int j = size - 1; j >= 0; j--)
            if (factor[j * size + j] > 0)
                Simd.AddScaled(fit.AsSpan(0, j), -(fit[j] /= factor[j * size + j]), factor.AsSpan(j * size, j));
        double Residual(double value, int row) =>
            value - centre - Design.Row(design.Fixed, row).Sum(entry => entry.Value * fit[entry.Column]);
        if (y.Select(Residual).Sum(rest => rest * rest) <= LeastNoise * y.Sum(value => Math.Pow(value - centre, 2)))
            throw response.Refusal($"The predictors give \"{response.Label}\" exactly, so there is no noise to model.");
    }

    public static void RefuseLoneRows(Design design, Response response)
    {
        foreach ((RandomTerms bar, _, Factor group) in design.Random)
            if (group.Levels.Length == group.Codes.Length && !response.AllowsEffectPerRow)
                throw bar
                    .Group.Variables[0]
                    .Syntax.Place.Refusal(
                        $"\"{bar.Group.Label}\" has a level for each row, so its effects cannot be told from the noise."
                    );
    }

    public static IEnumerable<Finding> Notes(ModelTerms terms, Design design, ModelFrame frame)
    {
        string[] codes =
        [
            .. from variable in terms.Predictors
            where variable.Syntax is Name && frame.NumbersOf(variable) is { } values && LookLikeCodes(values)
            select variable.Label,
        ];
        if (codes.Length > 0)
            yield return Findings.GroupCodes.Saying(
                $"The whole numbers in {Format.Names(codes)} were taken as quantities, with a slope, but may be codes."
            );
        if (string.Join(' ', design.Fixed.Select(EmptyCells).Where(empty => empty != "")) is [_, ..] cells)
            yield return Findings.EmptyCell.Saying(cells);
    }

    /// <summary>Multiplies by L⁻¹ in place, with 0 for each column that the factor L skipped.</summary>
    private static void SolveForward(Span<double> products, double[] factor, int size)
    {
        for (int j = 0; j < products.Length; j++)
            products[j] = factor[j * size + j] is > 0 and double pivot
                ? (products[j] - Simd.Dot(products[..j], factor.AsSpan(j * size, j))) / pivot
                : 0;
    }

    private static string EmptyCells(TermCoding term) =>
        term.EmptyCells.ToArray() is [_, ..] empty
            ? $"The term \"{term.Term.Label}\" has no rows in the {(empty.Length > 1 ? "cells" : "cell")} "
                + $"{Format.Names(empty, MostNamed)}."
            : "";

    /// <summary>
    /// Whole numbers that all repeat, and are few or have no gaps. An indicator of 0 and 1 is meant so.
    /// </summary>
    private static bool LookLikeCodes(double[] values) =>
        Array.TrueForAll(values, double.IsInteger)
        && values.AsSpan().ContainsAnyExcept(0, 1)
        && values.CountBy(value => value).ToArray() is var counts
        && Array.TrueForAll(counts, count => count.Value > 1)
        && (counts.Length <= FewCodes || values.Max() - values.Min() < counts.Length);
}
