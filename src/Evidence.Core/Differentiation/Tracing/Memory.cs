using System.Reflection;
using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>The heap as traced code sees it. Real objects are read when first needed, and are never written.</summary>
internal sealed partial class Memory(Budget budget)
{
    public const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly Dictionary<object, Instance> copies = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<FieldInfo, Instance> statics = [];
    private readonly Dictionary<Type, FieldInfo[]> fields = [];
    private readonly List<(double[] Entries, ScalarFunction Function)> tables = [];

    /// <summary>
    /// The suspended paths of all calls. Each remembers what its cells held before they were written.
    /// </summary>
    public List<CodePath> Suspended { get; } = [];

    /// <summary>The number of paths suspended so far, plus 1.</summary>
    public long Clock { get; set; } = 1;

    /// <summary>Whether a parameter's value was stored in something that existed before the trace.</summary>
    public bool HasEscaped { get; private set; }

    /// <summary>How often anything that existed before the trace was written, apart from cached lambdas.</summary>
    public long OuterWrites { get; private set; }

    public Instance New(Type type, int length, int[]? lengths = null)
    {
        budget.Allocate(length);
        return new(type, Clock) { Cells = new Value[length], Lengths = lengths };
    }

    /// <summary>A reference to a new cell that holds the value.</summary>
    public Value Hold(Value value, Type type) => Value.Cell(new(type, Clock) { Cells = [value] }, 0);

    public Value NewArray(ReadOnlySpan<Node> elements)
    {
        Instance array = New(typeof(double[]), elements.Length);
        for (int i = 0; i < elements.Length; i++)
            array.Cells![i] = Value.Real(elements[i]);
        return Value.Object(array);
    }

    [MethodImpl(Simd.Hot)]
    public Value Read(Instance instance, int index)
    {
        if (instance.Cells is null && instance.Original is double[] numbers && (uint)index < (uint)numbers.Length)
            return new(Kind.Real, BitConverter.DoubleToInt64Bits(numbers[index]));
        if (instance.Cells is null && instance.Original is int[] wholes && (uint)index < (uint)wholes.Length)
            return Value.Of(wholes[index]);
        Value[] cells = instance.Cells ?? Load(instance);
        return (uint)index < (uint)cells.Length ? cells[index] : throw new TracedThrow();
    }

    [MethodImpl(Simd.Hot)]
    public void Write(Instance instance, int index, Value value)
    {
        Value[] cells = instance.Cells ?? Load(instance);
        if ((uint)index >= (uint)cells.Length)
            throw new TracedThrow();
        for (int i = 0; i < Suspended.Count; i++)
            Suspended[i].Remember(instance, index);
        cells[index] = value;
        instance.IsWritten = true;
        if (instance.Birth != 0 || value.Reference is Closure)
            return;
        OuterWrites++;
        HasEscaped |= value.IsSymbolic || value.Reference is Value[] or Instance;
    }

    [MethodImpl(Simd.Hot)]
    public Value Read(Value reference) =>
        reference.Kind switch
        {
            Kind.Cell when reference.Bits == 0 => Read((Instance)reference.Reference!, reference.Index),
            Kind.Cell => Value.Struct(Read(reference, (int)reference.Bits)),
            Kind.Field => Read((Value)reference.Reference!).Field(reference.Index),
            Kind.Picked => Read((Lookup)reference.Reference!),
            Kind.Conflict when reference.Reference is Choice choice => choice.Map(Read),
            _ => throw reference.Unusable(),
        };

    [MethodImpl(Simd.Hot)]
    public void Write(Value reference, Value value)
    {
        if (reference.Kind == Kind.Cell && reference.Bits == 0)
            Write((Instance)reference.Reference!, reference.Index, value);
        else if (reference.Kind == Kind.Cell)
            for (int lane = 0; lane < reference.Bits; lane++)
                Write(reference.Instance, reference.Index + lane, value.Field(lane));
        else if (reference is { Kind: Kind.Field, Reference: Value owner })
            Write(owner, Read(owner).WithField(reference.Index, (int)reference.Bits, value));
        else if (reference.Reference is Lookup lookup)
            Write(lookup, value);
        else
            throw reference.Unusable();
    }

    /// <summary>Consecutive cells, from the one referred to.</summary>
    public Value[] Read(Value reference, int count)
    {
        if (count == 1 && reference.Kind == Kind.Field)
            return [Read(reference)];
        budget.Spend(count);
        Value[] values = new Value[count];
        for (int i = 0; i < count; i++)
            values[i] =
                reference.Kind == Kind.Cell ? Read(reference.Instance, reference.Index + i) : Read(reference.Offset(i));
        return values;
    }

    public void Write(Value reference, ReadOnlySpan<Value> values)
    {
        budget.Spend(values.Length);
        for (int i = 0; i < values.Length; i++)
            Write(reference.Offset(i), values[i]);
    }

    /// <summary>The elements of an array, or of a span, which is a struct of a reference and a length.</summary>
    public Value[] Elements(Value sequence) =>
        sequence.Kind is Kind.Object or Kind.Conflict
            ? Read(sequence.First, sequence.Length.Int)
            : Read(sequence.Field(0), sequence.Field(1).Int);

    public Node[] Numbers(Value sequence) => Array.ConvertAll(Elements(sequence), element => element.Node);

    /// <summary>A reference to an element.</summary>
    [MethodImpl(Simd.Hot)]
    public static Value ElementAt(Value first, int length, Value index) =>
        index.Kind == Kind.WholeSymbol ? new(Kind.Picked, 0, new Lookup(first, length, index.Node))
        : (uint)index.Int < (uint)length ? first.Offset(index.Int)
        : throw new TracedThrow();

    /// <summary>A type's instance fields, those of its base types first.</summary>
    public FieldInfo[] FieldsOf(Type type)
    {
        if (!fields.TryGetValue(type, out FieldInfo[]? all))
        {
            FieldInfo[] own = type.GetFields(OwnFields);
            // Reflection's own order depends on what it was asked before.
            Array.Sort(own, (left, right) => left.MetadataToken - right.MetadataToken);
            fields[type] = all = type.BaseType is { } parent ? [.. FieldsOf(parent), .. own] : own;
        }
        return all;
    }

    public Instance Static(FieldInfo field)
    {
        if (!statics.TryGetValue(field, out Instance? holder))
        {
            // What a thread keeps for itself is taken as a new thread would find it.
            bool isPerThread = field.IsDefined(typeof(ThreadStaticAttribute));
            Value value = isPerThread ? default : Import(field.GetValue(null), field.FieldType);
            statics[field] = holder = new(field.FieldType, 0) { Cells = [value] };
        }
        return holder;
    }
}
