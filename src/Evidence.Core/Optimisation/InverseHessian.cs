namespace Evidence.Optimisation;

/// <summary>A BFGS estimate of minus the inverse Hessian. It is scratch, owned by one climb.</summary>
internal abstract class InverseHessian
{
    /// <summary>The estimate, row after row; null if it is not stored.</summary>
    public virtual double[]? Matrix => null;

    public abstract double[] Times(double[] vector);

    /// <summary>Takes in a step s and the fall y of the gradient over it.</summary>
    public abstract void Update(double[] step, double[] fall);
}

/// <summary>The whole matrix, from a first guess.</summary>
internal sealed class DenseInverseHessian(double[] first, int size) : InverseHessian
{
    private readonly double[] matrix = [.. first];

    public override double[] Matrix => matrix;

    public override double[] Times(double[] vector)
    {
        double[] results = new double[size];
        for (int axis = 0; axis < size; axis++)
            results[axis] = Simd.Dot(matrix.AsSpan(axis * size, size), vector);
        return results;
    }

    /// <summary>H += ((1 + yᵀHy / sᵀy) ssᵀ − Hysᵀ − syᵀH) / sᵀy.</summary>
    public override void Update(double[] step, double[] fall)
    {
        double[] image = Times(fall);
        double curvature = Simd.Dot(step, fall);
        double expected = Simd.Dot(image, fall);
        if (!(curvature > 1e-12 * expected && expected > 0 && double.IsFinite(expected)))
        {
            // The gradient rose, as in a heavy tail, so steps double until they are a tenth of the prior's width.
            if (curvature < 0 && Simd.Max(matrix) < 0.01)
                Simd.AddScaled(matrix, 3, matrix);
            return;
        }
        for (int row = 0; row < size; row++)
        {
            Span<double> cells = matrix.AsSpan(row * size, size);
            Simd.AddScaled(cells, ((1 + expected / curvature) * step[row] - image[row]) / curvature, step);
            Simd.AddScaled(cells, -step[row] / curvature, image);
        }
    }
}

/// <summary>The last few steps alone, applied by the two-loop recursion of L-BFGS, for many dimensions.</summary>
internal sealed class LimitedInverseHessian : InverseHessian
{
    /// <summary>The usual memory: more seldom saves enough rounds to pay for itself.</summary>
    private const int Memory = 10;

    private readonly List<(double[] Step, double[] Fall, double Curvature)> pairs = [];

    /// <summary>The multiple of the identity that the recursion starts from: sᵀy / yᵀy of the last step.</summary>
    private double scale = 1;

    public override double[] Times(double[] vector)
    {
        double[] rest = [.. vector];
        double[] parts = new double[pairs.Count];
        for (int i = pairs.Count - 1; i >= 0; i--)
        {
            parts[i] = Simd.Dot(pairs[i].Step, rest) / pairs[i].Curvature;
            Simd.AddScaled(rest, -parts[i], pairs[i].Fall);
        }
        double[] results = new double[rest.Length];

        // With no curvature known, the first step has length 1.
        Simd.AddScaled(results, pairs.Count > 0 ? scale : 1 / Math.Max(1, Math.Sqrt(Simd.Dot(rest, rest))), rest);
        for (int i = 0; i < pairs.Count; i++)
            Simd.AddScaled(results, parts[i] - Simd.Dot(pairs[i].Fall, results) / pairs[i].Curvature, pairs[i].Step);
        return results;
    }

    public override void Update(double[] step, double[] fall)
    {
        double curvature = Simd.Dot(step, fall);
        double ratio = curvature / Simd.Dot(fall, fall);
        if (!(ratio > 0 && double.IsFinite(ratio)))
            return;
        scale = ratio;
        pairs.Add(([.. step], fall, curvature));
        if (pairs.Count > Memory)
            pairs.RemoveAt(0);
    }
}
