using System.CommandLine;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

internal sealed class PredictiveCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description =
            "Scripts, each of which returns one model or many, or Stan programs; or the files of one run of another "
            + "tool, with columns log_lik.1, log_lik.2 and so on; or with --formula, a table.",
    };

    private readonly ListOption versus = new(
        "--versus",
        "FILE...",
        "The files of a second run, to compare with the first."
    )
    {
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly TextOption terms = new(
        "--log-lik",
        "NAME",
        "For files: the name of the pointwise log-likelihood. [default: log_lik]"
    );
    private readonly TextOption burnIn = new(
        "--burn-in",
        "N",
        "For files: the rows to drop from each chain, or below 1 their share."
    );
    private readonly Option<bool> totalOnly = new("--total-only")
    {
        Description = "For scripts: give only what a total allows, such as DIC and AIC.",
    };
    private readonly TextOption observations = new(
        "--observations",
        "N",
        "With --total-only: the number of observations, for BIC and HQIC."
    );

    public PredictiveCommand()
        : base(
            "predictive",
            "Score and compare predictions: leave-one-out, WAIC, "
                + "information criteria and checks against simulated data."
        )
    {
        Add(files);
        AddAll(versus, terms, burnIn, totalOnly, observations);
        AddAll([.. FormulaFlags.All, .. RunOptions.All, DataOption.Option, Json, ReportOption.Option]);
    }

    public override int Execute(Invocation call)
    {
        ParseResult parsed = call.Parsed;
        PredictiveOptions options = new()
        {
            TotalOnly = parsed.GetValue(totalOnly),
            Observations = observations.Count(parsed),
        };
        string[][] sides = [parsed.GetRequiredValue(files), versus.Paths(parsed)];
        IReadOnlyList<Model>? formulas = FormulaFlags.Models(call, [.. sides[0], .. sides[1]]);
        string[][] runs =
        [
            .. sides
                .Select(side => Array.FindAll(side, path => formulas is null && !CompareCommand.IsScript(path)))
                .Where(run => run.Length > 0),
        ];
        if (runs.Length > 0 && options != new PredictiveOptions())
            throw new EvidenceException("--total-only and --observations are for scripts, not for files of draws.");
        Model[] models =
        [
            .. formulas ?? [],
            .. sides.SelectMany(side => side).Where(CompareCommand.IsScript).SelectMany(path => call.Load(path).Models),
        ];
        Prediction.Validate(models, options);
        OutputFiles.Check(call, sides[1]);
        string name = parsed.GetValue(terms) ?? "log_lik";
        PredictiveResult[] read = Array.ConvertAll(runs, run =>
            call.Read(stop => Estimation.PredictiveFromDraws(run, name, burnIn.Number(parsed), stop))
        );
        PredictiveComparison.RequireSameCount([
            .. models.Select(model => (model.Name, model.Observations ?? 0)),
            .. read.Select(result => (result.Model, result.Pointwise.Count)),
        ]);

        PredictiveResult[] results = [.. call.WithSession(session => session.Predictive(models, options)), .. read];
        if (results is [PredictiveResult only])
        {
            call.Print(json => json.WritePredictive(only), () => PredictiveText.Of(only));
            ReportOption.Write(call, recipe => PredictiveHtml.Whole(only, recipe), sides[1]);
            return ExitStatus.Of(only.Verdict);
        }
        PredictiveComparison comparison = PredictiveComparison.Of(results);
        call.Print(json => json.WritePredictive(comparison), () => PredictiveText.Of(comparison));
        ReportOption.Write(call, recipe => PredictiveHtml.Whole(comparison, recipe), sides[1]);
        return ExitStatus.Of(comparison.Verdict);
    }
}
