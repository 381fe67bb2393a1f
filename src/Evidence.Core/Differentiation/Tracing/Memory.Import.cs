using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace Evidence.Differentiation;

internal sealed partial class Memory
{
    /// <summary>A real value, held in a variable of this type, as the tracer holds it.</summary>
    public Value Import(object? value, Type declared)
    {
        if (value is null)
            return default;
        if (declared.IsValueType)
            return Nullable.GetUnderlyingType(declared) is null
                ? ImportStruct(value)
                : Value.Struct(Value.Of(true), ImportStruct(value));
        if (value is string or MemberInfo)
            return Value.Object(value);
        if (value is Delegate { HasSingleTarget: true, Method: not DynamicMethod } function)
            return Value.Object(new Closure(value.GetType(), function.Method, Import(function.Target, typeof(object))));
        if (!copies.TryGetValue(value, out Instance? copy))
        {
            int[]? lengths = value is Array { Rank: > 1 } array
                ? [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)]
                : null;
            copies[value] = copy = new(value.GetType(), 0) { Original = value, Lengths = lengths };
        }
        return Value.Object(copy);
    }

    private Value ImportStruct(object value) =>
        value switch
        {
            double number => Value.Real(number),
            float number => Value.Real(number),
            int number => Value.Of(number),
            long number => Value.Of(number),
            bool truth => Value.Of(truth),
            uint number => Value.Of((int)number),
            ulong number => Value.Of((long)number),
            nint number => Value.Of(number),
            nuint number => Value.Of((long)number),
            Enum => ImportStruct(Convert.ChangeType(value, Enum.GetUnderlyingType(value.GetType()), null)),
            byte or sbyte or short or ushort or char => Value.Of(Convert.ToInt32(value, null)),
            Vector<double> vector => ImportLanes(Vector<double>.Count, lane => vector[lane]),
            Vector128<double> vector => ImportLanes(Vector128<double>.Count, lane => vector[lane]),
            Vector256<double> vector => ImportLanes(Vector256<double>.Count, lane => vector[lane]),
            Vector512<double> vector => ImportLanes(Vector512<double>.Count, lane => vector[lane]),
            _ => Value.Struct(ImportFields(value)),
        };

    private static Value ImportLanes(int count, Func<int, double> lane) =>
        Value.Struct([.. Enumerable.Range(0, count).Select(i => Value.Real(lane(i)))]);

    private Value[] ImportFields(object value)
    {
        FieldInfo[] all = FieldsOf(value.GetType());
        Value[] values = new Value[all.Length];
        for (int i = 0; i < all.Length; i++)
            values[i] = Import(all[i].GetValue(value), all[i].FieldType);
        return values;
    }

    private Value[] Load(Instance instance)
    {
        object original = instance.Original!;
        if (original is not Array array)
            return instance.Cells = instance.Type.IsValueType ? [ImportStruct(original)] : ImportFields(original);
        budget.Allocate(array.Length);
        Value[] cells = new Value[array.Length];
        Type element = instance.Type.GetElementType()!;
        int next = 0;
        foreach (object? item in array)
            cells[next++] = Import(item, element);
        return instance.Cells = cells;
    }
}
