namespace Evidence.Running;

// The check that a likelihood gives the same value when it is called again.
internal sealed partial class LikelihoodMonitor
{
    /// <summary>
    /// Two values that differ by less than this fraction may be sums of 32-bit numbers in two orders, as on a GPU. That
    /// does not lead the search astray, so the run goes on.
    /// </summary>
    private const double SingleRounding = 1e-6;

    /// <summary>
    /// Calls the best point of a batch again, and a spread of others in reverse order, each time the count has doubled.
    /// A value that has changed ends the run, since no number of calls could mend it.
    /// </summary>
    private bool Repeats(Likelihood likelihood, Points values, double[] results)
    {
        nextCheck = 2 * Spent;
        int[] picked = new int[
            Math.Min(Math.Min(Math.Clamp(values.Count / 32, 16, 128), values.Count), repeatBudget - repeats)
        ];
        if (picked.Length == 0)
            return true;
        for (int i = 1; i < picked.Length; i++)
            picked[i] = (int)((long)(picked.Length - i) * values.Count / picked.Length);
        picked[0] = Math.Max(Array.IndexOf(results, Simd.Max(results)), 0);
        double[] again = Seen.Evaluate(likelihood, values.Pick(picked));
        repeats += picked.Length;
        for (int i = 0; i < picked.Length; i++)
        {
            double first = results[picked[i]];
            if (Likelihood.Agree(first, again[i]))
                continue;
            bool isRounding = Math.Abs(first - again[i]) < SingleRounding * (1 + Math.Abs(first));
            if (!isRounding || unrepeatable is null)
                unrepeatable = Unrepeatable(likelihood, values.Slice(picked[i], 1), first, again[i]);
            if (!isRounding)
                return false;
        }
        return true;
    }

    /// <summary>
    /// Two more calls, one after the other, tell a random likelihood from threads that share a buffer.
    /// </summary>
    private Finding Unrepeatable(Likelihood likelihood, Points point, double first, double second)
    {
        Point at = likelihood.PointAt(point, 0);
        if (repeatBudget - repeats >= 2)
        {
            double one = Seen.Evaluate(likelihood, point)[0];
            double other = Seen.Evaluate(likelihood, point)[0];
            repeats += 2;
            if (!Likelihood.Agree(one, other))
                return Findings.RandomLikelihood(one, other, at);
        }
        return Findings.Unrepeatable(first, second, at, IsThreaded, isBatched: likelihood.Grain > 1);
    }
}
