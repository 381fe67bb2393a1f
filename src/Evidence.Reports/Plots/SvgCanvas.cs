using OxyPlot;

namespace Evidence.Reports;

/// <summary>
/// Writes OxyPlot's drawing as SVG that can stand inline. Unlike OxyPlot's exporter it uses no ids, which would clash
/// between plots on one page; it scales with the page; and black becomes the colour of the text around it, so dark
/// themes work.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    // OxyPlot reads ^{ and _{ as superscript and subscript, so a user's brace travels as a character that no text
    // holds.
    private const char Brace = '\uFDD0';

    private readonly List<Markup> parts = [];

    /// <summary>Text that OxyPlot will draw on one line, exactly as it is.</summary>
    public static string Literal(string text) => text.ReplaceLineEndings(" ").Replace('{', Brace);

    /// <summary>The reader's font is not known, so this goes by the digits of the widest common one.</summary>
    public static double WidthOf(string text, double fontSize) =>
        0.62
        * fontSize
        * text.Sum(letter =>
            letter switch
            {
                >= '\u2E80' and < '\uD800' => 1.7,
                '+' => 1.4,
                _ => 1,
            }
        );

    public static Markup Draw(PlotModel model, double width, double height, string description)
    {
        SvgCanvas canvas = new() { RendersToScreen = false };
        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(canvas, new OxyRect(0, 0, width, height));
        if (model.GetLastPlotException() is { } error)
            throw new InvalidOperationException($"The plot \"{description}\" could not be drawn.", error);
        return Markup.Of(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
             role="img" aria-label="{description}"
             font-family="system-ui,sans-serif" fill="none" stroke-linejoin="round">{canvas.parts}</svg>
            """
        );
    }

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    ) => Stroke(Path(points), stroke, thickness, dashArray is null ? default : Markup.Of($" stroke-dasharray=\"4 3\""));

    public override void DrawLineSegments(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    ) => Stroke(Markup.Join(points.Chunk(2).Select(Path)), stroke, thickness, default);

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin
    )
    {
        if (fill.IsVisible() && points.Count > 2)
            parts.Add(Markup.Of($"<path d=\"{Path(points)}z\" {Paint("fill", fill)}/>"));
    }

    /// <summary>Dots of one size, as a path of round line ends: a dozen bytes each.</summary>
    public override void DrawEllipses(
        IList<OxyRect> rectangles,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode
    )
    {
        if (rectangles.Count == 0)
            return;
        Markup dots = Markup.Join(rectangles.Select(dot => Markup.Of($"M{dot.Center.X} {dot.Center.Y}h0")));
        Stroke(dots, fill, rectangles[0].Width, Markup.Of($" stroke-linecap=\"round\""));
    }

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize
    )
    {
        if (string.IsNullOrEmpty(text))
            return;
        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Center => "middle",
            _ => "end",
        };
        double drop =
            fontSize
            * verticalAlignment switch
            {
                VerticalAlignment.Top => 0.9,
                VerticalAlignment.Middle => 0.35,
                _ => -0.25,
            };
        Markup turn = rotation == 0 ? default : Markup.Of($" transform=\"rotate({rotation} {p.X} {p.Y})\"");
        Markup style = Markup.Of($"font-size=\"{fontSize}\" text-anchor=\"{anchor}\" {Paint("fill", fill)}{turn}");
        parts.Add(Markup.Of($"<text x=\"{p.X}\" y=\"{p.Y + drop}\" {style}>{text.Replace(Brace, '{')}</text>"));
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(WidthOf(text, fontSize), 1.2 * fontSize);

    /// <summary>An inner svg element clips what it holds.</summary>
    protected override void SetClip(OxyRect clippingRectangle)
    {
        OxyRect box = clippingRectangle;
        Markup place = Markup.Of($"x=\"{box.Left}\" y=\"{box.Top}\" width=\"{box.Width}\" height=\"{box.Height}\"");
        parts.Add(Markup.Of($"<svg {place} viewBox=\"{box.Left} {box.Top} {box.Width} {box.Height}\">"));
    }

    protected override void ResetClip()
    {
        if (parts[^1].ToString().StartsWith("<svg", StringComparison.Ordinal))
            parts.RemoveAt(parts.Count - 1);
        else
            parts.Add(Markup.Of($"</svg>"));
    }

    private static Markup Path(IList<ScreenPoint> points) =>
        Markup.Join(points.Select((point, i) => Markup.Of($"{(i == 0 ? "M" : " ")}{point.X} {point.Y}")));

    private static Markup Paint(string property, OxyColor color)
    {
        string name = color is { R: 0, G: 0, B: 0 } ? "currentColor" : $"#{color.R:x2}{color.G:x2}{color.B:x2}";
        return color.A == byte.MaxValue
            ? Markup.Of($"{property}=\"{name}\"")
            : Markup.Of($"{property}=\"{name}\" {property}-opacity=\"{color.A / 255.0:.##}\"");
    }

    private void Stroke(Markup path, OxyColor color, double thickness, Markup style)
    {
        if (color.IsVisible() && thickness > 0 && !path.IsEmpty)
            parts.Add(Markup.Of($"<path d=\"{path}\" {Paint("stroke", color)} stroke-width=\"{thickness}\"{style}/>"));
    }
}
