namespace Evidence;

/// <summary>Leaves a step unfinished, so that the run ends with the state before it and this finding.</summary>
internal sealed class RunStoppedException(Finding finding) : OperationCanceledException(finding.Message)
{
    public Finding Finding { get; } = finding;
}
