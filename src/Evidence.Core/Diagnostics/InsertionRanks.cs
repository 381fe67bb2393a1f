namespace Evidence.Diagnostics;

/// <summary>
/// The insertion-rank test of Fowlie, Handley and Su (2020), as a rank sum: a new live point that is truly drawn from
/// the constrained prior is as likely to fall below each old one as above it.
/// </summary>
/// <param name="Excess">
/// The pairs in which the new point is the higher, less half of all pairs. A tie counts half.
/// </param>
/// <param name="Variance">Its variance under correct sampling with no ties, which is an upper bound with them.</param>
internal readonly record struct InsertionRanks(double Excess, double Variance)
{
    public double Score => Variance > 0 ? Excess / Math.Sqrt(Variance) : 0;

    public bool IsUneven => Math.Abs(Score) > Thresholds.StandardErrors;

    public static InsertionRanks operator +(InsertionRanks left, InsertionRanks right) =>
        new(left.Excess + right.Excess, left.Variance + right.Variance);

    public static InsertionRanks Of(ReadOnlySpan<double> fresh, ReadOnlySpan<double> old)
    {
        double[] sorted = Arrays.Sorted(old);
        double excess = 0;
        int below = 0,
            notAbove = 0;
        foreach (double value in Arrays.Sorted(fresh))
        {
            while (below < sorted.Length && sorted[below] < value)
                below++;
            while (notAbove < sorted.Length && sorted[notAbove] <= value)
                notAbove++;
            excess += (below + notAbove - sorted.Length) / 2.0;
        }
        return new(excess, (double)fresh.Length * old.Length * (fresh.Length + old.Length + 1) / 12);
    }

    /// <summary>
    /// Over a whole run, from each point's birth contour. A point's rank is taken as a fraction of the live points,
    /// whose number may vary, so it is uniform with variance 1/12. Points that tie in death or in birth have no one
    /// rank, and are left out.
    /// </summary>
    public static InsertionRanks OfRun(DeadPoints points, double[] logBirths)
    {
        double[] deaths = points.LogLikelihoods;
        double[] births = Arrays.Pick(logBirths, points.Order);
        FenwickTree born = new(points.Count);
        Dictionary<double, int> bornAt = births.CountBy(birth => birth).ToDictionary();
        InsertionRanks ranks = default;
        int dead = 0;
        foreach (int place in Arrays.Order(births))
        {
            while (dead < points.Count && deaths[dead] <= births[place])
                dead++;
            int bornAndDead = born.CountBelow(dead);
            int live = born.CountBelow(points.Count) - bornAndDead;
            bool tiesBelow = place > 0 && deaths[place - 1] == deaths[place];
            bool tiesAbove = place + 1 < points.Count && deaths[place + 1] == deaths[place];
            bool isInserted = double.IsFinite(births[place]) && live > 0 && place >= dead;
            if (isInserted && !tiesBelow && !tiesAbove && bornAt[births[place]] == 1)
            {
                int rank = born.CountBelow(place) - bornAndDead;
                ranks += new InsertionRanks((rank + 0.5) / (live + 1) - 0.5, 1.0 / 12);
            }
            born.Add(place);
        }
        return ranks;
    }

    public Finding[] Check() => IsUneven ? [Findings.UnevenRanks(Score)] : [];

    /// <summary>A set of places that counts those below a given one in logarithmic time (Fenwick, 1994).</summary>
    private sealed class FenwickTree(int size)
    {
        private readonly int[] counts = new int[size + 1];

        public void Add(int place)
        {
            for (int node = place + 1; node < counts.Length; node += node & -node)
                counts[node]++;
        }

        public int CountBelow(int place)
        {
            int count = 0;
            for (int node = place; node > 0; node -= node & -node)
                count += counts[node];
            return count;
        }
    }
}
