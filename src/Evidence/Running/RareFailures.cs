using Evidence.Estimators;

namespace Evidence.Running;

/// <summary>
/// Lets a run go on where its likelihood throws or gives NaN at points of no mass, as a table does beyond its grid. At
/// the first failure, fresh draws of the prior show whether failures are rare. If they are, each counts as zero
/// likelihood, provided that the posterior turns out to lie clear of them all.
/// </summary>
/// <remarks>Calls go through the inner evaluator, which ends in the dispatcher.</remarks>
internal sealed class RareFailures(
    Model model,
    CallRecord record,
    RandomKey key,
    IEvaluator inner,
    Dispatcher dispatcher,
    LikelihoodMonitor monitor
) : IEvaluator
{
    /// <summary>
    /// Failures are rare if at most this many of so many draws fail. A thousandth of the prior passes 99 times in 100,
    /// and a part that would move ln Z by 0.005 once in 200.
    /// </summary>
    private const int PriorDraws = 4000,
        MostFailedDraws = 9;

    /// <summary>The draws end early once so few have failed that a part of that size would do so this seldom.</summary>
    private const double EarlyRisk = 0.002;

    /// <summary>The latest points are kept, since those of the final measurement come nearest the posterior.</summary>
    private const int MostKept = 4096;

    /// <summary>Beyond that many, and this share of all calls, failures are no longer rare.</summary>
    private const double MostShare = 0.25;

    private readonly Queue<(Likelihood Likelihood, double[] Values)> kept = [];
    private bool? areRare;
    private int drawn,
        failed;
    private long failures;

    /// <summary>An excused exception gives <see cref="Batch.Thrown"/>. Any other says how remote it is.</summary>
    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        try
        {
            return Call(likelihood, values, isExcused: areRare == true && !record.IsProbing);
        }
        catch (EvidenceException error) when (error.At?.Values is { } at && !record.IsProbing)
        {
            if (areRare is null && Batch.IsThrown(Call(likelihood, new(1, at.Length, at), true)[0]) && AreRare())
                return Evaluate(likelihood, values);
            throw WithExtent(PriorPlace.Of(model.Prior, at) is { } place ? error.Adding(place.ToString()) : error);
        }
    }

    /// <summary>Lets a NaN at this point count as zero, and keeps the point to be judged.</summary>
    /// <exception cref="EvidenceException">Failures are not rare, or this is a check that expects them.</exception>
    public void Excuse(Likelihood likelihood, double[] point, bool isThrown)
    {
        if (!isThrown && (record.IsProbing || !AreRare()))
            throw WithExtent(Diagnosis.Refusal(model, point, double.NaN));
        kept.Enqueue((likelihood, point));
        if (++failures > MostKept)
            kept.Dequeue();
        areRare &= failures <= Math.Max(MostKept, MostShare * monitor.Spent);
    }

    /// <summary>The note on the points that were excused.</summary>
    /// <param name="outcome">What the run found.</param>
    /// <param name="isStopped">Whether it was stopped, and so is suspect anyway and may not have the posterior.</param>
    /// <exception cref="EvidenceException">The posterior reaches one of the points.</exception>
    public IEnumerable<Finding> Judge(Outcome outcome, bool isStopped)
    {
        if (failures == 0 || outcome.Findings.Any(ImproperPosterior.Is))
            return [];
        PosteriorRange? range =
            outcome is { IsFinite: true, Draws: { Count: > 0 } draws }
                ? PosteriorRange.Of(draws.Points, draws.Normalised(outcome.Weights))
            : record.Best is { } best ? PosteriorRange.Around(best[0])
            : null;
        PriorPlace? nearest = null;
        foreach ((Likelihood likelihood, double[] values) in kept)
        {
            PriorPlace? place = PriorPlace.Of(model.Prior, values);
            if (!isStopped && (place is null || range?.Excludes(place.Normal) != true))
                throw Reached(likelihood, values, place);
            if (nearest is null || place?.Distance < nearest.Distance)
                nearest = place;
        }
        return [Findings.RareFailure(failures, nearest)];
    }

    private double[] Call(Likelihood likelihood, Points values, bool isExcused)
    {
        dispatcher.IsExcused = isExcused;
        try
        {
            return inner.Evaluate(likelihood, values);
        }
        finally
        {
            dispatcher.IsExcused = false;
        }
    }

    /// <summary>The draws come in rounds that double, so that a common failure is reported after few calls.</summary>
    private bool AreRare()
    {
        Target target = new(model, inner, SerialScheduler.Instance);
        while (areRare is null)
        {
            int count = Math.Min(Math.Max(drawn, MostFailedDraws + 1), PriorDraws - drawn);
            Points values = ConstrainedPrior.Values(key.Split(drawn), target, count);
            if (values.Count < count || !monitor.TrySpend(count))
                break;
            failed += Call(model.Likelihood, values, isExcused: true).Count(IsFailure);
            drawn += count;
            if (failed > MostFailedDraws || drawn == PriorDraws)
                areRare = failed <= MostFailedDraws;
            else if (MathNet.Numerics.Distributions.Poisson.CDF(Thresholds.NegligibleMass * drawn, failed) < EarlyRisk)
                areRare = true;
        }
        return areRare ??= false;

        bool IsFailure(double value) => monitor.IsNaNZero ? Batch.IsThrown(value) : double.IsNaN(value);
    }

    private EvidenceException WithExtent(EvidenceException error) =>
        failed > MostFailedDraws
            ? error.Adding($"It fails at {failed} of {Format.Count(drawn)} draws of the prior.")
            : error;

    /// <summary>The exception was not kept, so the point is called again for it.</summary>
    private EvidenceException Reached(Likelihood likelihood, double[] values, PriorPlace? place)
    {
        const string Reason =
            "Little of the prior fails so, but the posterior reaches there, so it cannot count as zero.";
        try
        {
            return double.IsNaN(dispatcher.EvaluateAside(likelihood, new(1, values.Length, values))[0])
                ? Diagnosis.Refusal(model, values, double.NaN).Adding(Reason)
                : new($"The likelihood failed at {PointText.Of(likelihood.Layout, values)}, and then did not.");
        }
        catch (EvidenceException error)
        {
            return error.Adding($"{place}\n{Reason}".TrimStart());
        }
    }
}
