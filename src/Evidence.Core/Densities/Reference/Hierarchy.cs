namespace Evidence.Stages;

/// <summary>The axes of a hierarchical model, by their roles. An axis has at most one.</summary>
/// <param name="RandomEffects">Elements whose priors depend on other values, or are non-centred by hand.</param>
/// <param name="FixedEffects">The other values that have normal priors.</param>
/// <param name="Scales">Hyperparameters that set the effects' spread, or are positive, as a noise level is.</param>
internal sealed record Hierarchy(int[] RandomEffects, int[] FixedEffects, int[] Scales)
{
    /// <summary>A longer vector holds effects or their local scales, and not hyperparameters.</summary>
    private const int MostHyperparameters = 4;

    /// <summary>A prior that allows this, and nothing above 1, is taken to end at 1.</summary>
    private const double NearlyOne = 0.99;

    /// <summary>Whether a model has both a hyperparameter and a vector, which shows without a gradient.</summary>
    public static bool IsPossible(JointPrior prior) =>
        prior.Parameters.Any(IsHyperparameter) && prior.Parameters.Any(IsLong);

    /// <summary>Null without random effects. The draws and scores show scales that are in the likelihood.</summary>
    public static Hierarchy? Of(JointPrior prior, ScoredPoints sample)
    {
        GraphBuilder graph = new();
        List<int> dependent = [];
        List<Node> logScales = [];
        _ = PriorGraph.Trace(graph, prior, Coordinate, ImplicitScales.Find(prior, sample));
        int[] random = [.. dependent.Union(AxesOf(IsStandardNormal)).Intersect(AxesOf(IsLong))];
        if (random.Length == 0)
            return null;

        Tape spread = graph.Compile([Node.Sum(logScales)]);
        Points slopes = spread.Pullback(sample.Points.Slice(0, 1), new(1, 1, [1]), SerialScheduler.Instance);
        IEnumerable<int> ofSpread = Arrays.Where(prior.Dimension, axis => slopes[0][axis] != 0);
        IEnumerable<int> positive = AxesOf(each => each.HasOwnScalarPrior && each.Prior.IsPositive);
        int[] scales = [.. ofSpread.Union(positive).Intersect(AxesOf(IsHyperparameter))];
        return new(random, [.. AxesOf(IsNormal).Except(random).Except(scales)], scales);

        IEnumerable<int> AxesOf(Func<Parameter, bool> test) =>
            prior.Parameters.Where(test).SelectMany(each => Enumerable.Range(each.Axis, each.Dimension));

        Node Coordinate(int axis, LocationScale? law)
        {
            if (law is { } own)
            {
                dependent.Add(axis);
                logScales.Add(Node.Log(own.Scale));
            }
            return graph.Input();
        }
    }

    private static bool IsLong(Parameter parameter) => parameter.Dimension > MostHyperparameters;

    private static bool IsNormal(Parameter parameter) => parameter.Prior.Family is NormalFamily;

    private static bool IsStandardNormal(Parameter parameter) =>
        parameter is { Dependent: null, Prior: { Family: NormalFamily, First: 0, Second: 1 } };

    private static bool IsHyperparameter(Parameter parameter) =>
        parameter.HasOwnScalarPrior && !IsLong(parameter) && !EndsAtOne(parameter.Prior);

    /// <summary>
    /// A probability or a correlation is no scale. Near its end the effects are too ill-conditioned to integrate out.
    /// </summary>
    private static bool EndsAtOne(Prior prior) =>
        double.IsPositiveInfinity(prior.ToNormal(1)) && double.IsFinite(prior.ToNormal(NearlyOne));
}
