using System.Globalization;
using System.Text.RegularExpressions;

namespace Evidence.Reports;

/// <summary>Numbers as a page prints them: with a true minus sign, and no more digits than they have earned.</summary>
internal static partial class Digits
{
    public static string Minus(string number) => number.Replace('-', '−');

    public static string WithError(double value, double? error) => Minus(Format.WithError(value, error));

    public static string? Known(double? value, int decimals) => value is double known ? Fixed(known, decimals) : null;

    public static string? Difference(double? value, double? error) =>
        value is double known ? Minus(Format.Difference(known, error)) : null;

    public static string Fixed(double value, int decimals) =>
        Minus(Math.Abs(value) < 1e15 ? Format.Fixed(value, decimals) : Format.Number(value, "0.#####e0"));

    public static string Percent(double share) =>
        share switch
        {
            > 0 and < 0.0001 => "<0.01",
            > 0.9999 and < 1 => ">99.99",
            < 0.01 or > 0.99 and < 1 => Fixed(100 * share, 2),
            _ => Fixed(100 * share, 1),
        } + "\u00A0%";

    /// <summary>The text with any number that was worked out, such as 10π, cut to six digits.</summary>
    public static string Shortened(string text) =>
        LongFraction().Replace(text, number => Format.Number(double.Parse(number.Value, CultureInfo.InvariantCulture)));

    [GeneratedRegex(@"\d+\.\d{10,}")]
    private static partial Regex LongFraction();
}
