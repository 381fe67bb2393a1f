using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Evidence.Randomness;

/// <summary>
/// Sobol points under a nested random scramble. Each point is exactly uniform, so means stay unbiased, while the first
/// 2ᵏ points fill the cube far more evenly than independent ones. Words hold their binary digits lowest bit first.
/// </summary>
internal sealed class SobolSequence
{
    private const int Digits = 32,
        Choices = 24;

    // The first 2⁷ points are those whose evenness is tuned.
    private const int Watched = 7;

    private readonly uint[] directions;

    /// <summary>
    /// Takes the primitive polynomials in order. Their initial numbers are free, so each axis takes, of some random
    /// choices, the one whose leading digits least often repeat an earlier axis's over the first points.
    /// </summary>
    public SobolSequence(int dimension)
    {
        Dimension = dimension;
        directions = new uint[dimension * Digits];
        double[] taken = new double[1 << Watched];
        uint[] candidate = new uint[Digits];
        for (int digit = 0; digit < Digits; digit++)
            directions[digit] = 1u << digit;
        for (int axis = 1, polynomial = 3; axis < dimension; axis++, polynomial += 2)
        {
            Overlap(directions.AsSpan((axis - 1) * Digits), taken, isTaken: true);
            while (!IsPrimitive(polynomial))
                polynomial += 2;
            double least = double.PositiveInfinity;
            for (int choice = 0; choice < Choices; choice++)
            {
                Fill(candidate, polynomial, new RandomKey(axis).Split(choice));
                double overlap = Overlap(candidate, taken, isTaken: false);
                if (overlap >= least)
                    continue;
                least = overlap;
                candidate.CopyTo(directions, axis * Digits);
            }
        }
    }

    public int Dimension { get; }

    /// <summary>
    /// One coordinate of the points from <paramref name="start"/> on, under the scramble of this key.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Fill(RandomKey key, int axis, long start, Span<double> values)
    {
        ulong first = key.Bits(4L * axis),
            second = key.Bits(4L * axis + 1),
            third = key.Bits(4L * axis + 2),
            shift = key.Bits(4L * axis + 3);
        ReadOnlySpan<uint> steps = directions.AsSpan(axis * Digits, Digits);
        uint word = 0;
        for (long gray = start ^ (start >> 1); gray != 0; gray &= gray - 1)
            word ^= steps[BitOperations.TrailingZeroCount(gray)];
        for (int i = 0; i < values.Length; i++)
        {
            // Sums and products carry only upwards, so each digit's flip depends only on the digits before it.
            uint scrambled = Mix(Mix(Mix(word, first), second), third);
            values[i] = RandomKey.ToUniform((ulong)Reverse(scrambled) << 32 ^ shift);
            word ^= steps[BitOperations.TrailingZeroCount(start + i + 1)];
        }
    }

    /// <summary>The points from a place in the sequence on, from an axis on, as standard normals.</summary>
    public Points Normals(RandomKey key, int firstAxis, long start, int count)
    {
        Points normals = new(count, Dimension - firstAxis);
        double[] column = new double[count];
        for (int axis = 0; axis < normals.Dimension; axis++)
        {
            Fill(key, firstAxis + axis, start, column);
            NormalQuantile.Of(column, column);
            normals.WriteColumn(axis, 0, column);
        }
        return normals;
    }

    [MethodImpl(Simd.Inline)]
    private static uint Mix(uint word, ulong random)
    {
        word += (uint)random;
        return word ^ word * ((uint)(random >> 32) & ~1u);
    }

    [MethodImpl(Simd.Inline)]
    private static uint Reverse(uint word)
    {
        word = (word >> 1 & 0x55555555) | (word & 0x55555555) << 1;
        word = (word >> 2 & 0x33333333) | (word & 0x33333333) << 2;
        return BinaryPrimitives.ReverseEndianness((word >> 4 & 0x0F0F0F0F) | (word & 0x0F0F0F0F) << 4);
    }

    /// <summary>
    /// Each parity of an axis's first three digits is a parity of the index's bits. Where two axes share one, their
    /// product does not average out; the deeper the digits, the less that matters.
    /// </summary>
    private static double Overlap(ReadOnlySpan<uint> steps, double[] taken, bool isTaken)
    {
        double overlap = 0;
        for (uint digits = 1; digits < 8; digits++)
        {
            int bits = 0;
            for (int bit = 0; bit < Watched; bit++)
                bits |= (BitOperations.PopCount(steps[bit] & digits) & 1) << bit;
            double weight = Math.Pow(0.2, BitOperations.Log2(digits) + BitOperations.PopCount(digits) - 1);
            overlap += weight * taken[bits];
            if (isTaken)
                taken[bits] += weight;
        }
        return overlap;
    }

    /// <summary>Sobol's recurrence, whose taps are the polynomial's coefficients.</summary>
    private static void Fill(Span<uint> steps, int polynomial, RandomKey key)
    {
        int degree = BitOperations.Log2((uint)polynomial);
        for (int digit = 0; digit < degree; digit++)
            steps[digit] = 1u << digit | (uint)key.Bits(digit) & ((1u << digit) - 1);
        for (int digit = degree; digit < Digits; digit++)
        {
            steps[digit] = steps[digit - degree] << degree;
            for (int lag = 1; lag <= degree; lag++)
                if ((polynomial >> (degree - lag) & 1) != 0)
                    steps[digit] ^= steps[digit - lag];
        }
    }

    /// <summary>Whether x has the greatest possible order modulo this polynomial over GF(2).</summary>
    private static bool IsPrimitive(int polynomial)
    {
        int top = 1 << BitOperations.Log2((uint)polynomial),
            power = 1,
            order = 0;
        do
        {
            power <<= 1;
            if (power >= top)
                power ^= polynomial;
            order++;
        } while (power != 1);
        return order == top - 1;
    }
}
