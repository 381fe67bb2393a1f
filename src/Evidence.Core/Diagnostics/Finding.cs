namespace Evidence;

/// <summary>Something that a check noticed.</summary>
public sealed record Finding
{
    internal Finding(string code, string message, Verdict verdict) =>
        (Code, Message, Verdict) = (code, message, verdict);

    /// <summary>A fixed name for programs, such as "heavy-tail".</summary>
    public string Code { get; internal init; }

    /// <summary>What was seen and what to try, for people.</summary>
    public string Message { get; internal init; }

    /// <summary>The best verdict that a result with this finding can have.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>The message, then the code in brackets.</summary>
    public override string ToString() => $"{Message} [{Code}]";

    /// <summary>Each finding on a new line, to follow a line of text.</summary>
    internal static string Lines(IEnumerable<Finding> findings) =>
        string.Concat(findings.Select(finding => $"\n  - {finding}"));

    internal static Verdict Worst(IEnumerable<Finding> findings) =>
        findings.Select(finding => finding.Verdict).DefaultIfEmpty(Verdict.Reliable).Max();
}
