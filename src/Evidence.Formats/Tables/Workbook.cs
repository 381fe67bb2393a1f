using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Evidence.Formats;

/// <summary>A sheet of an Excel workbook, as rows of text that read back to the same values.</summary>
internal static class Workbook
{
    /// <summary>Stands for a formula's value where none was saved. It has the form of a spreadsheet's error.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

    private const long LargestUnpacked = 1L << 30,
        MostCells = 50_000_000;

    public static List<Row> Read(DataFile file, Stream stream, string? sheet)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        List<(string Name, List<Row> Rows)> sheets = [];
        try
        {
            bool isZip = stream.ReadByte() == 'P';
            stream.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(
                isZip ? WithErrorsAsText(file, stream) : stream
            );
            do
            {
                string name = reader.Name ?? "";
                bool isWanted = sheet is null
                    ? reader.VisibleState is null or "visible"
                    : ColumnNames.AreAlike(name, sheet);
                sheets.Add((name, isWanted ? Rows(file, reader, showsErrors: isZip) : []));
            } while (reader.NextResult());
        }
        catch (Exception error) when (error is not (EvidenceException or OutOfMemoryException))
        {
            // The library reports damage by many types of exception.
            throw file.Refusal($"cannot be read as an Excel workbook. {error.Message}", error);
        }

        string names = Excerpt.List(sheets.ConvertAll(each => each.Name));
        if (sheet is not null)
            return sheets.Find(each => ColumnNames.AreAlike(each.Name, sheet)).Rows
                ?? throw file.Refusal($"there is no sheet \"{sheet}\". The sheets are {names}.");
        List<List<Row>> filled = sheets.ConvertAll(each => each.Rows).FindAll(rows => rows.Count > 0),
            numeric = filled.FindAll(rows => rows.Exists(row => row.HasNumber()));
        return numeric is [List<Row> only] ? only
            : filled.Count <= 1 ? filled.FirstOrDefault([])
            : throw file.Refusal($"several sheets hold data. Set Sheet to one of {names}.");
    }

    /// <summary>
    /// The library gives an error cell, of type "e", as empty, so a row of them would pass for a blank row. It gives a
    /// cell of type "n" that is no number as its text.
    /// </summary>
    private static MemoryStream WithErrorsAsText(DataFile file, Stream stream)
    {
        using ZipArchive source = new(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (source.Entries.Sum(entry => entry.Length) > LargestUnpacked)
            throw file.TooLarge(LargestUnpacked);
        bool isStale = source.GetEntry("xl/workbook.xml") is { } book && AsksToBeCalculated(BytesOf(book));
        MemoryStream copy = new();
        using (ZipArchive target = new(copy, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                byte[] bytes = BytesOf(entry);
                if (bytes.AsSpan().Count("</c>"u8) > MostCells)
                    throw TooManyCells(file);
                using Stream to = target.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                Retype(bytes, " t=\"e\""u8);
                Retype(bytes, " t='e'"u8);
                bool hasFormulas = entry.FullName.Contains("worksheets/") && bytes.AsSpan().IndexOf("f>"u8) >= 0;
                to.Write(hasFormulas ? WithUncalculatedMarked(bytes, isStale) : bytes);
            }
        }
        copy.Position = 0;
        return copy;
    }

    private static byte[] BytesOf(ZipArchiveEntry entry)
    {
        byte[] bytes = new byte[entry.Length];
        using Stream stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static bool AsksToBeCalculated(ReadOnlySpan<byte> book) => book.IndexOf("fullCalcOnLoad=\"1\""u8) >= 0;

    /// <summary>
    /// Programs that write formulas cannot work them out. They leave the value out, as openpyxl does, or write 0 and
    /// ask for the workbook to be calculated, as XlsxWriter does. An empty value of type "str" is a formula's own "".
    /// </summary>
    private static byte[] WithUncalculatedMarked(byte[] xml, bool isStale)
    {
        const string Formula = @"(<(\w+:)?c\b(?![^<>]*\st=.str\b)[^<>]*>\s*<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*<[^<>]*>))";
        string noValue = $@"\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v>{(isStale ? "0?" : "")}</[^<>]*>)?(?=\s*</(?:\w+:)?c>)";
        return Encoding.Latin1.GetBytes(
            Regex.Replace(Encoding.Latin1.GetString(xml), Formula + noValue, $"$1<$2v>{Uncalculated}</$2v>")
        );
    }

    private static EvidenceException TooManyCells(DataFile file) =>
        file.Refusal($"a sheet has more than the limit of {Format.Count(MostCells)} cells.");

    private static void Retype(Span<byte> xml, ReadOnlySpan<byte> attribute)
    {
        while (xml.IndexOf(attribute) is >= 0 and int at)
        {
            xml = xml[(at + attribute.IndexOf((byte)'e'))..];
            bool isInTag = xml.IndexOfAny("<>"u8) is >= 0 and int end && xml[end] == '>';
            if (isInTag)
                xml[0] = (byte)'n';
        }
    }

    private static List<Row> Rows(DataFile file, IExcelDataReader reader, bool showsErrors)
    {
        if ((long)reader.RowCount * reader.FieldCount > MostCells)
            throw TooManyCells(file);
        List<Row> rows = [],
            gaps = [];
        for (int line = 1; reader.Read(); line++)
        {
            Row row = Row.Of(
                line,
                [.. Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader.GetValue(column)))]
            );
            if (row.Filled == 0)
            {
                // In the old format an error reads as a cell with no value. In a lone column, any gap is a value lost.
                if (row.Count == 1)
                    gaps.Add(Row.Of(line, [""], startsQuoted: true));
                else if (
                    !showsErrors
                    && Enumerable.Range(0, row.Count).Any(column => reader.GetNumberFormatIndex(column) >= 0)
                )
                    gaps.Add(Row.Of(line, [.. row.Cells().Select(_ => "#N/A")]));
                continue;
            }
            if (gaps.Count > 0 && rows.Count > 0 && (rows[^1].HasNumber() || (!showsErrors && row.HasNumber())))
                rows.AddRange(gaps);
            gaps.Clear();
            rows.Add(row);
        }
        return rows;
    }

    private static string Text(object? value) =>
        value switch
        {
            // A fourth decimal keeps 1.234 from passing for a grouped thousand.
            double number when Format.Number(number, "R") is var text => text is [.., '.', _, _, _]
            && Numbers.Proof(text) == Marks.None
                ? text + "0"
                : text,
            DateTime date => date.ToString(
                date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF",
                CultureInfo.InvariantCulture
            ),
            bool flag => flag ? "TRUE" : "FALSE",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
