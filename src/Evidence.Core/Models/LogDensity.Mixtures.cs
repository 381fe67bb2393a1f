using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence;

public static partial class LogDensity
{
    /// <summary>A value from a mixture of normals, whose probabilities sum to 1.</summary>
    public static double NormalMixture(
        double value,
        ReadOnlySpan<double> probabilities,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> sds
    ) => NormalMixture([value], probabilities, means, sds);

    /// <summary>Independent values from one mixture of normals.</summary>
    [MethodImpl(Simd.Hot)]
    public static double NormalMixture(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> probabilities,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> sds
    )
    {
        int count = probabilities.Length;
        if (means.Length != count || sds.Length != count)
            throw new EvidenceException(
                $"LogDensity.NormalMixture: there are {count} probabilities, {means.Length} means and {sds.Length} sds."
            );
        if (!SumsToOne(probabilities))
            return double.NaN;
        int cells = count * (Simd.Width + 1);
        Span<double> scratch = cells <= CovarianceMatrix.LongestOnStack ? stackalloc double[cells] : new double[cells],
            logConstants = scratch[..count],
            terms = scratch[count..],
            lanes = stackalloc double[Simd.Width];
        for (int k = 0; k < count; k++)
        {
            if (!(sds[k] > 0 && probabilities[k] >= 0) || double.IsNaN(means[k]))
                return double.NaN;
            logConstants[k] = Math.Log(probabilities[k]) - Math.Log(sds[k]) - StandardNormal.LogConstant;
        }

        double total = 0;
        for (int start = 0; start < values.Length; start += Simd.Width)
        {
            int taken = Math.Min(Simd.Width, values.Length - start);
            values.Slice(start, taken).CopyTo(lanes);
            for (int k = 0; k < count; k++)
            {
                Vector<double> residual = (Simd.Load(lanes, 0) - new Vector<double>(means[k])) / sds[k];
                Simd.Store(new Vector<double>(logConstants[k]) - 0.5 * residual * residual, terms, k * Simd.Width);
            }
            LogSpace.SumRows(terms, lanes);
            for (int lane = 0; lane < taken; lane++)
                total += double.IsNaN(values[start + lane]) ? double.NaN : lanes[lane];
        }
        return total;
    }
}
