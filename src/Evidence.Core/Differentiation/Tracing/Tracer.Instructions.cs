using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using static System.Reflection.Metadata.ILOpCode;

namespace Evidence.Differentiation;

internal sealed partial class Tracer
{
    /// <summary>The budget is charged after this many instructions, or sooner.</summary>
    private const int StepsPerCharge = 256;

    /// <summary>Runs the commonest instructions, until the running path returns or reaches one that waits.</summary>
    [MethodImpl(Simd.Hot)]
    private void Advance(Frame frame)
    {
        Memory memory = Memory;
        Instruction[] instructions = frame.Code.Instructions;
        Value[] variables = frame.Variables.Cells!;
        int steps = 0;
        while (frame.Next < frame.Stop)
        {
            if (++steps == StepsPerCharge)
            {
                Budget.Spend(steps);
                steps = 0;
            }
            Instruction instruction = instructions[frame.Next++];
            Value top;
            switch (instruction.Code)
            {
                case Nop:
                    break;
                case Ldc_i4:
                    frame.Push(instruction.Constant);
                    break;
                case Ldloc:
                    frame.Push(variables[instruction.Operand]);
                    break;
                case Ldloca:
                    frame.Push(Value.Cell(frame.Variables, instruction.Operand));
                    break;
                case Stloc:
                    memory.Write(frame.Variables, instruction.Operand, frame.Pop());
                    break;
                case Dup:
                    frame.Push(frame.Stack[frame.Depth - 1]);
                    break;
                case Pop:
                    frame.Depth--;
                    break;
                case (>= Add and <= Shr_un) or (>= Add_ovf and <= Sub_ovf_un):
                    top = frame.Pop();
                    frame.Push(Arithmetic.Binary(instruction.Code, frame.Pop(), top));
                    break;
                case >= Ceq and <= Clt_un:
                    top = frame.Pop();
                    frame.Push(Arithmetic.Compare(instruction.Code, frame.Pop(), top));
                    break;
                case (>= Conv_i1 and <= Conv_u8) or (>= Conv_u2 and <= Conv_ovf_u) or Conv_u or Conv_r_un:
                case (>= Conv_ovf_i1_un and <= Conv_ovf_u_un) or (>= Conv_ovf_i1 and <= Conv_ovf_u8):
                    frame.Push(Arithmetic.Convert(instruction.Code, frame.Pop()));
                    break;
                case Br:
                    frame.Jump(instruction.Operand);
                    break;
                case Brtrue or Brfalse:
                    top = Arithmetic.Compare(instruction.Code == Brtrue ? Bne_un : Beq, frame.Pop(), default);
                    JumpIf(frame, top, instruction.Operand);
                    break;
                case >= Beq and <= Blt_un:
                    top = frame.Pop();
                    JumpIf(frame, Arithmetic.Compare(instruction.Code, frame.Pop(), top), instruction.Operand);
                    break;
                case Ret:
                    frame.Return(isOutermost: calls.Count == 1);
                    break;
                case ILOpCode.Call or Callvirt:
                    CallFrom(frame, instruction, null);
                    break;
                case Ldfld:
                    frame.Push(ReadField(frame.Pop(), FieldOf(frame, instruction)));
                    break;
                case Ldobj:
                    frame.Push(memory.Read(frame.Pop()));
                    break;
                case Ldelem:
                    frame.Push(memory.Read(PopElement(frame)));
                    break;
                case Ldlen:
                    frame.Push(frame.Pop().Length);
                    break;
                default:
                    Execute(frame, instruction);
                    break;
            }
        }
        Budget.Spend(steps);
    }

    /// <summary>Runs one of the other instructions.</summary>
    private void Execute(Frame frame, Instruction instruction)
    {
        MethodCode code = frame.Code;
        Value top;
        switch (instruction.Code)
        {
            case Neg:
                frame.Push(Arithmetic.Negate(frame.Pop()));
                break;
            case Not:
                frame.Push(Arithmetic.Binary(Xor, frame.Pop(), Value.Of(-1)));
                break;
            case Leave:
                frame.Depth = 0;
                frame.Jump(instruction.Operand);
                break;
            case Switch:
                top = frame.Pop();
                if (top.IsSymbolic)
                    frame.Switch(top.Node, instruction.Targets);
                else if ((uint)top.Int < (uint)instruction.Targets.Length)
                    frame.Jump(instruction.Targets[top.Int]);
                break;
            case Throw or Rethrow:
                throw new TracedThrow();
            case Constrained:
                CallConstrained(frame, code.TypeOf(instruction));
                break;
            case Newobj:
                Construct(frame, CalleeOf(frame, instruction));
                break;
            case Ldftn:
                frame.Push(Value.Object(CalleeOf(frame, instruction).Method));
                break;
            case Ldvirtftn:
                frame.Push(Value.Object(OverrideOf(CalleeOf(frame, instruction), TypeOf(frame.Pop())).Method));
                break;
            case Ldtoken:
                frame.Push(Value.Object(instruction.Resolved ??= code.Member(instruction.Operand)));
                break;
            case Ldflda:
                frame.Push(AddressOfField(frame.Pop(), FieldOf(frame, instruction)));
                break;
            case Stfld:
                top = frame.Pop();
                Memory.Write(AddressOfField(frame.Pop(), FieldOf(frame, instruction)), top);
                break;
            case Ldsfld:
                frame.Push(Memory.Read(StaticOf(frame, instruction)));
                break;
            case Ldsflda:
                frame.Push(StaticOf(frame, instruction));
                break;
            case Stsfld:
                Memory.Write(StaticOf(frame, instruction), frame.Pop());
                break;
            case Ldelema:
                frame.Push(PopElement(frame));
                break;
            case Stelem:
                top = frame.Pop();
                Memory.Write(PopElement(frame), top);
                break;
            case Stobj:
                top = frame.Pop();
                Memory.Write(Aligned(frame.Pop(), instruction.Operand), top);
                break;
            case Initobj:
                Memory.Write(frame.Pop(), default(Value));
                break;
            case Newarr:
                Type array = (Type)(instruction.Resolved ??= ((Type)code.Member(instruction.Operand)).MakeArrayType());
                frame.Push(Value.Object(Memory.New(array, frame.Pop().Int)));
                break;
            case Localloc:
                // How many cells the bytes make is known only when they are first given a type.
                frame.Push(new(Kind.Address, 0, new StackBlock(frame.Pop().Int, Memory)));
                break;
            case Cpblk or Initblk:
                frame.Depth -= 3;
                StackBlock.Initialise(Memory, frame.Stack[frame.Depth], frame.Stack[frame.Depth + 1]);
                break;
            case Sizeof:
                frame.Push(Value.Of(RuntimeHelpers.SizeOf(code.TypeOf(instruction).TypeHandle)));
                break;
            case ILOpCode.Box:
                frame.Push(Box(frame.Pop(), code.TypeOf(instruction)));
                break;
            case ILOpCode.Unbox:
                frame.Push(Value.Cell(frame.Pop().Instance, 0));
                break;
            case Unbox_any or Castclass:
                frame.Push(instruction.Code == Castclass ? frame.Pop() : Unbox(frame.Pop(), code.TypeOf(instruction)));
                break;
            case Isinst:
                top = frame.Pop();
                frame.Push(
                    top.Kind != Kind.Zero && code.TypeOf(instruction).IsAssignableFrom(TypeOf(top)) ? top : default
                );
                break;
            default:
                throw new UntraceableException("it uses pointers or other unsafe code");
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void JumpIf(Frame frame, Value truth, int target)
    {
        if (truth.IsSymbolic)
            frame.Branch(truth.Node, target);
        else if (truth.Bits != 0)
            frame.Jump(target);
    }

    [MethodImpl(Simd.Hot)]
    private static Value PopElement(Frame frame)
    {
        Value index = frame.Pop(),
            array = frame.Pop();
        return Memory.ElementAt(array.First, array.Length.Int, index);
    }

    private static Value Aligned(Value reference, int elementSize) =>
        reference.Reference is StackBlock block ? block.CellAt(reference.Index, elementSize) : reference;

    private Value StaticOf(Frame frame, Instruction instruction) =>
        Value.Cell(
            (Instance)(instruction.Resolved ??= Memory.Static((FieldInfo)frame.Code.Member(instruction.Operand))),
            0
        );
}
