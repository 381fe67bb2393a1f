using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>
/// A small neural network for a log-likelihood: f = y₀ − ½ Σ yₖ², where y is linear in the inputs and in a second
/// hidden layer. Most log-likelihoods are such a sum of squared smooth residuals, so this follows a thin curved ridge,
/// and falls away where it has seen nothing.
/// </summary>
internal sealed class Network
{
    /// <summary>The units of each hidden layer, and the points of a batch.</summary>
    private const int Hidden = 48,
        Batch = 64;

    /// <summary>
    /// The highest rate of learning, at first and later, and the part of the steps in which it rises.
    /// </summary>
    private const float Rate = 0.02f,
        LaterRate = 0.006f,
        RisingPart = 0.05f;

    /// <summary>How often in a training its errors at all the points are found.</summary>
    private const int Reviews = 8;

    /// <summary>An error this small does no harm, and one this large is no worse for being larger.</summary>
    private const double SmallError = 0.1,
        LargeError = 5;

    /// <summary>It keeps the hidden layers smooth where points are few.</summary>
    private const float Decay = 0.02f;

    /// <summary>Below the level that matters, an error counts half at this depth, and less and less beyond.</summary>
    private const float HalfDepth = 4;

    /// <summary>A value deeper than this says only that the likelihood is negligible there.</summary>
    private const float Deepest = 100;

    private readonly int inputs,
        outputs;
    private readonly Layer first,
        second,
        last,
        direct;

    private bool isTrained;

    private Network(int features, int outputs)
    {
        // Each input row ends in a 1, for the biases.
        (inputs, this.outputs) = (RoundedUp(features + 1, Layer.Multiple), outputs);
        (first, second, last, direct) = (
            new(inputs, Hidden),
            new(Hidden, Hidden),
            new(Hidden, outputs),
            new(inputs, outputs)
        );
    }

    private Layer[] Layers => [first, second, last, direct];

    /// <summary>An untrained network, which falls as a standard normal does in the first of its inputs.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="features">The inputs, whose bulk is about standard normal.</param>
    /// <param name="dimension">The first of them, which fix the rest.</param>
    public static Network Of(RandomKey key, int features, int dimension)
    {
        // There is a residual for each dimension, and a few more.
        Network network = new(features, RoundedUp(dimension + 4, Layer.Multiple));
        Randomise(key.Split(0), network.first, 1 / Math.Sqrt(network.inputs));
        Randomise(key.Split(1), network.second, 1 / Math.Sqrt(Hidden));
        Randomise(key.Split(2), network.last, 0.1 / Math.Sqrt(Hidden));
        for (int axis = 0; axis < dimension; axis++)
            network.direct.Weights[axis * network.outputs + axis + 1] = 1;
        network.direct.Weights[features * network.outputs] = dimension;
        return network;
    }

    /// <summary>A copy that has learnt some values. Half of each batch are points that it had most wrong.</summary>
    /// <param name="key">The randomness.</param>
    /// <param name="points">The points.</param>
    /// <param name="values">The values, measured from the lowest that matter. They may be −∞.</param>
    /// <param name="steps">The steps of training.</param>
    public Network Trained(RandomKey key, Points points, double[] values, int steps)
    {
        Network copy = new(points.Dimension, outputs) { isTrained = true };
        foreach ((Layer from, Layer to) in Layers.Zip(copy.Layers))
            from.Weights.CopyTo(to.Weights, 0);
        Pass pass = new(copy, Batch);
        int[] all = Arrays.Indices(points.Count),
            wrong = all;
        for (int step = 0; step < steps; step++)
        {
            if (step % (steps / Reviews) == 0 && (step > 0 || isTrained))
                wrong = Sample.Resample(key.Split("wrong").Split(step), copy.LogErrors(points, values), points.Count);
            int[] batch =
            [
                .. key.Split(step)
                    .Uniforms(Batch)
                    .Select((rank, i) => (i % 2 == 0 ? all : wrong)[(int)(rank * points.Count)]),
            ];
            float done = (step + 0.5f) / steps;
            pass.Forward(points, batch);
            pass.Learn(
                Arrays.Pick(values, batch),
                (isTrained ? LaterRate : Rate) * Math.Min(done / RisingPart, 1 - done)
            );
        }
        return copy;
    }

    public double[] At(Points points)
    {
        Pass pass = new(this, Batch);
        double[] results = new double[points.Count];
        foreach (int[] batch in Enumerable.Range(0, points.Count).Chunk(Batch))
        {
            pass.Forward(points, batch);
            for (int i = 0; i < batch.Length; i++)
                results[batch[i]] = pass.Value(i);
        }
        return results;
    }

    public Points Gradients(Points points)
    {
        Pass pass = new(this, RoundedUp(points.Count, Layer.Multiple));
        pass.Forward(points, Arrays.Indices(points.Count));
        float[] slopes = pass.InputSlopes();
        Points results = new(points.Count, points.Dimension);
        for (int i = 0; i < points.Count; i++)
        for (int axis = 0; axis < points.Dimension; axis++)
            results.Row(i)[axis] = slopes[i * inputs + axis];
        return results;
    }

    /// <summary>The error, and the factor by which it is scaled down the deeper both values lie.</summary>
    private static (double Error, double Scale) Miss(double found, double value)
    {
        double wanted = Math.Max(value, Math.Min(found, -Deepest)),
            scale = 1 + Math.Max(0, -Math.Max(found, wanted)) / HalfDepth;
        return ((found - wanted) / scale, scale);
    }

    private double[] LogErrors(Points points, double[] values) =>
        [
            .. At(points)
                .Zip(values, Miss)
                .Select(miss =>
                    2 * Math.Log(double.MinNumber(SmallError + Math.Abs(miss.Error) / miss.Scale, LargeError))
                ),
        ];

    private static int RoundedUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    private static void Randomise(RandomKey key, Layer layer, double sd) =>
        Array.ConvertAll(key.Normals(layer.Weights.Length), normal => (float)(sd * normal)).CopyTo(layer.Weights, 0);

    /// <summary>The activations of one batch, and their slopes. It is scratch.</summary>
    private sealed class Pass(Network network, int count)
    {
        private readonly float[] x = new float[count * network.inputs],
            lower = new float[count * Hidden],
            upper = new float[count * Hidden],
            y = new float[count * network.outputs];
        private readonly Lazy<float[]> lowerSlopes = new(() => new float[count * Hidden]),
            upperSlopes = new(() => new float[count * Hidden]);

        [MethodImpl(Simd.Hot)]
        public void Forward(Points points, int[] batch)
        {
            for (int i = 0; i < batch.Length; i++)
            {
                ReadOnlySpan<double> point = points[batch[i]];
                for (int axis = 0; axis < point.Length; axis++)
                    x[i * network.inputs + axis] = (float)point[axis];
                x[i * network.inputs + point.Length] = 1;
            }
            Array.Clear(lower);
            Array.Clear(upper);
            Array.Clear(y);
            network.first.Forward(x, lower, count);
            network.second.Forward(Activated(lower), upper, count);
            network.last.Forward(Activated(upper), y, count);
            network.direct.Forward(x, y, count);
        }

        [MethodImpl(Simd.Hot)]
        public float Value(int point)
        {
            float value = y[point * network.outputs];
            foreach (float residual in y.AsSpan(point * network.outputs + 1, network.outputs - 1))
                value -= 0.5f * residual * residual;
            return value;
        }

        /// <summary>One step down Huber's loss of the scaled errors.</summary>
        [MethodImpl(Simd.Hot)]
        public void Learn(double[] values, float rate)
        {
            Backward(i =>
            {
                (double error, double scale) = Miss(Value(i), values[i]);
                return (float)(Math.Clamp(error, -1, 1) / scale);
            });
            network.first.Learn(x, lowerSlopes.Value, count, rate, Decay);
            network.second.Learn(lower, upperSlopes.Value, count, rate, Decay);
            network.last.Learn(upper, y, count, rate, Decay);
            network.direct.Learn(x, y, count, rate, 0);
        }

        /// <summary>∂f/∂x at each point.</summary>
        public float[] InputSlopes()
        {
            Backward(_ => 1);
            Array.Clear(x);
            network.first.Backward(lowerSlopes.Value, x, count);
            network.direct.Backward(y, x, count);
            return x;
        }

        /// <summary>Carries each value's slope back to the sums of every layer, and overwrites the outputs.</summary>
        [MethodImpl(Simd.Hot)]
        private void Backward(Func<int, float> slopeOf)
        {
            for (int i = 0; i < count; i++)
            {
                float slope = slopeOf(i);
                Span<float> row = y.AsSpan(i * network.outputs, network.outputs);
                foreach (ref float residual in row)
                    residual *= -slope;
                row[0] = slope;
            }
            Array.Clear(upperSlopes.Value);
            Array.Clear(lowerSlopes.Value);
            network.last.Backward(y, upperSlopes.Value, count);
            network.second.Backward(Through(upper, upperSlopes.Value), lowerSlopes.Value, count);
            Through(lower, lowerSlopes.Value);
        }

        /// <summary>a = ½ (√(1 + z²) + z − 1), a smooth ramp through the origin, in place.</summary>
        [MethodImpl(Simd.Hot)]
        private static float[] Activated(float[] sums)
        {
            for (int i = 0; i < sums.Length; i += Vector<float>.Count)
            {
                Vector<float> z = new(sums, i);
                (0.5f * (Vector.SquareRoot(Vector<float>.One + z * z) + z - Vector<float>.One)).CopyTo(sums, i);
            }
            return sums;
        }

        /// <summary>Slopes times da/dz = b²/(1 + b²), where b = 2a + 1, in place.</summary>
        [MethodImpl(Simd.Hot)]
        private static float[] Through(float[] activations, float[] slopes)
        {
            for (int i = 0; i < slopes.Length; i += Vector<float>.Count)
            {
                Vector<float> b = 2 * new Vector<float>(activations, i) + Vector<float>.One;
                (new Vector<float>(slopes, i) * b * b / (Vector<float>.One + b * b)).CopyTo(slopes, i);
            }
            return slopes;
        }
    }
}
