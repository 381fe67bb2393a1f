namespace Evidence.Diagnostics;

/// <summary>The part of the product that raises a finding.</summary>
internal enum Topic
{
    AnyRun,
    Auto,
    NamedMethods,
    Files,
    SuppliedDraws,
    Comparison,
    Prediction,
    Formulas,
}

/// <summary>An entry of the catalogue, <see cref="Findings"/>, and an item of the manual's list.</summary>
/// <param name="Topic">What raises it. A code may have an entry under several topics.</param>
/// <param name="Code">The fixed name for programs.</param>
/// <param name="Verdict">The best verdict that it allows, at its mildest.</param>
/// <param name="Meaning">When it is raised. It is the message unless more is said.</param>
/// <param name="Remedy">What to try. It ends the message.</param>
internal sealed record FindingKind(Topic Topic, string Code, Verdict Verdict, string Meaning, string Remedy = "")
{
    /// <summary>The verdict at its gravest, where that depends on what was seen.</summary>
    public Verdict Gravest { get; init; } = Verdict;

    public static implicit operator Finding(FindingKind kind) => kind.Saying(kind.Meaning);

    /// <summary>The finding, with what was seen in place of the general meaning.</summary>
    public Finding Saying(string seen) => Saying(seen, Verdict);

    public Finding Saying(string seen, Verdict verdict) =>
        new(Code, Remedy.Length == 0 ? seen : $"{seen} {Remedy}", verdict);

    /// <summary>The same kind with another remedy, for a cause that is known more exactly; empty for none.</summary>
    public FindingKind Advising(string remedy) => this with { Remedy = remedy };

    public bool Matches(Finding finding) => finding.Code == Code;
}
