namespace Evidence.Estimators;

/// <summary>
/// A method would spend its whole allowance on an infinite Z, so a long run is probed from its best fit. A model with
/// proper priors makes no calls here unless that fit is far in their tails.
/// </summary>
internal static class InfiniteEvidence
{
    /// <summary>A run is first probed after this many calls, and then each time they have doubled.</summary>
    public const long FirstProbe = 20_000;

    /// <summary>A proper prior has under a millionth of its mass beyond this normal coordinate.</summary>
    private const double FarOut = 5;

    public static Finding? Probe(Target target, Points best, long calls)
    {
        if (calls < UnboundedLikelihood.MostCalls)
            return null;
        CallCounter counter = new(target);
        return CallRecord.WhereDefined(target, () => UnboundedLikelihood.Probe(counter.Target, best))
            ?? Directions(target.Model.Prior, best)
                .Select(way => CallRecord.WhereDefined(target, () => Follow(way.Axis, way.Direction)))
                .FirstOrDefault(finding => finding is not null);

        Finding? Follow(int axis, int direction)
        {
            // A fit that is already at the ridge's end leaves nothing to follow, so a second try starts further in.
            Points inner = best.Copy();
            inner.Row(0)[axis] = direction * FarOut;
            if (!IsEndless(best) && !(direction * best[0][axis] > FarOut + 1 && IsEndless(inner)))
                return null;
            JointPrior prior = target.Model.Prior;
            Points further = best.Copy();
            further.Row(0)[axis] = direction * Math.Max(ImproperFamily.Farthest, Math.Abs(best[0][axis]));
            double end = target.ToValues(further)[0][prior.PlaceOf(axis)];
            return Findings.EndlessRidge(
                prior.NameOfAxis(axis),
                Math.Abs(end) < 1 ? "0"
                    : end > 0 ? "+∞"
                    : "−∞"
            );

            bool IsEndless(Points start) =>
                CurvedRidge.IsEndless(counter.Target, start, axis, direction, calls - counter.Calls);
        }
    }

    /// <summary>Both ways along each improper coordinate, and outwards along any other that is far out.</summary>
    private static IEnumerable<(int Axis, int Direction)> Directions(JointPrior prior, Points best)
    {
        if (prior.Dimension > CurvedRidge.MostDimensions)
            yield break;
        int[] improper = Array.ConvertAll(ImproperAxis.Of(prior), axis => axis.Axis);
        for (int axis = 0; axis < prior.Dimension; axis++)
        {
            int outwards = best[0][axis] < 0 ? -1 : 1;
            if (improper.Contains(axis) || Math.Abs(best[0][axis]) > FarOut)
                yield return (axis, outwards);
            if (improper.Contains(axis))
                yield return (axis, -outwards);
        }
    }
}
