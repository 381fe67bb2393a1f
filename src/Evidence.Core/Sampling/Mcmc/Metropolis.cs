using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>One Metropolis–Hastings step of every chain.</summary>
/// <param name="Chains">The states after it.</param>
/// <param name="Proposed">What each chain proposed.</param>
/// <param name="Accepted">The chains that moved.</param>
internal sealed record Metropolis(ChainStates Chains, Population Proposed, int[] Accepted)
{
    public double AcceptanceRate => (double)Accepted.Length / Chains.Count;

    /// <summary>ln min(1, π(to)φ(from|to) / π(from)φ(to|from)), from ln of each product.</summary>
    public static double LogAcceptance(double logForwardFlow, double logBackwardFlow) =>
        double.IsNegativeInfinity(logBackwardFlow) ? logBackwardFlow : Math.Min(0, logBackwardFlow - logForwardFlow);

    /// <summary>
    /// For proposals that are reversible with respect to a reference density q, or symmetric without one. The
    /// acceptance ratio is then that of π/q.
    /// </summary>
    public static Metropolis Step(RandomKey key, ChainStates chains, Points proposals, Density? reference)
    {
        ChainStates current = chains.Against(reference);
        return Decide(key, current, current.At(proposals), new double[chains.Count]);
    }

    /// <summary>Accepts with probability min(1, e^correction × the ratio of π/q).</summary>
    [MethodImpl(Simd.Hot)]
    public static Metropolis Decide(RandomKey key, ChainStates current, ChainStates proposed, double[] logCorrections)
    {
        double[] logUniforms = LogUniforms(key, current.Count);
        int[] moved = new int[current.Count];
        int count = 0;
        for (int i = 0; i < moved.Length; i++)
        {
            // A point at which the reference has underflowed to zero could never be left.
            bool isTrap = proposed.LogRatio(i) > -DensityValues.LogZero / 10;
            if (!isTrap && logUniforms[i] < proposed.LogRatio(i) - current.LogRatio(i) + logCorrections[i])
                moved[count++] = i;
        }
        int[] accepted = moved[..count];
        return new(current.Replacing(accepted, proposed.Pick(accepted)), proposed.Draws, accepted);
    }

    public static double[] LogUniforms(RandomKey key, int count)
    {
        double[] values = key.Uniforms(count);
        Simd.Log(values, values);
        return values;
    }
}
