using System.Reflection;
using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>A traced value that stands for what a recipe makes.</summary>
internal abstract record Deferred(Recipe Recipe);

/// <summary>How to make a real object out of a traced value, given numbers for the nodes within it.</summary>
internal sealed class Recipe
{
    private readonly List<Node> arguments = [];

    // The objects being planned, so that one that refers to itself is refused.
    private readonly HashSet<Instance> opened = [];
    private readonly Maker make;

    private Recipe(Func<Recipe, Maker> plan) => make = plan(this);

    private delegate object? Maker(ReadOnlySpan<double> numbers);

    /// <summary>The nodes that the object depends on.</summary>
    public IReadOnlyList<Node> Arguments => arguments;

    public static Recipe Of(Memory memory, Value value, Type type) => new(recipe => recipe.Plan(memory, value, type));

    /// <summary>The result of a call, whose arguments begin with the receiver if there is one.</summary>
    public static Recipe OfCall(Memory memory, MethodInfo method, Value[] values) =>
        new(recipe => recipe.PlanCall(memory, method, values));

    public object? Make(ReadOnlySpan<double> numbers) => make(numbers);

    /// <summary>A known number as an object of a primitive or enumerated type.</summary>
    private static object Box(Value value, Type type) =>
        type.IsEnum
            ? Enum.ToObject(type, value.Bits)
            : Type.GetTypeCode(type) switch
            {
                TypeCode.Double => value.Node.Factor,
                TypeCode.Single => (float)value.Node.Factor,
                TypeCode.UInt32 => (uint)value.Bits,
                TypeCode.UInt64 => (ulong)value.Bits,
                TypeCode.Object => type == typeof(nint) ? (object)(nint)value.Bits : (nuint)value.Bits,
                _ => Convert.ChangeType(value.Bits, type, null),
            };

    private Maker Plan(Memory memory, Value value, Type type)
    {
        if (value.IsSymbolic)
        {
            int place = Depend([value.Node]);
            bool isWhole = value.Kind == Kind.WholeSymbol;
            return numbers => Box(isWhole ? Value.Whole(numbers[place]) : Value.Real(numbers[place]), type);
        }
        if (value.IsNumber && (type.IsPrimitive || type.IsEnum))
            return Fixed(Box(value, type));
        switch (value.Reference)
        {
            case null when value.Kind == Kind.Zero:
                return Fixed(type.IsValueType ? Activator.CreateInstance(type) : null);
            case Deferred { Recipe: { } inner }:
                int start = Depend(inner.arguments);
                return numbers => inner.Make(numbers[start..]);
            case Value[] fields when !type.IsByRefLike:
                return PlanFields(memory, fields, type);
            case Instance { Original: { } original, IsWritten: false }:
                return Fixed(original);
            case Instance { Type.IsArray: true } array:
                return PlanArray(memory, array);
            case Instance { Type.IsValueType: true } box:
                return Plan(memory, memory.Read(box, 0), box.Type);
            case Instance made when opened.Add(made):
                Maker maker = PlanFields(memory, memory.Read(Value.Cell(made, 0), made.Cells!.Length), made.Type);
                opened.Remove(made);
                return maker;
            case string or MemberInfo:
                return Fixed(value.Reference);
            default:
                throw new UntraceableException($"a {type.Name} is passed to code that cannot be followed");
        }
    }

    private Maker PlanCall(Memory memory, MethodInfo method, Value[] values)
    {
        Maker receiver = method.IsStatic ? Fixed(null) : Plan(memory, values[0], method.DeclaringType!);
        ParameterInfo[] parameters = method.GetParameters();
        int skipped = values.Length - parameters.Length;
        Maker[] parts = Array.ConvertAll(parameters, parameter =>
            Plan(memory, values[skipped + parameter.Position], parameter.ParameterType)
        );
        return numbers =>
            method.Invoke(receiver(numbers), BindingFlags.DoNotWrapExceptions, null, MakeAll(parts, numbers), null);
    }

    private Maker PlanFields(Memory memory, Value[] values, Type type)
    {
        if (Nullable.GetUnderlyingType(type) is { } underlying)
            return values[0].Int == 0 ? Fixed(null) : Plan(memory, values[1], underlying);
        FieldInfo[] fields = memory.FieldsOf(type);
        Maker[] parts = [.. fields.Select((field, i) => Plan(memory, values[i], field.FieldType))];
        return numbers =>
        {
            object made = RuntimeHelpers.GetUninitializedObject(type);
            for (int i = 0; i < fields.Length; i++)
                fields[i].SetValue(made, parts[i](numbers));
            return made;
        };
    }

    private Maker PlanArray(Memory memory, Instance array)
    {
        Type element = array.Type.GetElementType()!;
        int[] lengths = array.Lengths ?? [array.Length];
        Maker[] parts = Array.ConvertAll(memory.Elements(Value.Object(array)), item => Plan(memory, item, element));
        return numbers =>
        {
            Array made = Array.CreateInstance(element, lengths);
            int[] place = new int[lengths.Length];
            for (int i = 0; i < parts.Length; i++)
            {
                for (int axis = lengths.Length - 1, rest = i; axis >= 0; axis--)
                    (rest, place[axis]) = Math.DivRem(rest, lengths[axis]);
                made.SetValue(parts[i](numbers), place);
            }
            return made;
        };
    }

    private static object?[] MakeAll(Maker[] parts, ReadOnlySpan<double> numbers)
    {
        object?[] made = new object?[parts.Length];
        for (int i = 0; i < made.Length; i++)
            made[i] = parts[i](numbers);
        return made;
    }

    private static Maker Fixed(object? value) => _ => value;

    /// <summary>Adds nodes to the arguments, and returns the place of the first.</summary>
    private int Depend(List<Node> nodes)
    {
        arguments.AddRange(nodes);
        return arguments.Count - nodes.Count;
    }
}
