using Evidence.Stages;

namespace Evidence.Estimators;

public abstract partial record Method
{
    /// <summary>Every method, with its default options.</summary>
    public static IReadOnlyList<Method> All =>
    [
        new Auto(),
    ];

    /// <summary>The method of this name, with its default options.</summary>
    public static Method Named(string name) =>
        name == "auto" ? new Auto()
        : All.FirstOrDefault(method => string.Equals(method.Name, name, StringComparison.OrdinalIgnoreCase))
            ?? throw new EvidenceException($"There is no method \"{name}\". The methods are: {Format.Names(All.Select(method => method.Name))}.");
}
