namespace Evidence.Diagnostics;

/// <summary>Verdicts as text and JSON spell them.</summary>
internal static class VerdictWords
{
    public static string Word(this Verdict verdict) => verdict.ToString().ToLowerInvariant();
}
