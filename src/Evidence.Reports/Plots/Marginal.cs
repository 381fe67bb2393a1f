using OxyPlot;
using Arrays = Evidence.Numerics.Arrays;

namespace Evidence.Reports;

/// <summary>One value's draws, and the posterior and prior mass in each of its bins.</summary>
/// <remarks>There are no prior masses if the prior is improper or not known.</remarks>
internal sealed record Marginal(
    string Name,
    double[] Values,
    Bins Bins,
    double[] Posterior,
    double[]? Prior,
    string PriorName
)
{
    /// <summary>More than this are neither read nor light.</summary>
    public const int Most = 120;

    /// <summary>Room for the posterior, and for as much of the prior as does not dwarf it.</summary>
    public double Top =>
        1.08 * Math.Max(Math.Max(Posterior.Max(), 1e-9), Math.Min(Prior?.Max() ?? 0, 2 * Posterior.Max()));

    /// <summary>In order of declaration. When there are too many, every parameter keeps its first values.</summary>
    public static Marginal[] Of(Posterior posterior)
    {
        JointPrior? prior = posterior.Source?.Model.Prior;
        Points? priorDraws = prior is null ? null : Draw(posterior.Source!.Value.Model);
        return
        [
            .. Choose(posterior.Names, Most, name => name)
                .Where(axis => OwnerOf(axis) is not { Dependent: null, IsFixed: true })
                .Select(Along),
        ];

        Parameter? OwnerOf(int axis) =>
            prior?.Parameters.LastOrDefault(candidate => candidate.Slot.Offset <= axis && candidate.Slot.Length > 0);

        Marginal Along(int axis)
        {
            Parameter? parameter = OwnerOf(axis);
            bool isProper =
                parameter is { Prior.Family.IsImproper: false }
                && (parameter.Dependent is null || prior!.Improper.Count == 0);
            double[] values = posterior.Unwrapped(axis);
            double[]? before = isProper ? priorDraws?.Column(axis) : null;
            if (before is not null && posterior.Circles.TryGetValue(axis, out Circle circle))
                before = circle.About(circle.Mean(values, posterior.WeightSpan), before);
            (double[] finite, double[] shares) = ParameterSummary.Finite(values, posterior.WeightSpan);
            Bins bins = Bins.For(finite, shares, before);
            string priorName =
                parameter is null ? ""
                : parameter.Dependent is null ? Digits.Shortened(parameter.Prior.ToString())
                : "hierarchical";
            return new(
                posterior.Names[axis],
                values,
                bins,
                bins.Masses(finite, shares),
                before is null ? null : bins.Masses(before),
                priorName
            );
        }
    }

    /// <summary>
    /// The places of a few items, in order: the first value of each vector, then the second of each, and so on.
    /// </summary>
    public static int[] Choose<T>(IReadOnlyList<T> items, int count, Func<T, string> name) =>
        [
            .. Enumerable
                .Range(0, items.Count)
                .GroupBy(place => name(items[place]).Split('[')[0])
                .SelectMany(vector => vector.Index())
                .OrderBy(value => value.Index)
                .ThenBy(value => value.Item)
                .Take(count)
                .Select(value => value.Item)
                .Order(),
        ];

    public Plot ToPlot() => DrawOn(new(Bins.Axis(null), Axes.Hidden(0, Top))).ToPlot(Name, PriorName, 210, 116);

    public Panel DrawOn(Panel panel)
    {
        DataPoint[] outline = Outline(Posterior);
        panel
            .Band(outline.Select(point => (point.X, 0.0, point.Y)), Palette.Blue.Faded(0.22))
            .Line(outline, Palette.Blue, thickness: 1.6);
        return Prior is null ? panel : panel.Dashes(Outline(Prior), Palette.Orange);
    }

    /// <summary>
    /// A Latin hypercube, which makes the histogram of an independent prior nearly exact. Null if the prior fails far
    /// from the posterior, or if a constraint leaves too few draws.
    /// </summary>
    private static Points? Draw(Model model)
    {
        const int FewestDraws = 300;
        // The draws hold about this many numbers in all, within limits on their count.
        const int Numbers = 1_000_000,
            FewestMade = 500,
            MostMade = 20_000;
        JointPrior prior = model.Prior;
        int count = Math.Clamp(Numbers / Math.Max(prior.Dimension, 1), FewestMade, MostMade);
        double[] strata = [.. Enumerable.Range(0, count).Select(i => NormalQuantile.Of((i + 0.5) / count))];
        Points normals = new(count, prior.Dimension);
        for (int axis = 0; axis < prior.Dimension; axis++)
        {
            int[] shuffle = Arrays.Order(new RandomKey(0).Split(axis).Uniforms(count));
            normals.WriteColumn(axis, 0, Arrays.Pick(strata, shuffle));
        }
        try
        {
            return ConstrainedPrior.Allowed(model, prior.ToValues(normals)) is { Count: >= FewestDraws } values
                ? values
                : null;
        }
        catch (EvidenceException)
        {
            return null;
        }
    }

    private DataPoint[] Outline(double[] masses)
    {
        DataPoint[] centres = [.. masses.Select((mass, i) => new DataPoint(Bins.Centre(i), mass))];
        return Bins.IsWhole
            ? [.. centres.SelectMany(top => (DataPoint[])[new(top.X - 0.5, top.Y), new(top.X + 0.5, top.Y)])]
            : [new(Bins.Low, masses[0]), .. centres, new(Bins.High, masses[^1])];
    }
}
