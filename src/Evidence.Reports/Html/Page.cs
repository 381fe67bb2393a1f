namespace Evidence.Reports;

/// <summary>The frame of a report, and the pieces that every kind of report is made of.</summary>
internal static class Page
{
    private static readonly Markup Style = ReadStyle();

    /// <summary>A whole page. Its policy forbids scripts and every request, whatever it may hold.</summary>
    public static string Whole(string title, Markup body) =>
        Markup
            .Of(
                $$"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
                <title>{{title}} · Evidence</title>
                <style>
                html { color-scheme: light dark; color: #1c2128; background: #fff; print-color-adjust: exact; }
                @media screen and (prefers-color-scheme: dark) { html { color: #e3e7ec; background: #15181c; } }
                body { margin: 0; padding: clamp(16px, 4vw, 40px); }
                @page { margin: 16mm; }
                @media print { body { padding: 0; } }
                main.evidence { margin: 0 auto; }
                {{Style}}</style>
                </head>
                <body>
                <main class="evidence">
                {{body}}
                </main>
                </body>
                </html>

                """
            )
            .ToString();

    public static string Fragment(Markup body) =>
        Markup.Of($"<style>\n{Style}</style>\n<div class=\"evidence\">\n{body}\n</div>\n").ToString();

    /// <summary>The title of a comparison of the models with these labels.</summary>
    public static string TitleOf(string[] labels) =>
        labels is [string first, string second]
            ? $"{first} against {second}"
            : $"{Format.Count(labels.Length)} models compared";

    public static Markup Heading(string kind, string title) =>
        Markup.Of($"<p class=\"kind\">{kind}</p>\n<h1>{title}</h1>\n");

    /// <summary>Nothing, if there is nothing to put under the title.</summary>
    public static Markup Section(string title, Markup content) =>
        content.IsEmpty ? default : Markup.Of($"<section>\n<h2>{title}</h2>\n{content}</section>\n");

    public static Markup Folded(string title, Markup content) =>
        content.IsEmpty ? default : Markup.Of($"<details><summary>{title}</summary>\n{content}</details>\n");

    public static Markup Note(string text) => text.Length == 0 ? default : Markup.Of($"<p class=\"note\">{text}</p>\n");

    /// <summary>The box that a report opens with.</summary>
    public static Markup Answer(Verdict verdict, Markup headline, string meaning, IEnumerable<Finding> findings) =>
        Markup.Of(
            $"""
            <div class="answer {verdict.Word()}">
            <div class="headline">{headline} {Badge(verdict)}</div>
            {(meaning.Length == 0 ? default : Markup.Of($"<p>{meaning}</p>"))}
            <ul class="findings">{findings.OrderByDescending(finding => finding.Verdict).Select(Item)}</ul>
            </div>

            """
        );

    /// <summary>A headline that is a sentence rather than a number.</summary>
    public static Markup Words(string text) => Markup.Of($"<strong class=\"words\">{text}</strong>");

    public static Markup Badge(Verdict verdict) =>
        Markup.Of($"<span class=\"verdict {verdict.Word()}\">{verdict.Word()}</span>");

    /// <summary>Figures side by side. Those that are not known are left out.</summary>
    public static Markup Facts(params (string Name, string? Value)[] facts)
    {
        IEnumerable<Markup> known = facts
            .Where(fact => fact.Value is not null)
            .Select(fact => Markup.Of($"<div>{Term(fact)}</div>"));
        return Markup.Of($"<dl class=\"facts\">{known}</dl>\n");
    }

    /// <summary>Names and values, one to a line. Those that are not known are left out.</summary>
    public static Markup Settings(params (string Name, string? Value)[] settings) =>
        Markup.Of($"<dl class=\"settings\">{settings.Where(setting => setting.Value is not null).Select(Term)}</dl>\n");

    public static Markup Table(string[] headings, IEnumerable<string[]> rows, bool isStacked = false) =>
        Table(rows, [.. headings.Select((heading, i) => new Column<string[]>(heading, row => row[i]))], isStacked);

    /// <summary>A stacked table is too wide for a phone, where each row becomes a block with its headings.</summary>
    public static Markup Table<T>(IEnumerable<T> items, Column<T>[] columns, bool isStacked = false)
    {
        Markup Cells(T item) =>
            Markup.Join(
                columns.Select((column, i) => Cell(column.Cell(item), isStacked && i > 0 ? column.Heading : null))
            );
        return Markup.Of(
            $"""
            <div class="wide"><table{(isStacked ? Markup.Trusted(" class=\"stacked\"") : default)}>
            <thead><tr>{columns.Select(column => Markup.Of($"<th scope=\"col\">{column.Heading}</th>"))}</tr></thead>
            <tbody>
            {items.Select(item => Markup.Of($"<tr>{Cells(item)}</tr>\n"))}</tbody>
            </table></div>

            """
        );
    }

    public static Markup Figure(Plot plot) =>
        Markup.Of($"<figure><figcaption>{plot.Title}</figcaption>\n{plot.Drawing}\n{Note(plot.Caption)}</figure>\n");

    public static Markup Figures(IEnumerable<Plot> plots) =>
        Markup.Join(plots.Select(Figure)) is { IsEmpty: false } figures
            ? Markup.Of($"<div class=\"plots\">\n{figures}</div>\n")
            : default;

    private static Markup Cell(Markup content, string? heading) =>
        heading is null ? Markup.Of($"<td>{content}</td>") : Markup.Of($"<td title=\"{heading}\">{content}</td>");

    private static Markup Item(Finding finding) =>
        Markup.Of($"<li class=\"{finding.Verdict.Word()}\"><code>{finding.Code}</code> {finding.Message}</li>");

    private static Markup Term((string Name, string? Value) term) =>
        Markup.Of($"<dt>{term.Name}</dt><dd>{term.Value}</dd>");

    private static Markup ReadStyle()
    {
        using StreamReader reader = new(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        return Markup.Trusted(reader.ReadToEnd());
    }

    public sealed record Column<T>(string Heading, Func<T, Markup> Cell);
}
