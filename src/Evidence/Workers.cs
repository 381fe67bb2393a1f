namespace Evidence;

/// <summary>
/// Threads for a pipeline of your own. Stages given one of its targets share their likelihood calls and their
/// arithmetic among the threads, and give the same bits as on one. Run one stage at a time, and dispose of it
/// afterwards.
/// </summary>
/// <param name="threads">How many threads; null for one per processor.</param>
/// <param name="cancellation">Makes the stage in progress throw <see cref="OperationCanceledException"/>.</param>
public sealed class Workers(int? threads = null, CancellationToken cancellation = default) : IDisposable
{
    private readonly Session session = new(new() { Threads = threads }, progress: null, cancellation);

    /// <summary>The model as the stages see it, served by these threads.</summary>
    public Target TargetOf(Model model) => session.TargetOf(ConstrainedPrior.Normalised(model));

    /// <summary>Ends the threads.</summary>
    public void Dispose() => session.Dispose();
}
