namespace Evidence.Diagnostics;

/// <summary>Verdicts as text and JSON spell them.</summary>
internal static class VerdictWords
{
    public static string Word(this Verdict verdict) =>
        verdict switch
        {
            Verdict.Reliable => "reliable",
            Verdict.Approximate => "approximate",
            Verdict.Suspect => "suspect",
            _ => "failed",
        };
}
