namespace Evidence.Estimators;

/// <summary>One value with an improper prior.</summary>
/// <param name="Name">Its parameter's name.</param>
/// <param name="Axis">Its normal coordinate.</param>
/// <param name="Place">Where it lies among the user's values.</param>
/// <param name="IsFlat">Whether the prior is flat, rather than reciprocal.</param>
internal sealed record ImproperAxis(string Name, int Axis, int Place, bool IsFlat)
{
    public static ImproperAxis[] Of(JointPrior prior) =>
        [
            .. from parameter in prior.Improper
            from copy in Enumerable.Range(0, parameter.Copies)
            select new ImproperAxis(
                parameter.Name,
                parameter.Axis + copy,
                parameter.Slot.Offset + copy,
                parameter.Prior.Family is FlatFamily
            ),
        ];
}
