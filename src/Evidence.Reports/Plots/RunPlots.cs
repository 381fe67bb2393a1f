using Evidence.Estimators;
using OxyPlot;
using OxyPlot.Axes;

namespace Evidence.Reports;

/// <summary>The plots that show how a run went.</summary>
internal static class RunPlots
{
    private const int MostPoints = 300,
        MostDots = 40,
        FewestWeights = 50;

    public static IEnumerable<Plot> Of(EvidenceResult result)
    {
        TracePoint[] trace = result is not { LogEvidence: not null, Trace.Count: > 0 }
            ? []
            : Thin([
                .. result
                    .Trace.Append(new(result.Evaluations, result.Estimate!.Value))
                    .DistinctBy(point => point.Estimate)
                    .Where(point => double.IsFinite(point.Estimate.LogValue)),
            ]);
        return new[] { Effort(result, trace), Error(trace, result.Request?.Tolerance), WeightTail(result.Posterior) }
            .Concat(result.Curves.Select(Of))
            .OfType<Plot>();
    }

    private static Plot? Effort(EvidenceResult result, TracePoint[] trace)
    {
        if (trace.Length == 0 || result.LogEvidence is not double answer)
            return null;
        List<(double At, double Low, double High)> spans = [];
        foreach ((long calls, (double value, double? spread)) in trace)
            if (spread is < double.PositiveInfinity and double known)
                spans.Add((calls, value - 2 * known, value + 2 * known));
        DataPoint[] estimates = [.. trace.Select(point => new DataPoint(point.Evaluations, point.Estimate.LogValue))];

        // Early estimates can be wild, and would flatten the rest.
        double[] heights =
        [
            .. estimates.Select(point => point.Y),
            .. spans.SelectMany(span => (double[])[span.Low, span.High]),
        ];
        double reach = result.StandardError is > 0 and double error ? Math.Max(25 * error, 1) : double.PositiveInfinity;
        Axis vertical = Axes.Around(
            "ln Z",
            heights.Select(height => Math.Clamp(height, answer - reach, answer + reach))
        );
        Panel panel = new Panel(Axes.Linear("likelihood calls", 0, 1.05 * estimates.Max(point => point.X)), vertical)
            .Band(spans, Palette.Blue.Faded(0.16))
            .Level(answer, Palette.Ink(0.45))
            .Line(estimates, Palette.Blue);
        if (trace.Length <= MostDots)
            panel.ErrorBars(spans, Palette.Blue.Faded(0.5)).Dots(estimates, Palette.Blue);
        return panel.ToPlot(
            "Estimate against effort",
            spans.Count == 0
                ? "ln Z as the run went on. The dashed line is the answer."
                : "ln Z as the run went on, with two standard errors either side. "
                    + "It should settle on the dashed answer as its error narrows."
        );
    }

    private static Plot? Error(TracePoint[] trace, double? tolerance)
    {
        DataPoint[] errors =
        [
            .. trace
                .Where(point =>
                    point is { Evaluations: > 0, Estimate.StandardError: > 0 and < double.PositiveInfinity }
                )
                .Select(point => new DataPoint(
                    Math.Log10(point.Evaluations),
                    Math.Log10(point.Estimate.StandardError!.Value)
                )),
        ];
        if (errors.Length < 2)
            return null;
        double? goal = tolerance is double asked ? Math.Log10(asked) : null;
        Panel panel = new Panel(
            Axes.DecadesAround("likelihood calls", errors.Select(point => point.X)),
            Axes.DecadesAround("standard error of ln Z", errors.Select(point => point.Y).Append(goal ?? errors[0].Y))
        ).Line(errors, Palette.Blue);
        if (errors.Length <= MostDots)
            panel.Dots(errors, Palette.Blue);
        if (goal is double level)
            panel.Level(level, Palette.Orange, "tolerance");
        return panel.ToPlot(
            "Error against effort",
            "Once a run is only measuring, four times the calls should at least halve the error. "
                + "A rise can mean that a rare, heavy draw turned up."
        );
    }

    /// <summary>On log axes, a Pareto tail of shape k is a line of slope k.</summary>
    private static Plot? WeightTail(Posterior? posterior)
    {
        if (posterior is not { Count: >= FewestWeights })
            return null;
        double[] shares = [.. posterior.Weights.OrderDescending()];
        if (shares[0] - shares[^1] <= 1e-9 * shares[0])
            return null;

        int count = shares.Length,
            tail = ParetoTail.LengthFor(count);
        DataPoint At(int rank) =>
            new(Math.Log10((double)count / rank), Math.Log10(Math.Max(count * shares[rank - 1], 1e-12)));
        int[] ranks =
        [
            .. Enumerable.Range(0, 121).Select(step => (int)Math.Round(Math.Pow(count / 2, step / 120.0))).Distinct(),
        ];
        DataPoint start = At(tail),
            largest = At(1),
            limit = new(largest.X, start.Y + ParetoTail.Limit * (largest.X - start.X));
        return new Panel(
            Axes.Decades("one draw in", 0, 1.04 * largest.X),
            Axes.DecadesAround("weight ÷ mean weight", [At(count / 2).Y, largest.Y, limit.Y])
        )
            .Dots(ranks.Select(At), Palette.Blue.Faded(0.85), 2.4, "weights")
            .Dashes([start, limit], Palette.Orange, $"too heavy a tail (Pareto k = {Format.Number(ParetoTail.Limit)})")
            .ToPlot(
                "Tail of the weights",
                "The largest weights should rise less steeply than the dashed line. "
                    + $"The very largest is {Digits.Percent(shares[0])} of the total."
            );
    }

    private static Plot? Of(Curve curve)
    {
        DataPoint[] points = Thin([
            .. curve
                .Horizontal.Zip(curve.Vertical, (x, y) => new DataPoint(curve.IsLogHorizontal ? Math.Log10(x) : x, y))
                .Where(point => double.IsFinite(point.X) && Math.Abs(point.Y) < -Likelihood.StandIn),
        ]);
        if (points.Length < 2)
            return null;
        IEnumerable<double> places = points.Select(point => point.X);
        Axis horizontal = curve.IsLogHorizontal
            ? Axes.DecadesAround(curve.HorizontalLabel, places)
            : Axes.Around(curve.HorizontalLabel, places);
        Panel panel = new Panel(horizontal, Axes.Around(curve.VerticalLabel, points.Select(point => point.Y))).Line(
            points,
            Palette.Blue
        );
        if (points.Length <= MostDots)
            panel.Dots(points, Palette.Blue);
        return panel.ToPlot(
            curve.Title,
            curve.HorizontalLabel switch
            {
                "power" => "The fit as the likelihood is raised to a power, from the prior to the posterior. "
                    + "A sudden jump is where tempering can lose its way.",
                "ln prior volume" or "−ln prior volume" =>
                    "Where in the run the posterior mass lay. It should have died away at the smallest volumes.",
                _ => "",
            }
        );
    }

    /// <summary>Evenly spaced items, with the first and the last.</summary>
    private static T[] Thin<T>(T[] items) =>
        items.Length <= MostPoints
            ? items
            : [.. Enumerable.Range(0, MostPoints).Select(i => items[(long)i * (items.Length - 1) / (MostPoints - 1)])];
}
