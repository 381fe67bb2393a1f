namespace Evidence.Densities;

/// <summary>A map given by a tape for each direction, whose last output is ln |∂x/∂y|.</summary>
internal sealed class TapedMap(Tape forward, Tape inverse) : IScoredMap
{
    public (Points Points, double[] LogJacobians) Forward(Points points, IScheduler scheduler) =>
        Split(forward.Evaluate(points, scheduler));

    public (Points Points, double[] LogJacobians) Inverse(Points points, IScheduler scheduler) =>
        Split(inverse.Evaluate(points, scheduler));

    public Points Pullback(Points standardised, Points scores, IScheduler scheduler) =>
        forward.Pullback(standardised, Joined(scores, 1), scheduler);

    public Points PullbackInverse(Points normal, Points scores, IScheduler scheduler) =>
        inverse.Pullback(normal, Joined(scores, -1), scheduler);

    private static (Points, double[]) Split(Points outputs)
    {
        Points points = new(outputs.Count, outputs.Dimension - 1);
        for (int i = 0; i < points.Count; i++)
            outputs[i][..^1].CopyTo(points.Row(i));
        return (points, outputs.Column(points.Dimension));
    }

    private static Points Joined(Points points, double last)
    {
        Points joined = new(points.Count, points.Dimension + 1);
        for (int i = 0; i < points.Count; i++)
        {
            points[i].CopyTo(joined.Row(i));
            joined.Row(i)[^1] = last;
        }
        return joined;
    }
}
