using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using static System.Reflection.Metadata.ILOpCode;

namespace Evidence.Differentiation;

/// <summary>One instruction of IL, with short forms written as their long ones.</summary>
internal sealed class Instruction
{
    public ILOpCode Code { get; set; }

    /// <summary>A variable's cell, the index of a jump's target, or a metadata token.</summary>
    public int Operand { get; set; }

    public Value Constant { get; set; }

    /// <summary>Where it may jump to.</summary>
    public int[] Targets { get; set; } = [];

    /// <summary>For the head of a loop, the last instruction that jumps back to it.</summary>
    public int LoopEnd { get; set; }

    /// <summary>Whether some way leads from here to a return. If none does, the code is about to throw.</summary>
    public bool CanReturn { get; set; }

    /// <summary>What its token names, once it has been run.</summary>
    public object? Resolved { get; set; }
}

/// <summary>
/// A method's IL, decoded (ECMA-335, partition III). Its cells are its arguments and then its locals.
/// </summary>
internal sealed class MethodCode
{
    private static readonly Dictionary<ILOpCode, OperandType> OperandTypes = ListOperandTypes();

    private readonly Module module;
    private readonly Type[]? typeArguments,
        methodArguments;

    public MethodCode(MethodBase method, MethodBody body, int argumentCount)
    {
        module = method.Module;
        typeArguments = method.DeclaringType?.GetGenericArguments();
        methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        CellCount = argumentCount + body.LocalVariables.Count;
        StackSize = body.MaxStackSize + 1;
        Instructions = Decode(body.GetILAsByteArray()!, argumentCount);
        MarkReturns();
        foreach (ExceptionHandlingClause clause in body.ExceptionHandlingClauses)
            Catches |= clause.Flags is ExceptionHandlingClauseOptions.Clause or ExceptionHandlingClauseOptions.Filter;
    }

    public bool Catches { get; }

    public Instruction[] Instructions { get; }

    public int CellCount { get; }

    public int StackSize { get; }

    public MemberInfo Member(int token) => module.ResolveMember(token, typeArguments, methodArguments)!;

    public Type TypeOf(Instruction instruction) => (Type)(instruction.Resolved ??= Member(instruction.Operand));

    private static Dictionary<ILOpCode, OperandType> ListOperandTypes()
    {
        Dictionary<ILOpCode, OperandType> types = [];
        foreach (FieldInfo field in typeof(OpCodes).GetFields())
            if (field.GetValue(null) is OpCode code)
                types[(ILOpCode)(ushort)code.Value] = code.OperandType;
        return types;
    }

    private Instruction[] Decode(byte[] bytes, int argumentCount)
    {
        const byte TwoBytePrefix = 0xFE;
        List<Instruction> all = [];
        int[] indexAt = new int[bytes.Length];
        for (int at = 0; at < bytes.Length; )
        {
            indexAt[at] = all.Count;
            ILOpCode code = (ILOpCode)(bytes[at] == TwoBytePrefix ? bytes[at++] << 8 | bytes[at++] : bytes[at++]);
            Instruction instruction = new() { Code = code };
            at += ReadOperand(instruction, bytes, at);
            Normalise(instruction, argumentCount);
            all.Add(instruction);
        }
        for (int index = 0; index < all.Count; index++)
        {
            int[] targets = all[index].Targets;
            for (int i = 0; i < targets.Length; i++)
            {
                all[index].Operand = targets[i] = indexAt[targets[i]];
                if (targets[i] <= index)
                    all[targets[i]].LoopEnd = index;
            }
        }
        return [.. all];
    }

    /// <summary>Returns the operand's length. Targets are left as offsets in bytes.</summary>
    private static int ReadOperand(Instruction instruction, byte[] bytes, int at)
    {
        switch (OperandTypes[instruction.Code])
        {
            case OperandType.InlineNone:
                return 0;
            case OperandType.ShortInlineVar:
                instruction.Operand = bytes[at];
                return 1;
            case OperandType.ShortInlineI:
                instruction.Operand = (sbyte)bytes[at];
                return 1;
            case OperandType.InlineVar:
                instruction.Operand = BitConverter.ToUInt16(bytes, at);
                return 2;
            case OperandType.InlineI8:
                instruction.Constant = Value.Of(BitConverter.ToInt64(bytes, at));
                return 8;
            case OperandType.InlineR:
                instruction.Constant = Value.Real(BitConverter.ToDouble(bytes, at));
                return 8;
            case OperandType.ShortInlineR:
                instruction.Constant = Value.Real(BitConverter.ToSingle(bytes, at));
                return 4;
            case OperandType.ShortInlineBrTarget:
                instruction.Targets = [at + 1 + (sbyte)bytes[at]];
                return 1;
            case OperandType.InlineBrTarget:
                instruction.Targets = [at + 4 + BitConverter.ToInt32(bytes, at)];
                return 4;
            case OperandType.InlineSwitch:
                instruction.Targets = new int[BitConverter.ToInt32(bytes, at)];
                int length = 4 + 4 * instruction.Targets.Length;
                for (int i = 0; i < instruction.Targets.Length; i++)
                    instruction.Targets[i] = at + length + BitConverter.ToInt32(bytes, at + 4 + 4 * i);
                return length;
            default:
                instruction.Operand = BitConverter.ToInt32(bytes, at);
                return 4;
        }
    }

    /// <summary>
    /// Leaves one instruction for each of loading, storing, taking an address and pushing a constant.
    /// </summary>
    private void Normalise(Instruction instruction, int argumentCount)
    {
        ILOpCode code = instruction.Code;
        int operand = instruction.Operand;
        (instruction.Code, instruction.Operand) = code switch
        {
            >= Ldarg_0 and <= Ldarg_3 => (Ldloc, code - Ldarg_0),
            >= Ldloc_0 and <= Ldloc_3 => (Ldloc, argumentCount + (code - Ldloc_0)),
            >= Stloc_0 and <= Stloc_3 => (Stloc, argumentCount + (code - Stloc_0)),
            Ldarg or Ldarg_s => (Ldloc, operand),
            Ldarga or Ldarga_s => (Ldloca, operand),
            Starg or Starg_s => (Stloc, operand),
            Ldloc or Ldloc_s => (Ldloc, argumentCount + operand),
            Ldloca or Ldloca_s => (Ldloca, argumentCount + operand),
            Stloc or Stloc_s => (Stloc, argumentCount + operand),
            (>= Ldnull and <= Ldc_r8) or Ldstr => (Ldc_i4, 0),
            >= Br_s and <= Blt_un_s => (code + (Br - Br_s), 0),
            Leave_s => (Leave, 0),
            >= Ldelem_i1 and <= Ldelem_ref => (Ldelem, 0),
            >= Stelem_i and <= Stelem_ref => (Stelem, 0),
            (>= Ldind_i1 and <= Ldind_ref) => (Ldobj, 0),
            Stind_i1 => (Stobj, 1),
            Stind_i2 => (Stobj, 2),
            Stind_i4 or Stind_r4 => (Stobj, 4),
            Stind_i8 or Stind_r8 or Stind_i or Stind_ref or Stobj => (Stobj, 8),
            ILOpCode.Volatile or Readonly or Tail or Unaligned or Break or Ckfinite => (Nop, 0),
            _ => (code, operand),
        };
        instruction.Constant = code switch
        {
            >= Ldc_i4_m1 and <= Ldc_i4_8 => Value.Of((int)code - (int)Ldc_i4_0),
            Ldc_i4_s or Ldc_i4 => Value.Of(operand),
            Ldstr => Value.Object(string.Intern(module.ResolveString(operand))),
            _ => instruction.Constant,
        };
    }

    private void MarkReturns()
    {
        for (bool changed = true; changed; )
        {
            changed = false;
            for (int index = Instructions.Length - 1; index >= 0; index--)
            {
                Instruction instruction = Instructions[index];
                if (instruction.CanReturn)
                    continue;
                bool fallsThrough = instruction.Code is not (Ret or Br or Leave or Throw or Rethrow or Endfinally);
                instruction.CanReturn =
                    instruction.Code == Ret
                    || (fallsThrough && index + 1 < Instructions.Length && Instructions[index + 1].CanReturn);
                foreach (int target in instruction.Targets)
                    instruction.CanReturn |= Instructions[target].CanReturn;
                changed |= instruction.CanReturn;
            }
        }
    }
}
