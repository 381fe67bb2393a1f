using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Formats;

/// <summary>
/// A 64-bit digest against accidents, not attacks: SplitMix64's finaliser, chained over words. Each link is one to one,
/// so any change within one word shows. Checkpoints and results store its values, so it is part of their formats.
/// </summary>
internal readonly record struct Checksum(ulong Value)
{
    public static Checksum Of(ReadOnlySpan<byte> bytes) => default(Checksum).Add(bytes);

    [MethodImpl(Simd.Inline)]
    public Checksum Add(long word)
    {
        ulong mixed = (Value ^ (ulong)word) + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return new(mixed ^ (mixed >> 31));
    }

    public Checksum Add(string text) => Add(MemoryMarshal.AsBytes(text.AsSpan()));

    [MethodImpl(Simd.Hot)]
    public Checksum Add(ReadOnlySpan<byte> bytes)
    {
        Checksum sum = Add(bytes.Length);
        for (; bytes.Length >= sizeof(long); bytes = bytes[sizeof(long)..])
            sum = sum.Add(BinaryPrimitives.ReadInt64LittleEndian(bytes));
        foreach (byte last in bytes)
            sum = sum.Add(last);
        return sum;
    }

    public static Checksum OfFile(string path)
    {
        using FileStream file = DataFile.OpenShared(path);
        byte[] buffer = new byte[1 << 16];
        Checksum sum = default;
        for (int read; (read = file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0; )
            sum = sum.Add(buffer.AsSpan(0, read));
        return sum;
    }

    public override string ToString() => Value.ToString("x16", null);
}
