namespace Evidence.Comparison;

/// <summary>
/// The result of a model whose priors are those of coordinates, such as a unit cube's, from which the user's own code
/// makes its values.
/// </summary>
internal static class TransformedPrior
{
    /// <summary>Past this normal coordinate, a few hundred doubles are left before a face of the cube.</summary>
    private const double Rounded = 7.5;

    /// <summary>So little of the posterior may lie there, as it would move ln Z by less than any error bar.</summary>
    private const double MostRounded = 1e-3;

    /// <summary>A coordinate's prior and its bounds say nothing of the user's, so they are not quoted.</summary>
    public static EvidenceResult Check(Model model, EvidenceResult result) =>
        result with
        {
            Priors = result.Priors.ToDictionary(
                prior => prior.Key,
                prior => PriorWords.IsFree(prior.Value) ? "set by a transform" : prior.Value
            ),
            Findings =
            [
                .. result.Findings.Where(finding => !Findings.AtBoundKind.Matches(finding)),
                .. AtFaces(model.Prior, result.Posterior).Take(1),
            ],
        };

    private static IEnumerable<Finding> AtFaces(JointPrior prior, Posterior? posterior)
    {
        if (posterior?.Source is not (_, { Points: { } normal }))
            yield break;
        foreach (int axis in prior.UniformAxes())
        {
            int[] rounded = Arrays.Where(normal.Count, i => Math.Abs(normal[i][axis]) > Rounded);
            if (Simd.Sum(Arrays.Pick(posterior.WeightSpan, rounded)) > MostRounded)
                yield return Findings.CubeRounded.Saying(
                    $"The posterior of \"{prior.NameOfAxis(axis)}\" lies so far out in its prior that the unit cube's "
                        + "numbers run out of digits."
                );
        }
    }
}
