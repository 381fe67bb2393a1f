namespace Evidence.Results;

/// <summary>
/// Tells a notebook how to display a type, with no set-up call. .NET Interactive looks for an attribute and a property
/// of exactly these names, so nothing of it is referenced.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TypeFormatterSourceAttribute : Attribute
{
    /// <summary>
    /// Found by name, since the reports depend on this assembly. Without them the notebook's own display is used.
    /// </summary>
    public Type FormatterSourceType { get; } =
        Type.GetType("Evidence.Reports.NotebookFormatter, Evidence.Reports") ?? typeof(object);
}
