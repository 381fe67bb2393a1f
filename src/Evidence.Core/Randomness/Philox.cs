using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Evidence.Randomness;

/// <summary>
/// The counter-based generator Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011). Words are packed low first.
/// </summary>
internal static class Philox
{
    private const uint FirstMultiplier = 0xD2511F53,
        SecondMultiplier = 0xCD9E8D57,
        FirstWeyl = 0x9E3779B9,
        SecondWeyl = 0xBB67AE85;

    [MethodImpl(Simd.Hot)]
    public static (ulong Low, ulong High) Block(ulong key, ulong counterLow, ulong counterHigh)
    {
        uint first = (uint)counterLow,
            second = (uint)(counterLow >> 32),
            third = (uint)counterHigh,
            fourth = (uint)(counterHigh >> 32);
        uint keyLow = (uint)key,
            keyHigh = (uint)(key >> 32);
        for (int round = 0; round < 10; round++, keyLow += FirstWeyl, keyHigh += SecondWeyl)
        {
            ulong left = (ulong)FirstMultiplier * first,
                right = (ulong)SecondMultiplier * third;
            (first, second, third, fourth) = (
                (uint)(right >> 32) ^ second ^ keyLow,
                (uint)right,
                (uint)(left >> 32) ^ fourth ^ keyHigh,
                (uint)left
            );
        }
        return (first | (ulong)second << 32, third | (ulong)fourth << 32);
    }

    /// <summary>One block per lane. Only the low half of each lane is a word; the high half is ignored.</summary>
    [MethodImpl(Simd.Inline)]
    public static (Vector<ulong> Low, Vector<ulong> High) Blocks(ulong key, Vector<ulong> counterLow, ulong counterHigh)
    {
        Vector<ulong> first = counterLow,
            second = counterLow >>> 32,
            third = new(counterHigh),
            fourth = third >>> 32,
            word = new(uint.MaxValue);
        uint keyLow = (uint)key,
            keyHigh = (uint)(key >> 32);
        for (int round = 0; round < 10; round++, keyLow += FirstWeyl, keyHigh += SecondWeyl)
        {
            Vector<ulong> left = Multiply(first, FirstMultiplier),
                right = Multiply(third, SecondMultiplier);
            first = (right >>> 32) ^ second ^ new Vector<ulong>(keyLow);
            third = (left >>> 32) ^ fourth ^ new Vector<ulong>(keyHigh);
            second = right;
            fourth = left;
        }
        return ((first & word) | second << 32, (third & word) | fourth << 32);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<ulong> Multiply(Vector<ulong> words, uint multiplier) =>
        Avx2.IsSupported && Vector<ulong>.Count == 4
            ? Avx2.Multiply(words.AsVector256().AsUInt32(), Vector256.Create(multiplier)).AsVector()
            : (words & new Vector<ulong>(uint.MaxValue)) * multiplier;
}
