using System.Reflection;

namespace Evidence.Models;

/// <summary>A number or a vector that a function was given.</summary>
internal sealed record CallArgument(string Name, double[] Values, bool IsVector);

/// <summary>A call that a likelihood made, of <see cref="LogDensity"/> or of <see cref="Math"/>.</summary>
internal sealed record TracedCall(MethodInfo Method, CallArgument[] Arguments, double Result)
{
    public bool IsDensity => Method.DeclaringType == typeof(LogDensity);

    public bool HasNaN => Arguments.Any(argument => argument.Values.Any(double.IsNaN));

    public string Name => IsDensity ? $"{nameof(LogDensity)}.{Method.Name}" : Method.Name;

    /// <summary>The call as it could be written, such as LogDensity.Normal(value: 1, mean: 0, sd: -2).</summary>
    public override string ToString() => $"{Name}({string.Join(", ", Arguments.Select(Text))})";

    private string Text(CallArgument argument) =>
        (IsDensity ? $"{argument.Name}: " : "") + PointText.Of(argument.Values, argument.IsVector, "G6");
}
