using System.Runtime.CompilerServices;
using System.Text;

namespace Evidence.Reports;

/// <summary>
/// HTML or SVG that is safe to write out. It is made from an interpolated string, whose literal parts are markup and
/// whose holes are escaped unless they are markup themselves, so no name can become a tag. The default value is empty.
/// </summary>
internal readonly struct Markup
{
    private readonly string? text;

    private Markup(string text) => this.text = text;

    public int Length => text?.Length ?? 0;

    public bool IsEmpty => Length == 0;

    public static Markup operator +(Markup first, Markup second) => new(first.text + second.text);

    /// <summary>Plain text, escaped.</summary>
    public static implicit operator Markup(string? text) => Of($"{text}");

    public static Markup Of(Builder builder) => new(builder.ToString());

    /// <summary>For text that this assembly wrote.</summary>
    public static Markup Trusted(string text) => new(text);

    public static Markup Join(IEnumerable<Markup> parts) => new(string.Concat(parts));

    public override string ToString() => text ?? "";

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        private readonly StringBuilder text = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Markup markup) => text.Append(markup.text);

        public void AppendFormatted(IEnumerable<Markup> parts)
        {
            foreach (Markup part in parts)
                text.Append(part.text);
        }

        /// <summary>A coordinate, to a tenth of a pixel.</summary>
        public void AppendFormatted(double value, string format = "0.#") =>
            text.Append(Evidence.Numerics.Format.Number(value, format));

        public void AppendFormatted(string? value)
        {
            foreach (Rune letter in (value ?? "").EnumerateRunes())
            {
                text.Append(
                    letter.Value switch
                    {
                        '<' => "&lt;",
                        '>' => "&gt;",
                        '&' => "&amp;",
                        '"' => "&quot;",
                        '\'' => "&#39;",
                        '\r' => "",

                        // XML forbids most control characters, and those that change direction would reorder the text
                        // around them.
                        < ' '
                        and not ('\n' or '\t')
                        or 0xFFFE
                        or 0xFFFF
                        or (>= 0x202A and <= 0x202E)
                        or (>= 0x2066 and <= 0x2069) => "\uFFFD",
                        _ => letter.ToString(),
                    }
                );
            }
        }

        public override string ToString() => text.ToString();
    }
}
