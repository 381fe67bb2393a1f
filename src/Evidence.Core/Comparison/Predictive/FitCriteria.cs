using Evidence.Estimators;

namespace Evidence.Comparison;

/// <summary>DIC, AIC, BIC and HQIC of a fitted model. They need only the total log-likelihood.</summary>
internal static class FitCriteria
{
    /// <summary>The criteria are printed to two decimals, and a maximum on a bound is neared slowly.</summary>
    private const double Tolerance = 1e-7;

    private const int MostRounds = 300;

    /// <summary>A box round this coordinate reaches 35, about where a bounded prior's map ends.</summary>
    private const double Farthest = 22;

    public static PredictiveResult Add(PredictiveResult result, Target target, EvidenceResult fit, int? observations)
    {
        Posterior posterior = fit.Posterior!;
        Population draws = posterior.Source!.Value.Draws;
        Points farthest = new(1, target.Dimension, Arrays.Filled(target.Dimension, Farthest));
        Objective objective = Objective.LogLikelihood(new TruncatedTarget(target).Including(farthest));
        double[] fits = objective.Function(draws);
        double best = Math.Max(
            fit.BestLogLikelihood ?? double.NegativeInfinity,
            Climb(objective, draws, [.. posterior.WeightSpan], fits)
        );
        int parameters = target.Dimension;
        return result with
        {
            Dic = AtMean(target, fit) is double atMean
                ? InformationCriteria.Dic(Simd.Dot(fits, posterior.WeightSpan), atMean)
                : null,
            Aic = InformationCriteria.Aic(best, parameters),
            Bic = observations > 0 ? InformationCriteria.Bic(best, parameters, observations.Value) : null,
            Hqic = observations > 2 ? InformationCriteria.Hqic(best, parameters, observations.Value) : null,
        };
    }

    /// <summary>
    /// Null where the posterior mean is no valid point: a discrete parameter's need not be, nor one between two modes.
    /// </summary>
    private static double? AtMean(Target target, EvidenceResult fit)
    {
        if (target.Model.Prior.Parameters.Any(parameter => parameter.Prior.Family.IsDiscrete))
            return null;
        Points mean = new(1, fit.Posterior!.Names.Count, MeanOf(target.Model.Prior, fit));
        double value = target.Evaluator.Evaluate(target.Model.Likelihood, mean)[0];
        return value is > Likelihood.StandIn and < double.PositiveInfinity ? value : null;
    }

    /// <summary>The mean of an angle is taken round its circle, and then brought back within its bounds.</summary>
    private static double[] MeanOf(JointPrior prior, EvidenceResult fit)
    {
        Posterior posterior = fit.Posterior!;
        Dictionary<int, Circle> circles = prior.CirclesOf(prior.CircularAxes().Union(fit.Search?.AngleAxes ?? []));
        return [.. posterior.Values.Columns().Select(Mean)];

        double Mean(double[] values, int place)
        {
            if (!circles.TryGetValue(place, out Circle circle))
                return Statistics.Moments(values, posterior.WeightSpan).Mean;
            double[] unwrapped = circle.Unwrapped(values, posterior.WeightSpan);
            return circle.Wrapped(Statistics.Moments(unwrapped, posterior.WeightSpan).Mean);
        }
    }

    /// <summary>The largest ln ℓ within the prior's support, by BFGS from the best draw.</summary>
    private static double Climb(Objective objective, Population draws, double[] weights, double[] fits)
    {
        double best = Simd.Max(fits);
        if (draws.Points.Dimension == 0)
            return best;
        Bfgs bfgs = new(objective, Ellipsoid.Fit(draws.Points, weights))
        {
            Tolerance = Tolerance,
            MostRounds = MostRounds,
        };
        try
        {
            return bfgs.Maximise(draws.Slice(Array.IndexOf(fits, best), 1))[0].Value;
        }
        catch (EvidenceException)
        {
            // The likelihood may be undefined far outside the posterior, and then the best draw stands.
            return best;
        }
    }
}
