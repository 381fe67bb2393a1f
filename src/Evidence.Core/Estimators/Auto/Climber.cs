using Evidence.Stages;

namespace Evidence.Estimators;

/// <summary>The top of a climb.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="LogTarget">ln(prior × likelihood) there.</param>
/// <param name="Covariance">The climb's own guess at the inverse curvature.</param>
internal sealed record Peak(double[] Point, double LogTarget, double[] Covariance);

/// <summary>One BFGS ascent on finite differences. It is scratch for <see cref="ClimbAll"/>, which runs many in step so that batches are large.</summary>
internal sealed class Climber
{
    private static readonly double[] Strides = [1, 0.25, 4];

    private readonly int size;
    private readonly double[] covariance, differences, move;
    private double[] point;
    private double[]? slope;
    private double height, stride = 1;
    private int stalls;

    private Climber(ReadOnlySpan<double> start, double height, double[] covariance)
    {
        (point, this.height, this.covariance, size) = (start.ToArray(), height, [.. covariance], start.Length);
        (differences, move) = (new double[size], new double[size]);
    }

    /// <summary>Climbs from each start, beginning with steps of the given shape.</summary>
    public static List<Peak> ClimbAll(Target target, Reach reach, Population starts, Ellipsoid shape)
    {
        double[] heights = starts.LogTargets(), covariance = shape.Covariance();
        List<Climber> all = [];
        for (int i = 0; i < starts.Count; i++) all.Add(new(starts.Points[i], heights[i], covariance));
        List<Climber> active = all;
        for (int round = 0; round < 30 + target.Dimension && active.Count > 0; round++)
        {
            Ask(target, reach, active, target.Dimension, (climber, i, probe) => climber.Probe(i, probe), (climber, values, _) => climber.Learn(values));
            Ask(target, reach, active, Strides.Length, (climber, i, trial) => climber.Try(i, trial), (climber, values, trials) => climber.Choose(values, trials));
            active = active.FindAll(climber => climber.stalls < 3);
        }
        return all.ConvertAll(climber => new Peak(climber.point, climber.height, climber.covariance));
    }

    private static void Ask(
        Target target, Reach reach, List<Climber> climbers, int each, Action<Climber, int, Span<double>> place, Action<Climber, double[], Points> answer)
    {
        Points points = new(climbers.Count * each, target.Dimension);
        for (int i = 0; i < points.Count; i++) place(climbers[i / each], i % each, points.Row(i));
        double[] heights = reach.Evaluate(target, points).LogTargets();
        for (int i = 0; i < climbers.Count; i++) answer(climbers[i], heights[(i * each)..((i + 1) * each)], points.Slice(i * each, each));
    }

    private void Probe(int axis, Span<double> probe)
    {
        point.CopyTo(probe);
        probe[axis] += Math.Max(1e-4 * Math.Sqrt(covariance[axis * size + axis]), 1e-14 * Math.Abs(point[axis]));
        differences[axis] = probe[axis] - point[axis];
    }

    /// <summary>Takes the new slope, updates the inverse curvature from its change over the last move, and aims the next.</summary>
    private void Learn(double[] heights)
    {
        double[] next = new double[size];
        for (int axis = 0; axis < size; axis++) next[axis] = (heights[axis] - height) / differences[axis] is double rate && double.IsFinite(rate) ? rate : 0;
        if (slope is not null)
        {
            Simd.AddScaled(slope, -1, next);
            Update(slope);
        }
        slope = next;
        for (int axis = 0; axis < size; axis++) move[axis] = Simd.Dot(covariance.AsSpan(axis * size, size), slope);
        // A step of more than the prior's own width would leave this mode for some other.
        double length = Math.Sqrt(Simd.Dot(move, move)), scale = Math.Min(stride, 0.5 / length);
        for (int axis = 0; axis < size; axis++) move[axis] *= scale;
        if (0.5 * Simd.Dot(move, slope) / scale < 0.01) stalls++;
    }

    private void Update(double[] fall)
    {
        double[] image = new double[size];
        for (int axis = 0; axis < size; axis++) image[axis] = Simd.Dot(covariance.AsSpan(axis * size, size), fall);
        double curvature = Simd.Dot(move, fall), expected = Simd.Dot(image, fall);
        if (!(curvature > 1e-12 * expected && expected > 0 && double.IsFinite(expected))) return;
        for (int row = 0; row < size; row++)
        {
            Span<double> cells = covariance.AsSpan(row * size, size);
            Simd.AddScaled(cells, ((1 + expected / curvature) * move[row] - image[row]) / curvature, move);
            Simd.AddScaled(cells, -move[row] / curvature, image);
        }
    }

    private void Try(int index, Span<double> trial)
    {
        point.CopyTo(trial);
        Simd.AddScaled(trial, Strides[index], move);
    }

    private void Choose(double[] heights, Points trials)
    {
        int best = Array.IndexOf(heights, Simd.Max(heights));
        double gain = heights[best] - height, taken = gain > 0 ? Strides[best] : 0;
        for (int axis = 0; axis < size; axis++) move[axis] *= taken;
        if (gain > 0) (point, height) = (trials[best].ToArray(), heights[best]);
        stride = gain > 0 ? Math.Min(1, 2 * stride * taken) : stride / 50;
        stalls = gain > 0.01 ? 0 : stalls + 1;
    }
}
