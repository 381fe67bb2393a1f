namespace Evidence;

/// <summary>A part of the posterior that stands apart from the rest.</summary>
public sealed class PosteriorMode
{
    internal PosteriorMode(double probability, double logEvidence, IReadOnlyList<ParameterSummary> parameters)
    {
        Probability = probability;
        LogEvidence = logEvidence;
        Parameters = parameters;
    }

    /// <summary>Its share of Z, from the weighted draws: good to about 0.01.</summary>
    public double Probability { get; }

    /// <summary>ln of its part of Z.</summary>
    public double LogEvidence { get; }

    /// <summary>Where it lies: the posterior of each value within it.</summary>
    public IReadOnlyList<ParameterSummary> Parameters { get; }

    /// <summary>
    /// How many copies of it, with exchangeable components in other orders, are counted in with it. It is 1 unless
    /// there are four or more such components.
    /// </summary>
    public long Copies { get; internal init; } = 1;

    /// <summary>Its share and its ln Z, and then a line for each value.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            [
                $"{Format.Percent(Probability)} of Z, ln Z = {Format.Number(LogEvidence, "F2")}",
                .. Parameters.Select(value => value.ToString()),
            ]
        );
}
