using MathNet.Numerics;

namespace Evidence.Comparison;

/// <summary>Subsets of the observations, each in rising order and counted from 0.</summary>
internal static class TrainingSets
{
    /// <summary>How many there are of one size; +∞ when that overflows.</summary>
    public static double Count(int observations, int size) => SpecialFunctions.Binomial(observations, size);

    /// <summary>Every set once, in a uniformly random order, made as they are asked for.</summary>
    public static IEnumerable<int[]> Shuffled(RandomKey key, int observations, int size)
    {
        HashSet<string> seen = [];
        for (long draw = 0; seen.Count < Count(observations, size); draw++)
        {
            int[] set = Draw(key.Split(draw), observations, size);
            if (seen.Add(Describe(set)))
                yield return set;
        }
    }

    /// <summary>
    /// The first observations, then the other sets in an order that no seed changes, so that a partial factor has one
    /// value.
    /// </summary>
    public static IEnumerable<int[]> InFixedOrder(int observations, int size)
    {
        int[] first = Arrays.Indices(size);
        return Shuffled(default, observations, size).Where(set => !set.SequenceEqual(first)).Prepend(first);
    }

    /// <summary>Counted from 1, for people.</summary>
    public static string Describe(IEnumerable<int> set) => string.Join(", ", set.Select(index => index + 1));

    /// <summary>Floyd's sample without replacement.</summary>
    private static int[] Draw(RandomKey key, int observations, int size)
    {
        SortedSet<int> set = [];
        for (int top = observations - size; top < observations; top++)
            if (!set.Add((int)(key.Uniform(top) * (top + 1))))
                set.Add(top);
        return [.. set];
    }
}
