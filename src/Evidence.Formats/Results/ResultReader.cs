using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Evidence.Formats;

/// <summary>
/// Reads results back from JSON. Fields that it does not know are ignored, and a verdict never improves.
/// </summary>
internal sealed partial class ResultReader(string source)
{
    public IReadOnlyList<EvidenceResult> Read(string text)
    {
        try
        {
            // The version is read alone, since another schema's fields may have other types.
            long schema = JsonSerializer.Deserialize(text, Json.Default.Header)?.Schema ?? throw Lacks("schema");
            if (schema != JsonText.Schema)
                throw Refusal($"it has schema {schema}, and this version of Evidence reads schema {JsonText.Schema}");
            Saved root = JsonSerializer.Deserialize(text, Json.Default.Saved)!;
            return root.Models is []
                ? throw Refusal("its list of models is empty")
                : [.. Items(root.Models ?? [root]).Select(Result)];
        }
        catch (JsonException error)
        {
            string field = error.Path is ['$', '.', .. string path] ? $"\"{path}\"" : "the JSON";
            throw Refusal(
                $"{field} is not valid at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}"
            );
        }
    }

    private EvidenceResult Result(Saved saved)
    {
        Verdict verdict = VerdictOf(saved.Verdict ?? throw Lacks("verdict"));
        if (saved.LogEvidence is null && verdict != Verdict.Failed)
            throw Lacks("logEvidence");
        if (!double.IsFinite((saved.LogEvidence ?? 0) + (saved.StandardError ?? 0) + (saved.BestLogLikelihood ?? 0)))
            throw Refusal("ln Z, its error or the best fit is not finite");
        if (saved.StandardError < 0)
            throw Refusal("\"standardError\" is negative");
        Finding[] findings = Array.ConvertAll(Items(saved.Findings), finding => new Finding(
            finding.Code ?? throw Lacks("code"),
            finding.Message ?? throw Lacks("message"),
            finding.Verdict is string word ? VerdictOf(word) : verdict
        ));
        EvidenceResult result = new(
            saved.Model ?? throw Lacks("model"),
            saved.Method ?? throw Lacks("method"),
            saved.LogEvidence is double value ? new Estimate(value, saved.StandardError) : null,
            findings
        )
        {
            Evaluations = saved.Evaluations ?? 0,
            CountedGradients = saved.Gradients,
            Seed = saved.Seed ?? 0,
            BestLogLikelihood = saved.BestLogLikelihood,
            Observations = saved.Observations,
            Data = Array.ConvertAll(Items(saved.Data), Column),
            Priors = (saved.Priors ?? []).ToDictionary(
                prior => prior.Key,
                prior => Format.Abbreviated(prior.Value ?? throw Lacks(prior.Key))
            ),
            ImproperParameters = Items(saved.ImproperParameters),
            ListedIntegrated = saved.Integrated is null ? null : Items(saved.Integrated),
            Description = saved.Description is { } words
                ? new()
                {
                    Terms = Items(words.Terms),
                    Shared = Items(words.Shared),
                    Assumptions = Items(words.Assumptions),
                }
                : null,
        };
        return result.Verdict >= verdict
            ? result
            : result with
            {
                Findings = [.. findings, Findings.SavedVerdict(verdict)],
            };
    }

    private DataColumn Column(SavedColumn saved) =>
        ulong.TryParse(saved.Checksum, NumberStyles.HexNumber, null, out ulong checksum)
            ? new(saved.Column ?? throw Lacks("column"), checksum)
            : throw Refusal("a \"checksum\" is not hexadecimal");

    private Verdict VerdictOf(string word) =>
        Array.FindAll(Enum.GetValues<Verdict>(), verdict => verdict.Word() == word) is [Verdict named]
            ? named
            : throw Refusal($"\"{word}\" is not a verdict");

    private T[] Items<T>(T[]? list) =>
        list?.Any(item => item is null) == true ? throw Refusal("a list holds null") : list ?? [];

    private EvidenceException Lacks(string field) => Refusal($"it has no \"{field}\"");

    private EvidenceException Refusal(string reason) => new($"{source} is not a result that can be read: {reason}.");

    private sealed record Header(long? Schema);

    /// <summary>One result, or a list of them.</summary>
    private sealed record Saved(
        Saved[]? Models,
        string? Model,
        string? Method,
        double? LogEvidence,
        double? StandardError,
        string? Verdict,
        SavedFinding[]? Findings,
        long? Evaluations,
        long? Gradients,
        long? Seed,
        double? BestLogLikelihood,
        int? Observations,
        SavedColumn[]? Data,
        SavedDescription? Description,
        Dictionary<string, string?>? Priors,
        string[]? ImproperParameters,
        string[]? Integrated
    );

    private sealed record SavedFinding(string? Code, string? Message, string? Verdict);

    private sealed record SavedColumn(string? Column, string? Checksum);

    private sealed record SavedDescription(string[]? Terms, string[]? Shared, string[]? Assumptions);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        AllowDuplicateProperties = false
    )]
    [JsonSerializable(typeof(Header))]
    [JsonSerializable(typeof(Saved))]
    private sealed partial class Json : JsonSerializerContext;
}
