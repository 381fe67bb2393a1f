using System.CommandLine;

namespace Evidence.Cli;

/// <summary>An option that may be repeated, or list its items with commas.</summary>
internal sealed class ListOption : Option<string[]>
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public ListOption(string name, string value, string description)
        : base(name) => (HelpName, Description) = (value, description);

    /// <summary>Null if there are none. Commas within brackets belong to a name, as in beta[1,2].</summary>
    public List<string>? Items(ParseResult parsed)
    {
        List<string> items = [];
        foreach (string piece in (parsed.GetValue(this) ?? []).SelectMany(text => text.Split(',', Tidy)))
        {
            if (items.Count > 0 && items[^1].LastIndexOf('[') > items[^1].LastIndexOf(']'))
                items[^1] += "," + piece;
            else
                items.Add(piece);
        }
        return items.Count > 0 ? items : null;
    }

    /// <summary>The name of a file that exists is taken whole, commas and all.</summary>
    public string[] Paths(ParseResult parsed) =>
        [
            .. (parsed.GetValue(this) ?? []).SelectMany(text =>
                Path.Exists(text) ? [text] : text.Split(',', StringSplitOptions.RemoveEmptyEntries)
            ),
        ];
}
