namespace Evidence;

/// <summary>How ln Z, or a ln Bayes factor, moves as one parameter's prior is narrowed or widened.</summary>
public sealed record SensitivityCurve
{
    internal SensitivityCurve(string? model, string parameter, IReadOnlyList<SensitivityPoint> points) =>
        (Model, Parameter, Points) = (model, parameter, points);

    /// <summary>
    /// The model whose prior is changed; null when two models have the same prior and it is changed in both.
    /// </summary>
    public string? Model { get; }

    /// <summary>The parameter whose prior is changed.</summary>
    public string Parameter { get; }

    /// <summary>The points, from the narrowest prior to the widest.</summary>
    public IReadOnlyList<SensitivityPoint> Points { get; }

    /// <summary>The parameter, then the value at each width.</summary>
    public override string ToString() =>
        $"{Parameter}{(Model is null ? "" : $" of {Model}")}: {string.Join("; ", Points)}";
}

/// <summary>ln Z, or a ln Bayes factor, under one width of a prior.</summary>
public sealed record SensitivityPoint
{
    internal SensitivityPoint(double width, double? logValue, double? standardError) =>
        (Width, LogValue, StandardError) = (width, logValue, standardError);

    /// <summary>The prior's width, as a multiple of the model's own.</summary>
    public double Width { get; }

    /// <summary>The value; null where the draws cannot safely be reweighted that far.</summary>
    public double? LogValue { get; }

    /// <summary>Its standard error, where it has one.</summary>
    public double? StandardError { get; }

    /// <summary>The width and the value.</summary>
    public override string ToString() =>
        $"× {Format.Number(Width, "G3")} gives "
        + $"{(LogValue is double value ? Format.WithError(value, StandardError) : "no safe value")}";
}
