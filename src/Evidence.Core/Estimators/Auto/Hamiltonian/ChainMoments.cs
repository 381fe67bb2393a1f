using System.Runtime.CompilerServices;

namespace Evidence.Estimators;

/// <summary>
/// Each chain's running mean and sum of squared deviations (Welford, 1962), for every coordinate and for ln ℓ. They
/// give R-hat for thousands of parameters with no draws kept.
/// </summary>
internal sealed record ChainMoments(int Length, Points Means, Points Squares)
{
    public static readonly ChainMoments None = new(0, new(0, 0), new(0, 0));

    [MethodImpl(Simd.Hot)]
    public ChainMoments Adding(ChainStates states)
    {
        int size = states.Target.Dimension + 1;
        Points means = Length == 0 ? new(states.Count, size) : Means.Slice(0, states.Count);
        Points squares = Length == 0 ? new(states.Count, size) : Squares.Slice(0, states.Count);
        double weight = 1.0 / (Length + 1);
        for (int chain = 0; chain < states.Count; chain++)
        {
            ReadOnlySpan<double> point = states.Draws.Points[chain];
            Span<double> mean = means.Row(chain);
            Span<double> square = squares.Row(chain);
            for (int axis = 0; axis < size; axis++)
            {
                double value = axis < point.Length ? point[axis] : states.Draws.LogLikelihoods[chain];
                double deviation = value - mean[axis];
                mean[axis] += weight * deviation;
                square[axis] += deviation * (value - mean[axis]);
            }
        }
        return new(Length + 1, means, squares);
    }

    public double RHat() => Simd.Max(RHats());

    /// <summary>√(variance over all chains / variance within them) on each axis (Gelman and Rubin, 1992).</summary>
    public double[] RHats() =>
        [
            .. Means
                .Columns()
                .Zip(Squares.Columns(), (means, squares) =>
                    Statistics.Variance(means) is double between and > 0
                        ? Math.Sqrt((Length - 1.0) / Length + between * (Length - 1) / Statistics.Mean(squares))
                        : 1
                ),
        ];
}
