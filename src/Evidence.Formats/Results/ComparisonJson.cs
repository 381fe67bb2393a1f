using System.Text.Json;

namespace Evidence.Formats;

/// <summary>
/// The fields of comparisons and predictive results, written into the object that is open. Observations are counted
/// from 1.
/// </summary>
internal static class ComparisonJson
{
    public static void WriteComparison(this Utf8JsonWriter json, ModelComparison comparison)
    {
        json.WriteVerdict(comparison.Verdict);
        json.WriteString("conclusion", comparison.Conclusion);
        json.WriteFindings(comparison.Findings);
        json.WriteBayesFactor(comparison.BayesFactor);
        json.WriteString("baseline", comparison.Baseline);
        json.WriteNames("shared", comparison.Shared);
        json.WriteNumber("evaluations", comparison.Evaluations);
        json.WriteObjects("models", comparison.Models, model =>
        {
            json.WriteResult(model.Result);
            json.WriteFinite("logBayesFactor", model.LogBayesFactor);
            json.WriteFinite("logBayesFactorError", model.LogBayesFactorError);
            json.WriteFinite("probability", model.Probability);
            json.WriteFinite("probabilityError", model.ProbabilityError);
            json.WriteFinite("priorProbability", model.PriorProbability);
        });
    }

    public static void WriteInclusion(this Utf8JsonWriter json, IEnumerable<ParameterInclusion> parameters) =>
        json.WriteObjects("inclusion", parameters, parameter =>
        {
            json.WriteString("name", parameter.Name);
            json.WriteFinite("probability", parameter.Probability);
            json.WriteFinite("probabilityError", parameter.ProbabilityError);
            json.WriteFinite("priorProbability", parameter.PriorProbability);
            json.WriteFinite("logBayesFactor", parameter.LogBayesFactor);
            json.WriteFinite("logBayesFactorError", parameter.LogBayesFactorError);
        });

    public static void WriteSensitivity(this Utf8JsonWriter json, IEnumerable<SensitivityCurve> curves) =>
        json.WriteObjects("sensitivity", curves, curve =>
        {
            json.WriteString("model", curve.Model);
            json.WriteString("parameter", curve.Parameter);
            json.WriteObjects("points", curve.Points, point =>
            {
                json.WriteFinite("width", point.Width);
                json.WriteFinite("logValue", point.LogValue);
                json.WriteFinite("standardError", point.StandardError);
            });
        });

    public static void WritePredictive(this Utf8JsonWriter json, PredictiveResult result)
    {
        json.WriteString("model", result.Model);
        json.WriteScore("elpdLoo", result.ElpdLoo);
        json.WriteFinite("elpdLooMonteCarloError", result.ElpdLooMonteCarloError);
        json.WriteScore("elpdWaic", result.ElpdWaic);
        json.WriteScore("elpdInSample", result.ElpdInSample);
        json.WriteFinite("dic", result.Dic);
        json.WriteFinite("aic", result.Aic);
        json.WriteFinite("bic", result.Bic);
        json.WriteFinite("hqic", result.Hqic);
        json.WriteVerdict(result.Verdict);
        json.WriteFindings(result.Findings);
        json.WriteNumber("draws", result.Draws);
        json.WriteNumber("evaluations", result.Evaluations);
        if (result.Seed is long seed)
            json.WriteNumber("seed", seed);
        json.WriteObjects("pointwise", result.Pointwise, score =>
        {
            json.WriteFinite("elpdLoo", score.ElpdLoo);
            json.WriteFinite("elpdWaic", score.ElpdWaic);
            json.WriteFinite("elpdInSample", score.ElpdInSample);
            json.WriteFinite("paretoK", score.ParetoK);
            json.WriteBoolean("refitted", score.IsRefitted);
        });
        json.WriteChecks("priorChecks", result.PriorChecks);
        json.WriteChecks("posteriorChecks", result.PosteriorChecks);
    }

    public static void WritePredictive(this Utf8JsonWriter json, PredictiveComparison comparison)
    {
        json.WriteVerdict(comparison.Verdict);
        json.WriteString("conclusion", comparison.Conclusion);
        json.WriteObjects("models", comparison.Models, model =>
        {
            json.WritePredictive(model.Result);
            json.WriteScore("elpdLooDifference", model.ElpdLooDifference);
            json.WriteScore("elpdWaicDifference", model.ElpdWaicDifference);
        });
    }

    private static void WriteBayesFactor(this Utf8JsonWriter json, BayesFactor kind)
    {
        json.WriteStartObject("bayesFactor");
        json.WriteString("kind", kind.Name);
        BayesFactor.LikelihoodPrior? prior = kind as BayesFactor.LikelihoodPrior;
        if (((kind as BayesFactor.Fractional)?.Fraction ?? prior?.Fraction) is double fraction)
            json.WriteNumber("fraction", fraction);
        if (((kind as BayesFactor.Partial)?.Training ?? prior?.Training) is { } training)
        {
            json.WriteStartArray("training");
            foreach (int index in training)
                json.WriteNumberValue(index + 1);
            json.WriteEndArray();
        }
        if (kind is BayesFactor.Intrinsic intrinsic)
        {
            json.WriteString("mean", intrinsic.Arithmetic ? "arithmetic" : "geometric");
            json.WriteFinite("trainingSize", intrinsic.TrainingSize);
        }
        json.WriteEndObject();
    }

    private static void WriteScore(this Utf8JsonWriter json, string name, PredictiveScore? score)
    {
        json.WriteFinite(name, score?.Value);
        json.WriteFinite(name + "Error", score?.StandardError);
    }

    private static void WriteChecks(this Utf8JsonWriter json, string name, IEnumerable<PredictiveCheck> checks) =>
        json.WriteObjects(name, checks, check =>
        {
            json.WriteString("statistic", check.Statistic);
            json.WriteFinite("observed", check.Observed);
            json.WriteFinite("lower", check.Simulated.Lower);
            json.WriteFinite("median", check.Simulated.Median);
            json.WriteFinite("upper", check.Simulated.Upper);
            json.WriteFinite("tailProbability", check.TailProbability);
        });
}
