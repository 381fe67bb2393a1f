using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Runtime.Intrinsics.Vector512;
using HalfPack = System.Runtime.Intrinsics.Vector512<double>;

namespace Evidence.Differentiation;

/// <summary>
/// Straight-line code over slots that each hold one number for sixteen points. The inputs and then the seeds fill the
/// first slots. An instruction is four words, and those of a sum, a selection or a call are followed by more:
/// <list type="bullet">
/// <item>operation, target, a, b, and c for a selection;</item>
/// <item>Sum, target, m, n, then m slots and n pairs of slots. It takes a constant and m + n coefficients;</item>
/// <item>Call, 0, primitive, n, then the slots of its results and of its n arguments.</item>
/// </list>
/// </summary>
internal sealed class LaneProgram(int[] code, double[] coefficients, Primitive[] primitives)
{
    /// <summary>The least cost for a point of a block of work that is worth handing to another thread.</summary>
    private const int BlockCost = 2000;

    public required int InputCount { get; init; }

    public required int SeedCount { get; init; }

    public required int SlotCount { get; init; }

    public required int[] OutputSlots { get; init; }

    /// <summary>The rough cost for a point, in multiplications.</summary>
    public required int Cost { get; init; }

    public Points Run(Points inputs, Points? seeds, IScheduler scheduler)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Dimension, InputCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(seeds?.Values.Length ?? 0, inputs.Count * SeedCount);
        double[] values = GC.AllocateUninitializedArray<double>(checked(inputs.Count * OutputSlots.Length));
        Points outputs = new(inputs.Count, OutputSlots.Length, values);
        int block = Pack.Width * (1 + BlockCost / Math.Max(Cost, 1));
        scheduler.Ranges(inputs.Count, block, (start, count) => RunBlock(inputs, seeds, outputs, start, count));
        return outputs;
    }

    private void RunBlock(Points inputs, Points? seeds, Points outputs, int start, int count)
    {
        using LaneSlots slots = new(SlotCount);
        for (int first = start; first < start + count; first += Pack.Width)
        {
            int lanes = Math.Min(Pack.Width, start + count - first);
            slots.Load(inputs, first, lanes);
            if (seeds is not null)
                slots.Load(seeds, first, lanes, InputCount);
            Execute(slots.Packs, lanes);
            slots.Store(OutputSlots, outputs, first, lanes);
        }
    }

    // Unchecked access: the compiler wrote every word and coefficient that is read, and each slot is below SlotCount.
    [MethodImpl(Simd.Hot)]
    public void Execute(Span<Pack> slots, int lanes)
    {
        slots = slots[..SlotCount];
        ref Pack origin = ref MemoryMarshal.GetReference(slots);
        ref double coefficient = ref MemoryMarshal.GetArrayDataReference(coefficients);
        ref int word = ref MemoryMarshal.GetArrayDataReference(code);
        ref int end = ref Unsafe.Add(ref word, code.Length);
        while (Unsafe.IsAddressLessThan(ref word, ref end))
        {
            Operation operation = (Operation)word;
            ref Pack target = ref Unsafe.Add(ref origin, Unsafe.Add(ref word, 1));
            int first = Unsafe.Add(ref word, 2),
                second = Unsafe.Add(ref word, 3);
            word = ref Unsafe.Add(ref word, 4);
            if (operation == Operation.Sum)
            {
                Pack total = new(coefficient);
                coefficient = ref Unsafe.Add(ref coefficient, 1);
                if (first >= 4)
                {
                    // Two totals, so that a long sum does not wait on each addition.
                    Pack other = default;
                    for (; first >= 2; first -= 2)
                    {
                        total = Pack.MultiplyAdd(new(coefficient), Unsafe.Add(ref origin, word), total);
                        Pack next = Unsafe.Add(ref origin, Unsafe.Add(ref word, 1));
                        other = Pack.MultiplyAdd(new(Unsafe.Add(ref coefficient, 1)), next, other);
                        word = ref Unsafe.Add(ref word, 2);
                        coefficient = ref Unsafe.Add(ref coefficient, 2);
                    }
                    total += other;
                }
                for (; first > 0; first--)
                {
                    total = Pack.MultiplyAdd(new(coefficient), Unsafe.Add(ref origin, word), total);
                    word = ref Unsafe.Add(ref word, 1);
                    coefficient = ref Unsafe.Add(ref coefficient, 1);
                }
                for (; second > 0; second--)
                {
                    Pack scaled = new Pack(coefficient) * Unsafe.Add(ref origin, Unsafe.Add(ref word, 1));
                    total = Pack.MultiplyAdd(scaled, Unsafe.Add(ref origin, word), total);
                    word = ref Unsafe.Add(ref word, 2);
                    coefficient = ref Unsafe.Add(ref coefficient, 1);
                }
                target = total;
            }
            else if (operation == Operation.Multiply)
                target = Unsafe.Add(ref origin, first) * Unsafe.Add(ref origin, second);
            else if (operation is >= Operation.Exp and <= Operation.Softplus)
                PackMath.Apply(operation, ref Unsafe.Add(ref origin, first), ref target);
            else if (operation == Operation.Call)
                word = ref Unsafe.Add(ref word, Call(primitives[first], slots, ref word, second, lanes));
            else if (operation == Operation.Select)
            {
                Pack.Select(slots[first], slots[second], slots[word], out target);
                word = ref Unsafe.Add(ref word, 1);
            }
            else
                Apply(operation, Unsafe.Add(ref origin, first), Unsafe.Add(ref origin, second), out target);
        }
    }

    /// <summary>Returns the number of words that the call took.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Call(Primitive primitive, Span<Pack> slots, ref int word, int argumentCount, int lanes)
    {
        int resultCount = primitive.ResultCount;
        ReadOnlySpan<int> words = MemoryMarshal.CreateReadOnlySpan(ref word, resultCount + argumentCount);
        primitive.Apply(slots, words[resultCount..], words[..resultCount], lanes);
        return words.Length;
    }

    [MethodImpl(Simd.Hot)]
    private static void Apply(Operation operation, in Pack a, in Pack b, out Pack result)
    {
        switch (operation)
        {
            case Operation.MultiplyOrZero:
                result = new(AndNot(a.Low * b.Low, IsZero(a.Low)), AndNot(a.High * b.High, IsZero(a.High)));
                break;
            case Operation.Reciprocal:
                result = new(HalfPack.One / a.Low, HalfPack.One / a.High);
                break;
            case Operation.Sqrt:
                result = new(Sqrt(a.Low), Sqrt(a.High));
                break;
            case Operation.Abs:
                result = new(Abs(a.Low), Abs(a.High));
                break;
            case Operation.Max:
                result = new(Max(a.Low, b.Low), Max(a.High, b.High));
                break;
            case Operation.Min:
                result = new(Min(a.Low, b.Low), Min(a.High, b.High));
                break;
            case Operation.Floor:
                result = new(Floor(a.Low), Floor(a.High));
                break;
            case Operation.Step:
                result = new(Step(a.Low, b.Low), Step(a.High, b.High));
                break;
            case Operation.Less:
                result = new(LessThan(a.Low, b.Low) & HalfPack.One, LessThan(a.High, b.High) & HalfPack.One);
                break;
            case Operation.LessOrEqual:
                result = new(
                    LessThanOrEqual(a.Low, b.Low) & HalfPack.One,
                    LessThanOrEqual(a.High, b.High) & HalfPack.One
                );
                break;
            case Operation.Equal:
                result = new(IsEqual(a.Low, b.Low) & HalfPack.One, IsEqual(a.High, b.High) & HalfPack.One);
                break;
            default: // Detach
                result = a;
                break;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static HalfPack IsEqual(HalfPack left, HalfPack right) =>
        System.Runtime.Intrinsics.Vector512.Equals(left, right);

    [MethodImpl(Simd.Inline)]
    private static HalfPack Step(HalfPack left, HalfPack right) =>
        (GreaterThan(left, right) & HalfPack.One) | (IsEqual(left, right) & Create(0.5));
}
