using System.Reflection;
using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>
/// Turns compiled code into a graph, by running its IL on values that are either known or nodes. Loops are unrolled and
/// calls are followed, into the runtime's own code too. Catch and finally blocks are not run.
/// </summary>
/// <param name="graph">The graph that the nodes belong to.</param>
/// <param name="ownIntrinsics">The caller's rules for its own methods, which come before the general ones.</param>
internal sealed partial class Tracer(GraphBuilder graph, Func<MethodBase, Intrinsic?> ownIntrinsics)
{
    /// <summary>Calls within calls, as many as a small thread stack holds.</summary>
    private const int DeepestCall = 250;

    private readonly Dictionary<MethodBase, Callee> callees = [];
    private readonly List<MethodBase> calls = [];
    private Frame? running;

    public Budget Budget { get; init; } = new(graph);

    /// <summary>The points that show how far a loop runs; null to follow every loop to its end.</summary>
    public Probes? Probes { get; init; } = new(graph, Probes.Coordinates);

    public Reach Reach { get; } = new();

    /// <summary>1 at the points where the real code would get to the instruction in hand, and else 0.</summary>
    public Node IsReached => (running?.Condition ?? 1) * Reach.Alive;

    public Memory Memory => field ??= new(Budget);

    /// <summary>Whether the graph calls a function of the user's that could not be followed.</summary>
    public bool CallsUsersCode { get; set; }

    /// <summary>Calls a real delegate on traced values.</summary>
    /// <exception cref="UntraceableException">It cannot be traced. The message says why, and where.</exception>
    public Value Trace(Delegate function, params ReadOnlySpan<Value> arguments) =>
        Trace(Memory.Import(function, typeof(Delegate)), arguments);

    /// <inheritdoc cref="Trace(Delegate, ReadOnlySpan{Value})"/>
    public Value Trace(Value function, params ReadOnlySpan<Value> arguments)
    {
        if (running is null)
            Reach.Restart();
        try
        {
            return Invoke(function, arguments);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw new UntraceableException(Obstacles.Describe(error, calls));
        }
    }

    /// <summary>Calls a traced delegate from within a trace.</summary>
    public Value Invoke(Value function, params ReadOnlySpan<Value> arguments)
    {
        if (function.Reference is not Closure closure)
            return WholeCalls.ByDifferences(TypeOf(function).GetMethod("Invoke")!)(this, [function, .. arguments])
                ?? throw new UntraceableException("it calls a generated or combined delegate");
        Callee callee = CalleeOf(closure.Method);
        if (callee.ArgumentCount == arguments.Length)
            return Call(callee, arguments);
        Value target = closure.Method.IsStatic ? closure.Target : Receiver(closure.Target, callee);
        return Call(callee, [target, .. arguments]);
    }

    /// <summary>Calls a method from within a trace.</summary>
    public Value Call(MethodBase method, params ReadOnlySpan<Value> arguments) => Call(CalleeOf(method), arguments);

    public static Type TypeOf(Value value) =>
        value.Reference switch
        {
            Instance instance => instance.Type,
            Closure closure => closure.Type,
            { } other when value.Kind == Kind.Object => other.GetType(),
            _ => throw value.Unusable(),
        };

    private Callee CalleeOf(MethodBase method)
    {
        if (!callees.TryGetValue(method, out Callee? callee))
            callees[method] = callee = new(method, ownIntrinsics(method) ?? Intrinsics.Find(method));
        return callee;
    }

    private Callee OverrideOf(Callee callee, Type type)
    {
        if (!callee.Overrides.TryGetValue(type, out Callee? found))
            callee.Overrides[type] = found = CalleeOf(Overrides.Find((MethodInfo)callee.Method, type));
        return found;
    }

    /// <summary>A struct's own methods take a reference to it, not its box.</summary>
    private static Value Receiver(Value target, Callee callee) =>
        target.Kind == Kind.Object && callee.Method.DeclaringType!.IsValueType
            ? Value.Cell(target.Instance, 0)
            : target;

    [MethodImpl(Simd.Hot)]
    private Value Call(Callee callee, ReadOnlySpan<Value> arguments)
    {
        if (callee.IsDelegateCall)
            return Invoke(arguments[0], arguments[1..]);
        calls.Add(callee.Method);
        Value result = callee.Intrinsic?.Invoke(this, arguments) ?? Follow(callee, arguments);
        calls.RemoveAt(calls.Count - 1);
        return result;
    }

    /// <summary>
    /// Follows a method's IL. A function of numbers that cannot be followed is called as a whole instead.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Value Follow(Callee callee, ReadOnlySpan<Value> arguments)
    {
        int depth = calls.Count,
            paths = Memory.Suspended.Count;
        long writes = Memory.OuterWrites;
        Frame? caller = running;
        Reach.Mark before = Reach.Marked();
        if (depth > DeepestCall || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new UntraceableException("its calls are nested too deeply");
        try
        {
            return Run(callee, arguments);
        }
        catch (UntraceableException) when (Memory.OuterWrites == writes && CanCallWhole(callee, arguments, depth))
        {
            calls.RemoveRange(depth, calls.Count - depth);
            Memory.Suspended.RemoveRange(paths, Memory.Suspended.Count - paths);
            Reach.Return(before);
            callee.Intrinsic = WholeCalls.ByDifferences((MethodInfo)callee.Method);
        }
        finally
        {
            running = caller;
        }
        return callee.Intrinsic(this, arguments) ?? throw arguments[0].Unusable();
    }

    private bool CanCallWhole(Callee callee, ReadOnlySpan<Value> arguments, int depth) =>
        !Budget.IsSpent
        && !Memory.HasEscaped
        && calls.IndexOf(callee.Method) == depth - 1
        && WholeCalls.IsFunctionOfNumbers(callee.Method, arguments);

    [MethodImpl(Simd.Hot)]
    private Value Run(Callee callee, ReadOnlySpan<Value> arguments)
    {
        Frame frame = running = new(callee.Code, this, running?.Condition ?? 1);
        Reach.HasGaps |= frame.Code.Catches;
        if (!frame.Code.Instructions[0].CanReturn)
            throw new TracedThrow();
        arguments.CopyTo(frame.Variables.Cells);
        int depth = calls.Count;
        while (!frame.HasReturned)
        {
            try
            {
                Advance(frame);
                if (!frame.HasReturned)
                    frame.Arrive();
            }
            catch (TracedThrow) when (frame.HasOtherPaths)
            {
                calls.RemoveRange(depth, calls.Count - depth);
                frame.Drop();
            }
        }
        return callee.HasResult ? frame.Pop() : default;
    }
}
