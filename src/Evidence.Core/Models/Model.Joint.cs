namespace Evidence;

/// <summary>What the user sees in place of the values that are sampled, in summaries, modes and draws.</summary>
/// <param name="Names">One for each value.</param>
/// <param name="At">A row for each point. It is called once for each result, with all the draws.</param>
internal sealed record UserValues(string[] Names, Func<PointBatch, Points> At);

/// <summary>
/// What is known of a model that is one density on unbounded space, prior × likelihood × Jacobian with every constant.
/// That density takes the likelihood's place, over a <see cref="StandInFamily"/> whose own density is divided out.
/// </summary>
internal record JointDensity
{
    /// <summary>The count of observations and their log-likelihoods, a row for each point; null if not given.</summary>
    public (int Count, Func<PointBatch, Points> At)? Terms { get; init; }

    /// <summary>The user's values, and the map from those to its own; null if that is not given.</summary>
    public (Layout Values, Func<PointBatch, Points> At)? Inverse { get; init; }

    /// <summary>The parameters that are known to have a flat prior without bounds.</summary>
    public IReadOnlyList<string> Improper { get; init; } = [];

    /// <summary>ln of what the prior was measured to total, by which Z is divided; null if it totals 1.</summary>
    public (double Value, double Error)? LogMass { get; init; }
}

public sealed partial class Model
{
    internal Model With(UserValues values) => new(Parts with { UserValues = values });

    /// <summary>
    /// Reads the batch likelihood and its supplied gradient as those of a joint density. The parameters keep only their
    /// names and lengths. As in Stan, a value that is not finite rejects its point.
    /// </summary>
    internal Model With(JointDensity joint)
    {
        if (Likelihood.Totals is not { } totals || Parts.Gradient is null)
            throw new EvidenceException($"The joint density \"{Name}\" needs a gradient.");
        Likelihood density = Likelihood with
        {
            Totals = points =>
                Array.ConvertAll(totals(points), value => double.IsFinite(value) ? value : double.NegativeInfinity),
        };
        UserValues shown = Parts.UserValues
            ?? new(Prior.Layout.ValueNames(), points => new(points.Count, points.Dimension, points.ToArray()));
        Model whole = new(Parts with { Joint = joint, Likelihood = density, UserValues = shown });
        return whole.Over(_ => StandInFamily.AtOrigin);
    }

    /// <summary>The same likelihood, over other priors of the same shapes.</summary>
    internal Model Over(Func<Parameter, Prior> prior) =>
        new(Parts with { Prior = Prior.With(parameter => parameter with { Prior = prior(parameter) }) });

    /// <summary>Refuses a joint density.</summary>
    internal void RequireSeparatePrior(string purpose, string? otherwise = null)
    {
        if (Parts.Joint is not null)
            throw new EvidenceException(
                $"{purpose} needs the prior apart from the likelihood, but \"{Name}\" is one joint density."
                    + (otherwise is null ? "" : $" {otherwise}")
            );
    }
}
