namespace Evidence.Numerics;

/// <summary>Inverses of increasing functions.</summary>
internal static class Roots
{
    /// <summary>
    /// The least value between the bounds at which the function reaches the level. It halves the range of bit
    /// patterns, so 64 calls give full precision at any scale, and the bounds may be infinite.
    /// </summary>
    public static double Crossing(Func<double, double> increasing, double level, double low, double high)
    {
        long below = Rank(low),
            above = Rank(high);
        while (below + 1 < above)
        {
            long middle = (below >> 1) + (above >> 1) + (below & above & 1);
            if (increasing(ValueOf(middle)) < level)
                below = middle;
            else
                above = middle;
        }
        return ValueOf(above);
    }

    private static long Rank(double value) => Math.Sign(value) * BitConverter.DoubleToInt64Bits(Math.Abs(value));

    private static double ValueOf(long rank) => Math.Sign(rank) * BitConverter.Int64BitsToDouble(Math.Abs(rank));
}
