namespace Evidence.Reports;

/// <summary>The separate modes, and the values of discrete parameters.</summary>
internal static class ModesHtml
{
    private const int MostModes = 24,
        MostColumns = 6,
        MostDiscrete = 100;

    public static Markup Of(EvidenceResult result)
    {
        Markup note = Page.Note(ModesText.Caption(result.Modes, MostModes).Trim());
        return Modes(result.Modes) + note + Values([.. ModesText.Discrete(result).Take(MostDiscrete)]);
    }

    private static Markup Modes(IReadOnlyList<PosteriorMode> modes)
    {
        if (modes.Count < 2)
            return default;
        List<string[]> rows = ModesText.Rows(modes, MostModes, MostColumns);
        return Page.Table(
            ["Mode", "Share", .. rows[0].Skip(2)],
            rows.Skip(1).Select(row => Array.ConvertAll(row, Digits.Minus)),
            isStacked: true
        );
    }

    private static Markup Values(ParameterSummary[] discrete) =>
        discrete.Length == 0
            ? default
            : Page.Table(
                discrete,
                [
                    new("Parameter", value => value.Name),
                    new("Probabilities of its values", value => ModesText.Values(value)),
                ]
            );
}
