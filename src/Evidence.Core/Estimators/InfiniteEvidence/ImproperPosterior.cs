namespace Evidence.Estimators;

/// <summary>
/// Signs that an improper prior has left the posterior with infinite mass. No finite run can prove the contrary, so
/// there are several tests: two of the draws, and three that call the likelihood where a sampler does not go.
/// </summary>
internal static class ImproperPosterior
{
    /// <summary>Four calls follow an axis to its ends, and two look for an exact fit.</summary>
    private const int CallsPerAxis = 6;

    /// <summary>A parameter is named if it has this much of a ridge's direction.</summary>
    private const double InRidge = 0.01;

    /// <summary>Draws this close to the end of an improper prior's coordinate have run into it.</summary>
    private const double NearEnd = 0.5;

    /// <summary>A log density this far below the best is a floor put there to stand for zero.</summary>
    private const double Floor = 500;

    /// <summary>A log density that falls by less than this towards an end is level.</summary>
    private const double Rounding = 1e-6;

    public static bool Is(Finding finding) => Findings.ImproperPosterior.Matches(finding);

    /// <summary>
    /// Draws that reach the end of the prior's stand-in, or that are spread over very many orders of magnitude.
    /// </summary>
    public static Finding? FromDraws(Model model, Points normal, Points values, double[] weights) =>
        AtEndOfRange(model, normal, weights) ?? Spread(model, values, weights);

    public static Finding? AtEndOfRange(Model model, Outcome outcome) =>
        outcome.Draws is { Count: > 0 } draws
            ? AtEndOfRange(model, draws.Points, draws.Normalised(outcome.Weights))
            : null;

    /// <summary>Probes from a finished run's draws, if enough of its calls are left.</summary>
    public static IEnumerable<Finding> Probe(Job job, Outcome outcome) =>
        outcome.Draws is { } draws
        && !outcome.Findings.Any(Is)
        && Probe(job.Target, draws, job.Remaining) is { } finding
            ? [finding]
            : [];

    /// <summary>
    /// From the draw that fits best, follows each improper axis to both ends, and looks for a straight ridge and an
    /// exact fit. The draws may be those of the same model with more data. Early ones do not yet tell the scale against
    /// which a fit is exact.
    /// </summary>
    public static Finding? Probe(Target target, Population draws, long calls, bool isEarly = false)
    {
        ImproperAxis[] axes = ImproperAxis.Of(target.Model.Prior),
            flat = Array.FindAll(axes, axis => axis.IsFlat);
        if (axes.Length == 0 || draws.Count == 0 || calls < CallsPerAxis * axes.Length + 2)
            return null;
        calls -= CallsPerAxis * axes.Length + 2;
        Points best = BestOf(draws);
        bool canSlice = flat.Length > 0 && calls >= FlatSlice.MostCalls(flat.Length);
        return CallRecord.WhereDefined(target, () => FlatTail(target, best, axes))
            ?? (canSlice ? CallRecord.WhereDefined(target, () => RidgeOrExactFit(target, best, axes, isEarly)) : null);
    }

    public static Points BestOf(Population draws)
    {
        double[] logTargets = draws.LogTargets();
        return draws.Points.Slice(Array.IndexOf(logTargets, Simd.Max(logTargets)), 1);
    }

    private static Finding? RidgeOrExactFit(Target target, Points best, ImproperAxis[] axes, bool isEarly)
    {
        ImproperAxis[] flat = Array.FindAll(axes, axis => axis.IsFlat);
        ImproperAxis[] scales = [.. axes.Except(flat)];
        FlatSlice slice = new(target, best, Array.ConvertAll(flat, axis => axis.Axis));
        if (flat.Length > 1 && slice.Ridge() is { } ridge)
        {
            IEnumerable<string> names = flat.Where((_, i) => Math.Abs(ridge[i]) > InRidge).Select(axis => axis.Name);
            return Found($"the data do not fix a combination of {Format.Names(names.Distinct())}");
        }
        if (scales.Length == 0)
            return null;
        if (slice.IsAtRounding)
            return FittedExactly(scales);
        return isEarly ? null : ExactFit(target, slice.BestFit(), scales);
    }

    private static Finding? AtEndOfRange(Model model, Points draws, double[] weights) =>
        ImproperAxis
            .Of(model.Prior)
            .Where(axis =>
                draws
                    .Column(axis.Axis)
                    .Zip(weights, (place, weight) => Math.Abs(place) > ImproperFamily.Farthest - NearEnd ? weight : 0)
                    .Sum() > Thresholds.DrawsOnBounds
            )
            .Select(axis =>
                Found($"the draws of \"{axis.Name}\" run to the end of the range searched, sizes from 1e-43 to 1e43")
            )
            .FirstOrDefault();

    private static Finding? Spread(Model model, Points values, double[] weights) =>
        (
            from axis in ImproperAxis.Of(model.Prior)
            let sizes = Array.ConvertAll(values.Column(axis.Place), value => Math.Log10(Math.Abs(value)))
            let range = Statistics.Quantiles(sizes, weights, 0.05, 0.95)
            where range[1] - range[0] > Thresholds.OrdersOfMagnitude
            select Findings.BarelyProper(axis.Name, range[1] - range[0])
        ).FirstOrDefault();

    /// <summary>
    /// Where the flat parameters fit the data to nine digits, as they do a tie, the likelihood keeps rising as a scale
    /// falls.
    /// </summary>
    private static Finding? ExactFit(Target target, Points top, ImproperAxis[] scales)
    {
        const double Near = 4,
            Far = 5;
        double logDensity = target.Evaluate(top).LogTargets()[0];
        foreach (ImproperAxis scale in scales)
        {
            int axis = scale.Axis;
            Points points = top.Pick([0, 0]);
            points.Row(0)[axis] = top[0][axis] - Near;
            points.Row(1)[axis] = top[0][axis] - Far;
            double[] logDensities = target.Evaluate(points).LogTargets();
            if (logDensities[1] > logDensities[0] + 1 && logDensities[0] > logDensity + 1)
                return FittedExactly(scale);
        }
        return null;
    }

    /// <summary>The mass in each order of magnitude must fall towards both ends of an axis.</summary>
    private static Finding? FlatTail(Target target, Points best, ImproperAxis[] axes)
    {
        const double Far = ImproperFamily.Farthest - 0.1,
            Near = Far - 1;
        ReadOnlySpan<double> places = [-Near, -Far, Near, Far];
        Points points = best.Pick(new int[places.Length * axes.Length]);
        for (int i = 0; i < points.Count; i++)
            points.Row(i)[axes[i / places.Length].Axis] = places[i % places.Length];
        double[] logDensities = target.Evaluate(points).LogTargets();
        double floor = target.Evaluate(best).LogTargets()[0] - Floor;
        for (int i = 0; i < logDensities.Length; i += 2)
        {
            if (!(logDensities[i + 1] > floor && logDensities[i + 1] > logDensities[i] - Rounding))
                continue;
            (string name, _, _, bool isFlat) = axes[i / places.Length];
            string end =
                places[i % places.Length] > 0 ? "+∞"
                : isFlat ? "−∞"
                : "0";
            return Found($"the likelihood does not fall fast enough as \"{name}\" goes to {end}");
        }
        return null;
    }

    private static Finding FittedExactly(params ImproperAxis[] scales) =>
        Found(
            "the data are fitted exactly, "
                + $"so nothing keeps {Format.Names(scales.Select(scale => scale.Name).Distinct())} from 0"
        );

    private static Finding Found(string sign) =>
        Findings.ImproperPosterior.Saying($"The posterior is improper, so Z is infinite: {sign}.");
}
