using System.Globalization;
using Evidence.Formats;
using Evidence.Stages;

namespace Evidence;

/// <summary>Named columns of data, read from a file. Immutable.</summary>
public sealed class Table
{
    private readonly string path;
    private readonly string[] names;
    private readonly List<string[]> rows;

    private Table(string path, string[] names, List<string[]> rows) => (this.path, this.names, this.rows) = (path, names, rows);

    /// <summary>The names of the columns, in the file's order.</summary>
    public IReadOnlyList<string> Columns => [.. names];

    /// <summary>The number of rows of data.</summary>
    public int RowCount => rows.Count;

    /// <summary>The numbers in a column, as a new array.</summary>
    public double[] this[string column]
    {
        get
        {
            int index = Array.IndexOf(names, column);
            if (index < 0)
                throw new EvidenceException($"{path} has no column \"{column}\". Its columns are {Format.Names(names)}.");
            double[] values = new double[rows.Count];
            for (int row = 0; row < values.Length; row++)
            {
                if (index >= rows[row].Length || !double.TryParse(rows[row][index], NumberStyles.Float, CultureInfo.InvariantCulture, out values[row]))
                    throw new EvidenceException($"{path}, row {row + 2}, column \"{column}\": not a number.");
            }
            return values;
        }
    }

    /// <summary>Reads a table. In a model script, a relative path starts from the script's folder.</summary>
    public static Table Read(string path)
    {
        string full = FileScope.Resolve(path);
        if (!File.Exists(full))
        {
            string folder = Path.GetDirectoryName(full)!;
            IEnumerable<string> present = Directory.Exists(folder) ? Directory.GetFiles(folder).Select(file => Path.GetFileName(file)).Order() : [];
            throw new EvidenceException($"There is no file {full}. Its folder holds {Format.Names(present)}.");
        }
        List<string[]> rows = [];
        foreach (string line in File.ReadAllLines(full))
        {
            if (line.Length > 0)
                rows.Add(line.Split(','));
        }
        string[] names = rows[0];
        rows.RemoveAt(0);
        return new Table(path, names, rows);
    }
}
