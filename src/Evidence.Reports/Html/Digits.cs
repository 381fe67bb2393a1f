using Evidence.Stages;

namespace Evidence.Reports;

/// <summary>Numbers as a page prints them: with a true minus sign, and no more digits than they have earned.</summary>
internal static class Digits
{
    public static string Minus(string number) => number.Replace('-', '−');

    public static string WithError(double value, double? error) => Minus(ResultText.WithError(value, error));

    public static string? Known(double? value, int decimals) => value is double known ? Fixed(known, decimals) : null;

    public static string Fixed(double value, int decimals)
    {
        string text = Format.Number(value, Math.Abs(value) < 1e15 ? $"F{decimals}" : "0.#####e0");
        return Minus(text.Any(digit => digit is >= '1' and <= '9') || !double.IsFinite(value) ? text : text.TrimStart('-'));
    }

    /// <summary>The value, to the place of the scale's second digit.</summary>
    public static string Beside(double value, double? scale)
    {
        if (scale is not (> 0 and < double.PositiveInfinity and double known)) return Minus(Format.Number(value));
        int place = (int)Math.Floor(Math.Log10(known)) - 1;
        if (place is >= -7 and <= 5 || !double.IsFinite(value) || value == 0) return Fixed(value, Math.Clamp(-place, 0, 7));
        int decimals = Math.Clamp((int)Math.Floor(Math.Log10(Math.Abs(value))) - place, 0, 15);
        return Minus(Format.Number(value, "0." + new string('0', decimals) + "e0"));
    }

    public static string Percent(double share) => share switch
    {
        > 0 and < 0.0001 => "<0.01",
        > 0.9999 and < 1 => ">99.99",
        < 0.01 or > 0.99 and < 1 => Fixed(100 * share, 2),
        _ => Fixed(100 * share, 1),
    } + "\u00A0%";
}
