using System.Globalization;

namespace Evidence.Formats;

/// <summary>The decimal marks under which a cell is a number, or that some cells bear out.</summary>
[Flags]
internal enum Marks
{
    None = 0,
    Point = 1,
    Comma = 2,
    Both = 3,
}

/// <summary>Numbers as people and programs write them.</summary>
internal static class Numbers
{
    private const int Longest = 400;

    /// <summary>In upper case: the usual words for no value, and for one below a limit of detection.</summary>
    private static readonly string[] Absent = "NA N/A NAN -NAN <NA> NULL NONE MISSING . .. ... … - -- – — ?".Split(' '),
        Undetected = ["ND", "BDL", "BLQ", "BQL", "<DL", "<LOD", "<LOQ", "TRACE"];

    /// <summary>Under <see cref="Marks.Both"/>, a cell is read only if its value does not depend on the mark.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, Marks mark, out double value)
    {
        if (mark == Marks.Point)
            return TryPlain(cell, out value) || TrySpelled(cell, '.', out value);
        if (mark == Marks.Comma)
            return TrySpelled(cell, ',', out value);
        bool byPoint = TryParse(cell, Marks.Point, out value),
            byComma = TrySpelled(cell, ',', out double other);
        if (!byPoint)
            value = other;
        return byPoint != byComma || (byPoint && value == other);
    }

    /// <summary>With a decimal point; null if the text is no number.</summary>
    public static double? Parse(string text) => TryParse(text.Trim(), Marks.Point, out double value) ? value : null;

    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        TryParse(cell, Marks.Point, out _) || (cell.ContainsAny(',', '.') && TrySpelled(cell, ',', out _));

    /// <summary>
    /// The mark that this cell proves: 8.3 and 1,234.5 prove a point, but 1.234 and 12 prove nothing.
    /// </summary>
    public static Marks Proof(ReadOnlySpan<char> cell) =>
        !cell.ContainsAny(',', '.')
            ? Marks.None
            : (TryParse(cell, Marks.Point, out _), TrySpelled(cell, ',', out _)) switch
            {
                (true, false) => Marks.Point,
                (false, true) => Marks.Comma,
                _ => Marks.None,
            };

    /// <summary>Empty, or one of the usual words for no value, a spreadsheet's error, or Fortran's stars.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        !cell.ContainsAnyExcept('*')
        || IsSpreadsheetError(cell)
        || (cell.Length <= 7 && Absent.Contains(cell.ToString().ToUpperInvariant()));

    /// <summary>Among labels, "none", "Na" and "-" are labels too.</summary>
    public static bool IsMissingLabel(ReadOnlySpan<char> cell) =>
        cell is "" or "NA" or "N/A" or "n/a" or "NaN" or "nan" or "<NA>" or "NULL" or "null" or "." or "?"
        || IsSpreadsheetError(cell);

    /// <summary>
    /// A reading that is not a plain number: below a limit of detection, rough, or with a unit or a footnote's mark.
    /// </summary>
    public static bool IsQualified(ReadOnlySpan<char> cell) =>
        cell.TrimStart("<>≤≥=~≈$€£(+-−. ") is [>= '0' and <= '9', ..]
        || Undetected.Contains(cell.ToString().ToUpperInvariant().Replace(".", ""));

    /// <summary>
    /// The text starts with one such as #DIV/0!, #NAME? or #N/A, in any of a spreadsheet's languages.
    /// </summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> text)
    {
        if (!text.StartsWith('#'))
            return false;
        ReadOnlySpan<char> word = text.IndexOfAny(" \t,;|") is > 0 and int end ? text[1..end] : text[1..];
        return word is "N/A" or "NV" or "N/D" or "N/B" or "Н/Д"
            || (word is [_, _, .., '!' or '?'] && !word.ContainsAnyInRange('a', 'z'));
    }

    private static bool TryPlain(ReadOnlySpan<char> cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value) && double.IsFinite(value);

    /// <summary>
    /// Rewrites the cell in the plain form: thousands in strict groups of three, typeset signs and digits, Fortran
    /// exponents, infinities.
    /// </summary>
    private static bool TrySpelled(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        if (cell.IsEmpty || cell.Length > Longest)
            return false;
        Span<char> plain = new char[cell.Length + 1];
        int at = 0,
            length = 0;
        if (Narrow(cell[0]) is '-' or '+')
            plain[length++] = Narrow(cell[at++]);
        if (IsInfinity(cell[at..]))
        {
            value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        int first = length,
            digits = 0;
        bool isGrouped = false,
            hasMark = false;
        for (; at < cell.Length; at++)
        {
            char letter = Narrow(cell[at]);
            if (char.IsAsciiDigit(letter))
            {
                plain[length++] = letter;
                digits++;
                continue;
            }
            if (letter == mark || letter is not ('.' or ',' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’'))
                break;
            if (isGrouped ? digits != 3 : digits is 0 or > 3 || plain[first] == '0')
                return false;
            (isGrouped, digits) = (true, 0);
        }
        if (isGrouped && digits != 3)
            return false;

        for (; at < cell.Length; at++)
        {
            char letter = Narrow(cell[at]);
            if (letter is '.' or ',')
            {
                if (letter != mark)
                    return false;
                (letter, hasMark) = ('.', true);
            }
            else if (isGrouped && !char.IsAsciiDigit(letter))
                return false;
            else if (letter is 'D' or 'd' && (hasMark || (at + 1 < cell.Length && cell[at + 1] is '+' or '-')))
                letter = 'E';
            // Fortran drops the E to make room for a third digit: 0.21-313.
            else if (letter is '+' or '-' && hasMark && at == cell.Length - 4 && char.IsAsciiDigit(plain[length - 1]))
                plain[length++] = 'E';
            plain[length++] = letter;
        }
        return TryPlain(plain[..length], out value);
    }

    private static bool IsInfinity(ReadOnlySpan<char> word) =>
        word.Equals("inf", StringComparison.OrdinalIgnoreCase)
        || word.Equals("infinity", StringComparison.OrdinalIgnoreCase)
        || word is "∞";

    private static char Narrow(char letter) =>
        letter switch
        {
            >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
            '−' or '–' => '-',
            _ => letter,
        };
}
