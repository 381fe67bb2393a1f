namespace Evidence.Estimators;

/// <summary>
/// Finds a posterior that is densest at a bound of its prior, and falls away from it within a small part of the prior.
/// Its shape is read from the quantiles of the distance to the bound.
/// </summary>
internal static class PiledAtBound
{
    /// <summary>
    /// Half of a pile lies within the outermost twentieth of the prior, beyond this normal coordinate.
    /// </summary>
    private const double Outer = 1.645;

    /// <summary>
    /// Scales and probabilities press on 0 and 1 in sound models, so a pile there must lie within the outermost
    /// thousandth.
    /// </summary>
    private const double OuterIfNatural = 3.09;

    /// <summary>
    /// The 10 % quantile over the median is 0.15 for an exponential, 0.19 for a normal that the bound cuts in half, and
    /// 0.27 for one that peaks a standard deviation inside it.
    /// </summary>
    private const double MostNearRatio = 0.22;

    /// <summary>
    /// The 90 % quantile over the median is 3.3 for an exponential, which means a peak far beyond the bound. It is 2.4
    /// for a half-normal and 6.3 for a half-Cauchy, the shapes of a scale that the data allow to be 0.
    /// </summary>
    private const double LeastFarRatio = 2.9,
        MostFarRatio = 3.8;

    /// <summary>With fewer effective draws, the ratios are too rough.</summary>
    private const int FewestDraws = 200;

    /// <summary>A map's end that is this small beside the prior's median stands for 0.</summary>
    private const double RoundedZero = 1e-9;

    public static Finding? Find(Model model, Outcome outcome)
    {
        if (outcome.Draws is not { } draws || (outcome.Weights?.EffectiveSize() ?? draws.Count) < FewestDraws)
            return null;
        double[] weights = draws.Normalised(outcome.Weights);
        double[] means = draws.Points.Mean(weights);

        List<(int Axis, double Bound)> piles = [];
        foreach (Parameter parameter in model.Prior.Parameters)
        {
            if (!parameter.HasOwnScalarPrior)
                continue;
            for (int axis = parameter.Axis; axis < parameter.Axis + parameter.Dimension; axis++)
            {
                bool isAngle =
                    parameter.Prior.Family is PeriodicFamily || outcome.Search?.AngleAxes.Contains(axis) == true;
                if (isAngle || Math.Abs(means[axis]) < Outer)
                    continue;
                if (
                    BoundOf(parameter.Prior, draws.Points.Column(axis), weights, Math.Sign(means[axis])) is double bound
                )
                    piles.Add((axis, bound));
            }
        }
        return piles is [var (first, at), ..]
            ? Findings.AtBound(model.Prior.NameOfAxis(first), at, isUpper: means[first] > 0, piles.Count - 1)
            : null;
    }

    /// <summary>The bound on one side, if the draws of this normal coordinate are piled against it.</summary>
    private static double? BoundOf(Prior prior, double[] coordinates, double[] weights, int side)
    {
        double[] inwards = Statistics.Quantiles(Array.ConvertAll(coordinates, z => -side * z), weights, 0.1, 0.5, 0.9);
        double end = prior.FromNormal(side * StandardNormal.Farthest);
        double[] distances = Array.ConvertAll(inwards, z => Math.Abs(prior.FromNormal(-side * z) - end));

        // Far tails are held short of 0. With no bound, the distances are all much the same.
        double bound = Math.Abs(end) < RoundedZero * Math.Abs(prior.FromNormal(0)) ? 0 : end;
        bool isNatural =
            bound == 0 || (Math.Abs(bound) == 1 && Math.Abs(prior.FromNormal(-side * StandardNormal.Farthest)) <= 1);
        bool isAtBound = distances[2] > 0 && distances[0] <= MostNearRatio * distances[1];
        bool isSteep = isNatural
            ? -inwards[1] > OuterIfNatural && distances[2] / distances[1] is > LeastFarRatio and < MostFarRatio
            : -inwards[1] > Outer;
        return isAtBound && isSteep ? bound : null;
    }
}
