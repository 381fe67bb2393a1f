namespace Evidence.Running;

/// <summary>Hands batches to the workers, and ends a batch early when the run is stopped.</summary>
internal sealed class Dispatcher(IWorkers workers, Interruption interruption, ProgressReporter progress) : IEvaluator
{
    private readonly Dictionary<Likelihood, Pace> paces = [];

    /// <summary>Whether an exception at a known point only gives <see cref="Batch.Thrown"/>.</summary>
    public bool IsExcused { get; set; }

    public double[] Evaluate(Likelihood likelihood, Points values) => Evaluate(likelihood, values, null);

    /// <summary>Also tells <paramref name="keep"/> of each piece as it is finished.</summary>
    public double[] Evaluate(Likelihood likelihood, Points values, Action<Batch, Piece>? keep)
    {
        interruption.StartClock();
        return Run(likelihood, values, (batch, piece) =>
        {
            keep?.Invoke(batch, piece);
            progress.Called(piece.Count);
        });
    }

    /// <summary>Calls that are no part of the run's progress or its time.</summary>
    public double[] EvaluateAside(Likelihood likelihood, Points values) => Run(likelihood, values, null);

    private double[] Run(Likelihood likelihood, Points values, Action<Batch, Piece>? onFinished)
    {
        if (!paces.TryGetValue(likelihood.Whole, out Pace? pace))
            paces[likelihood.Whole] = pace = new(likelihood.IsExternal);
        Batch batch = new(likelihood, values, pace, workers.Count)
        {
            Stop = interruption.Token,
            OnFinished = onFinished,
            IsExcused = IsExcused,
        };
        try
        {
            interruption.Call(() => workers.Run(batch));
        }
        finally
        {
            batch.Close();
        }
        batch.Failure?.Throw();
        if (batch.Finished < values.Count)
            interruption.ThrowIfStopped(batch.Finished);
        return batch.Results;
    }
}
