using Evidence.Estimators;

namespace Evidence.Formats;

/// <summary>Makes a run of any nested sampler's points, by counting how many were alive at each death.</summary>
internal static class NestedRuns
{
    /// <summary>The usual stand-in for ln 0. Any value at or below it is one.</summary>
    private const double UsualLogZero = -1e30;

    /// <summary>The lowest points whose spread shows how far below them the likelihood would go on.</summary>
    private const int LowestPoints = 10;

    /// <summary>The two readings of first points with zero likelihood differ by the square of their fraction.</summary>
    private const double FewAtLogZero = 0.15;

    public static string[] Unnamed(int size) => [.. Enumerable.Range(1, size).Select(column => $"column {column}")];

    /// <summary>
    /// Draws of the whole prior are born at the sampler's logzero, which a user may set to anything. It is the lowest
    /// birth. A stand-in above it is a likelihood like any other, so its points are a plateau.
    /// </summary>
    public static NestedRun FromBirths(NestedPoints points, double[] births)
    {
        RequireLikelihoods(points);
        double logZero = births.Min();
        if (logZero > UsualLogZero && births.Count(birth => birth == logZero) < 2)
            throw points.File.Refusal("no point was drawn from the whole prior, so the start of the run is missing.");

        // PolyChord lists a failed attempt at a new point as a point of zero likelihood.
        double[] all = points.LogLikelihoods;
        int[] kept = Arrays.Where(births.Length, i => all[i] > logZero || births[i] == logZero);
        points = points.Pick(kept);
        double[] deaths = Array.ConvertAll(points.LogLikelihoods, Floored);
        births = Array.ConvertAll(Arrays.Pick(births, kept), Floored);
        if (Arrays.Where(births.Length, i => !(births[i] <= deaths[i])) is [int bad, ..])
            throw points.File.Refusal(
                $"the point in {points.PlaceOf(bad)} has a log-likelihood of {Format.Number(deaths[bad])}, "
                    + "which is below the contour that it was drawn above."
            );

        DeadPoints dead = DeadPoints.FromBirths(deaths, births);
        // Without its live points a run has births almost to its last death; with them, a whole population outlives the
        // last birth.
        double lastBirth = births.Max();
        int live = deaths.Count(value => value > lastBirth);
        int first = births.Count(double.IsNegativeInfinity);
        bool hasLive = 2 * live >= Math.Min(first, dead.LiveCounts[dead.Count / 2]);
        return Run(points, dead, hasLive ? live : 0) with
        {
            LogBirths = births,
            Caveats = CheckLogZero(dead, logZero, first),
        };

        double Floored(double logValue) => logValue <= logZero ? double.NegativeInfinity : logValue;
    }

    /// <summary>From points in order of death, each with the sampler's count of the live ones.</summary>
    public static NestedRun FromLiveCounts(NestedPoints points, double[] counts)
    {
        RequireLikelihoods(points);
        for (int i = 0; i < counts.Length; i++)
        {
            if (!(counts[i] is >= 1 and <= int.MaxValue && double.IsInteger(counts[i])))
                throw points.File.Refusal(
                    $"the number of live points in {points.PlaceOf(i)} is {Format.Number(counts[i])}."
                );
            if (i > 0 && points.LogLikelihoods[i] < points.LogLikelihoods[i - 1])
                throw points.File.Refusal(
                    $"the likelihood falls at {points.PlaceOf(i)}, so the points are not in order of death."
                );
        }
        int live = 0;
        while (live < counts.Length && counts[^(live + 1)] == live + 1)
            live++;
        int[] whole = Array.ConvertAll(counts, count => (int)count);
        return Run(points, DeadPoints.FromLiveCounts(points.LogLikelihoods, whole), live);
    }

    /// <summary>
    /// For a sampler that replaces each point by a higher one. Tied points are then not replaced among themselves, so
    /// the count falls across a plateau (Fowlie, Handley and Su, 2021).
    /// </summary>
    public static NestedRun FromConstantCount(NestedPoints points, int count, int lastLive)
    {
        RequireLikelihoods(points);
        int[] order = Arrays.Order(points.LogLikelihoods);
        double[] deaths = Arrays.Pick(points.LogLikelihoods, order);
        int[] counts = new int[deaths.Length];
        for (int start = 0, end; start < deaths.Length; start = end)
        {
            end = start + 1;
            while (end < deaths.Length && deaths[end] == deaths[start])
                end++;
            for (int i = start; i < end; i++)
            {
                int alive = end - start < count ? count - (i - start) : count;
                counts[i] = lastLive > 0 ? Math.Min(alive, deaths.Length - i) : alive;
            }
        }
        return Run(points, DeadPoints.InOrder(order, deaths, counts), lastLive);
    }

    /// <summary>Puts the finding that says what was read before the others.</summary>
    public static NestedRun Described(
        NestedRun run,
        string kind,
        DataFile file,
        IReadOnlyList<Estimate> printed,
        IEnumerable<Finding> more
    )
    {
        string read =
            $"Read {Format.Count(run.Points.Count)} points of {kind} from {file.Name}, "
            + $"{Format.Count(run.LastLive)} of them live at the end.";
        return run with
        {
            Findings = [Findings.FilesRead.Saying(read), .. run.Findings, .. more],
            Printed = printed,
            PrintedExcess = -PlateauCorrections(run.Points).Min() - (run.PriorKept?.LogValue ?? 0),
        };
    }

    /// <summary>
    /// Most samplers shrink the volume by e^(−1/n) even where points tie, though k tied points take k/n of it (Fowlie,
    /// Handley and Su, 2021). This is what that leaves to add to ln of each point's width.
    /// </summary>
    public static double[] PlateauCorrections(DeadPoints points)
    {
        double[] corrections = new double[points.Count];
        double total = 0;
        for (int start = 0, end; start < points.Count; start = end)
        {
            for (end = start; end < points.Count && points.LogLikelihoods[end] == points.LogLikelihoods[start]; end++)
                corrections[points.Order[end]] = total;
            double fraction = (double)(end - start) / points.LiveCounts[start];
            if (end - start > 1 && fraction < 1)
                total += LogSpace.LogOnePlus(-fraction) + fraction;
        }
        return corrections;
    }

    /// <summary>A column with a value that is missing or infinite is left out, since it has no summary.</summary>
    private static NestedRun Run(NestedPoints points, DeadPoints dead, int lastLive)
    {
        int[] whole = Arrays.Where(points.Names.Length, column =>
            Array.TrueForAll(points.Values.Column(column), double.IsFinite)
        );
        // Columns with no names are known by their places, so only the last ones can go.
        bool wouldShift =
            whole.Length > 0 && whole[^1] >= whole.Length && points.Names.SequenceEqual(Unnamed(points.Names.Length));
        if (whole.Length == 0 || wouldShift)
        {
            int bad = Array.FindIndex(points.Values.Values.ToArray(), value => !double.IsFinite(value));
            throw points.File.Refusal(
                bad < 0
                    ? "the points have no values."
                    : $"a value in {points.PlaceOf(bad / points.Names.Length)} is missing or infinite."
            );
        }
        string[] names = Array.ConvertAll(whole, column => points.Names[column]);
        Points values = points.Values.PickColumns(whole);
        return new(DrawFiles.Stem(points.File), Plateau(dead), names, values, dead, lastLive, points.PlaceOf);
    }

    /// <summary>
    /// Most samplers shrink the volume as usual across a plateau, so their own number differs from ours.
    /// </summary>
    private static Finding[] Plateau(DeadPoints dead)
    {
        int tied = dead.LogLikelihoods.Count(value => value == dead.LogLikelihoods[0]);
        return tied > FewAtLogZero * dead.LiveCounts[0] && tied > 1 && double.IsFinite(dead.LogLikelihoods[0])
            ? [Findings.Plateau(tied, dead.LogLikelihoods[0])]
            : [];
    }

    private static void RequireLikelihoods(NestedPoints points)
    {
        if (points.LogLikelihoods.Length == 0)
            throw points.File.Refusal("there are no points.");
        int bad = Array.FindIndex(points.LogLikelihoods, value => !(value < double.PositiveInfinity));
        if (bad >= 0)
            throw points.File.Refusal($"the log-likelihood in {points.PlaceOf(bad)} is infinite or missing.");
    }

    private static Finding[] CheckLogZero(DeadPoints dead, double logZero, int firstPoints)
    {
        int zeros = dead.LogLikelihoods.Count(double.IsNegativeInfinity);
        if (zeros > FewAtLogZero * firstPoints)
            return [Findings.AmbiguousBirths(zeros)];
        double lowest = dead.LogLikelihoods[0];
        double spread = dead.LogLikelihoods[Math.Min(LowestPoints, dead.Count - 1)] - lowest;
        bool isCutOff = logZero > UsualLogZero && lowest - logZero < spread;
        string cut = $"The likelihoods reach down to {Format.Number(logZero)}, the contour that the run started from,";
        return isCutOff
            ? [Findings.HighLogZero.Saying($"{cut} so the prior below it was left out and ln Z is too high.")]
            : [];
    }
}
