using System.CommandLine;
using System.Text.Json;
using Evidence.Formats;
using Evidence.Reports;
using Evidence.Scripting;

namespace Evidence.Cli;

internal sealed class RunCommand : ToolCommand
{
    private readonly Argument<string> path = new("MODEL.csx")
    {
        Description =
            "A C# script that returns a model, or several, or a Stan program. A script's Args are what follows --. "
            + "With --formula, a table.",
    };

    public RunCommand()
        : base("run", "Estimate ln Z for the model in a script or a Stan program, or for a formula.")
    {
        Add(path);
        AddAll([.. FormulaFlags.All, .. RunOptions.All, DataOption.Option]);
        AddAll([Json, Sensitivity, ReportOption.Option, .. SaveDrawsOption.All]);
    }

    public override int Execute(Invocation call)
    {
        string file = call.Parsed.GetRequiredValue(path);
        if (FormulaFlags.Models(call, [file]) is not { } models)
        {
            ModelScript script = call.Load(file);
            if (script.ExitStatus is int status && !call.IsJson)
                return status;
            models = script.Models;
        }
        OutputFiles.Check(call);
        SaveDrawsOption.Check(call, models);

        bool hasSensitivity = call.Parsed.GetValue(Sensitivity);
        EvidenceResult[] results = call.WithSession(session =>
            models.Select(model => session.Estimate(model, hasSensitivity)).ToArray()
        );
        Verdict verdict = results.Max(result => result.Verdict);

        // The result is printed first, so that a file that cannot be written does not lose it.
        call.Print(WriteAll, () => string.Join('\n', results.Select(Text)));
        SaveDrawsOption.Write(call, results);
        ReportOption.Write(call, results);
        return ExitStatus.Of(verdict);

        string Text(EvidenceResult result) =>
            ResultText.Of(result) + (hasSensitivity ? "\n" + SensitivityText.Of(result) : "");

        void WriteAll(Utf8JsonWriter json)
        {
            if (results is [EvidenceResult only])
                Write(only);
            else
            {
                json.WriteVerdict(verdict);
                json.WriteObjects("models", results, Write);
            }

            void Write(EvidenceResult result)
            {
                json.WriteResult(result);
                if (hasSensitivity)
                    json.WriteSensitivity(result.Sensitivity());
            }
        }
    }
}
