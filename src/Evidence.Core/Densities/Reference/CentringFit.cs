namespace Evidence.Densities;

/// <summary>Finds the degrees of a <see cref="PartialCentring"/> from draws and their scores.</summary>
internal static class CentringFit
{
    /// <summary>A precision within this many standard errors of zero is taken as zero.</summary>
    private const double Significance = 2;

    /// <summary>A τ²λ so large that an element is standardised by constants, whatever its prior.</summary>
    private const double FullCentring = 1e6;

    /// <summary>An element's likelihood, from its axis and its μ and τ at each draw; null if it has none.</summary>
    private delegate NormalLikelihood? ElementFit(int axis, double[] locations, double[] scales);

    /// <summary>
    /// Centrings to try in turn, from draws in normal coordinates: each element by its own degree, all fully, and none.
    /// Those two serve where the data inform sums of elements, as in a spline or a smooth series. The last
    /// is learnt from the draws alone, for a hierarchy that the priors do not show.
    /// </summary>
    public static IEnumerable<IScoredMap[]> Candidates(
        JointPrior prior,
        ScoredPoints sample,
        double power,
        IScheduler scheduler
    )
    {
        TapedMap? partial = Fit(prior, [], sample.Points, scheduler, (axis, locations, scales) =>
            Regress(sample.Points.Column(axis), sample.Scores.Column(axis), locations, scales)
        );
        yield return partial is null ? [] : [partial];

        Dictionary<int, ImplicitScale> implicitScales = ImplicitScales.Find(prior, sample);
        TapedMap? full = Fit(prior, implicitScales, sample.Points, scheduler, (_, locations, scales) =>
            FullyInformative(locations, scales)
        );
        if (full is not null)
            yield return [full];
        if (partial is not null)
            yield return [];
        if (power == 1 && ScaleCoupling.Fit(sample, scheduler) is [_, ..] coupling)
            yield return coupling;
    }

    /// <summary>Null if no element's prior depends on others, or none has a likelihood.</summary>
    private static TapedMap? Fit(
        JointPrior prior,
        Dictionary<int, ImplicitScale> implicitScales,
        Points points,
        IScheduler scheduler,
        ElementFit fit
    )
    {
        GraphBuilder graph = new();
        List<int> axes = [];
        List<Node> laws = [];
        _ = PriorGraph.Trace(graph, prior, Coordinate, implicitScales);
        if (axes.Count == 0)
            return null;

        Points values = graph.Compile(laws).Evaluate(points, scheduler);
        NormalLikelihood?[] likelihoods = new NormalLikelihood?[prior.Dimension];
        foreach ((int place, int axis) in axes.Index())
            likelihoods[axis] = fit(axis, values.Column(2 * place), values.Column(2 * place + 1));
        return Array.Exists(likelihoods, likelihood => likelihood is not null)
            ? PartialCentring.Of(prior, implicitScales, likelihoods)
            : null;

        Node Coordinate(int axis, LocationScale? law)
        {
            if (law is { } own)
            {
                axes.Add(axis);
                laws.AddRange(own.Location, own.Scale);
            }
            return graph.Input();
        }
    }

    /// <summary>A likelihood so sharp that it centres its element fully.</summary>
    private static NormalLikelihood FullyInformative(double[] locations, double[] scales) =>
        new(FullCentring / Math.Pow(Arrays.Sorted(scales)[scales.Length / 2], 2), Statistics.Mean(locations));

    /// <summary>The least-squares line through the likelihood's derivative in u, which is η − λu.</summary>
    private static NormalLikelihood? Regress(double[] normals, double[] scores, double[] locations, double[] scales)
    {
        int count = normals.Length;
        double[] values = new double[count];
        double[] derivatives = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = locations[i] + scales[i] * normals[i];
            derivatives[i] = (scores[i] + normals[i]) / scales[i];
        }
        double meanValue = Statistics.Mean(values);
        double meanDerivative = Statistics.Mean(derivatives);
        for (int i = 0; i < count; i++)
        {
            values[i] -= meanValue;
            derivatives[i] -= meanDerivative;
        }

        double spread = Simd.Dot(values, values);
        double precision = -Simd.Dot(values, derivatives) / spread;
        double variance = Math.Max(Simd.Dot(derivatives, derivatives) / spread - precision * precision, 0) / count;
        bool isInformed = precision > Significance * Math.Sqrt(variance) && double.IsFinite(precision);
        return isInformed ? new(precision, meanValue + meanDerivative / precision) : null;
    }
}
