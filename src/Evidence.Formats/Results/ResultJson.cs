using System.Text.Json;

namespace Evidence.Formats;

/// <summary>The fields of a result, written into the object that is open.</summary>
internal static class ResultJson
{
    public static void WriteVerdict(this Utf8JsonWriter json, Verdict verdict) =>
        json.WriteString("verdict", verdict.Word());

    public static void WriteFindings(this Utf8JsonWriter json, IEnumerable<Finding> findings) =>
        json.WriteObjects("findings", findings, finding =>
        {
            json.WriteString("code", finding.Code);
            json.WriteString("message", finding.Message);
            json.WriteVerdict(finding.Verdict);
        });

    public static void WriteResult(this Utf8JsonWriter json, EvidenceResult result)
    {
        json.WriteString("model", result.Model);
        json.WriteString("method", result.Method);
        json.WriteFinite("logEvidence", result.LogEvidence);
        json.WriteFinite("standardError", result.StandardError);
        json.WriteVerdict(result.Verdict);
        json.WriteFindings(result.Findings);
        json.WriteNumber("evaluations", result.Evaluations);
        if (result.CountedGradients is long gradients)
            json.WriteNumber("gradients", gradients);
        json.WriteNumber("seed", result.Seed);
        json.WriteFinite("bestLogLikelihood", result.BestLogLikelihood);
        json.WriteFinite("logOccamFactor", result.LogOccamFactor);
        json.WriteFinite("observations", result.Observations);
        if (result.Data.Count > 0)
            json.WriteObjects("data", result.Data, column =>
            {
                json.WriteString("column", column.Name);
                json.WriteString("checksum", new Checksum(column.Checksum).ToString());
            });
        if (result.Description is { } description)
        {
            json.WriteStartObject("description");
            json.WriteNames("terms", description.Terms);
            json.WriteNames("shared", description.Shared);
            json.WriteNames("assumptions", description.Assumptions);
            json.WriteEndObject();
        }
        json.WriteStartObject("priors");
        foreach ((string name, string prior) in result.Priors)
            json.WriteString(name, prior);
        json.WriteEndObject();
        json.WriteNames("improperParameters", result.ImproperParameters);
        if (result.ListedIntegrated is { } integrated)
            json.WriteNames("integrated", integrated);
        json.WriteSummaries("parameters", result.Posterior?.Summary ?? []);
        if (result.Posterior is { Derived: [_, ..] derived })
            json.WriteSummaries("derived", derived);
        json.WriteModes(result);
    }

    public static void WriteSummaries(this Utf8JsonWriter json, string name, IEnumerable<ParameterSummary> summaries) =>
        json.WriteObjects(name, summaries, parameter =>
        {
            json.WriteString("name", parameter.Name);
            json.WriteFinite("mean", parameter.Mean);
            json.WriteFinite("standardDeviation", parameter.StandardDeviation);
            json.WriteFinite("lower", parameter.Lower);
            json.WriteFinite("median", parameter.Median);
            json.WriteFinite("upper", parameter.Upper);
            if (parameter.Probabilities.Count > 0)
                json.WriteObjects("probabilities", parameter.Probabilities, pair =>
                {
                    json.WriteNumber("value", pair.Key);
                    json.WriteNumber("probability", pair.Value);
                });
        });

    private static void WriteModes(this Utf8JsonWriter json, EvidenceResult result)
    {
        if (result.Search is not { } search)
            return;
        json.WriteObjects("modes", result.Modes, mode =>
        {
            json.WriteFinite("probability", mode.Probability);
            json.WriteFinite("logEvidence", mode.LogEvidence);
            json.WriteNumber("copies", mode.Copies);
            json.WriteSummaries("parameters", mode.Parameters);
        });

        json.WriteStartObject("search");
        json.WriteNumber("priorDraws", search.PriorDraws);
        json.WriteFinite("resolution", search.Resolution);
        json.WriteFinite("unfoundMass", search.UnfoundMass);
        json.WriteFinite("exchangeableComponents", search.Symmetry?.Components);
        json.WriteObjects("scans", search.Scans, scan =>
        {
            json.WriteString("name", scan.Name);
            json.WriteNumber("points", scan.Points);
        });
        json.WriteEndObject();
    }
}
