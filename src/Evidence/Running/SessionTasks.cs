using Evidence.Formats;

namespace Evidence;

/// <summary>What the library and the tool ask of a session. Each task makes one run or many, from its seed.</summary>
internal static class SessionTasks
{
    /// <summary>A model's result, with its sensitivity to the scales that it describes if that is wanted.</summary>
    public static EvidenceResult Estimate(this Session session, Model model, bool variesScales = false)
    {
        EvidenceResult result = session.Estimate(model, session.Key);
        return variesScales
            ? PriorSensitivity.WithScales(model, result, session.Key, RunnerOf(session).Estimate)
            : result;
    }

    public static ModelComparison Compare(this Session session, Candidate[] candidates, ComparisonOptions options)
    {
        session.Plan(candidates.Count(candidate => candidate.Model is not null));
        return ComparisonRun.Run(candidates, options, session.Key, RunnerOf(session));
    }

    public static PredictiveResult[] Predictive(this Session session, Model[] models, PredictiveOptions options)
    {
        Prediction.Validate(models, options);
        return [.. models.Select(Score)];

        PredictiveResult Score(Model model, int place)
        {
            using WorkingFolder? folder = WorkingFolder.Of(model);
            return Prediction.Of(model, options, session.Key.Split(place), RunnerOf(session));
        }
    }

    private static Runner RunnerOf(Session session)
    {
        EstimateOptions options = session.Options;
        return new(
            (model, key, looseness, frame) =>
                session.Estimate(model, key, frame?.Around(options.Method), looseness * options.Tolerance),
            session.TargetOf
        );
    }
}
