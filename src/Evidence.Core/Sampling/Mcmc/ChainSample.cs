using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>Equally weighted draws from many short chains, stored chain after chain.</summary>
/// <param name="Draws">The draws.</param>
/// <param name="EffectiveSize">How many independent draws they are worth.</param>
/// <param name="Kernel">The kernel, as tuned when the chains ended.</param>
internal sealed record ChainSample(Population Draws, double EffectiveSize, IMarkovKernel Kernel)
{
    /// <summary>Chains whose correlation with their starts is this low have mixed well enough for a fit.</summary>
    public const double MixedCorrelation = 0.3;

    /// <summary>The independent draws that the kept states of one such chain are worth.</summary>
    private const double EffectiveSizePerChain = 1.6;

    /// <summary>More states of so short a chain would add cost to a fit, and no information.</summary>
    private const int MostKept = 6;

    /// <summary>How many moves each chain made.</summary>
    public int Sweeps { get; private init; }

    /// <summary>
    /// How far ln ℓ still lags its equilibrium, in its own standard deviations. It is 0 if the chains mixed, or if they
    /// show no drift.
    /// </summary>
    public double Lag { get; private init; }

    /// <summary>The number of chains that give about this effective size.</summary>
    public static int ChainsFor(double effectiveSize) => (int)(effectiveSize / EffectiveSizePerChain);

    /// <summary>
    /// Runs and tunes the chains until they have mixed, and keeps states from along the way, as in waste-free SMC (Dau
    /// and Chopin, 2022).
    /// </summary>
    public static ChainSample Of(
        RandomKey key,
        IMarkovKernel kernel,
        ChainStates starts,
        int mostSweeps,
        int fewestSweeps = 2,
        double mixedCorrelation = MixedCorrelation
    )
    {
        int Strides(int plain) => (plain + kernel.Stride - 1) / kernel.Stride;
        ChainStates chains = starts;
        List<Population> kept = [];
        int sweeps = 0;
        int thinning = 1;
        double correlation = 1;
        while (GoesOn())
        {
            (chains, kernel) = kernel.Sweep(key.Split(sweeps), chains);
            sweeps++;
            if (sweeps % thinning != 0)
                continue;

            kept.Add(chains.Draws);
            if (sweeps > 1 || kernel.Stride > 1)
                correlation = LargestCorrelation(starts.Draws, chains.Draws);
            if (kept.Count == MostKept && GoesOn())
            {
                kept = [.. kept.Where((_, place) => place % 2 == 1)];
                thinning *= 2;
            }
        }

        // The kept states of a chain are taken as an autoregression with this correlation between neighbours.
        double lagOne = Math.Pow(Math.Clamp(correlation, 0.01, 1), 1.0 / kept.Count);
        double effectiveSize = starts.Count * (kept.Count * (1 - lagOne) + 2 * lagOne) / (1 + lagOne);
        return new(ByChain(kept), effectiveSize, kernel)
        {
            Sweeps = sweeps,
            Lag = correlation > MixedCorrelation ? LagOf(starts.Draws, chains.Draws) : 0,
        };

        bool GoesOn() =>
            sweeps < Strides(fewestSweeps) || (correlation > mixedCorrelation && sweeps < Strides(mostSweeps));
    }

    public ChainSample With(ChainSample other) =>
        new(Population.Concat(Draws, other.Draws), EffectiveSize + other.EffectiveSize, other.Kernel);

    /// <summary>Some of the draws, spread evenly through them.</summary>
    public Population Thinned(RandomKey key, int count) =>
        Draws.Pick(Sample.Resample(key, new double[Draws.Count], count));

    /// <summary>The draws under these weights, or equal ones, ready for fitting.</summary>
    public WeightedPoints ToFit(double[]? weights = null)
    {
        WeightedPoints equal = WeightedPoints.Of(Draws.Points, Arrays.Filled(Draws.Count, 1));
        WeightedPoints weighted = weights is null ? equal : WeightedPoints.Of(Draws.Points, weights);
        return weighted with { RelativeEfficiency = Math.Min(1, EffectiveSize / equal.EffectiveSize) };
    }

    /// <summary>
    /// Chains in equilibrium do not drift. An autoregression with correlation ρ closes 1 − ρ of its gap, so a rise of
    /// the mean leaves ρ/(1 − ρ) times as much to go.
    /// </summary>
    private static double LagOf(Population start, Population end)
    {
        const double DriftErrors = 4;
        const double MostCorrelation = 0.95;
        double[] rises = [.. end.LogLikelihoods];
        Simd.AddScaled(rises, -1, start.LogLikelihoods);
        double rise = Statistics.Mean(rises);
        if (!(rise > DriftErrors * Math.Sqrt(Statistics.Variance(rises) / rises.Length)))
            return 0;
        double correlation = Correlation(start.LogLikelihoods.ToArray(), end.LogLikelihoods.ToArray());
        correlation = Math.Clamp(correlation, 0, MostCorrelation);
        double lag = rise * correlation / (1 - correlation) / Math.Sqrt(Statistics.Variance(end.LogLikelihoods));
        return double.IsFinite(lag) ? lag : 0;
    }

    [MethodImpl(Simd.Hot)]
    public static Population ByChain(List<Population> sweeps)
    {
        Points points = new(sweeps.Count * sweeps[0].Count, sweeps[0].Points.Dimension);
        double[] logLikelihoods = new double[points.Count];
        for (int at = 0; at < points.Count; at++)
        {
            (int chain, int sweep) = Math.DivRem(at, sweeps.Count);
            sweeps[sweep].Points[chain].CopyTo(points.Row(at));
            logLikelihoods[at] = sweeps[sweep].LogLikelihoods[chain];
        }
        return new(points, logLikelihoods);
    }

    /// <summary>The largest correlation between start and end, over the axes and the log-likelihood.</summary>
    [MethodImpl(Simd.Hot)]
    private static double LargestCorrelation(Population start, Population end)
    {
        int dimension = start.Points.Dimension;
        double[] before = new double[start.Count];
        double[] after = new double[start.Count];
        double largest = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            start.Points.ReadColumn(axis, 0, before);
            end.Points.ReadColumn(axis, 0, after);
            largest = Math.Max(largest, Correlation(before, after));
        }

        // The largest of d correlations between n independent pairs is about √(2 ln d / n) by chance.
        largest -= Math.Sqrt(2 * Math.Log(dimension) / start.Count);
        start.LogLikelihoods.CopyTo(before);
        end.LogLikelihoods.CopyTo(after);
        return Math.Max(largest, Correlation(before, after));
    }

    /// <summary>Centres both spans in place. It is 0 where either is constant.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Correlation(Span<double> before, Span<double> after)
    {
        double meanBefore = Statistics.Mean(before);
        double meanAfter = Statistics.Mean(after);
        for (int i = 0; i < before.Length; i++)
        {
            before[i] -= meanBefore;
            after[i] -= meanAfter;
        }
        double scale = Math.Sqrt(Simd.Dot(before, before)) * Math.Sqrt(Simd.Dot(after, after));
        double correlation = Simd.Dot(before, after) / scale;
        return double.IsFinite(correlation) ? correlation : 0;
    }
}
