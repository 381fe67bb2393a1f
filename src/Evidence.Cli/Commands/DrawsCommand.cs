using System.CommandLine;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

internal sealed class DrawsCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description =
            "The files of one run, or their folder: Stan, ArviZ, emcee, JAGS (CODA), Cobaya, GetDist, MontePython, "
            + "PolyChord, MultiNest, UltraNest, bilby, anesthetic, RevBayes, MrBayes, BEAST or plain CSV.",
    };

    private readonly TextOption model = new(
        "--model",
        "MODEL.csx",
        "The script or Stan program that was sampled. Columns are matched to it by name."
    );
    private readonly TextOption method = new(
        "--method",
        "NAME",
        "bridge, reverse-importance, nested, stepping-stone or power-posterior. [default: by the files]"
    );
    private readonly TextOption burnIn = new(
        "--burn-in",
        "N",
        "The rows to drop from each chain, or below 1 their share. [default: detected]"
    );
    private readonly TextOption weight = new(
        "--weight",
        "COLUMN",
        "The column of repeat counts or importance weights."
    );
    private readonly ListOption parameters = new(
        "--parameters",
        "A,B",
        "With no model: the columns that the stored density is over."
    );
    private readonly ListOption bounds = new(
        "--bounds",
        "A=LOW:HIGH,B=LOW:",
        "With no model: the bounds of every parameter that has any, or none."
    );
    private readonly ListOption density = new(
        "--density",
        "COLUMN,-COLUMN",
        "With no model: the columns that sum to ln(prior × likelihood)."
    );

    private readonly Option<bool> constantsKept = new("--constants-kept")
    {
        Description = "With no model: declare that the stored density has all its constants.",
    };

    public DrawsCommand()
        : base("draws", "Estimate ln Z from another tool's output.")
    {
        Add(files);
        AddAll(model, DataOption.Option, method, burnIn, weight, parameters, bounds, density, constantsKept);
        AddAll(RunOptions.Tolerance, RunOptions.MaxEvaluations, RunOptions.MaxTime, RunOptions.Seed);
        AddAll(RunOptions.Threads, RunOptions.NaNAsZero, Json, ReportOption.Option);
    }

    public override int Execute(Invocation call)
    {
        ParseResult parsed = call.Parsed;
        DrawsOptions options = new()
        {
            Method = parsed.GetValue(method),
            BurnIn = burnIn.Number(parsed),
            Weight = parsed.GetValue(weight),
            Parameters = parameters.Items(parsed),
            Bounds = bounds.Items(parsed) is { } given ? Bounds(given) : null,
            Density = density.Items(parsed),
            ConstantsKept = parsed.GetValue(constantsKept),
        };
        Model? sampled =
            parsed.GetValue(model) is not string path ? null
            : call.Load(path).Models is [Model only] ? only
            : throw new EvidenceException($"--model needs one model, but {path} gives several.");
        OutputFiles.Check(call);

        using FileScope scope = FileScope.Enter(".");
        DrawsRun run = call.Read(stop => DrawsRun.Read(parsed.GetRequiredValue(files), sampled, options, stop));
        // Only now is it known which files a folder or a root stood for. A page among them is an earlier report.
        OutputFiles.Check(
            call,
            scope.FilesRead.Where(file => !file.EndsWith(".html", StringComparison.OrdinalIgnoreCase))
        );
        EvidenceResult result = call.WithSession(run.Estimate);
        call.Print(json => json.WriteResult(result), () => ResultText.Of(result));
        ReportOption.Write(call, [result]);
        return ExitStatus.Of(result.Verdict);
    }

    private static Dictionary<string, (double Low, double High)> Bounds(List<string> items)
    {
        Dictionary<string, (double, double)> found = [];
        foreach (string item in items.Where(item => item != "none"))
        {
            int equals = item.LastIndexOf('=');
            if (
                equals < 1
                || item[(equals + 1)..].Split(':') is not [string low, string high]
                || End(low, double.NegativeInfinity) is not double from
                || End(high, double.PositiveInfinity) is not double to
            )
                throw new EvidenceException(
                    $"--bounds takes items such as share=0:1 or sigma=0: or the word none, but was given \"{item}\"."
                );
            found[item[..equals].Trim()] = (from, to);
        }
        return found;

        static double? End(string text, double open) => text.Trim().Length == 0 ? open : Numbers.Parse(text);
    }
}
