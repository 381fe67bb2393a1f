namespace Evidence.Estimators;

/// <summary>What a method is asked to do.</summary>
/// <param name="Key">The key of the whole run; the same at every step.</param>
/// <param name="Target">The model and its workers.</param>
/// <param name="Tolerance">The standard error to reach.</param>
/// <param name="MaxEvaluations">
/// The limit on likelihood calls. A batch that would pass it ends the run at the state before.
/// </param>
internal sealed record Job(RandomKey Key, Target Target, double Tolerance, long MaxEvaluations)
{
    /// <summary>The likelihood calls made before this step.</summary>
    public long Spent { get; init; }

    /// <summary>Whether the limit is all that the run will ever have, and so may shape it from the start.</summary>
    public bool IsBudget { get; init; }

    /// <summary>Maxima that were found before the method began, which its search takes up.</summary>
    public Points? Maxima { get; init; }

    public long Remaining => MaxEvaluations - Spent;
}
