using System.CommandLine;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

internal sealed class CompareCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description =
            "Scripts, each of which returns one model or many, Stan programs, or results saved from run --json. "
            + "With --formula, a table; one formula stands for all its submodels.",
    };

    private readonly ListOption average = new(
        "--average",
        "A,B=VALUE",
        "Average parameters or derived quantities over the models. B is VALUE in a model that lacks it."
    );

    private readonly Option<bool> inclusion = new("--inclusion")
    {
        Description = "Give the probability and Bayes factor of each parameter or term that only some models have.",
    };

    public CompareCommand()
        : base("compare", "Compare models: Bayes factors and probabilities.")
    {
        Add(files);
        AddAll([.. FormulaFlags.All, .. ComparisonFlags.All, inclusion, average, Sensitivity]);
        AddAll([.. RunOptions.All, DataOption.Option, Json, ReportOption.Option]);
    }

    public override int Execute(Invocation call)
    {
        bool hasSensitivity = call.Parsed.GetValue(Sensitivity);
        ComparisonOptions options = ComparisonFlags.Read(call.Parsed) with { VariesScales = hasSensitivity };
        AverageRequest[] requests = [.. (average.Items(call.Parsed) ?? []).Select(Request)];
        bool hasInclusion = call.Parsed.GetValue(inclusion);
        string[] paths = call.Parsed.GetRequiredValue(files);
        IReadOnlyList<Model>? formulas = FormulaFlags.Models(call, paths, triesSubmodels: true);
        if (FormulaFlags.IsOneFormula(call.Parsed))
            options = options with { Baseline = options.Baseline ?? formulas![0].Name };
        Candidate[] candidates =
        [
            .. formulas?.Select(Candidate.Of)
                ?? paths.SelectMany(path =>
                    IsScript(path) ? call.Load(path).Models.Select(Candidate.Of) : Saved(path).Select(Candidate.Of)
                ),
        ];
        ComparisonRun.Validate(candidates, options);
        foreach (AverageRequest request in requests)
            request.Validate(candidates);
        if (hasInclusion)
            ParameterInclusion.RequireParameters(candidates.Select(candidate => candidate.Result));
        OutputFiles.Check(call);

        ModelComparison comparison = call.WithSession(session => session.Compare(candidates, options));
        ParameterSummary[] averages = [.. requests.SelectMany(request => Averages(request, comparison))];
        IReadOnlyList<ParameterInclusion>? included = hasInclusion ? comparison.Inclusion() : null;
        call.Print(
            json =>
            {
                json.WriteComparison(comparison);
                if (included is not null)
                    json.WriteInclusion(included);
                if (averages.Length > 0)
                    json.WriteSummaries("averages", averages);
                if (hasSensitivity)
                    json.WriteSensitivity(comparison.Sensitivity());
            },
            () =>
                ComparisonText.Of(comparison)
                + (included is null ? "" : "\n" + ComparisonText.Of(included))
                + (averages.Length > 0 ? "\nAveraged over the models:\n" + ResultText.Parameters(averages) : "")
                + (hasSensitivity ? "\n" + SensitivityText.Of(comparison) : "")
        );
        ReportOption.Write(call, recipe => ComparisonHtml.Whole(comparison, recipe, included, averages));
        return ExitStatus.Of(comparison.Verdict);
    }

    /// <summary>Anything else is read as a saved result, whatever its name.</summary>
    internal static bool IsScript(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".CSX" or ".CS" or ".STAN";

    private static IReadOnlyList<EvidenceResult> Saved(string path)
    {
        try
        {
            return ResultFile.LoadAll(path);
        }
        catch (EvidenceException error)
            when (Path.GetExtension(path).ToUpperInvariant() is not ".JSON" && File.Exists(path))
        {
            throw new EvidenceException($"{error.Message} If it is a table of data, add --formula \"y ~ x\".", error);
        }
    }

    private static AverageRequest Request(string item) =>
        item.LastIndexOf('=') is not (> 0 and int equals) ? new(item, null)
        : Numbers.Parse(item[(equals + 1)..]) is double value && double.IsFinite(value)
            ? new(item[..equals].Trim(), value)
        : throw new EvidenceException($"--average takes items such as slope or slope=0, but was given \"{item}\".");

    /// <summary>What cannot be averaged after the runs costs a note, and not the comparison.</summary>
    private static ParameterSummary[] Averages(AverageRequest request, ModelComparison comparison)
    {
        try
        {
            return request.Of(comparison);
        }
        catch (EvidenceException error)
        {
            Terminal.Note(error.Message);
            return [];
        }
    }
}
