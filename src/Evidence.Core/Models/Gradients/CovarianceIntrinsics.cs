using System.Reflection;

namespace Evidence.Models;

/// <summary>
/// The tracer's rules for a <see cref="CovarianceMatrix"/>, which is either a real one or one made in the trace.
/// </summary>
internal static class CovarianceIntrinsics
{
    public static Intrinsic? Find(MethodInfo method) =>
        method.Name switch
        {
            nameof(CovarianceMatrix.Checked) => (t, a) => Value.Object(new Traced(t.Memory.Numbers(a[0]))),
            nameof(CovarianceMatrix.LogDensity) => LogDensity(),
            _ => null,
        };

    /// <summary>The arguments are the matrix, the values, their mean, and perhaps an amplitude and a noise.</summary>
    private static Intrinsic LogDensity()
    {
        Dictionary<CovarianceMatrix, MatrixProduct> products = [];
        return (tracer, arguments) =>
        {
            Node[] values = tracer.Memory.Numbers(arguments[1]),
                mean = tracer.Memory.Numbers(arguments[2]);
            bool hasNoise = arguments.Length > 3;
            Node amplitude = hasNoise ? arguments[3].Node : 1,
                noise = hasNoise ? arguments[4].Node : 0;
            if (arguments[0].Reference is Traced traced)
                return Value.Real(
                    NormalVectorNodes.LogDensity(
                        values,
                        mean,
                        WithNoise(traced.Entries, values.Length, amplitude, noise)
                    )
                );

            CovarianceMatrix known = (CovarianceMatrix)arguments[0].Instance.Original!;
            if (known.Size != values.Length)
                throw new TracedThrow();

            // Either way the residuals are made independent by one constant matrix, which is kept for later calls.
            if (!products.TryGetValue(known, out MatrixProduct? product))
                products[known] = product = new(
                    hasNoise ? known.Eigen.Vectors.Values : Triangular.Invert(known.Factor.Lower, known.Size),
                    known.Size
                );
            Node[] independent = GraphBuilder.Call(product, [.. values.Zip(mean, (value, centre) => value - centre)]);
            Node total = hasNoise ? 0 : -known.Factor.LogRootDeterminant;
            foreach ((int i, Node residual) in independent.Index())
            {
                Node variance = hasNoise ? amplitude * amplitude * known.Eigen.Values[i] + noise * noise : 1;
                total -= 0.5 * (residual * residual / variance + Node.Log(variance)) + StandardNormal.LogConstant;
            }
            return Value.Real(total);
        };
    }

    private static Node[] WithNoise(Node[] entries, int size, Node amplitude, Node noise) =>
        [.. entries.Select((entry, i) => amplitude * amplitude * entry + (i % (size + 1) == 0 ? noise * noise : 0))];

    private sealed record Traced(Node[] Entries);
}
