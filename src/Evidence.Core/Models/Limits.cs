namespace Evidence.Models;

/// <summary>The sizes beyond which a model is refused, before any memory is spent on it.</summary>
internal static class Limits
{
    /// <summary>A covariance of this many values takes 200 MB, and a population of tempering a gigabyte.</summary>
    public const int MostSampled = 5000;

    /// <summary>With those that are integrated out. A few hundred draws of this many take 400 MB.</summary>
    public const int MostValues = 100_000;

    /// <summary>Refuses to sample a model that is past the limit.</summary>
    public static void RequireSampled(Model model)
    {
        if (model.Prior.Layout.Length > MostSampled)
            throw new EvidenceException(
                $"The model \"{model.Name}\" has {Format.Count(model.Prior.Layout.Length)} parameters, counting each "
                    + $"element of a vector, and the limit is {Format.Count(MostSampled)} unless the default method "
                    + "can integrate most of them out. Integrate some out in the likelihood."
            );
    }

    /// <summary>Refuses a parameter that would take a model past the limit.</summary>
    public static void RequireRoom(string name, long values)
    {
        if (values > MostValues)
            throw new EvidenceException(
                $"With \"{name}\" the model has {Format.Count(values)} parameters, counting each element of a vector, "
                    + $"and the limit is {Format.Count(MostValues)}. Integrate some out in the likelihood."
            );
    }
}
