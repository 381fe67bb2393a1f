using System.Reflection;

namespace Evidence.Models;

/// <summary>The values of one draw of a prior. It asks for each normal coordinate in turn, and gives its law.</summary>
internal delegate Node[] PriorMap(Func<LocationScale?, Node> coordinate);

/// <summary>The arguments of a <see cref="Prior"/> as nodes.</summary>
internal readonly record struct PriorNodes(Node First, Node Second, Node Third)
{
    public bool AreConstant => First.IsConstant && Second.IsConstant && Third.IsConstant;
}

/// <summary>
/// Priors as traced code makes them. One whose arguments travel with it is traced as the struct that it is. Any other
/// is a <see cref="PriorMap"/>, or a <see cref="Recipe"/> that makes the real prior at each point.
/// </summary>
internal static class PriorMaps
{
    public static PriorMap Of(Prior prior) => Of(prior.Family, new(prior.First, prior.Second, prior.Third));

    public static PriorMap Of(Tracer tracer, Value prior) =>
        prior.Reference switch
        {
            PriorMap map => map,
            DeferredPrior deferred => deferred.Map ?? ByDifferences(deferred.Recipe),
            CategoricalNodes => throw new UntraceableException("it is discrete"),
            _ when Parts(prior) is (PriorFamily family, PriorNodes arguments) => Of(family, arguments),
            _ => ByDifferences(Recipe.Of(tracer.Memory, Known(prior), typeof(Prior))),
        };

    /// <summary>The family and arguments of a prior that was traced as a struct.</summary>
    public static (PriorFamily Family, PriorNodes Arguments)? Parts(Value prior) =>
        prior.Reference
            is Value[]
                and [{ Reference: Instance { Original: PriorFamily family } }, Value first, Value second, Value third]
            ? (family, new(first.Node, second.Node, third.Node))
            : null;

    /// <summary>The rule for a method that makes a prior; null if its own code can be followed.</summary>
    public static Intrinsic? Factory(MethodInfo method)
    {
        Type[] types = Array.ConvertAll(method.GetParameters(), parameter => parameter.ParameterType);
        return method.Name switch
        {
            nameof(Prior.Dirichlet) => (t, a) => Wrap(DirichletFamily.MapOf(t.Memory.Numbers(a[0]))),
            nameof(Prior.MultivariateNormal) when types[0].IsArray => (t, a) =>
                Wrap(NormalVectorNodes.MapOf(t.Memory.Numbers(a[0]), t.Memory.Numbers(a[1]))),
            nameof(Prior.MultivariateNormal) => null,
            nameof(Prior.Custom) when types[0] == typeof(Func<double, double>) => (t, a) => Wrap(OfQuantile(t, a[0])),
            nameof(Prior.Categorical) => (t, a) => Value.Object(new CategoricalNodes(t.Memory.Numbers(a[0]))),
            nameof(Prior.Lkj) => (_, a) => Wrap(LkjFamily.MapOf(a[0].Int, a[1].Node)),

            // It stands for one draw, until the parameter gives its length.
            nameof(Prior.Ordered) => (t, a) => WholeCalls.ByValue(t, a)[0],
            nameof(Prior.Truncated) => (t, a) => Defer(t, method, a, TruncatedNormal(WholeCalls.ByValue(t, a))),
            _ when method.IsStatic && Array.TrueForAll(types, type => type.IsPrimitive) => null,
            _ => (t, a) => Defer(t, method, a),
        };
    }

    /// <summary>The node of <see cref="Prior.Edge"/>.</summary>
    public static Node Edge(Tracer tracer, Value prior, Node value)
    {
        if (value.IsConstant && !double.IsFinite(value.Factor))
            return value;
        if (Parts(prior) is (ScalarFamily family, PriorNodes arguments))
        {
            // Beyond a support that is the same for any arguments, the edge is infinite and has no slope.
            double beyond =
                family.HasFixedSupport && value.IsConstant ? family.Edge(new Prior(family, 1, 1, 1), value.Factor) : 0;
            return double.IsInfinity(beyond) ? beyond : family.Edge(arguments, value);
        }
        Recipe recipe = Recipe.Of(
            tracer.Memory,
            prior.Reference is DeferredPrior ? prior : Known(prior),
            typeof(Prior)
        );
        return new ScalarFunction(point => ((Prior)recipe.Make(point[1..])!).Edge(point[0])).Of([
            value,
            .. recipe.Arguments,
        ]);
    }

    public static Value Wrap(PriorMap map) => Value.Object(map);

    private static Value Defer(Tracer tracer, MethodInfo method, ReadOnlySpan<Value> arguments, PriorMap? map = null) =>
        Value.Object(
            new DeferredPrior(Recipe.OfCall(tracer.Memory, method, WholeCalls.ByValue(tracer, arguments)), map)
        );

    /// <summary>
    /// The arguments are a prior and two bounds. Null unless it is a normal that depends on a parameter.
    /// </summary>
    private static PriorMap? TruncatedNormal(Value[] arguments) =>
        Parts(arguments[0]) is (NormalFamily, { AreConstant: false } normal)
            ? TruncatedFamily.MapOfNormal(normal.First, normal.Second, arguments[1].Node, arguments[2].Node)
            : null;

    private static Value Known(Value prior) =>
        prior.Kind == Kind.Conflict || prior.Field(0).Kind == Kind.Conflict
            ? throw new UntraceableException("another parameter decides its family")
            : prior;

    private static PriorMap Of(PriorFamily family, PriorNodes arguments) =>
        family.IsDiscrete ? throw new UntraceableException("it is discrete") : family.MapOf(arguments);

    private static PriorMap OfQuantile(Tracer tracer, Value quantile) =>
        coordinate => [tracer.Trace(quantile, Value.Real(Special.NormalBelow(coordinate(null)))).Node];

    private static PriorMap ByDifferences(Recipe recipe)
    {
        if (recipe.Arguments.Count == 0)
            return Of((Prior)recipe.Make([])!);
        ScalarFunction map = new(point => ((Prior)recipe.Make(point[1..])!).FromNormal(point[0]));
        return coordinate => [map.Of([coordinate(null), .. recipe.Arguments])];
    }

    /// <summary>A prior that can be part of another, with its own map if one is known.</summary>
    internal sealed record DeferredPrior(Recipe Recipe, PriorMap? Map) : Deferred(Recipe);

    internal sealed record CategoricalNodes(Node[] Weights);
}
