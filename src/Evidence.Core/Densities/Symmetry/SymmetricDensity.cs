namespace Evidence.Densities;

/// <summary>
/// A density of components in their canonical order, shared equally among all K! orders at the cost of one. Its draws
/// that are out of that order have weight zero, and cost no call. It is a true proposal whatever the likelihood, so a
/// symmetry that fails somewhere costs efficiency and never correctness.
/// </summary>
internal sealed class SymmetricDensity(Relabelling rule, Density canonical) : Density(canonical.Dimension)
{
    private readonly double logOrders = rule.Exchange.LogOrders;

    private Exchange Exchange => rule.Exchange;

    /// <summary>Reordering keeps the prior, so its Jacobian is the ratio of the prior's densities.</summary>
    internal override double[] LogAtBlock(Points points)
    {
        Points ordered = rule.Canonical(points);
        double[] results = canonical.LogAtBlock(ordered);
        for (int i = 0; i < results.Length; i++)
        {
            double logJacobian =
                Evidence.Numerics.StandardNormal.LogDensity(points[i])
                - Evidence.Numerics.StandardNormal.LogDensity(ordered[i]);
            double value = results[i] + logJacobian - logOrders;
            results[i] = double.IsFinite(value) ? value : double.NegativeInfinity;
        }
        return results;
    }

    /// <summary>
    /// The order comes from a hash of the selector, whose leading digits are left to choose the part.
    /// </summary>
    internal override Points TransformBlock(ReadOnlySpan<double> selectors, Points normals)
    {
        long[] seeds = Array.ConvertAll(selectors.ToArray(), BitConverter.DoubleToInt64Bits);
        return Shuffled(canonical.TransformBlock(selectors, normals), i => new RandomKey(seeds[i]).Bits(0));
    }

    internal override Points ProposePcnBlock(RandomKey key, Points points, ReadOnlySpan<double> steps)
    {
        RandomKey orders = key.Split("orders");
        return Shuffled(canonical.ProposePcnBlock(key.Split("moves"), rule.Canonical(points), steps), i =>
            orders.Bits(i)
        );
    }

    private Points Shuffled(Points points, Func<int, ulong> bitsOf)
    {
        Points rows = Exchange.ComponentsOf(points);
        int[] orders = rule.Orders(rows);
        Points shuffled = Exchange.Reordered(points, rows, Exchange.RandomOrders(points.Count, bitsOf));
        for (int place = 0; place < orders.Length; place++)
        {
            if (orders[place] != place % Exchange.Components)
                shuffled.Row(place / Exchange.Components).Fill(double.NaN);
        }
        return shuffled;
    }
}
