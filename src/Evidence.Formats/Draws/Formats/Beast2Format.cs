using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>
/// The folder of BEAST 2's path sampler. Each of step0, step1 and so on has a likelihood.log, and a beast.xml whose
/// run element gives the power as beta.
/// </summary>
internal sealed class Beast2Format : IDrawsFormat
{
    private const string Log = "likelihood.log";

    /// <summary>The logs start where the last step ended, and BEAST's own analyser drops this much of each.</summary>
    private const double UsualBurnIn = 0.5;

    public string Name => "BEAST 2";

    public IEnumerable<string> FilesBelow(string folder) =>
        DrawFiles.Subfolders(folder, "step*").Select(step => Path.Combine(step, Log)).Where(File.Exists);

    public string? MainFile(DrawsFile file, DrawsRequest request) =>
        file.Name == Log && DrawFiles.Beside(file.Path, "beast.xml") is not null ? file.Path : null;

    public SuppliedRun Read(IReadOnlyList<DataFile> files, DrawsRequest request)
    {
        string[] folders = [.. files.Select(file => Path.GetFullPath("../..", file.FullPath)).Distinct()];
        if (folders.Length > 1)
            throw DrawFiles.SeveralRuns(files);
        PowerRun run = PowerFiles.Join([.. files.Select(file => Step(file, request))]);
        Finding[] dropped = request.Options.BurnIn is null
            ? [Findings.FilesRead.Saying("The first half of each step was left out as burn-in, as BEAST does.")]
            : [];
        return run with
        {
            Name = Path.GetFileName(folders[0]),
            Findings = [.. run.Findings, .. dropped],
            IsLikelihoodPositive = true,
        };
    }

    private static PowerTable Step(DataFile file, DrawsRequest request)
    {
        double power = Power(DataFile.At(DrawFiles.Beside(file.Name, "beast.xml")!));
        using TableReader reader = DrawFiles.OpenTable(file);
        string[] names = reader.Layout.Names;
        int column = Array.FindIndex(names, name => name.Contains("likelihood", StringComparison.OrdinalIgnoreCase));
        if (column < 0)
            throw file.Refusal(
                $"there is no likelihood among {Excerpt.List(names)}. The logs of a paired path sampler give no ln Z."
            );
        NumberRows rows = NumberRows.Read(reader, [column], request.Cancellation);
        for (int row = 0; row < rows.Count; row++)
            PowerFiles.Require(file, rows.Lines[row], ("beta", power), (names[column], rows[row][0]));
        return PowerTable.Of(file, [new(power, rows.Column(0))], request.Options.BurnIn ?? UsualBurnIn, rows.Findings);
    }

    /// <summary>BEAST leaves the attribute out where it has its default, 1.</summary>
    private static double Power(DataFile file)
    {
        string[] elements = string.Join(' ', LineReader.ReadAll(file)).Split('<', '>');
        string step = Array.Find(elements, element =>
            element.Contains("PathSamplingStep") || element.Contains("SteppingStoneStep")
        ) ?? throw file.Refusal("it is not a step of a path sampler.");
        if (step.Replace('\t', ' ').Split(" beta=") is not [_, string rest])
            return 1;
        return rest.Split('"', '\'') is [_, string value, _, ..] && Numbers.Parse(value) is double power
            ? power
            : throw file.Refusal("its beta is not a number.");
    }
}
