namespace Evidence;

/// <summary>Something that a check noticed.</summary>
/// <param name="Code">A fixed name for programs, such as "heavy-tail".</param>
/// <param name="Message">What was seen and what to try, for people.</param>
/// <param name="Verdict">The best verdict that a result with this finding can have.</param>
public sealed record Finding(string Code, string Message, Verdict Verdict)
{
    internal static Finding Note(string code, string message) => new(code, message, Verdict.Reliable);

    internal static Finding Approximate(string code, string message) => new(code, message, Verdict.Approximate);

    internal static Finding Suspect(string code, string message) => new(code, message, Verdict.Suspect);

    internal static Finding Failed(string code, string message) => new(code, message, Verdict.Failed);

    internal static Verdict Worst(IEnumerable<Finding> findings)
    {
        Verdict worst = Verdict.Reliable;
        foreach (Finding finding in findings) if (finding.Verdict > worst) worst = finding.Verdict;
        return worst;
    }
}
