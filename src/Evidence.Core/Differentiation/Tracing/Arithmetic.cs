using System.Reflection.Metadata;
using System.Runtime.CompilerServices;
using static System.Reflection.Metadata.ILOpCode;

namespace Evidence.Differentiation;

/// <summary>IL's arithmetic, comparisons and conversions on traced values. Overflow is not checked.</summary>
internal static class Arithmetic
{
    [MethodImpl(Simd.Hot)]
    public static Value Binary(ILOpCode code, Value left, Value right)
    {
        Kind kind = left.Kind > right.Kind ? left.Kind : right.Kind;
        if (kind is Kind.Real or Kind.Symbol || (kind == Kind.Zero && code == Div))
            return Value.Real(OfReals(code, left.Node, right.Node));
        if (kind == Kind.Long)
            return Value.Of(OfLongs(code, left.Bits, right.Bits));
        if (kind <= Kind.Int)
            return Value.Of(OfInts(code, (int)left.Bits, (int)right.Bits));
        if (left.Kind == Kind.Address && code == Add)
            return new(Kind.Address, 0, left.Reference, left.Index + right.Int);
        return Value.Whole(OfWholeNodes(code, left.Node, right.Node));
    }

    public static Value Negate(Value value) =>
        value.Kind switch
        {
            Kind.Zero => value,
            Kind.Real or Kind.Symbol => Value.Real(-value.Node),
            _ => Binary(Sub, default, value),
        };

    /// <summary>The truth of a comparison, or of the condition of a two-way jump.</summary>
    [MethodImpl(Simd.Hot)]
    public static Value Compare(ILOpCode code, Value left, Value right)
    {
        if (left.IsKnownWhole && right.IsKnownWhole)
            return Value.Of(CompareWholes(code, left.Bits, right.Bits));
        if (!left.IsNumber || !right.IsNumber)
            return Value.Of(CompareReferences(code, left, right));
        Node a = left.Node,
            b = right.Node;
        if (left.Kind < Kind.Real && right.Kind < Kind.Real && code is (>= Bge_un and <= Blt_un) or Cgt_un or Clt_un)
        {
            a = Unsigned(a);
            b = Unsigned(b);
        }
        // Libraries test for special cases such as a factor of exactly 1, which has probability zero.
        if (code is Beq or Ceq or Bne_un && (a.IsConstant || b.IsConstant) && (a.IsConstant ? b : a).IsContinuous())
            return Value.Of(code == Bne_un);
        // The unordered forms also hold for NaN.
        return Value.Whole(
            code switch
            {
                Beq or Ceq => Node.Equal(a, b),
                Bne_un => Node.Not(Node.Equal(a, b)),
                Blt or Clt => Node.Less(a, b),
                Bgt or Cgt => Node.Less(b, a),
                Ble => Node.LessOrEqual(a, b),
                Bge => Node.LessOrEqual(b, a),
                Bge_un => Node.Not(Node.Less(a, b)),
                Ble_un => Node.Not(Node.Less(b, a)),
                Bgt_un or Cgt_un => Node.Not(Node.LessOrEqual(a, b)),
                _ => Node.Not(Node.LessOrEqual(b, a)),
            }
        );
    }

    [MethodImpl(Simd.Hot)]
    public static Value Convert(ILOpCode code, Value value)
    {
        if (code is Conv_r8 or Conv_r4 or Conv_r_un)
        {
            Node real =
                code != Conv_r_un || !value.IsKnownWhole ? value.Node
                : value.Kind == Kind.Long ? (ulong)value.Bits
                : (uint)value.Bits;
            return Value.Real(code == Conv_r4 && real.IsConstant ? (float)real.Factor : real);
        }
        if (value.Kind == Kind.Symbol)
            return Value.Whole(Special.Truncate(value.Node));
        if (value.Kind > Kind.Real || value.Kind == Kind.WholeSymbol)
            return value;
        bool isReal = value.Kind == Kind.Real;
        long whole = isReal ? (long)value.Node.Factor : value.Bits;
        return code switch
        {
            Conv_i1 => Value.Of((int)(sbyte)whole),
            Conv_u1 => Value.Of((int)(byte)whole),
            Conv_i2 => Value.Of((int)(short)whole),
            Conv_u2 => Value.Of((int)(ushort)whole),
            Conv_i4 when isReal => Value.Of((int)value.Node.Factor),
            Conv_u8 or Conv_u => Value.Of(value.Kind == Kind.Int ? (uint)whole : whole),
            Conv_i8 or Conv_i or Conv_ovf_i8 or Conv_ovf_u8 or Conv_ovf_i or Conv_ovf_u => Value.Of(whole),
            Conv_ovf_i8_un or Conv_ovf_u8_un or Conv_ovf_i_un or Conv_ovf_u_un => Value.Of(whole),
            _ => Value.Of((int)whole),
        };
    }

    [MethodImpl(Simd.Hot)]
    private static Node OfReals(ILOpCode code, Node left, Node right) =>
        code switch
        {
            Add or Add_ovf or Add_ovf_un => left + right,
            Sub or Sub_ovf or Sub_ovf_un => left - right,
            Mul or Mul_ovf or Mul_ovf_un => left * right,
            Div => left / right,
            Rem when left.IsConstant && right.IsConstant => left.Factor % right.Factor,
            Rem => left - right * Special.Truncate(left / right),
            _ => throw new UntraceableException("the bits of a number that depends on a parameter are used"),
        };

    private static Node OfWholeNodes(ILOpCode code, Node left, Node right)
    {
        bool mayBeTruths =
            (!left.IsConstant || left.Is(0) || left.Is(1)) && (!right.IsConstant || right.Is(0) || right.Is(1));
        return code switch
        {
            // The half keeps a rounded quotient on the right side of a whole number.
            Div or Div_un => Special.Truncate((left + 0.5 * Special.Sign(left)) / right),
            Rem or Rem_un => left - right * OfWholeNodes(Div, left, right),
            Shl when right.IsConstant => left * Math.Pow(2, right.Factor),
            Shr or Shr_un when right.IsConstant => Node.Floor(left / Math.Pow(2, right.Factor)),
            Xor when right.Is(-1) => -1 - left,
            And when mayBeTruths => left * right,
            Or when mayBeTruths => Node.Max(left, right),
            Xor when mayBeTruths => Node.Abs(left - right),
            _ => OfReals(code, left, right),
        };
    }

    [MethodImpl(Simd.Hot)]
    private static int OfInts(ILOpCode code, int left, int right) =>
        code switch
        {
            Div_un or Rem_un => (int)OfLongs(code, (uint)left, (uint)right),
            Shl => left << right,
            Shr => left >> right,
            Shr_un => left >>> right,
            _ => (int)OfLongs(code, left, right),
        };

    [MethodImpl(Simd.Hot)]
    private static long OfLongs(ILOpCode code, long left, long right) =>
        code switch
        {
            Add or Add_ovf or Add_ovf_un => left + right,
            Sub or Sub_ovf or Sub_ovf_un => left - right,
            Mul or Mul_ovf or Mul_ovf_un => left * right,
            Div or Div_un or Rem or Rem_un when right == 0 => throw new TracedThrow(),
            Div => left / right,
            Rem => left % right,
            Div_un => (long)((ulong)left / (ulong)right),
            Rem_un => (long)((ulong)left % (ulong)right),
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            Shl => left << (int)right,
            Shr => left >> (int)right,
            _ => left >>> (int)right,
        };

    // An int is held with its sign extended, which keeps the unsigned order too.
    [MethodImpl(Simd.Inline)]
    private static bool CompareWholes(ILOpCode code, long left, long right) =>
        code switch
        {
            Beq or Ceq => left == right,
            Bne_un => left != right,
            Blt or Clt => left < right,
            Bgt or Cgt => left > right,
            Ble => left <= right,
            Bge => left >= right,
            Bge_un => (ulong)left >= (ulong)right,
            Ble_un => (ulong)left <= (ulong)right,
            Bgt_un or Cgt_un => (ulong)left > (ulong)right,
            _ => (ulong)left < (ulong)right,
        };

    private static bool CompareReferences(ILOpCode code, Value left, Value right) =>
        left.Kind == Kind.Conflict || right.Kind == Kind.Conflict ? throw Value.Conflict.Unusable()
        : ReferenceEquals(left.Reference, right.Reference) ? CompareWholes(code, left.Index, right.Index)
        : code is not (Beq or Ceq);

    private static Node Unsigned(Node whole) => whole + 4294967296.0 * Node.Less(whole, 0);
}
