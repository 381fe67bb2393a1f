namespace Evidence.Structure;

/// <summary>
/// Algebra reaches values that the user's arithmetic does not. A datum of exactly 0 under a latent log variance, say,
/// makes the integral grow without bound in its scale, but only where the variance has underflowed. As in a run on the
/// whole model, a place of next to no prior mass at which the user's function fails counts as zero.
/// </summary>
internal sealed class FarTails(Model whole, OuterPrior outer, Integral integral)
{
    /// <summary>In a normal coordinate. The prior has a billionth of its mass beyond it.</summary>
    private const double Far = 6;

    /// <summary>
    /// The points in the far tails at which the function fails, with the latent values at their mode.
    /// </summary>
    public int[] Failing(Points points)
    {
        if (integral is not LaplaceIntegral laplace)
            return [];
        Points normal = outer.Prior.ToNormal(points);
        int[] far = Arrays.Where(points.Count, i => normal[i].ContainsAnyExceptInRange(-Far, Far));
        Points known = points.Pick(far),
            modes = laplace.LatentModes(known);
        return [.. far.Where((_, i) => Fails(known.Slice(i, 1), modes.Slice(i, 1)))];
    }

    private bool Fails(Points known, Points mode)
    {
        Points values = new(1, whole.Prior.Layout.Length, outer.Centre);
        values.ScatterColumns(integral.Outer, known);
        values.ScatterColumns(integral.Latent, mode);
        double logLikelihood = 0;
        try
        {
            whole.Likelihood.Evaluate(values, 0, new(ref logLikelihood));
        }
        catch (EvidenceException)
        {
            return true;
        }
        return !(logLikelihood < double.PositiveInfinity);
    }
}
