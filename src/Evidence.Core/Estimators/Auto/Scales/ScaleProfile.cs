using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>A value of a hierarchy's scale.</summary>
/// <param name="Point">The most probable point with that value.</param>
/// <param name="LogPrior">ln of the prior density of ln(scale).</param>
/// <param name="Gain">ln of its integrated likelihood, over that where the chains are.</param>
internal sealed record ScalePoint(double[] Point, double LogPrior, double Gain);

/// <summary>The prior and the integrated likelihood of a hierarchy's scale, over the whole of its range.</summary>
internal static class ScaleProfile
{
    /// <summary>
    /// The cells, in the scale's normal coordinate. The prior has 1e-9 beyond each end, and a mode there shows as a
    /// rise at the end.
    /// </summary>
    private const double Extent = 6,
        Step = 0.5;

    /// <summary>Refitting the other scales about doubles a gain, so it cannot make up a clear loss.</summary>
    private const double ClearLoss = 5;

    /// <summary>Under a hundredth of the prior lies beyond this normal coordinate, on either side.</summary>
    private const double Tail = 2.5;

    /// <summary>
    /// The likelihood of a noise level that can fall to zero is flat once its variance has fallen by this factor. Far
    /// beyond that, the effects are too ill-conditioned for their determinant to hold.
    /// </summary>
    private const double PlateauRatio = 25;

    /// <summary>There the other scales are far from their best, and need several refits.</summary>
    private const int PlateauRefits = 3;

    public static bool IsInTail(double normal) => Math.Abs(normal) > Tail;

    /// <summary>The points go in rising order of the axis. Those where the model overflows are left out.</summary>
    public static ScalePoint[] Of(IntegratedPosterior posterior, JointPrior joint, int axis, int[] scales)
    {
        Prior prior = joint.OwnerOf(axis).Prior;
        Cell[] grid = [.. Grid(prior)];
        Points starts = new Points(joint.Dimension, posterior.Centre).Pick(new int[grid.Length + 1]);
        starts.WriteColumn(axis, 0, Array.ConvertAll(grid, cell => cell.Normal));
        Maximum[] maxima = posterior.At(starts);
        double atChains = LogLikelihood(maxima[^1]);

        // As the effects explain more, the noise level falls. A cell left out among others would look like a valley.
        int[] promising = Arrays.Where(grid.Length, i => Gain(i) > -ClearLoss);
        Refit(Arrays.Where(grid.Length, i => promising.Length > 0 && i >= promising[0] && i <= promising[^1]));
        int[] plateau = IsInTail(posterior.Centre[axis]) ? Plateau(prior, grid, posterior.Centre[axis]) : [];
        for (int refit = 0; refit < PlateauRefits; refit++)
            Refit([.. plateau.Take(1)]);

        double[] gains = WithOnePeak([.. Arrays.Indices(grid.Length).Select(Gain)], grid, posterior.Centre[axis]);
        foreach (int i in plateau.Where(i => double.IsFinite(gains[i])))
            gains[i] = double.MaxNumber(gains[i], Gain(plateau[0]));
        return
        [
            .. Arrays
                .Where(grid.Length, i => double.IsFinite(gains[i]))
                .Select(i => new ScalePoint(maxima[i].Point, grid[i].LogPrior, gains[i])),
        ];

        double LogLikelihood(Maximum maximum) => maximum.Value - StandardNormal.LogDensity(maximum.Point[axis]);

        double Gain(int cell) => LogLikelihood(maxima[cell]) - atChains;

        void Refit(int[] cells)
        {
            Maximum[] refitted = scales
                .Where(other => other != axis && cells.Length > 0)
                .Aggregate(Array.ConvertAll(cells, i => maxima[i]), posterior.Refitted);
            foreach ((int i, Maximum maximum) in cells.Zip(refitted))
                maxima[i] = maximum;
        }
    }

    /// <summary>
    /// A scale's likelihood does not recover from a clear loss. Where it seems to, farther from the chains, the Hessian
    /// has been lost to rounding.
    /// </summary>
    private static double[] WithOnePeak(double[] gains, Cell[] grid, double chains)
    {
        return [.. gains.Select((gain, i) => Math.Min(gain, Losses(i).DefaultIfEmpty(gain).Min()))];

        IEnumerable<double> Losses(int cell) =>
            gains.Where((gain, i) => double.IsFinite(gain) && gain < -ClearLoss && IsOnTheWay(i, cell));

        bool IsOnTheWay(int i, int cell) => grid[i].Normal > chains ? i < cell : i > cell;
    }

    /// <summary>The cells towards the prior's bulk where the likelihood may be flat, the nearest first.</summary>
    private static int[] Plateau(Prior prior, Cell[] grid, double chains)
    {
        double logScale = prior.IsPositive ? Math.Log(prior.FromNormal(chains)) : prior.FromNormal(chains);
        double Distance(int i) => Math.Sign(chains) * (logScale - grid[i].LogScale);
        return [.. Arrays.Where(grid.Length, i => Distance(i) > Math.Log(PlateauRatio)).OrderBy(Distance)];
    }

    /// <summary>
    /// The middle of each cell in ln(scale), so that a gap between the parts of a mixture prior gets a point. A
    /// parameter that may be negative is taken to be a logarithm already.
    /// </summary>
    private static IEnumerable<Cell> Grid(Prior prior)
    {
        bool isPositive = prior.IsPositive;
        for (double edge = -Extent; edge < Extent; edge += Step)
        {
            double low = prior.FromNormal(edge);
            double high = prior.FromNormal(edge + Step);
            double value = isPositive ? Math.Sqrt(low) * Math.Sqrt(high) : (low + high) / 2;
            double normal = prior.ToNormal(value);
            double logPrior = prior.LogDensity(value) + (isPositive ? Math.Log(value) : 0);
            if (double.IsFinite(normal + logPrior))
                yield return new(normal, isPositive ? Math.Log(value) : value, logPrior);
        }
    }

    /// <summary>A scale's normal coordinate and logarithm, and ln of that logarithm's prior density.</summary>
    private sealed record Cell(double Normal, double LogScale, double LogPrior);
}
