using OxyPlot.Axes;

namespace Evidence.Reports;

/// <summary>Axes in the reports' style, with short labels that differ from tick to tick.</summary>
internal static class Axes
{
    public static Axis Linear(string? title, double low, double high)
    {
        (low, high) = Apart(low, high);
        LinearAxis axis = Styled(new SpacedAxis(), title, low, high);
        axis.LabelFormatter = value => Label(value, axis.ActualMajorStep, Math.Max(Math.Abs(low), Math.Abs(high)));
        return axis;
    }

    /// <summary>A linear axis over these values, with a margin.</summary>
    public static Axis Around(string? title, IEnumerable<double> values)
    {
        double[] all = [.. values];
        (double low, double high) = Apart(all.Min(), all.Max());
        return Linear(title, low - 0.06 * (high - low), high + 0.06 * (high - low));
    }

    /// <summary>An axis for values whose common logarithms are plotted.</summary>
    public static Axis Decades(string? title, double low, double high)
    {
        (low, high) = Apart(low, high);
        DecadeAxis axis = Styled(new DecadeAxis(), title, low, high);
        axis.LabelFormatter = power =>
            Math.Abs(power) < 4.5 || Math.Abs(power - Math.Round(power)) > 1e-9
                ? Short(Math.Pow(10, power), 3)
                : PowerOfTen(power);
        return axis;
    }

    /// <summary>Such an axis over these logarithms, with a margin, and wide enough to have labels.</summary>
    public static Axis DecadesAround(string? title, IEnumerable<double> powers)
    {
        double[] all = [.. powers];
        double span = all.Max() - all.Min(),
            margin = Math.Max(0.06 * span, 0.25 - span / 2);
        return Decades(title, all.Min() - margin, all.Max() + margin);
    }

    public static Axis Hidden(double low, double high) =>
        new LinearAxis
        {
            Minimum = low,
            Maximum = high,
            IsAxisVisible = false,
        };

    /// <summary>
    /// A name short enough to stand beside a plot. Long names tend to differ at their ends, so the middle goes.
    /// </summary>
    public static string Name(string name, int length)
    {
        System.Globalization.StringInfo letters = new(name);
        return SvgCanvas.Literal(
            letters.LengthInTextElements <= length
                ? name
                : letters.SubstringByTextElements(0, length / 2)
                    + "…"
                    + letters.SubstringByTextElements(letters.LengthInTextElements - (length - 1) / 2)
        );
    }

    /// <summary>The same for a list. If any is too long, the words that all start or end with go first.</summary>
    public static string[] Names(string[] names, int length)
    {
        string[][] words = Array.ConvertAll(names, name => name.Split(' '));
        int most = names.Length > 1 && names.Max(name => name.Length) > length ? words.Min(own => own.Length) - 1 : 0;
        int Common(int limit, Func<int, Index> place) =>
            Enumerable.Range(0, limit).TakeWhile(i => words.All(own => own[place(i)] == words[0][place(i)])).Count();
        int head = Common(most, i => i),
            tail = Common(most - head, i => ^(i + 1));
        return Array.ConvertAll(words, own =>
            Name((head > 0 ? "… " : "") + string.Join(' ', own[head..^tail]) + (tail > 0 ? " …" : ""), length)
        );
    }

    private static (double Low, double High) Apart(double low, double high)
    {
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low > Math.Max(1e-13 * size, 1e-290))
            return (low, high);
        double margin = size > 1e-280 ? 0.01 * size : 1;
        return (low - margin, high + margin);
    }

    private static T Styled<T>(T axis, string? title, double low, double high)
        where T : Axis
    {
        (axis.Title, axis.Minimum, axis.Maximum, axis.ClipTitle, axis.AxisTitleDistance) = (title, low, high, false, 7);
        (axis.MajorTickSize, axis.MinorTickSize, axis.AxisTickToLabelDistance) = (4, 0, 4);
        (axis.TicklineColor, axis.AxislineColor, axis.MajorGridlineColor) = (Palette.Rule, Palette.Rule, Palette.Grid);
        return axis;
    }

    private static int Decade(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-9);

    private static string Label(double value, double step, double size)
    {
        if (Math.Abs(value) < 1e-6 * step)
            return "0";
        int last = Decade(step);
        return size is >= 1e-3 and < 1e4 || (size >= 1e4 && size < 1e9 && last < 2)
            ? Digits.Fixed(value, Math.Max(0, -last))
            : Short(value, Math.Clamp(Decade(value) - last + 1, 1, 15));
    }

    private static string Short(double value, int digits) =>
        Math.Abs(value) switch
        {
            >= 1e6 and < 1e9 => Short(value / 1e6, digits) + "M",
            >= 999.9999 and < 1e6 => Short(value / 1e3, digits) + "k",
            >= 0.99e-4 and < 1e3 => Digits.Minus(
                Format.Number(value, "0." + new string('#', Math.Max(0, digits - 1 - Decade(value))))
            ),
            _ => Digits.Minus(Format.Number(value, "0." + new string('#', digits - 1) + "e0")),
        };

    private static string PowerOfTen(double power) =>
        "10"
        + string.Concat(Format.Number(power, "F0").Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));

    /// <summary>Drops every other label, or more, where they would run into each other.</summary>
    private class SpacedAxis : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            double Width(double tick) =>
                IsHorizontal() ? SvgCanvas.WidthOf(FormatValue(tick), ActualFontSize) : ActualFontSize;
            double Pixels(double distance) => Math.Abs(Scale) * distance;

            // An axis that does not have its side to itself must keep its labels within its ends.
            IList<double> ticks = Ticks();
            double[] inside =
            [
                .. ticks.Where(tick =>
                    EndPosition - StartPosition == 1
                    || Pixels(Math.Min(tick - ActualMinimum, ActualMaximum - tick)) > Width(tick) / 2 - 7
                ),
            ];
            double widest = inside.Select(Width).DefaultIfEmpty().Max() + (IsHorizontal() ? 9 : 0);
            double[] labels = inside;
            for (
                int every = 2;
                labels.Zip(labels.Skip(1)).Any(pair => Pixels(pair.Second - pair.First) < widest);
                every++
            )
            {
                int first = Math.Max(0, Array.IndexOf(inside, 0)) % every;
                labels = [.. inside.Where((_, i) => i % every == (first + every < inside.Length ? first : 0))];
            }
            (majorLabelValues, majorTickValues, minorTickValues) = (labels, ticks, []);
        }

        protected virtual IList<double> Ticks() => CreateTickValues(ActualMinimum, ActualMaximum, ActualMajorStep);
    }

    /// <summary>Ticks at powers of ten, and at round values between them when there is room.</summary>
    private sealed class DecadeAxis : SpacedAxis
    {
        protected override IList<double> Ticks()
        {
            double[] multiples = ActualMajorStep switch
            {
                < 0.15 => [1, 1.5, 2, 3, 5, 7],
                < 0.3 => [1, 2, 5],
                < 0.75 => [1, 3],
                _ => [1],
            };
            int step = (int)Math.Max(1, Math.Round(ActualMajorStep));
            List<double> ticks = [];
            for (double power = step * Math.Floor(ActualMinimum / step); power <= ActualMaximum; power += step)
                ticks.AddRange(
                    multiples
                        .Select(multiple => power + Math.Log10(multiple))
                        .Where(tick => tick >= ActualMinimum && tick <= ActualMaximum)
                );
            return ticks;
        }
    }
}
