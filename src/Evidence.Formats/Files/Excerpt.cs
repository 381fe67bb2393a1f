namespace Evidence.Formats;

/// <summary>Text from a file, made short and safe for a message.</summary>
internal static class Excerpt
{
    /// <summary>The most names, and the most characters of one, that a message shows.</summary>
    private const int LongestList = 40,
        Longest = 80;

    public static string Of(ReadOnlySpan<char> text)
    {
        string start = text.Length > Longest ? $"{text[..Longest]}…" : text.ToString();
        return string.Concat(start.Select(letter => char.IsControl(letter) ? '�' : letter));
    }

    public static string Quoted(ReadOnlySpan<char> text) => $"\"{Of(text)}\"";

    public static string List(IEnumerable<string> names) => Format.Names([.. names.Select(Ends)], LongestList);

    /// <summary>A long name loses its middle, since it is the end of a path that tells one file from another.</summary>
    private static string Ends(string name) =>
        Of(name.Length > Longest ? $"{name[..(Longest / 4 - 1)]}…{name[^(3 * Longest / 4)..]}" : name);
}
