namespace Evidence.Estimators;

/// <summary>Sorts the chains of a window into groups that lie apart.</summary>
internal static class ChainGroups
{
    /// <summary>A gap parts two groups if it is this many times the spread of the wider one.</summary>
    private const double LeastGap = 2;

    /// <summary>
    /// Fewer chains than this that lie apart are usually just slow, and get more time to join the rest.
    /// </summary>
    private const int FewestApart = 3;

    /// <summary>The groups, the largest first.</summary>
    /// <param name="window">Their draws.</param>
    /// <param name="chains">Those that are sorted.</param>
    /// <param name="mustPart">Whether to cut at the widest gap, even if it is not clear.</param>
    public static int[][] Of(ChainWindow window, int[] chains, bool mustPart)
    {
        if (chains.Length < (mustPart ? 2 : 2 * FewestApart))
            return [chains];
        int fewest = mustPart ? 1 : FewestApart;
        (double gap, int[] below) = new[] { window.AlongPrincipalAxis(chains), window.AlongWorstAxis(chains) }
            .Select(along => WidestGap(along, fewest))
            .MaxBy(cut => cut.Gap);
        if (!mustPart && !(gap > LeastGap))
            return [chains];
        int[] first = Array.ConvertAll(below, place => chains[place]);
        int[][] groups = [.. Of(window, first, mustPart: false), .. Of(window, [.. chains.Except(first)], false)];
        return [.. groups.OrderByDescending(group => group.Length)];
    }

    /// <summary>The widest gap between chains' means, over the sd of the wider side, and those below it.</summary>
    private static (double Gap, int[] Below) WidestGap(double[][] along, int fewest)
    {
        double[] means = Array.ConvertAll(along, values => Statistics.Mean(values));
        int[] order = Arrays.Order(means);
        double GapAt(int rank) => means[order[rank]] - means[order[rank - 1]];
        double Variance(int[] side) => Statistics.Variance([.. side.SelectMany(place => along[place])]);

        int cut = Enumerable.Range(fewest, along.Length - 2 * fewest + 1).MaxBy(GapAt);
        return (GapAt(cut) / Math.Sqrt(Math.Max(Variance(order[..cut]), Variance(order[cut..]))), order[..cut]);
    }
}
