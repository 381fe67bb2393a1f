namespace Evidence.Formats;

/// <summary>Where a table lies in its file, and what its columns are called.</summary>
/// <param name="Options">What the user settled.</param>
/// <param name="Separator">What parts the cells.</param>
/// <param name="Names">A name for every column; V1, V2 and so on where there is no header.</param>
/// <param name="Header">The row of names, if there is one.</param>
/// <param name="FirstLine">The first line that can hold data.</param>
/// <param name="StartsWithText">The first column holds labels rather than numbers.</param>
internal sealed record TableLayout(
    TableOptions Options,
    char Separator,
    string[] Names,
    Header? Header,
    int FirstLine,
    bool StartsWithText
)
{
    /// <summary>
    /// Why the names cannot be listed, though the rows are sure: the line that has them may be a remark, or does not
    /// fit the columns.
    /// </summary>
    public TextLine? NamesInDoubt { get; init; }

    /// <summary>The line of the names, or 0.</summary>
    public int HeaderLine => Header?.Row.Line ?? 0;
}

/// <summary>A row of names, and the other readings that the file allows.</summary>
internal sealed record Header(Row Row)
{
    /// <summary>Other rows that could be the names.</summary>
    public List<Row> Rivals { get; init; } = [];

    /// <summary>The row could as well be data, so not even the number of rows is known.</summary>
    public bool MayBeData { get; init; }

    public bool IsCertain => !MayBeData && Rivals.Count == 0;

    /// <summary>The readings, and the option that chooses each.</summary>
    public string Doubt =>
        $"this row ({Excerpt.List(Row.Cells())}) may or may not name the columns. In TableOptions set "
        + $"HeaderRow = {Row.Line} if it does, or "
        + (
            Rivals.Count == 0
                ? "HeaderRow = 0 if it is data."
                : $"HeaderRow = {Rivals[^1].Line} if that row ({Excerpt.List(Rivals[^1].Cells())}) does."
        );
}
