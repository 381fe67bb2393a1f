using System.Runtime.CompilerServices;

namespace Evidence.Differentiation;

/// <summary>Memory from stackalloc, which is divided into cells by the size of the first element put in it.</summary>
internal sealed class StackBlock(int bytes, Memory memory)
{
    private readonly long birth = memory.Clock;
    private Instance? cells;

    /// <summary>Fills a new block with zeros, or with the constants of a literal.</summary>
    public static void Initialise(Memory memory, Value address, Value source)
    {
        if (address.Reference is StackBlock { cells: null } && source.IsKnownWhole && source.Bits == 0)
            return;
        if (
            address.Reference is not StackBlock block
            || source.Reference is not Instance { Type.IsArray: true } literal
        )
            throw new UntraceableException("it copies raw memory");
        int size = RuntimeHelpers.SizeOf(literal.Type.GetElementType()!.TypeHandle);
        memory.Write(block.CellAt(address.Index, size), memory.Elements(Value.Object(literal)));
    }

    public Value CellAt(int offset, int elementSize)
    {
        cells ??= new(typeof(StackBlock), birth) { Cells = memory.New(typeof(StackBlock), bytes / elementSize).Cells };
        return Value.Cell(cells, offset / elementSize);
    }
}
