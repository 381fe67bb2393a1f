using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Evidence.Foreign;
using Evidence.Formats;
using Evidence.Reports;

namespace Evidence.Cli;

/// <summary>Runs a model that the calling program describes and computes, over standard input and output.</summary>
internal sealed class AttachCommand : ToolCommand
{
    private readonly Option<bool> html = new("--html") { Description = "Send the result as HTML too, with its plots." };

    public AttachCommand()
        : base("attach", "For programs, such as the Python package: estimate ln Z for a model that the caller serves.")
    {
        AddAll([.. RunOptions.All.Except([RunOptions.Mpi]), html, ReportOption.Option, .. SaveDrawsOption.All]);
    }

    public override int Execute(Invocation call)
    {
        if (!Console.IsInputRedirected || !Console.IsOutputRedirected)
            throw new EvidenceException("This command is for programs. To run a model, use `evidence run`.");
        Caller caller = new(Console.OpenStandardOutput(), Console.OpenStandardInput());
        Model model = DescribedModel.Of(caller);
        OutputFiles.Check(call);
        SaveDrawsOption.Check(call, [model]);

        EvidenceResult result = call.WithSession(session => session.Estimate(model), new CallerProgress(caller));

        string[] texts =
        [
            JsonText.Document(json => json.WriteResult(result)),
            ResultText.Of(result),
            call.Parsed.GetValue(html) ? result.ToHtmlFragment() : "",
        ];
        for (int part = 0; part < texts.Length; part++)
            caller.Tell(Request.Result, part, Encoding.UTF8.GetBytes(texts[part]));
        double[] columns = result.Posterior is { } posterior ? Columns(posterior) : [];
        caller.Tell(Request.Result, texts.Length, MemoryMarshal.AsBytes(columns.AsSpan()));
        SaveDrawsOption.Write(call, [result]);
        ReportOption.Write(call, _ => result.ToHtml());
        return ExitStatus.Of(result.Verdict);
    }

    /// <summary>The weights, the log-likelihoods, and then each value's draws.</summary>
    private static double[] Columns(Posterior posterior) =>
        [
            .. posterior.WeightSpan,
            .. (posterior.Source ?? posterior.Outer?.Source) is ({ Parts.Joint: null }, { } draws)
                ? draws.LogLikelihoods
                : Arrays.Filled(posterior.Count, double.NaN),
            .. posterior.AllNames.SelectMany(name => posterior[name]),
        ];

    private sealed class CallerProgress(Caller caller) : IProgress<RunProgress>
    {
        /// <summary>Steps may be far quicker than a bar is worth drawing.</summary>
        private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.2);

        private long toldAt;

        public void Report(RunProgress value)
        {
            if (Stopwatch.GetElapsedTime(toldAt) < Interval)
                return;
            toldAt = Stopwatch.GetTimestamp();
            string text = JsonText.Document(json =>
            {
                json.WriteString("stage", value.Stage);
                json.WriteNumber("evaluations", value.Evaluations);
                json.WriteFinite("evaluationsLeft", value.EvaluationsLeft);
                json.WriteFinite("logEvidence", value.LogEvidence);
            });
            caller.Tell(Request.Progress, 0, Encoding.UTF8.GetBytes(text));
        }
    }
}
