using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Evidence.Differentiation;

/// <summary>The functions of <see cref="WideMath"/> on packs. The result may be the argument's own memory.</summary>
internal static class PackMath
{
    private interface IKernel
    {
        static abstract Wide Of(Wide value);
    }

    /// <summary>Applies an elementary function: one of the operations from Exp to Softplus.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Apply(Operation operation, ref Pack argument, ref Pack result)
    {
        switch (operation)
        {
            case Operation.Exp:
                Map<Exp>(ref argument, ref result);
                break;
            case Operation.Log:
                Map<Log>(ref argument, ref result);
                break;
            case Operation.LogOnePlus:
                Map<LogOnePlus>(ref argument, ref result);
                break;
            case Operation.Sin:
                Map<Sin>(ref argument, ref result);
                break;
            case Operation.Cos:
                Map<Cos>(ref argument, ref result);
                break;
            case Operation.Logistic:
                Map<Logistic>(ref argument, ref result);
                break;
            default:
                Softplus(ref argument, ref result);
                break;
        }
    }

    /// <summary>
    /// Four combinations of the same packs: the inner loop of a matrix product. It takes two vectors of lanes at a
    /// time, so that its eight sums stay in registers on any processor.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void FourSums(
        ReadOnlySpan<Pack> packs,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> d,
        Span<Pack> sums
    )
    {
        a = a[..packs.Length];
        b = b[..packs.Length];
        c = c[..packs.Length];
        d = d[..packs.Length];
        for (int lane = 0; lane < Pack.Width; lane += 2 * Wide.Count)
        {
            Wide a0 = 0,
                a1 = 0,
                b0 = 0,
                b1 = 0,
                c0 = 0,
                c1 = 0,
                d0 = 0,
                d1 = 0;
            ref double cell = ref Unsafe.Add(ref Unsafe.As<Pack, double>(ref MemoryMarshal.GetReference(packs)), lane);
            for (int i = 0; i < packs.Length; i++)
            {
                Wide low = Wide.Load(in Unsafe.Add(ref cell, i * Pack.Width)),
                    high = Wide.Load(in Unsafe.Add(ref cell, i * Pack.Width + Wide.Count));
                Wide factor = a[i];
                a0 = Wide.MultiplyAdd(factor, low, a0);
                a1 = Wide.MultiplyAdd(factor, high, a1);
                factor = b[i];
                b0 = Wide.MultiplyAdd(factor, low, b0);
                b1 = Wide.MultiplyAdd(factor, high, b1);
                factor = c[i];
                c0 = Wide.MultiplyAdd(factor, low, c0);
                c1 = Wide.MultiplyAdd(factor, high, c1);
                factor = d[i];
                d0 = Wide.MultiplyAdd(factor, low, d0);
                d1 = Wide.MultiplyAdd(factor, high, d1);
            }
            Store(a0, a1, ref sums[0], lane);
            Store(b0, b1, ref sums[1], lane);
            Store(c0, c1, ref sums[2], lane);
            Store(d0, d1, ref sums[3], lane);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Store(Wide low, Wide high, ref Pack pack, int lane)
    {
        low.Store(ref Pack.Lanes(ref pack)[lane]);
        high.Store(ref Pack.Lanes(ref pack)[lane + Wide.Count]);
    }

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private static void Map<TKernel>(ref Pack argument, ref Pack result)
        where TKernel : struct, IKernel
    {
        for (int lane = 0; lane < Pack.Width; lane += Wide.Count)
            TKernel.Of(Wide.Load(in Pack.Lanes(ref argument)[lane])).Store(ref Pack.Lanes(ref result)[lane]);
    }

    /// <summary>In two passes, since the processor overlaps short chains of operations better than long ones.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private static void Softplus(ref Pack argument, ref Pack result)
    {
        Pack powers = default;
        for (int lane = 0; lane < Pack.Width; lane += Wide.Count)
            WideMath
                .InlineExp(-Wide.Abs(Wide.Load(in Pack.Lanes(ref argument)[lane])))
                .Store(ref Pack.Lanes(ref powers)[lane]);
        for (int lane = 0; lane < Pack.Width; lane += Wide.Count)
        {
            Wide value = Wide.Load(in Pack.Lanes(ref argument)[lane]),
                rest = WideMath.LogOnePlusFraction(Wide.Load(in Pack.Lanes(ref powers)[lane]));
            ((value & Wide.GreaterThan(value, 0)) + rest).Store(ref Pack.Lanes(ref result)[lane]);
        }
    }

    private readonly struct Exp : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public static Wide Of(Wide value) => WideMath.InlineExp(value);
    }

    private readonly struct Log : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public static Wide Of(Wide value) => WideMath.InlineLog(value);
    }

    /// <summary>The rounding of 1 + x is added back, where that is a number.</summary>
    private readonly struct LogOnePlus : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public static Wide Of(Wide value)
        {
            Wide sum = 1 + value,
                rounding = (value - (sum - 1)) / sum;
            return WideMath.InlineLog(sum) + (rounding & Wide.LessThan(Wide.Abs(rounding), 1));
        }
    }

    private readonly struct Sin : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public static Wide Of(Wide value) => WideMath.Sin(value, 0);
    }

    private readonly struct Cos : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public static Wide Of(Wide value) => WideMath.Sin(value, 0.5);
    }

    private readonly struct Logistic : IKernel
    {
        [MethodImpl(Simd.Inline)]
        public static Wide Of(Wide value) => 1 / (1 + WideMath.InlineExp(-value));
    }
}
