using System.Globalization;

namespace Evidence.Stages;

/// <summary>Numbers and names in messages, the same in every culture.</summary>
internal static class Format
{
    public static string Number(double value, string format = "G6") => value.ToString(format, CultureInfo.InvariantCulture);

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Names(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"\"{name}\""));
}
