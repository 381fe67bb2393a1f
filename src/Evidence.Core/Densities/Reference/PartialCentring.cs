namespace Evidence.Stages;

/// <summary>
/// Centres each element of a hierarchy by its own degree (Papaspiliopoulos, Roberts and Sköld, 2007; Gorinova, Moore
/// and Hoffman, 2020). An element u = μ + τx whose likelihood is about exp(ηu − ½λu²) has, given the parameters above
/// it, x ~ N(τ(η − λμ)/(1 + τ²λ), 1/(1 + τ²λ)). Standardising by that law is non-centred for λ = 0, and centred as λ
/// grows.
/// </summary>
internal sealed class PartialCentring
{
    /// <summary>A precision within this many standard errors of zero is taken as zero.</summary>
    private const double Significance = 2;

    /// <summary>A τ²λ so large that an element is standardised by constants, whatever its prior.</summary>
    private const double FullCentring = 1e6;

    private readonly Tape forward;
    private readonly Tape inverse;

    private PartialCentring(
        JointPrior prior,
        Dictionary<int, ImplicitScale> implicitScales,
        NormalLikelihood?[] likelihoods
    )
    {
        forward = Build(prior, implicitScales, likelihoods, isForward: true);
        inverse = Build(prior, implicitScales, likelihoods, isForward: false);
    }

    /// <summary>An element's likelihood, from its axis and its μ and τ at each draw; null if it has none.</summary>
    private delegate NormalLikelihood? ElementFit(int axis, double[] locations, double[] scales);

    /// <summary>
    /// Centrings to try in turn, from draws in normal coordinates: each element by its own degree, all fully, and none,
    /// which is null. The last two serve where the data inform sums of elements, as in a spline or a smooth series.
    /// </summary>
    public static IEnumerable<PartialCentring?> Candidates(JointPrior prior, ScoredPoints sample, IScheduler scheduler)
    {
        PartialCentring? partial = Fit(prior, [], sample.Points, scheduler, (axis, locations, scales) =>
            Regress(sample.Points.Column(axis), sample.Scores.Column(axis), locations, scales)
        );
        yield return partial;
        if (
            Fit(prior, ImplicitScale.Find(prior, sample), sample.Points, scheduler, (_, locations, scales) =>
                Exact(locations, scales)
            ) is
            { } full
        )
            yield return full;
        if (partial is not null)
            yield return null;
    }

    /// <summary>The normal coordinates x of standardised points y, and ln |∂x/∂y| at each.</summary>
    public (Points Points, double[] LogJacobians) Forward(Points points, IScheduler scheduler) =>
        Split(forward.Evaluate(points, scheduler));

    /// <summary>The standardised points y of normal coordinates x, and ln |∂x/∂y| at each.</summary>
    public (Points Points, double[] LogJacobians) Inverse(Points points, IScheduler scheduler) =>
        Split(inverse.Evaluate(points, scheduler));

    /// <summary>The scores of a density over y, from those of the same density over x.</summary>
    public Points Pullback(Points standardised, Points scores, IScheduler scheduler) =>
        forward.Pullback(standardised, Joined(scores, 1), scheduler);

    /// <summary>The scores of a density over x, from those of the same density over y.</summary>
    public Points PullbackInverse(Points normal, Points scores, IScheduler scheduler) =>
        inverse.Pullback(normal, Joined(scores, -1), scheduler);

    /// <summary>Null if no element's prior depends on others, or none has a likelihood.</summary>
    private static PartialCentring? Fit(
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
            ? new(prior, implicitScales, likelihoods)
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
    private static NormalLikelihood Exact(double[] locations, double[] scales) =>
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

    /// <summary>A tape from one set of coordinates to the other, with ln |∂x/∂y| as its last output.</summary>
    private static Tape Build(
        JointPrior prior,
        Dictionary<int, ImplicitScale> implicitScales,
        NormalLikelihood?[] likelihoods,
        bool isForward
    )
    {
        GraphBuilder graph = new();
        List<Node> outputs = [];
        List<Node> logVariances = [];
        _ = PriorGraph.Trace(graph, prior, Coordinate, implicitScales);
        return graph.Compile([.. outputs, 0.5 * Node.Sum(logVariances)]);

        Node Coordinate(int axis, LocationScale? law)
        {
            Node input = graph.Input();
            Node output = input;
            if (law is { } own && likelihoods[axis] is { } likelihood)
            {
                Node precision = 1 + own.Scale * own.Scale * likelihood.Precision;
                Node mean = own.Scale * likelihood.Precision * (likelihood.Peak - own.Location) / precision;
                output = isForward ? mean + input / Node.Sqrt(precision) : (input - mean) * Node.Sqrt(precision);
                logVariances.Add(-Node.Log(precision));
            }
            outputs.Add(output);
            return isForward ? output : input;
        }
    }

    private static (Points, double[]) Split(Points outputs)
    {
        Points points = new(outputs.Count, outputs.Dimension - 1);
        for (int i = 0; i < points.Count; i++)
            outputs[i][..^1].CopyTo(points.Row(i));
        return (points, outputs.Column(points.Dimension));
    }

    private static Points Joined(Points points, double last)
    {
        Points joined = new(points.Count, points.Dimension + 1);
        for (int i = 0; i < points.Count; i++)
        {
            points[i].CopyTo(joined.Row(i));
            joined.Row(i)[^1] = last;
        }
        return joined;
    }

    /// <summary>λ, and the peak η/λ.</summary>
    private readonly record struct NormalLikelihood(double Precision, double Peak);
}
