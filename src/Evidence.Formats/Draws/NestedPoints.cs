namespace Evidence.Formats;

/// <summary>The points of a nested run, in the order of its files.</summary>
/// <param name="File">The main file.</param>
/// <param name="Names">A name for each value.</param>
/// <param name="Values">The points. A value that the files lack is NaN.</param>
/// <param name="LogLikelihoods">For each point.</param>
/// <param name="PlaceOf">Where a point stands in the files, for messages.</param>
internal sealed record NestedPoints(
    DataFile File,
    string[] Names,
    Points Values,
    double[] LogLikelihoods,
    Func<int, string> PlaceOf
)
{
    public NestedPoints Pick(int[] points) =>
        new(File, Names, Values.Pick(points), Arrays.Pick(LogLikelihoods, points), point => PlaceOf(points[point]));
}
