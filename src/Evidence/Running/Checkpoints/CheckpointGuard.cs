using Evidence.Formats;

namespace Evidence.Running;

/// <summary>
/// Refuses a checkpoint that belongs to another run. Settings and priors are compared as text, and the files that a
/// worker loaded by their checksums. Other code cannot be compared, so each likelihood is called again: at first at a
/// few points that were kept whole, and at the end of a run at a sample of all those whose values were reused.
/// </summary>
internal sealed class CheckpointGuard
{
    private const int LatestSpotChecks = 2;

    /// <summary>
    /// One reused value in so many is called again, and at most this many. Those would show, 19 times in 20, a change
    /// at 2 % of the points.
    /// </summary>
    private const int LeastStride = 64,
        MostSampled = 300;

    /// <summary>Starts the name of a setting that is a file which a worker loaded.</summary>
    private const string Loaded = "loaded by ";

    private readonly Journal journal;
    private readonly Dispatcher dispatcher;
    private readonly Dictionary<Likelihood, int> numbers = [];
    private readonly HashSet<int> described = [],
        verified = [];
    private readonly Dictionary<(int Likelihood, int? Observations), double> best = [];
    private readonly Dictionary<string, string> loaded = [];
    private List<(Likelihood Likelihood, SpotCheck Saved)> sample = [];
    private long stride = LeastStride,
        reused;

    public CheckpointGuard(Journal journal, Dispatcher dispatcher, IReadOnlyList<Setting> settings)
    {
        (this.journal, this.dispatcher) = (journal, dispatcher);
        foreach (SpotCheck spotCheck in journal.SpotChecks)
            best[(spotCheck.Likelihood, spotCheck.Selection?.Length)] = spotCheck.Value;
        foreach (Setting file in journal.Settings.Where(IsLoaded))
            loaded[file.Name] = file.Value;
        if (journal.Settings.Count == 0)
            foreach (Setting setting in settings)
                journal.Add(setting);
        else
            Compare(journal.Settings.FindAll(setting => !IsLoaded(setting)), settings);

        static bool IsLoaded(Setting setting) => setting.Name.StartsWith(Loaded, StringComparison.Ordinal);
    }

    public void Admit(Model model)
    {
        int number = NumberOf(model.Likelihood);
        if (!described.Add(number))
            return;
        IEnumerable<string> priors = model.Prior.Parameters.Select(parameter =>
            $"{parameter.Name}{(parameter.Slot.IsVector ? $"[{parameter.Slot.Length}]" : "")} ~ "
            + $"{(parameter.Dependent is null ? parameter.Prior : "dependent")}"
        );
        string description = $"{model.Name}: {string.Join(", ", priors)}";
        if (journal.Models.TryGetValue(number, out string? before))
            Compare([new("the model", before)], [new("the model", description)]);
        else
            journal.AddModel(number, description);
    }

    /// <summary>The likelihood's number, once it has been seen to give its saved values.</summary>
    public int Admit(Likelihood likelihood)
    {
        int number = NumberOf(likelihood);
        if (verified.Contains(number))
            return number;
        SpotCheck[] all = [.. journal.SpotChecks.Where(spotCheck => spotCheck.Likelihood == number)];
        SpotCheck[] chosen =
        [
            .. all.Take(1)
                .Union(all.TakeLast(LatestSpotChecks))
                .Union(all.Where(spotCheck => spotCheck.Selection is null).TakeLast(1)),
        ];
        foreach (IGrouping<int[]?, SpotCheck> group in chosen.GroupBy(spotCheck => spotCheck.Selection))
            Verify(likelihood with { Selection = group.Key }, [.. group]);
        verified.Add(number);
        return number;
    }

    /// <summary>
    /// Keeps the first point and each new best one: those are where a change to the likelihood matters most.
    /// </summary>
    public void Observe(int number, Batch batch, Piece piece)
    {
        // An integral is known by its fingerprint.
        if (batch.Likelihood.Source is not null)
            return;
        CompareFiles(batch.Likelihood);
        (int, int?) kind = (number, batch.Likelihood.Selection?.Length);
        int top = piece.Start;
        for (int i = top + 1; i < piece.Start + piece.Count; i++)
            if (batch.Results[i].CompareTo(batch.Results[top]) > 0)
                top = i;
        if (double.IsNaN(batch.Results[top]) || batch.Results[top] <= best.GetValueOrDefault(kind, double.NaN))
            return;
        best[kind] = batch.Results[top];
        journal.Add(new SpotCheck(number, batch.Likelihood.Selection, batch.Values[top].ToArray(), batch.Results[top]));
    }

    /// <summary>Keeps an even spread of a run's reused values.</summary>
    public void Sample(Likelihood likelihood, Points values, double[] results, int[] missing)
    {
        for (int i = 0; i < results.Length; i++)
        {
            if (Array.BinarySearch(missing, i) >= 0 || ++reused % stride != 0)
                continue;
            sample.Add((likelihood, new(NumberOf(likelihood), likelihood.Selection, values[i].ToArray(), results[i])));
            if (sample.Count == MostSampled)
                (sample, stride) = ([.. sample.Where((_, place) => place % 2 == 1)], 2 * stride);
        }
    }

    /// <summary>Calls the sample again, for as long as there is time.</summary>
    public void VerifySample()
    {
        try
        {
            foreach (IGrouping<Likelihood, SpotCheck> group in sample.GroupBy(one => one.Likelihood, one => one.Saved))
                Verify(group.Key, [.. group]);
        }
        catch (RunStoppedException)
        {
            // A run whose time limit is shorter than this check must still come to an end.
        }
        (sample, stride, reused) = ([], LeastStride, 0);
    }

    private void CompareFiles(Likelihood likelihood)
    {
        foreach ((string file, string checksum) in likelihood.LoadedFiles?.Invoke() ?? [])
        {
            string name = $"{Loaded}{NumberOf(likelihood)}: {file}";
            if (loaded.TryAdd(name, checksum))
                journal.Add(new Setting(name, checksum, IsDigest: true));
            else if (loaded[name] != checksum)
                throw journal.Refusal($"belongs to another run: the file {file} has changed");
        }
    }

    private int NumberOf(Likelihood likelihood)
    {
        Likelihood users = likelihood.Source?.Likelihood ?? likelihood.Whole;
        return numbers.TryAdd(users, numbers.Count) ? numbers.Count - 1 : numbers[users];
    }

    private void Verify(Likelihood likelihood, SpotCheck[] spotChecks)
    {
        if (
            spotChecks.Any(spotCheck => spotCheck.Point.Length != likelihood.Layout.Length)
            || likelihood.Selection?.Any(i => i < 0 || i >= likelihood.Count) == true
        )
            throw journal.Refusal("belongs to another run: the model has changed");
        Points points = new(
            spotChecks.Length,
            likelihood.Layout.Length,
            [.. spotChecks.SelectMany(spotCheck => spotCheck.Point)]
        );
        double[] again = dispatcher.EvaluateAside(likelihood, points);
        CompareFiles(likelihood);
        for (int i = 0; i < again.Length; i++)
        {
            if (Likelihood.Agree(spotChecks[i].Value, again[i]))
                continue;
            throw journal.Refusal(
                "belongs to another run: the likelihood or its data have changed, or it is not repeatable. "
                    + $"At {likelihood.PointAt(points, i)} "
                    + $"it was {Format.Number(spotChecks[i].Value, "R")}, and is now {Format.Number(again[i], "R")}"
            );
        }
    }

    private void Compare(IReadOnlyList<Setting> before, IReadOnlyList<Setting> now)
    {
        string[] changes =
        [
            .. before
                .Except(now)
                .Concat(now.Except(before))
                .DistinctBy(setting => setting.Name)
                .Select(setting =>
                    setting.IsDigest
                        ? $"{setting.Name} has changed"
                        : $"{setting.Name} was {ValueOf(before, setting.Name)} and is now {ValueOf(now, setting.Name)}"
                ),
        ];
        if (changes.Length > 0)
            throw journal.Refusal($"belongs to another run: {string.Join("; ", changes)}");

        static string ValueOf(IReadOnlyList<Setting> settings, string name) =>
            settings.FirstOrDefault(setting => setting.Name == name) is { } found ? $"\"{found.Value}\"" : "not given";
    }
}
