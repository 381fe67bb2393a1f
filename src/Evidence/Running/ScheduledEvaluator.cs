using Evidence.Stages;

namespace Evidence;

/// <summary>Calls the likelihood on a scheduler's threads, in enough blocks to even out calls of uneven length.</summary>
internal sealed class ScheduledEvaluator(ThreadScheduler scheduler) : IEvaluator
{
    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        double[] results = new double[values.Count];
        int block = Math.Clamp(values.Count / (16 * scheduler.Threads), 1, 256);
        scheduler.Ranges(values.Count, block, (start, count) => likelihood.Evaluate(values, start, results.AsSpan(start, count)));
        return results;
    }
}
