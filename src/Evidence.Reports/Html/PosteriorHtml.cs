namespace Evidence.Reports;

/// <summary>A posterior as a table, marginals and a corner plot.</summary>
internal static class PosteriorHtml
{
    private const int MostOpen = 12,
        MostRows = 2000;

    public static IEnumerable<Plot> Plots(Posterior posterior)
    {
        Marginal[] marginals = Marginal.Of(posterior);
        return marginals
            .Select(marginal => marginal.ToPlot())
            .Append(CornerPlot.Of(posterior, marginals))
            .OfType<Plot>()
            .Concat(posterior.DerivedDraws is { } derived ? Marginal.Of(derived).Select(one => one.ToPlot()) : []);
    }

    /// <summary>The modes, if there are any, go between the table and the plots.</summary>
    public static Markup Of(Posterior? posterior, Markup modes = default, bool hasModel = false)
    {
        if (posterior is not { Names.Count: > 0 })
            return default;
        Marginal[] marginals = Marginal.Of(posterior);
        bool hasPriors = marginals.Any(marginal => marginal.Prior is not null);
        Markup key =
            hasPriors
                ? Markup.Of(
                    $"<i class=\"key\"></i>posterior <i class=\"key prior\"></i>prior, on the same scale. "
                        + $"Where the two are alike, the data said little."
                )
            : posterior.Source is null && !hasModel ? "No prior is drawn, as no model came with these draws."
            : "These priors have no density to draw.";
        Markup corner =
            Corner("corner", CornerPlot.Of(posterior, marginals))
            + Corner("corner small", CornerPlot.Of(posterior, marginals, isForPhone: true));
        return Summary(posterior, "Parameter")
            + modes
            + Markup.Of(
                $"""
                <div class="pair"><div>
                <h3>{(hasPriors ? "Marginals against their priors" : "Marginals")}</h3>
                <p class="note">{key}{Share(marginals.Length, posterior)}</p>
                <div class="marginals">
                {marginals.Select(marginal => Small(marginal.ToPlot()))}</div>
                </div>{corner}</div>

                """
            )
            + (posterior.DerivedDraws is { } derived ? Derived(derived) : default);
    }

    public static Markup Table(string title, IEnumerable<ParameterSummary> rows) =>
        Page.Table(
            [title, "Mean", "SD", "2.5 %", "Median", "97.5 %"],
            rows.Select(row => (string[])[row.Name, .. ResultText.Row(row).Skip(1).Select(Digits.Minus)])
        ) + (rows.Any(row => row.IsHeavyTailed) ? Page.Note(ResultText.HeavyTail) : default);

    private static Markup Corner(string classes, Plot? plot) =>
        plot is null
            ? default
            : Markup.Of(
                $"""
                <div class="{classes}"><h3>{plot.Title}</h3>
                {Page.Note(plot.Caption)}<div class="wide">{plot.Drawing}</div></div>
                """
            );

    private static Markup Derived(Posterior derived) =>
        Markup.Of(
            $"""
            <h3>Derived quantities</h3>
            {Summary(derived, "Quantity")}<div class="marginals">
            {Marginal.Of(derived).Select(marginal => Small(marginal.ToPlot()))}</div>

            """
        );

    /// <summary>A long table is folded, under a short one that has the first values of every parameter.</summary>
    private static Markup Summary(Posterior posterior, string title)
    {
        ParameterSummary[] Rows(int most) =>
            [.. Marginal.Choose(posterior.Names, most, name => name).Select(place => posterior.Summary[place])];
        ParameterSummary[] open = Rows(MostOpen),
            all = Rows(MostRows);
        string source =
            $"From {Format.Count(posterior.Count)} draws"
            + (
                posterior.AreEquallyWeighted
                    ? "."
                    : $", whose weights make them worth {Format.Count((long)Math.Round(posterior.EffectiveCount))}."
            );
        Markup rest =
            all.Length == open.Length
                ? default
                : Page.Folded(
                    $"Table of {Format.Count(all.Length)} values",
                    Table(title, all) + Page.Note(Share(all.Length, posterior).Trim())
                );
        return Table(title, open) + Page.Note(source + Share(open.Length, posterior)) + rest;
    }

    private static string Share(int shown, Posterior posterior) =>
        shown < posterior.Names.Count
            ? $" Only {Format.Count(shown)} of the {Format.Count(posterior.Names.Count)} values are shown."
            : "";

    private static Markup Small(Plot plot) =>
        Markup.Of(
            $"""
            <figure><figcaption title="{plot.Title} {plot.Caption}">{plot.Title}
            <span class="note">{plot.Caption}</span></figcaption>
            {plot.Drawing}</figure>

            """
        );
}
