namespace Evidence.Comparison;

/// <summary>Runs a model to a multiple of the usual tolerance, in a frame if one is given.</summary>
internal delegate EvidenceResult Estimator(Model model, RandomKey key, double looseness = 1, FlatFrame? frame = null);

/// <summary>
/// How a comparison gets the runs that it needs, so that it knows nothing of sessions and can be tested on exact
/// values.
/// </summary>
/// <param name="Estimate">The evidence of a model.</param>
/// <param name="TargetOf">A model on the workers, for calls outside a run.</param>
internal sealed record Runner(Estimator Estimate, Func<Model, Target> TargetOf);
