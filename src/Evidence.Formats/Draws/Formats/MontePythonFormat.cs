namespace Evidence.Formats;

/// <summary>
/// MontePython's chains, DATE_STEPS__N.txt: a repeat count, −ln ℓ with no prior, the varying parameters and then the
/// derived ones. The priors are flat, and log.param has their bounds.
/// </summary>
internal sealed class MontePythonFormat : ChainFormat
{
    public override string Name => "MontePython";

    protected override bool Recognises(DrawsFile file) =>
        file.HasExtension(".txt")
        && Path.GetFileNameWithoutExtension(file.Name).Split("__") is [_, .., { Length: > 0 } number]
        && number.All(char.IsAsciiDigit)
        && GetDistFormat.IsBare(file)
        && NamesFor(file.Data, Declarations(file.Data)).Length > 0;

    protected override TableReader Open(DataFile file) => GetDistFormat.OpenBare(file);

    protected override DrawHeader Header(TableStart table, DrawsRequest request)
    {
        Declaration[] declared = Declarations(table.File);
        string[] names = NamesFor(table.File, declared);
        GetDistFormat.RequireWidth(table, names, "its .paramnames or log.param");
        Declaration[] varying = Array.FindAll(declared, each => each.IsVarying);
        bool isKnown =
            varying.Length > 0 && varying.Select(each => each.Name).SequenceEqual(names.Take(varying.Length));
        double? logVolume =
            isKnown && varying.All(each => each.Width > 0) ? varying.Sum(each => Math.Log(each.Width!.Value)) : null;
        string[] scaled = [.. varying.Where(each => each.Scale != 1).Select(each => each.Name)];

        List<Finding> findings = [];
        if (request.UsesDensity && request.Options.Density is null)
            findings.Add(logVolume is double volume ? Findings.FlatPriorAdded(-volume) : Findings.NoPrior);
        if (scaled.Length > 0)
            findings.Add(
                Findings.FilesRead.Saying(
                    $"The values of {Excerpt.List(scaled)} are in units of their scales in log.param."
                )
            );
        // Its likelihoods are usually −χ²/2, so the constants are not vouched for.
        return new(table.File, Name, ["multiplicity", "-LogLkl", .. names])
        {
            Weight = 0,
            DensityTerms = [new(1, -1)],
            DensityOffset = -logVolume ?? 0,
            Density = new("-LogLkl") { AreParametersKnown = isKnown },
            Parameters = [.. Enumerable.Range(2, isKnown ? varying.Length : names.Length)],
            Findings = findings,
            Caveats = [Findings.UnseenTemperature],
        };
    }

    /// <summary>
    /// The rows before the last change of proposal are no Markov chain, and MontePython drops them too.
    /// </summary>
    protected override int WarmUp(List<TextLine> comments, int[] lines, int nextChainLine) =>
        comments.FindLast(comment => comment.Text.Contains("update proposal")) is { } update
            ? lines.Count(line => line < update.Number)
            : 0;

    /// <summary>
    /// The chains of a folder share their parameters, though only the first may have a file of names.
    /// </summary>
    private static string[] NamesFor(DataFile file, Declaration[] declared)
    {
        IEnumerable<string> others = DrawFiles.Siblings(file.FullPath, "*_.paramnames").Select(DrawFiles.Root);
        string[] names = SideFiles.ParameterNames(others.Prepend(DrawFiles.Root(file.FullPath)));
        IEnumerable<Declaration> written = declared
            .Where(each => each.IsVarying)
            .Concat(declared.Where(each => each.IsDerived));
        return names.Length > 0 ? names : [.. written.Select(each => each.Name)];
    }

    private static Declaration[] Declarations(DataFile file) =>
        [
            .. SideFiles
                .LinesOf(DrawFiles.Beside(file.FullPath, "log.param"))
                .Select(Declaration.Of)
                .OfType<Declaration>(),
        ];

    /// <summary>A line data.parameters['name'] = [mean, low, high, step, scale, 'role'].</summary>
    /// <param name="Name">As the .paramnames file spells it.</param>
    /// <param name="Width">Of its flat prior, in the chain's units; null if it has no bounds or is not flat.</param>
    /// <param name="IsVarying">It is sampled.</param>
    /// <param name="IsDerived">It is computed from the others.</param>
    /// <param name="Scale">The unit of its values in the chain.</param>
    private sealed record Declaration(string Name, double? Width, bool IsVarying, bool IsDerived, double? Scale)
    {
        public static Declaration? Of(string line)
        {
            if (
                line.Split('[', ']') is not [string start, string name, _, string list, ..]
                || start.Trim() != "data.parameters"
            )
                return null;
            string[] items = Array.ConvertAll(list.Split(','), Unquoted);
            if (items is not [_, string low, string high, string step, string scale, string role, ..])
                return null;
            bool isDerived = role.StartsWith("derived", StringComparison.Ordinal);
            return new(
                string.Concat(Unquoted(name).Where(letter => letter is not ('$' or '*' or '&'))),
                items is [_, _, _, _, _, _, not ("flat" or ""), ..] ? null : Bound(high) - Bound(low),
                !isDerived && Numbers.Parse(step) != 0,
                isDerived,
                Numbers.Parse(scale)
            );
        }

        private static string Unquoted(string text) => text.Trim().Trim('\'', '"');

        /// <summary>Both None and −1 stand for no bound.</summary>
        private static double? Bound(string text) => Numbers.Parse(text) is double bound and not -1 ? bound : null;
    }
}
