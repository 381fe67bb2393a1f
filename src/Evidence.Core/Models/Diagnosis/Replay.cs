using System.Reflection;

namespace Evidence.Models;

/// <summary>
/// Runs a likelihood once more at one point, in the tracer, to see the calls within it that gave no finite number. So
/// <see cref="LogDensity"/> needs no checks of its own, and a run that goes well pays nothing.
/// </summary>
internal sealed class Replay
{
    /// <summary>
    /// An impossible datum gives this in place of −∞. If it shows in the total, that datum made the likelihood zero,
    /// and was not merely outside one part of a mixture.
    /// </summary>
    private const double Marker = -1e200;

    private static readonly string[] Watched = ["Log", "Log2", "Log10", "Sqrt", "Pow", "Exp", "Asin", "Acos"];

    /// <summary>Only the user's own calls are of interest, and not those that they make in turn.</summary>
    private bool isInCall;

    private double total = double.NaN;

    private Replay() { }

    public TracedCall? FirstNaN { get; private set; }

    public TracedCall? FirstInfinite { get; private set; }

    /// <summary>The first call whose datum is impossible whatever its other arguments.</summary>
    public TracedCall? FirstImpossible { get; private set; }

    public bool IsPositive => total > Likelihood.StandIn;

    /// <summary>Whether impossible data are by themselves why the likelihood is zero.</summary>
    public bool AreDataImpossible =>
        FirstImpossible is not null && double.IsFinite(total) && total < Likelihood.StandIn;

    /// <summary>
    /// Of one term, or else of all as far as the first that is zero. Code that cannot be traced is seen as far as its
    /// obstacle.
    /// </summary>
    public static Replay Of(Likelihood likelihood, double[] values, int? observation)
    {
        Replay replay = new();
        Tracer tracer = new(new GraphBuilder(), replay.Find);
        Value point = ModelIntrinsics.PointOf(tracer.Memory, likelihood.Layout, [.. values.Select(Constant)]);
        try
        {
            Value result = (likelihood, observation) switch
            {
                ({ Term: { } term }, int i) => tracer.Trace(term, point, Value.Of(i)),
                ({ Term: { } term }, null) => Enumerable
                    .Range(0, likelihood.Count)
                    .Select(i => tracer.Trace(term, point, Value.Of(i)))
                    .FirstOrDefault(value => !(value.Node.Factor > Likelihood.StandIn)),
                ({ Total: { } whole }, _) => tracer.Trace(whole, point),
                ({ Totals: { } batch, IsExternal: false }, _) => tracer.Memory.Elements(
                    tracer.Trace(
                        batch,
                        tracer.Memory.Import(
                            new PointBatch(likelihood.Layout, new(1, values.Length, values), 0, 1),
                            typeof(PointBatch)
                        )
                    )
                )[0],
                _ => default,
            };
            replay.total = result.Node.Factor;
        }
        catch (UntraceableException)
        {
            // What was seen before the obstacle still stands.
        }
        return replay;

        static Node Constant(double value) => value;
    }

    private Intrinsic? Find(MethodBase method)
    {
        bool isWatched =
            method.DeclaringType == typeof(LogDensity)
            || (method.DeclaringType == typeof(Math) && Watched.Contains(method.Name));
        if (isWatched && method is MethodInfo { IsPublic: true } info && info.ReturnType == typeof(double))
        {
            Intrinsic? usual = Intrinsics.Find(method);
            return (tracer, arguments) => isInCall ? usual?.Invoke(tracer, arguments) : Watch(tracer, info, arguments);
        }

        // A point of known values is followed like any other struct, so that those of a batch serve too.
        return method.DeclaringType == typeof(Point) ? null : ModelIntrinsics.Find(method);
    }

    private Value Watch(Tracer tracer, MethodInfo method, ReadOnlySpan<Value> arguments)
    {
        isInCall = true;
        Value result = tracer.Call(method, arguments);
        isInCall = false;
        double number = result.Node.Factor;
        if (double.IsFinite(number))
            return result;

        TracedCall call = new(method, ArgumentsOf(tracer.Memory, method, arguments), number);

        // A NaN that is only passed on, after an overflow, is better put down to that overflow.
        if (!double.IsNaN(number))
            FirstInfinite ??= call;
        else if (FirstInfinite is null || !call.HasNaN)
            FirstNaN ??= call;
        if (!double.IsNegativeInfinity(number) || ArgumentRules.ImpossibleDatum(call) is null)
            return result;
        FirstImpossible ??= call;
        return Value.Real(Marker);
    }

    private static CallArgument[] ArgumentsOf(Memory memory, MethodInfo method, ReadOnlySpan<Value> arguments)
    {
        List<CallArgument> found = [];
        foreach (ParameterInfo parameter in method.GetParameters())
        {
            Value argument = arguments[parameter.Position];
            if (parameter.ParameterType.IsPrimitive)
                found.Add(new(parameter.Name!, [argument.Node.Factor], IsVector: false));
            else if (parameter.ParameterType == typeof(ReadOnlySpan<double>))
                found.Add(new(parameter.Name!, Array.ConvertAll(memory.Numbers(argument), node => node.Factor), true));
        }
        return [.. found];
    }
}
