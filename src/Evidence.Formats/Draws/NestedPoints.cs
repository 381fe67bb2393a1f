namespace Evidence.Formats;

/// <summary>The points of a nested run, in the order of its files.</summary>
/// <remarks>A value that the files lack is NaN. PlaceOf says where a point stands in them, for messages.</remarks>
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
