namespace Evidence;

public sealed partial class Model
{
    /// <summary>Refuses a model whose functions would no longer see what they saw when it was made.</summary>
    internal void RequireUnchanged()
    {
        foreach (Capture capture in Parts.Captures)
            if (capture.HasChanged)
                throw new EvidenceException(
                    $"The variable \"{capture.Name}\" has changed since the model \"{Name}\" was made{capture.Change}. "
                        + "The model's functions would use the new value. Give each model a variable or array of its "
                        + "own: declare a copy inside the loop, or make the model in a function that takes "
                        + $"{capture.Name} as an argument."
                );
    }

    private Model Capturing(Delegate function) =>
        CaptureSearch.Of(function) is [_, ..] captures
            ? new(Parts with { Captures = [.. Parts.Captures, .. captures] })
            : this;

    private Model Capturing(Prior prior)
    {
        Model model = this;
        foreach (PriorFamily family in prior.Family.WithParts())
            if (family is QuantileFamily custom)
                model = model.Capturing(custom.Quantile);
        return model;
    }
}
