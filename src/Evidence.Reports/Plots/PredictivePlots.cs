using OxyPlot;

namespace Evidence.Reports;

/// <summary>Leave-one-out scores and their diagnostics, observation by observation.</summary>
internal static class PredictivePlots
{
    /// <summary>Beyond this many observations, only the most extreme are drawn.</summary>
    private const int MostDots = 1500;

    public static IEnumerable<Plot> Of(PredictiveResult result)
    {
        IReadOnlyList<ObservationScore> scores = result.Pointwise;
        Plot?[] plots =
        [
            ByObservation(
                "Score of each observation",
                "ln predictive density",
                "Given all the other observations. A low one is a surprise to the model.",
                [.. scores.Select(score => score.ElpdLoo)],
                value => -value
            ),
            ByObservation(
                "Influence of each observation",
                "Pareto k",
                "Above the dashed line, weights cannot stand in for a fit without that observation."
                    + (scores.Any(score => score.IsRefitted) ? " Those in orange were refitted." : ""),
                [.. scores.Select(score => score.ParetoK)],
                value => value,
                ParetoTail.Limit,
                place => scores[place].IsRefitted
            ),
        ];
        return plots.OfType<Plot>();
    }

    public static IEnumerable<Plot> Of(PredictiveComparison comparison) =>
        comparison.Ranked is [{ } first, { } second, ..]
        && ByObservation(
            "Where the first two differ",
            "difference in score",
            $"Above the dashed line, \"{first.Label}\" predicts the observation better than \"{second.Label}\".",
            [.. first.Result.Pointwise.Zip(second.Result.Pointwise, (one, other) => one.ElpdLoo - other.ElpdLoo)],
            Math.Abs,
            level: 0
        )
            is { } plot
            ? [plot]
            : [];

    private static Plot? ByObservation(
        string title,
        string quantity,
        string caption,
        double[] values,
        Func<double, double> extremity,
        double? level = null,
        Func<int, bool>? isMarked = null
    )
    {
        int[] finite = Evidence.Numerics.Arrays.Where(values.Length, place => double.IsFinite(values[place])),
            shown = [.. finite.OrderByDescending(place => extremity(values[place])).Take(MostDots).Order()];
        if (shown.Length == 0)
            return null;
        OxyPlot.Axes.Axis observations = Axes.Around("observation", [1, values.Length]);
        observations.MinimumMajorStep = 1;
        Panel panel = new(
            observations,
            Axes.Around(quantity, shown.Select(place => values[place]).Append(level ?? values[shown[0]]))
        );
        if (level is double height)
            panel.Level(height, Palette.Ink(0.45));
        foreach (IGrouping<bool, int> group in shown.GroupBy(place => isMarked?.Invoke(place) == true))
            panel.Dots(
                group.Select(place => new DataPoint(place + 1, values[place])),
                group.Key ? Palette.Orange : Palette.Blue,
                shown.Length > 100 ? 1.8 : 3
            );
        return panel.ToPlot(
            title,
            caption + (shown.Length < finite.Length ? $" These are the {Format.Count(MostDots)} most extreme." : "")
        );
    }
}
