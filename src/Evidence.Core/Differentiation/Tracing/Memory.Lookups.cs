namespace Evidence.Differentiation;

internal sealed partial class Memory
{
    /// <summary>
    /// A write to a picked element turns every element into a selection, which only a short array repays.
    /// </summary>
    private const int LongestWritten = 32;

    private Value Read(Lookup lookup)
    {
        Value[] elements = Read(lookup.First, lookup.Length);
        if (Array.TrueForAll(elements, element => element.IsNumber && !element.IsSymbolic))
        {
            Node entry = TableOf(elements).Of(lookup.Index);
            return Array.Exists(elements, element => element.Kind == Kind.Real)
                ? Value.Real(entry)
                : Value.Whole(entry);
        }
        Value chosen = elements[0];
        for (int i = 1; i < elements.Length; i++)
            chosen = Value.Select(Node.Equal(lookup.Index, i), elements[i], chosen);
        return chosen;
    }

    private void Write(Lookup lookup, Value value)
    {
        if (lookup.Length > LongestWritten)
            throw new UntraceableException("a parameter decides which element of a long array is written");
        Value[] elements = Read(lookup.First, lookup.Length);
        for (int i = 0; i < elements.Length; i++)
            elements[i] = Value.Select(Node.Equal(lookup.Index, i), value, elements[i]);
        Write(lookup.First, elements);
    }

    /// <summary>The same function for equal tables, so that a table that is read often is held once.</summary>
    private ScalarFunction TableOf(Value[] elements)
    {
        double[] table = Array.ConvertAll(elements, element => element.Node.Factor);
        foreach ((double[] entries, ScalarFunction function) in tables)
            if (entries.AsSpan().SequenceEqual(table))
                return function;
        budget.Allocate(table.Length);
        tables.Add((table, new(index => table[(int)Math.Clamp(index, 0, table.Length - 1)], (_, _) => 0)));
        return tables[^1].Function;
    }
}
