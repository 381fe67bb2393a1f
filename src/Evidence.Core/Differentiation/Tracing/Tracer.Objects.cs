using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

internal sealed partial class Tracer
{
    [MethodImpl(Simd.Inline)]
    private Callee CalleeOf(Frame frame, Instruction instruction) =>
        instruction.Resolved as Callee ?? ResolveCallee(frame, instruction);

    private Callee ResolveCallee(Frame frame, Instruction instruction) =>
        (Callee)(instruction.Resolved = CalleeOf((MethodBase)frame.Code.Member(instruction.Operand)));

    /// <summary>Calls with the arguments on the stack. The callee is given if a type argument has settled it.</summary>
    [MethodImpl(Simd.Hot)]
    private void CallFrom(Frame frame, Instruction instruction, Callee? settled)
    {
        Callee callee = settled ?? CalleeOf(frame, instruction);
        frame.Depth -= callee.ArgumentCount;
        Span<Value> arguments = frame.Stack.AsSpan(frame.Depth, callee.ArgumentCount);
        if (settled is null && callee.IsOverridable && instruction.Code == ILOpCode.Callvirt)
        {
            callee = OverrideOf(callee, TypeOf(arguments[0]));
            arguments[0] = Receiver(arguments[0], callee);
        }
        Value result = Call(callee, arguments);
        if (callee.HasResult)
            frame.Push(result);
    }

    /// <summary>Runs the next instruction, which names a method of a type argument.</summary>
    private void CallConstrained(Frame frame, Type type)
    {
        Instruction instruction = frame.Code.Instructions[frame.Next++];
        Callee callee = CalleeOf(frame, instruction);
        if (instruction.Code == ILOpCode.Ldftn)
        {
            frame.Push(Value.Object(OverrideOf(callee, type).Method));
            return;
        }
        Callee? settled =
            callee.IsOverridable && (type.IsValueType || callee.Method.IsStatic) ? OverrideOf(callee, type) : null;
        if (!callee.Method.IsStatic && settled?.Method.DeclaringType != type)
        {
            ref Value receiver = ref frame.Stack[frame.Depth - callee.ArgumentCount];
            receiver = Box(Memory.Read(receiver), type);
        }
        CallFrom(frame, instruction, settled);
    }

    private void Construct(Frame frame, Callee constructor)
    {
        Type type = constructor.Method.DeclaringType!;
        frame.Depth -= constructor.ArgumentCount - 1;
        Value[] arguments = [default, .. frame.Stack.AsSpan(frame.Depth, constructor.ArgumentCount - 1)];
        if (type.IsSubclassOf(typeof(Delegate)))
            frame.Push(Value.Object(new Closure(type, (MethodBase)arguments[2].Reference!, arguments[1])));
        else if (type.IsArray)
            frame.Push(NewArray(type, Array.ConvertAll(arguments[1..], length => length.Int)));
        else
        {
            arguments[0] = type.IsValueType
                ? Memory.Hold(default, type)
                : Value.Object(Memory.New(type, Memory.FieldsOf(type).Length));
            Call(constructor, arguments);
            frame.Push(type.IsValueType ? Memory.Read(arguments[0]) : arguments[0]);
        }
    }

    private Value NewArray(Type type, int[] lengths)
    {
        double cells = 1;
        foreach (int length in lengths)
            cells *= length;
        return Value.Object(Memory.New(type, (int)cells, lengths));
    }

    private Value Box(Value value, Type type) =>
        !type.IsValueType ? value
        : Nullable.GetUnderlyingType(type) is not { } underlying ? Value.Object(Memory.Hold(value, type).Instance)
        : value.Field(0).Int == 0 ? default
        : Box(value.Field(1), underlying);

    private Value Unbox(Value box, Type type) =>
        !type.IsValueType ? box
        : Nullable.GetUnderlyingType(type) is null ? Memory.Read(box.Instance, 0)
        : box.Kind == Kind.Zero ? default
        : Value.Struct(Value.Of(true), Memory.Read(box.Instance, 0));

    [MethodImpl(Simd.Inline)]
    private FieldPlace FieldOf(Frame frame, Instruction instruction) =>
        instruction.Resolved as FieldPlace ?? ResolveField(frame, instruction);

    private FieldPlace ResolveField(Frame frame, Instruction instruction)
    {
        FieldInfo field = (FieldInfo)frame.Code.Member(instruction.Operand);
        Type owner = field.DeclaringType!;
        if (owner == typeof(string) || VectorIntrinsics.IsVector(owner))
            throw new UntraceableException($"it looks inside a {owner.Name}");
        FieldInfo[] all = Memory.FieldsOf(owner);
        int index = Array.FindIndex(all, field.HasSameMetadataDefinitionAs);
        return (FieldPlace)(instruction.Resolved = new FieldPlace(index, all.Length, owner.IsPrimitive));
    }

    [MethodImpl(Simd.Hot)]
    private Value ReadField(Value owner, FieldPlace field)
    {
        if (owner.Kind == Kind.Object)
            return Memory.Read(owner.Instance, field.Index);
        if (owner.Reference is Choice choice)
            return ReadFieldOfEach(choice, field);
        Value whole = owner.IsReference ? Memory.Read(owner) : owner;
        return field.IsOfPrimitive ? whole : whole.Field(field.Index);
    }

    private Value ReadFieldOfEach(Choice choice, FieldPlace field) => choice.Map(owner => ReadField(owner, field));

    private static Value AddressOfField(Value owner, FieldPlace field) =>
        field.IsOfPrimitive ? owner
        : owner.IsReference ? new(Kind.Field, field.Count, owner, field.Index)
        : Value.Cell(owner.Instance, field.Index);

    /// <summary>A field's place among those of its type. The one field of a primitive is the number itself.</summary>
    private sealed record FieldPlace(int Index, int Count, bool IsOfPrimitive);
}
