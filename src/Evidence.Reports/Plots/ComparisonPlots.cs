using OxyPlot;
using OxyPlot.Axes;

namespace Evidence.Reports;

/// <summary>Bayes factors with their errors, and their sensitivity to the priors.</summary>
internal static class ComparisonPlots
{
    private const int MostNamed = 16,
        MostDots = 1500;

    public static IEnumerable<Plot> Of(ModelComparison comparison)
    {
        ComparedModel[] ranked = [.. comparison.Ranked.Where(model => model.LogBayesFactor is not null)];
        string against = "ln Bayes factor against the " + (comparison.Baseline is null ? "best" : "baseline");
        return ranked.Length < 2
            ? []
            : new[]
            {
                Leaders(ranked, against),
                Sensitivity(comparison),
                ranked.Length > MostNamed ? All(ranked, against) : null,
            }.OfType<Plot>();
    }

    private static Plot Leaders(ComparedModel[] ranked, string against)
    {
        ComparedModel[] shown = [.. ranked.Take(MostNamed)];
        string[] labels = Axes.Names(Array.ConvertAll(shown, model => model.Label), 22);
        Axis names = Axes.Linear(null, 0.5 - shown.Length, 0.5);
        (names.MajorStep, names.MinorStep, names.LabelFormatter) = (1, 1, height => labels[(int)Math.Round(-height)]);
        Axis factors = Axes.Around(against, [0, .. shown.SelectMany(Ends)]);
        Panel panel = new(factors, names);
        (factors.MajorGridlineStyle, names.MajorGridlineStyle) = (LineStyle.Solid, LineStyle.None);
        return panel
            .Segments(
                shown.Select(
                    (model, row) => (new DataPoint(0, -row), new DataPoint(model.LogBayesFactor!.Value, -row))
                ),
                Palette.Blue.Faded(0.18),
                10
            )
            .Segments(shown.SelectMany((model, row) => Whiskers(Bar(model), -row, shown.Length)), Palette.Ink(0.8), 1.2)
            .Dots(Places(isReliable: true), Palette.Blue, 3.5)
            .Dots(Places(isReliable: false), Palette.Orange, 3.5)
            .ToPlot(
                shown.Length < ranked.Length ? $"Bayes factors of the first {shown.Length}" : "Bayes factors",
                "Whiskers, often too short to see, are two standard errors either side. "
                    + "A gap of 1 is positive evidence, 3 strong and 5 very strong."
                    + (Places(isReliable: false).Any() ? " Orange marks an estimate that is not reliable." : ""),
                height: Math.Max(Panel.Height, 54 + 18 * shown.Length)
            );

        IEnumerable<DataPoint> Places(bool isReliable) =>
            shown
                .Index()
                .Where(row => row.Item.Result.Verdict == Verdict.Reliable == isReliable)
                .Select(row => new DataPoint(row.Item.LogBayesFactor!.Value, -row.Index));
    }

    private static Plot All(ComparedModel[] ranked, string against)
    {
        (int Index, ComparedModel Model)[] shown =
        [
            .. ranked.Index().Where(place => place.Index % (1 + ranked.Length / MostDots) == 0),
        ];
        Axis factors = Axes.Around(against, shown.SelectMany(place => Ends(place.Model)));
        return new Panel(Axes.Around("rank", [1, ranked.Length]), factors)
            .ErrorBars(
                shown.Select(place => (place.Index + 1.0, Bar(place.Model).Low, Bar(place.Model).High)),
                Palette.Ink(0.5)
            )
            .Dots(
                shown.Select(place => new DataPoint(place.Index + 1, place.Model.LogBayesFactor!.Value)),
                Palette.Blue,
                1.8
            )
            .ToPlot(
                $"All {Format.Count(ranked.Length)} models",
                "From the most probable to the least. Failed models are left out."
            );
    }

    private static Plot? Sensitivity(ModelComparison comparison)
    {
        (SensitivityCurve Curve, SensitivityPoint[] Points)[] curves =
        [
            .. comparison
                .Sensitivity()
                .Select(curve => (curve, Points: curve.Points.Where(point => point.LogValue is not null).ToArray()))
                .Where(curve => curve.Points.Length > 1)
                .OrderByDescending(curve =>
                    curve.Points.Max(point => point.LogValue) - curve.Points.Min(point => point.LogValue)
                ),
        ];
        if (curves.Length == 0)
            return null;

        IEnumerable<SensitivityPoint> drawn = curves.Take(Palette.Series.Length).SelectMany(curve => curve.Points);
        Axis vertical = Axes.Around("ln Bayes factor", [0, .. drawn.Select(point => point.LogValue!.Value)]);
        Panel panel = new(Axes.Decades("width of the prior ÷ the model’s own", -1.06, 1.06), vertical);
        panel.Level(0, Palette.Ink(0.45));
        foreach (((SensitivityCurve curve, SensitivityPoint[] points), OxyColor color) in curves.Zip(Palette.Series))
        {
            DataPoint[] line = [.. points.Select(point => At(point, 0))];
            string owner = curve.Model is null ? "both" : Axes.Name(curve.Model, 18);
            panel
                .Line(line, color, $"{Axes.Name(curve.Parameter, 18)}, in {owner}")
                .Segments(points.Select(point => (At(point, -2), At(point, 2))), color)
                .Dots(line, color, 2.5);
        }
        return panel.ToPlot(
            "Sensitivity to the priors",
            $"{Format.Names([comparison.Ranked[0].Label])} over {Format.Names([comparison.Rival.Label])}, "
                + "as one prior at a time is narrowed or widened. "
                + "Across the dashed line the decision reverses. A line ends where the draws can say no more."
                + (
                    curves.Length > Palette.Series.Length
                        ? $" These are the {Palette.Series.Length} of {curves.Length} priors that matter most."
                        : ""
                ),
            height: Panel.Height + (curves.Length > 2 ? 36 : 0)
        );

        static DataPoint At(SensitivityPoint point, double errors) =>
            new(Math.Log10(point.Width), point.LogValue!.Value + errors * (point.StandardError ?? 0));
    }

    private static (double Low, double High) Bar(ComparedModel model)
    {
        double value = model.LogBayesFactor!.Value,
            reach = model.LogBayesFactorError is < double.PositiveInfinity and double error ? 2 * error : 0;
        return (value - reach, value + reach);
    }

    private static double[] Ends(ComparedModel model) => [Bar(model).Low, Bar(model).High];

    private static (DataPoint, DataPoint)[] Whiskers((double Low, double High) bar, double height, int rows)
    {
        double cap = 0.025 * rows;
        return bar.Low == bar.High
            ? []
            :
            [
                (new(bar.Low, height), new(bar.High, height)),
                (new(bar.Low, height - cap), new(bar.Low, height + cap)),
                (new(bar.High, height - cap), new(bar.High, height + cap)),
            ];
    }
}
