namespace Evidence.Estimators;

public abstract partial record Method
{
    private protected void Require(bool condition, string need)
    {
        if (!condition)
            throw new EvidenceException($"The method \"{Name}\" needs {need}.");
    }

    private protected void RequireFit(Density? density, Target target) =>
        Require(
            density is null || density.Dimension == target.Dimension,
            $"a density over the model's {target.Dimension} normal coordinates, "
                + $"but was given one over {density?.Dimension}"
        );

    private protected void RequireContinuous(Target target)
    {
        string? discrete = target
            .Model.Prior.Parameters.FirstOrDefault(parameter => parameter.Prior.Family.IsDiscrete)
            ?.Name;
        Require(
            discrete is null,
            $"a smooth posterior, but \"{discrete}\" is discrete. Use {OptionName.Auto} or {OptionName.Nested}"
        );
    }

    /// <summary>For a method that lays kernels over the posterior.</summary>
    private protected void RequireFewContinuous(Target target, int most)
    {
        RequireContinuous(target);
        Require(
            target.Dimension <= most,
            $"at most {most} dimensions, but the model has {target.Dimension}. "
                + $"Use {OptionName.Auto} or {OptionName.Bridge}"
        );
    }
}
