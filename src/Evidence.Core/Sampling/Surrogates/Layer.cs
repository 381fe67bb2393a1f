using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>
/// A dense layer of a network in single precision, y = x W, with its training state. Rows are points. It is scratch
/// while its network is trained, and is then only read.
/// </summary>
internal sealed class Layer(int inputs, int outputs)
{
    /// <summary>
    /// Widths and batches are multiples of this, which is two vectors on any processor up to 512 bits.
    /// </summary>
    public const int Multiple = 16;

    /// <summary>
    /// Adam's usual rates of forgetting (Kingma and Ba, 2015), with a shorter memory for a short run.
    /// </summary>
    private const float Momentum = 0.9f,
        Memory = 0.99f,
        Epsilon = 1e-12f;

    private readonly float[] gradient = new float[inputs * outputs],
        means = new float[inputs * outputs],
        squares = new float[inputs * outputs];

    public float[] Weights { get; } = new float[inputs * outputs];

    /// <summary>y += x W.</summary>
    public void Forward(float[] x, float[] y, int count) =>
        AddProduct(x, inputs, 1, Weights, y, count, inputs, outputs);

    /// <summary>∂x += ∂y Wᵀ.</summary>
    [MethodImpl(Simd.Hot)]
    public void Backward(float[] slopes, float[] earlier, int count)
    {
        float[] transposed = new float[Weights.Length];
        for (int i = 0; i < inputs; i++)
        for (int j = 0; j < outputs; j++)
            transposed[j * inputs + i] = Weights[i * outputs + j];
        AddProduct(slopes, outputs, 1, transposed, earlier, count, outputs, inputs);
    }

    /// <summary>One step of Adam along xᵀ ∂y, with weights that also decay at a rate.</summary>
    [MethodImpl(Simd.Hot)]
    public void Learn(float[] x, float[] slopes, int count, float rate, float decay)
    {
        Array.Clear(gradient);
        AddProduct(x, 1, inputs, slopes, gradient, inputs, count, outputs);
        for (int i = 0; i < gradient.Length; i += Vector<float>.Count)
        {
            Vector<float> slope = new(gradient, i),
                mean = Momentum * new Vector<float>(means, i) + (1 - Momentum) * slope,
                square =
                    Memory * new Vector<float>(squares, i) + (1 - Memory) * slope * slope + new Vector<float>(Epsilon);
            mean.CopyTo(means, i);
            square.CopyTo(squares, i);
            ((1 - rate * decay) * new Vector<float>(Weights, i) - rate * mean / Vector.SquareRoot(square)).CopyTo(
                Weights,
                i
            );
        }
    }

    /// <summary>c += a b, four rows and two vectors at a time. The entries of a lie these strides apart.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddProduct(
        float[] a,
        int rowStride,
        int stride,
        float[] b,
        float[] c,
        int rows,
        int depth,
        int columns
    )
    {
        int width = Vector<float>.Count,
            second = columns >= 2 * width && columns % (2 * width) == 0 ? width : 0;
        for (int row = 0; row < rows; row += 4)
        for (int column = 0; column < columns; column += width + second)
        {
            Vector<float> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                t0 = default,
                t1 = default,
                t2 = default,
                t3 = default;
            for (int k = 0, at = row * rowStride; k < depth; k++, at += stride)
            {
                Vector<float> left = Vector.LoadUnsafe(ref b[k * columns + column]),
                    right = Vector.LoadUnsafe(ref b[k * columns + column + second]),
                    x = new(a[at]);
                (s0, t0) = (Vector.FusedMultiplyAdd(x, left, s0), Vector.FusedMultiplyAdd(x, right, t0));
                x = new(a[at + rowStride]);
                (s1, t1) = (Vector.FusedMultiplyAdd(x, left, s1), Vector.FusedMultiplyAdd(x, right, t1));
                x = new(a[at + 2 * rowStride]);
                (s2, t2) = (Vector.FusedMultiplyAdd(x, left, s2), Vector.FusedMultiplyAdd(x, right, t2));
                x = new(a[at + 3 * rowStride]);
                (s3, t3) = (Vector.FusedMultiplyAdd(x, left, s3), Vector.FusedMultiplyAdd(x, right, t3));
            }
            Add(c, row * columns + column, second, s0, t0);
            Add(c, (row + 1) * columns + column, second, s1, t1);
            Add(c, (row + 2) * columns + column, second, s2, t2);
            Add(c, (row + 3) * columns + column, second, s3, t3);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(float[] c, int at, int second, Vector<float> left, Vector<float> right)
    {
        (new Vector<float>(c, at) + left).CopyTo(c, at);
        if (second > 0)
            (new Vector<float>(c, at + second) + right).CopyTo(c, at + second);
    }
}
