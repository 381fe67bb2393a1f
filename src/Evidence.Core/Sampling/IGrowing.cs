namespace Evidence.Sampling;

/// <summary>Immutable draws of some kind, to which more can be added.</summary>
internal interface IGrowing<out TSelf>
{
    /// <summary>The fewest likelihood calls in which they can grow.</summary>
    long LeastCalls { get; }

    /// <summary>The calls that give enough draws for a first estimate and its checks.</summary>
    long FirstCalls { get; }

    /// <summary>About how many numbers they hold.</summary>
    long Stored { get; }

    /// <summary>The calls made so far, where that may be far fewer than were offered.</summary>
    long? Spent => null;

    /// <summary>These draws and more, in at most this many calls.</summary>
    TSelf Grow(RandomKey key, long calls);
}

/// <summary>Sharing likelihood calls among runs.</summary>
internal static class Growth
{
    /// <summary>Each run gets its least, and the rest go by weight.</summary>
    public static long[] Apportion(long calls, (long Least, long Weight)[] runs)
    {
        double rate = (double)(calls - runs.Sum(run => run.Least)) / runs.Sum(run => run.Weight);
        return Array.ConvertAll(runs, run => run.Least + (long)(rate * run.Weight));
    }
}
