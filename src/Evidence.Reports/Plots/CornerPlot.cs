using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Evidence.Reports;

/// <summary>Every pair of a few values, with their marginals on the diagonal.</summary>
internal static class CornerPlot
{
    private const int MostValues = 6,
        Dots = 700;

    /// <summary>The contours' kernel should hold about this many draws, within a limit on its passes.</summary>
    private const int DrawsInKernel = 150,
        MostPasses = 8;

    /// <summary>A phone has room for fewer values, if their labels are to be read.</summary>
    private const int MostOnPhone = 3;

    /// <summary>The width of the panels together, in pixels.</summary>
    private const double Width = 780,
        WidthOnPhone = 290;

    public static Plot? Of(Posterior posterior, Marginal[] marginals, bool isForPhone = false)
    {
        Marginal[] shown =
        [
            .. Marginal
                .Choose(marginals, isForPhone ? MostOnPhone : MostValues, marginal => marginal.Name)
                .Select(place => marginals[place]),
        ];
        int count = shown.Length;
        if (count < 2)
            return null;
        double pitch = Math.Min(190, (isForPhone ? WidthOnPhone : Width) / count);
        int[] draws = Sample.Resample(
            new RandomKey(0),
            [.. posterior.Weights.Select(share => Math.Log(share))],
            Math.Min(Dots, posterior.Count)
        );
        PlotModel model = Panel.NewModel();
        model.DefaultFontSize = 11;

        Axis Add(Axis axis, AxisPosition position, int place)
        {
            (axis.Key, axis.Position, axis.IntervalLength) = ($"{model.Axes.Count}", position, 28);
            (axis.StartPosition, axis.EndPosition) = ((double)place / count, (place + 1 - 14 / pitch) / count);
            model.Axes.Add(axis);
            return axis;
        }

        Axis Titled(Marginal marginal) => marginal.Bins.Axis(Axes.Name(marginal.Name, (int)(pitch / 8)));
        for (int row = 0; row < count; row++)
        {
            int height = count - 1 - row;
            Axis bottom = Add(Titled(shown[row]), AxisPosition.Bottom, row);
            shown[row]
                .DrawOn(
                    new Panel(model, bottom, Add(Axes.Hidden(0, shown[row].Top), AxisPosition.Left, height)).Shaded()
                );
            if (row > 0)
                Add(Titled(shown[row]), AxisPosition.Left, height);
            for (int column = 0; column < row; column++)
            {
                Axis across = Add(Axes.Hidden(0, shown[column].Bins.Count), AxisPosition.Bottom, column);
                Panel pair = new(model, across, Add(Axes.Hidden(0, shown[row].Bins.Count), AxisPosition.Left, height));
                DrawPair(pair.Shaded(), shown[column], shown[row], posterior.WeightSpan, draws);
            }
        }
        const string Title = "Corner plot";
        string which =
            count < posterior.Names.Count
                ? $" It shows {count} of the {Format.Count(posterior.Names.Count)} values."
                : "";
        Markup drawing = SvgCanvas.Draw(model, count * pitch + 70, count * pitch + 50, Title);
        return new(
            Title,
            $"Dots are posterior draws. The contours hold about 50\u00A0% and 90\u00A0% of the posterior.{which}",
            drawing
        );
    }

    /// <summary>In units of bins, since OxyPlot joins contours by a distance that mixes the two axes.</summary>
    private static void DrawPair(Panel panel, Marginal across, Marginal up, ReadOnlySpan<double> shares, int[] draws)
    {
        // Whole numbers are spread over their bins, or their dots would hide each other.
        static double Place(Marginal marginal, int draw, long axis) =>
            marginal.Bins.Position(marginal.Values[draw])
            + (marginal.Bins.IsWhole ? 0.7 * (new RandomKey(axis).Uniform(draw) - 0.5) : 0);
        panel.Dots(
            draws.Select(draw => new DataPoint(Place(across, draw, 0), Place(up, draw, 1))),
            Palette.Blue.Faded(0.3),
            radius: 1.1
        );
        if (across.Bins.IsWhole || up.Bins.IsWhole)
            return;

        double[][] cells = [.. Enumerable.Range(0, across.Bins.Count).Select(_ => new double[up.Bins.Count])];
        for (int i = 0; i < shares.Length; i++)
            if (
                across.Bins.IndexOf(across.Values[i]) is >= 0 and int x
                && up.Bins.IndexOf(up.Values[i]) is >= 0 and int y
            )
                cells[x][y] += shares[i];

        // The kernel covers 2π cells a pass, so a thin ridge is smoothed less than a broad hill.
        double drawsPerCell = cells.Sum(column => Simd.Dot(column, column)) / Simd.Dot(shares, shares);
        int passes = (int)Math.Clamp(DrawsInKernel / (2 * Math.PI * drawsPerCell), 1, MostPasses);
        cells = Array.ConvertAll(cells, column => up.Bins.Smooth(column, passes));
        double[,] masses = new double[across.Bins.Count, up.Bins.Count];
        for (int y = 0; y < up.Bins.Count; y++)
        {
            double[] row = across.Bins.Smooth(Array.ConvertAll(cells, column => column[y]), passes);
            for (int x = 0; x < row.Length; x++)
                masses[x, y] = row[x];
        }

        // The level that encloses a share of the mass is a quantile of the cells' masses, weighted by themselves.
        double[] flat = [.. masses.Cast<double>()];
        double outside = 1 - flat.Sum();
        double[] levels =
        [
            .. Statistics
                .Quantiles(flat, flat, 0.1 - outside, 0.5 - outside)
                .Where(level => level > 0)
                .Select(level => 0.999 * level)
                .Distinct(),
        ];
        if (levels.Length == 0)
            return;
        panel.Add(
            new ContourSeries
            {
                Data = masses,
                ColumnCoordinates = [.. Enumerable.Range(0, across.Bins.Count).Select(bin => bin + 0.5)],
                RowCoordinates = [.. Enumerable.Range(0, up.Bins.Count).Select(bin => bin + 0.5)],
                ContourLevels = levels,
                Color = Palette.Blue,
                StrokeThickness = 1.4,
                MinimumSegmentLength = 3,
                LabelBackground = OxyColors.Undefined,
                LabelFormatString = "''",
            },
            null
        );
    }
}
