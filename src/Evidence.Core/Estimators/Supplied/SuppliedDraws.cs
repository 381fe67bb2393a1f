namespace Evidence.Estimators;

/// <summary>
/// Posterior draws that were made elsewhere, chain after chain. They refer to the rows of a table that may be very
/// large, so points are fetched a block at a time and never copied whole.
/// </summary>
/// <param name="Locate">The points of some rows, in the coordinates that the densities are over.</param>
/// <param name="Rows">Each draw's row.</param>
/// <param name="Chains">Each draw's chain.</param>
/// <param name="LogWeights">ln of each draw's repeat count or importance weight.</param>
/// <param name="LogDensities">ln(prior × likelihood) at each draw.</param>
/// <param name="IsSequence">
/// The order is that of Markov chains; otherwise it means nothing, and the draws are independent.
/// </param>
internal sealed record SuppliedDraws(
    Func<int[], Points> Locate,
    int[] Rows,
    int[] Chains,
    double[] LogWeights,
    double[] LogDensities,
    bool IsSequence
)
{
    /// <summary>Enough draws for any check or summary.</summary>
    public const int MostChecked = 50_000;

    /// <summary>The points that are held at once.</summary>
    private const int Block = 8192;

    /// <summary>Batch means give 20 degrees of freedom, and seven batches fall in each fold.</summary>
    private const int Batches = 21;

    /// <summary>Shorter batches show nothing that single rows do not.</summary>
    private const int ShortestBatch = 5;

    /// <summary>
    /// The rows are no chain, but runs of them may err together, as the replicates of a quasi-random sample do.
    /// </summary>
    public bool HasRuns { get; init; }

    public int Count => Rows.Length;

    /// <summary>The points of all the draws. They are held at once, so thin the draws first.</summary>
    public Points AllPoints() => Locate(Rows);

    /// <summary>Draws that are in a model's normal coordinates, with their log-likelihoods.</summary>
    public Population ToPopulation()
    {
        Points points = AllPoints();
        return new(points, [.. new Series(LogDensities).Over(PriorDensity.LogOf(points)).Values]);
    }

    /// <summary>Where each chain lies among the draws.</summary>
    public (int Start, int Length)[] ChainRanges()
    {
        int[] starts = Arrays.Where(Count, i => i == 0 || Chains[i] != Chains[i - 1]);
        return [.. starts.Zip([.. starts.Skip(1), Count], (start, end) => (start, end - start))];
    }

    /// <summary>Values at the draws, with the chains that they lie in.</summary>
    public Series Along(double[] values) =>
        new(values, IsSequence ? Array.ConvertAll(ChainRanges(), chain => chain.Length) : null);

    public SuppliedDraws Pick(int[] places) =>
        this with
        {
            Rows = Array.ConvertAll(places, place => Rows[place]),
            Chains = Array.ConvertAll(places, place => Chains[place]),
            LogWeights = Arrays.Pick(LogWeights, places),
            LogDensities = Arrays.Pick(LogDensities, places),
        };

    /// <summary>
    /// At most this many places, in order. They are a fixed random choice (selection sampling), since every k-th of a
    /// quasi-random sequence is no fair sample.
    /// </summary>
    public int[] ThinnedPlaces(int most)
    {
        int[] places = new int[Math.Min(most, Count)];
        double[] uniforms = most < Count ? new RandomKey(Count).Uniforms(Count) : new double[Count];
        for (int place = 0, chosen = 0; chosen < places.Length; place++)
            if (uniforms[place] * (Count - place) < places.Length - chosen)
                places[chosen++] = place;
        return places;
    }

    public SuppliedDraws Thinned(int most) => Count <= most ? this : Pick(ThinnedPlaces(most));

    /// <summary>The points of all the draws, a block at a time.</summary>
    public IEnumerable<Points> Blocks() => Rows.Chunk(Block).Select(Locate);

    /// <summary>A value for each draw, from its point.</summary>
    public double[] Map(Func<Points, double[]> function)
    {
        double[] values = new double[Count];
        foreach ((int block, Points points) in Blocks().Index())
            function(points).CopyTo(values, block * Block);
        return values;
    }

    /// <summary>ln of the weighted mean of values given as logarithms.</summary>
    public Estimate LogMean(double[] logValues)
    {
        Series weighted = Along(logValues).Times(LogWeights);
        Estimate mean = Aggregate.Ratio(weighted, LogWeights);
        if (!HasRuns || mean.StandardError is null)
            return mean;
        double[] influences = new double[Count];
        Simd.AddScaled(influences, Count, LogSpace.Normalize(weighted.Values));
        Simd.AddScaled(influences, -Count, LogSpace.Normalize(LogWeights));
        return mean with { StandardError = Math.Sqrt(VarianceOfMean(influences)) };
    }

    /// <summary>Allows for autocorrelation along chains, and for runs by the spread of batch means.</summary>
    public double VarianceOfMean(double[] values)
    {
        double variance = Along(values).VarianceOfMean();
        if (!HasRuns || Count < ShortestBatch * Batches)
            return variance;
        double[] means = new double[Batches];
        for (int i = 0; i < Count; i++)
            means[(long)i * Batches / Count] += values[i] * Batches / Count;
        return Math.Max(variance, Statistics.Variance(means) / Batches);
    }
}
