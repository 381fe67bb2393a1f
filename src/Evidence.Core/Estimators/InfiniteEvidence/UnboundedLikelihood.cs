namespace Evidence.Estimators;

/// <summary>
/// Finds a likelihood that grows faster than its prior falls, as one of the wrong sign does. From a best fit far in the
/// prior's tail it walks straight outwards, for as long as the density rises.
/// </summary>
internal static class UnboundedLikelihood
{
    /// <summary>The prior has a billionth of its mass beyond this normal coordinate.</summary>
    private const double FarOut = 6;

    /// <summary>Each stride multiplies the distance by this, as the box that bounds the samplers does.</summary>
    private const double Stretch = 1.4;

    /// <summary>Only a normal prior's map goes on beyond this coordinate, so longer strides serve there.</summary>
    private const double EndOfMaps = 40,
        LongStretch = 10;

    /// <summary>No sound model has a log density as high as this.</summary>
    private const double Absurd = 1e100;

    /// <summary>The other coordinates are moved by this much, off any point that fits a datum exactly.</summary>
    private const double Offset = 1e-3;

    private const int MostStrides = 130;

    /// <summary>The most calls: a walk along the far coordinates together, and one along the farthest.</summary>
    public const int MostCalls = 2 * MostStrides;

    public static Finding? Probe(Target target, Points best)
    {
        int[] far =
        [
            .. Arrays
                .Where(best.Dimension, axis => Math.Abs(best[0][axis]) > FarOut)
                .OrderBy(axis => -Math.Abs(best[0][axis])),
        ];
        int[]? rising =
            far.Length == 0 ? null
            : Rises(target, best, far[..1]) ? far[..1]
            : far.Length > 1 && Rises(target, best, far) ? far
            : null;
        return rising is null ? null : Findings.UnboundedLikelihood(target.Model.Prior.NameOfAxis(rising[0]));
    }

    private static bool Rises(Target target, Points best, int[] axes)
    {
        Points point = new(1, best.Dimension, Array.ConvertAll(best.Values, normal => normal + Offset));
        double last = double.NegativeInfinity;
        for (int stride = 0; stride < MostStrides; stride++)
        {
            Points values = target.ToValues(point);
            double logLikelihood = target.Evaluator.Evaluate(target.Model.Likelihood, values)[0];
            double next =
                target.Model.Parts.Power * logLikelihood
                + target.Model.Prior.LogImproperFactor(point[0])
                + PriorDensity.LogOf(point)[0];
            if (double.IsPositiveInfinity(logLikelihood) || (next > last && next > Absurd))
                return stride > 0;
            if (!(next > last))
                return false;
            last = next;

            double stretch = Math.Abs(point[0][axes[0]]) > EndOfMaps ? LongStretch : Stretch;
            point = point.Copy();
            foreach (int axis in axes)
                point.Row(0)[axis] *= stretch;
        }
        return false;
    }
}
