using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Evidence.Numerics;

/// <summary>Numbers and names in messages, the same in every culture.</summary>
internal static class Format
{
    public static string Number(double value, string format = "G6") =>
        value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>To this many decimals, with no sign on what rounds to zero.</summary>
    public static string Fixed(double value, int decimals)
    {
        string number = Number(value, "F" + decimals);
        return number.AsSpan().ContainsAnyExcept("-0.") ? number : number.TrimStart('-');
    }

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Names(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"\"{name}\""));

    /// <summary>The first few names, and how many more there are.</summary>
    public static string Names(IReadOnlyCollection<string> names, int most) =>
        Names(names.Take(most)) + AndMore(names.Count, most);

    /// <summary>What follows a list that shows only the first few of its items; empty if it shows all.</summary>
    public static string AndMore(int count, int shown) => count > shown ? $" and {Count(count - shown)} more" : "";

    /// <summary>
    /// Text as it is, or the start of a long one and a digest of the whole, so that two are equal only if they were. A
    /// prior with a covariance matrix can run to megabytes.
    /// </summary>
    public static string Abbreviated(string text)
    {
        const int Longest = 1000;
        const int Shown = 100;
        if (text.Length <= Longest)
            return text;
        byte[] digest = SHA256.HashData(Encoding.UTF8.GetBytes(text));
        return $"{text[..Shown]}… ({Count(text.Length)} characters, SHA-256 {Convert.ToHexStringLower(digest)[..16]})";
    }

    public static string Percent(double share, string format = "0.#") => Number(100 * share, format) + " %";

    /// <summary>A value to the second digit of its error, such as "-16.208 ± 0.012".</summary>
    public static string WithError(double value, double? error) =>
        error switch
        {
            null => Rounded(value, 0.1),
            > 0 and < 1e-5 => $"{Rounded(value, 1e-5)} ± {Number(error.Value, "0.0e0")}",
            double size => $"{Rounded(value, Math.Max(size, 1e-5))} ± {Rounded(size, size)}",
        };

    /// <summary>The same for a difference, which is exactly 0 from the best model to itself.</summary>
    public static string Difference(double value, double? error) =>
        value == 0 && error is 0 or null ? "0" : WithError(value, error);

    /// <summary>The value, down to the second digit of the scale.</summary>
    public static string Rounded(double value, double scale)
    {
        if (!(scale > 0 && double.IsFinite(scale) && double.IsFinite(value)))
            return Number(value);
        int decimals = 1 - (int)Math.Floor(Math.Log10(scale));
        if (decimals <= 8 && Math.Abs(value) < 1e12)
            return Fixed(value, Math.Max(decimals, 0));
        int digits = value == 0 ? 1 : Math.Clamp(decimals + (int)Math.Floor(Math.Log10(Math.Abs(value))), 1, 15);
        return Number(value, "0." + new string('0', digits) + "e0");
    }
}
