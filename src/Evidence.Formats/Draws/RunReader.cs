using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>Recognises another tool's files, and reads the one run that they hold.</summary>
internal static class RunReader
{
    /// <summary>A file is of the first format that takes it.</summary>
    private static readonly IDrawsFormat[] Formats =
    [
        new DeadPointFormat(),
        new UltraNestFormat(),
        new BilbyFormat(),
        new ArviZFormat(),
        new EmceeFormat(),
        new MrBayesFormat(),
        new Beast2Format(),
        new CodaFormat(),
        new AnestheticFormat(),
        new SavedDrawsFormat(),
        new StanFormat(),
        new CobayaFormat(),
        new MontePythonFormat(),
        new GetDistFormat(),
        new BeastFormat(),
        new RevBayesFormat(),
        new NestedTableFormat(),
        new PowerTableFormat(),
        new PlainFormat(),
    ];

    /// <summary>The end of a message that refuses a file of no known kind.</summary>
    public static string KnownKinds =>
        "The kinds that can be read are: "
        + string.Join(", ", Formats.Where(format => !format.IsGuess).Select(format => format.Name).Order())
        + ", and a table with a header row of posterior draws, of nested points or of power posteriors.";

    /// <summary>
    /// With a model, posterior draws hold its free parameters in its order. Without one they hold the parameters of
    /// their stored density.
    /// </summary>
    public static SuppliedRun Read(
        IEnumerable<string> paths,
        Model? model,
        DrawsOptions options,
        CancellationToken cancellation
    ) => Read(paths, new DrawsRequest(model, options, cancellation));

    /// <summary>
    /// The columns log_lik.1, log_lik[1] and so on of files of posterior draws, as the values of a run.
    /// </summary>
    public static PosteriorRun ReadLogLikelihoods(
        IEnumerable<string> paths,
        string name,
        CancellationToken cancellation
    ) =>
        Read(paths, new DrawsRequest(null, new(), cancellation) { Pointwise = name }) as PosteriorRun
        ?? throw new EvidenceException(
            "These files do not hold posterior draws with a log-likelihood for each observation."
        );

    private static SuppliedRun Read(IEnumerable<string> paths, DrawsRequest request)
    {
        string[] all = [.. paths.SelectMany(path => DrawFiles.Expand(path, Formats)).DistinctBy(FileScope.Resolve)];
        if (all.Length == 0)
            throw new EvidenceException("Name at least one file of draws.");
        List<Claim> claims = [.. all.Select(path => Recognise(new(DataFile.At(path)), request)).OfType<Claim>()];
        if (claims.Exists(claim => !claim.Format.IsGuess))
            claims.RemoveAll(claim => claim.Format.IsGuess);
        if (claims.Count == 0)
            throw new EvidenceException($"There are no draws among {Excerpt.List(all)}. {KnownKinds}");

        DataFile[] files = [.. claims.Select(claim => claim.Main).DistinctBy(file => file.FullPath)];
        if (claims.Exists(claim => claim.Format != claims[0].Format))
            throw DrawFiles.SeveralRuns(files);
        SuppliedRun run = claims[0].Format.Read(files, request);
        Finding read = run.Findings[0];
        if (run.Printed.Count > 0)
            read = read with { Message = $"{read.Message} The sampler itself printed {Findings.Listed(run.Printed)}." };
        run = run with
        {
            Findings = [read, .. run.Findings.Skip(1), .. PassedOver(all.Except(claims.Select(claim => claim.Path)))],
        };
        return run is NestedRun nested && request.Model is { } model && request.Options.Method != DrawsMethods.Nested
            ? NestedDraws.Of(nested, files[0], model)
            : run;
    }

    private static Claim? Recognise(DrawsFile file, DrawsRequest request)
    {
        request.Cancellation.ThrowIfCancellationRequested();
        foreach (IDrawsFormat format in Formats)
            if (format.MainFile(file, request) is { } main)
                return new(file.Path, format, main == file.Path ? file.Data : DataFile.At(main));
        return null;
    }

    /// <summary>Files of names and settings are not listed, since a format may have read them.</summary>
    private static Finding[] PassedOver(IEnumerable<string> paths)
    {
        string[] settings = [".paramnames", ".updated.yaml", "log.param", ".prior_info", ".logZ"];
        bool IsSetting(string name) => settings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal));
        string[] unused = [.. paths.Select(path => Path.GetFileName(path)).Where(name => !IsSetting(name))];
        string message = $"These are not the run's draws, and were passed over: {Excerpt.List(unused)}.";
        return unused.Length == 0 ? [] : [Findings.FilesPassedOver.Saying(message)];
    }

    private sealed record Claim(string Path, IDrawsFormat Format, DataFile Main);
}
