namespace Evidence.Diagnostics;

/// <summary>Leaves a step unfinished, so that the run ends with the state before it and this finding.</summary>
internal sealed class RunStoppedException(Finding finding) : OperationCanceledException(finding.Message)
{
    public Finding Finding { get; } = finding;

    /// <summary>The calls that had been made for the batch that was left.</summary>
    public long Calls { get; init; }

    /// <summary>Whether the limit is only near, so that the run may go on to measure what it has found.</summary>
    public bool IsEarly { get; init; }
}
