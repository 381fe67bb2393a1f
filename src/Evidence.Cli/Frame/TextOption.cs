using System.CommandLine;
using System.Globalization;

namespace Evidence.Cli;

/// <summary>
/// An option with one value. That is taken as text and read here, so that messages name the option and no locale
/// changes a number. Each reading is null if the option is not given.
/// </summary>
internal sealed class TextOption : Option<string>
{
    public TextOption(string name, string value, string description)
        : base(name) => (HelpName, Description) = (value, description);

    public double? Number(ParseResult parsed) => Read<double>(parsed, "a number");

    /// <summary>It may be written as 1e6.</summary>
    public long? Whole(ParseResult parsed) => Read<long>(parsed, "a whole number");

    /// <summary>A whole number that is cut to an int's range, which leaves it too large for any limit.</summary>
    public int? Count(ParseResult parsed) => Whole(parsed) is long count ? int.CreateSaturating(count) : null;

    public T[]? Numbers<T>(ParseResult parsed, string what)
        where T : struct, System.Numerics.INumber<T> =>
        parsed.GetValue(this)?.Split(',').Select(text => Parse<T>(text, $"{what} with commas between")).ToArray();

    public string? OneOf(ParseResult parsed, params string[] words) =>
        parsed.GetValue(this) is not string word ? null
        : words.Contains(word) ? word
        : throw new EvidenceException(
            $"{Name} must be {string.Join(", ", words[..^1])} or {words[^1]}, but is \"{word}\"."
        );

    private T? Read<T>(ParseResult parsed, string what)
        where T : struct, System.Numerics.INumber<T> =>
        parsed.GetValue(this) is string text ? Parse<T>(text, what) : null;

    private T Parse<T>(string text, string what)
        where T : struct, System.Numerics.INumber<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
            ? value
            : throw new EvidenceException($"{Name} needs {what}, but was given \"{text}\".");
}
