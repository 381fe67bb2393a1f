namespace Evidence.Estimators;

/// <summary>
/// Consecutive values of a model that a Gibbs sampler draws together. A state is all the model's values, in order of
/// declaration.
/// </summary>
/// <param name="Length">The number of values in the block.</param>
/// <param name="Draw">
/// New values for the block, drawn with the key from its full conditional given the rest of the state.
/// </param>
/// <param name="LogDensity">ln of that conditional's normalised density at the block's own values in the state.</param>
public sealed record GibbsBlock(
    int Length,
    Func<RandomKey, double[], double[]> Draw,
    Func<double[], double> LogDensity
);
