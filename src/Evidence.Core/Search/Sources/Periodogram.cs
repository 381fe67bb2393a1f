namespace Evidence.Search;

/// <summary>
/// Several profiles along the same places, combined. A place's power is the sum of its squared scores above the
/// profiles' medians, which for a sinusoid seen through four phases is the usual periodogram.
/// </summary>
internal sealed class Periodogram
{
    /// <summary>Peaks within this many points of a higher one are taken to be the same.</summary>
    private const int Neighbours = 2;

    /// <summary>The proposal follows the power a little less steeply than the peaks do, and so errs wide.</summary>
    private const double Tempering = 0.8;

    /// <summary>The prior's part of that proposal, which keeps every place within reach.</summary>
    private const double PriorWeight = 0.1;

    /// <summary>This many of the highest peaks are left to their own normals, or they would take all of it.</summary>
    private const int HighPeaks = 32;

    private readonly AxisProfile[] profiles;
    private readonly double[][] scores;
    private readonly double[] powers;

    public Periodogram(params AxisProfile[] profiles)
    {
        this.profiles = Array.FindAll(profiles, profile => profile.Count > 0);
        scores = Array.ConvertAll(this.profiles, Scores);
        powers = new double[profiles[0].Count];
        foreach (double[] ofProfile in scores)
        {
            for (int i = 0; i < powers.Length; i++)
                powers[i] += ofProfile[i] > 0 ? ofProfile[i] * ofProfile[i] : 0;
        }
    }

    /// <summary>The peaks, the most powerful first, each on the profile that suits it best.</summary>
    public List<Peak> Peaks()
    {
        IEnumerable<Peak> all =
            from number in Enumerable.Range(0, profiles.Length)
            from index in profiles[number].Peaks()
            orderby Math.Sqrt(powers[index]) + scores[number][index] descending
            select new Peak(profiles[number], index);

        bool[] isTaken = new bool[powers.Length];
        List<Peak> ranked = [];
        foreach (Peak peak in all)
        {
            int at = peak.Index;
            if (isTaken[at])
                continue;
            isTaken.AsSpan(Math.Max(0, at - Neighbours)..Math.Min(isTaken.Length, at + Neighbours + 1)).Fill(true);
            ranked.Add(peak);
        }
        return ranked;
    }

    /// <summary>
    /// A proposal for the peaks that were not climbed, which may be thousands and together matter. Along the axis it is
    /// ∝ exp(slope × power), cut off below the highest peaks; the other coordinates are spread as the tops are.
    /// </summary>
    /// <param name="climbed">The peaks that were climbed.</param>
    /// <param name="tops">Where each of those climbs ended. The slope is that of their heights on their powers.</param>
    /// <param name="shape">The shape of one mode.</param>
    public Density? Proposal(List<Peak> climbed, List<Maximum> tops, Ellipsoid shape)
    {
        double[] climbedPowers = [.. climbed.Select(peak => powers[peak.Index])];
        double slope = MathNet.Numerics.Fit.Line(climbedPowers, [.. tops.Select(top => top.Value)]).B;
        if (!(slope > 0))
            return null;

        Ellipsoid spread = Ellipsoid.Fit(Points.Concat([.. tops.Select(top => top.Place)]));
        double[] covariance = spread.Covariance();
        Simd.AddScaled(covariance, 1, shape.Covariance());
        int axis = profiles[0].Axes[0];
        if (Ellipsoid.Of(spread.Mean.ToArray(), covariance)?.WithIndependent(axis, 0, 1) is not { } normal)
            return null;

        QuantileMap map = Map(Tempering * slope, Arrays.Sorted(climbedPowers)[^Math.Min(HighPeaks, climbed.Count)]);
        return new TransformedDensity(
            MarginalTransform.Of(map, axis, shape.Dimension),
            new NormalMixture(normal).WithHeavyTails()
        );
    }

    /// <summary>
    /// Takes the axis to a standard normal, if each cell has a mass of exp(slope × power) times its prior's.
    /// </summary>
    private QuantileMap Map(double slope, double mostPower)
    {
        double[] places = profiles[0].Places;
        double[] masses = new double[places.Length - 1];
        for (int i = 0; i < masses.Length; i++)
        {
            double power = Math.Min(Math.Max(powers[i], powers[i + 1]), mostPower);
            masses[i] = (places[i + 1] - places[i]) * Math.Exp(slope * (power - mostPower));
        }

        double scale = (places[^1] - places[0]) / Simd.Sum(masses);
        double[] below = [.. places];
        for (int i = 0; i < masses.Length; i++)
            below[i + 1] = below[i] + double.Lerp(scale * masses[i], places[i + 1] - places[i], PriorWeight);
        return new(Array.ConvertAll(places, NormalQuantile.Of), Array.ConvertAll(below, NormalQuantile.Of));
    }

    /// <summary>Heights above the median in units of the profile's own spread, which puts all on one scale.</summary>
    private static double[] Scores(AxisProfile profile)
    {
        double[] sorted = Arrays.Sorted(Array.FindAll(profile.Values, double.IsFinite));
        if (sorted.Length == 0)
            return profile.Values;
        double median = sorted[sorted.Length / 2];
        double spread = sorted[sorted.Length * 9 / 10] - median + AxisProfile.LeastChange;
        return Array.ConvertAll(profile.Values, value => (value - median) / spread);
    }
}
