namespace Evidence.Estimators;

/// <summary>
/// A short search for posterior mass where no supplied draw lies: chains that share one mode agree with each other and
/// with the model, and still give too small a Z. It scans the prior, and then searches for modes.
/// </summary>
internal static class MissedMass
{
    /// <summary>
    /// The draws of the prior. The user came with draws to save calls, so the search is far below auto's.
    /// </summary>
    private const int Scanned = 400;

    /// <summary>The supplied draws that show the search what is already covered.</summary>
    private const int KnownDraws = 1000;

    /// <summary>One lucky point must show this much mass, and this many draws' worth (Markov's inequality).</summary>
    private const double MassOfOnePoint = 0.02,
        DrawsOfOnePoint = 100;

    /// <summary>Enough for about ten short climbs.</summary>
    private const int ClimbCalls = 800,
        ClimbCallsPerAxis = 100;

    public static int Calls(int dimension) => Scanned + ClimbCalls + ClimbCallsPerAxis * dimension;

    public static Finding[] Search(
        RandomKey key,
        Target target,
        Density[] fits,
        SuppliedDraws draws,
        Series atDraws,
        Estimate estimate,
        Mixing mixing,
        double tolerance
    )
    {
        DensityMixture fitted = new([.. fits.Select(fit => (1.0, fit))]);
        try
        {
            Population scan = Sample.FromPrior(key.Split(0), target, Scanned);
            return ScanShowsMass(scan, fitted, atDraws, estimate, mixing)
                ? [Findings.MissedMass]
                : OtherModes(key.Split(1), target, fitted, draws, scan, tolerance);
        }
        catch (EvidenceException error)
        {
            return [Findings.SearchStopped(error.Message)];
        }
    }

    /// <summary>Naive Monte Carlo over the points that the fits explain worse than they do any draw.</summary>
    private static bool ScanShowsMass(Population scan, Density fitted, Series atDraws, Estimate estimate, Mixing mixing)
    {
        double largest = Simd.Max(atDraws.Values);
        Weights ratios = Weight.Importance(scan, fitted);
        int[] unvisited = Arrays.Where(Scanned, i => ratios.LogValues[i] > largest);
        if (unvisited.Length == 0)
            return false;

        // Good draws leave about one draw's worth unvisited. Several points need only show enough to matter.
        double[] masses = Array.ConvertAll(unvisited, i =>
            Math.Exp(scan.LogLikelihoods[i] - estimate.LogValue) / Scanned
        );
        double total = Simd.Sum(masses);
        double ofOneDraw = 1 / mixing.EffectiveSize;
        return total > MassOfOnePoint + DrawsOfOnePoint * ofOneDraw
            || total - Simd.Max(masses) > estimate.StandardError + ofOneDraw;
    }

    private static Finding[] OtherModes(
        RandomKey key,
        Target target,
        Density fitted,
        SuppliedDraws draws,
        Population scan,
        double tolerance
    )
    {
        Population some = draws.Pick(Sample.Resample(key.Split("draws"), draws.LogWeights, KnownDraws)).ToPopulation();

        ImportanceSampler sampler = new(new TruncatedTarget(target).Including(some.Points), fitted);
        ProposalCoverage known = new(sampler, some);
        WeightedPoints sample = WeightedPoints.Of(some.Points, Arrays.Filled(KnownDraws, 1));
        long calls = Calls(target.Dimension) - Scanned;
        (Points? mode, Finding[] unfinished) = MissedModes.Find(key, known, sample, calls, tolerance, scan.Positive());
        return mode is null ? unfinished : [Findings.MissedMass];
    }
}
