using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Evidence.Reports;

/// <summary>A pair of axes, and the few kinds of mark that reports draw on them.</summary>
internal sealed class Panel
{
    /// <summary>Two of these stand side by side on a page, and one is still legible on a phone.</summary>
    public const double Width = 440,
        Height = 270;

    private readonly PlotModel model;
    private readonly Axis horizontal,
        vertical;

    public Panel(Axis horizontal, Axis vertical)
        : this(NewModel(), horizontal, vertical)
    {
        (horizontal.Position, vertical.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        (horizontal.IntervalLength, vertical.IntervalLength) = (42, 32);
        horizontal.AxislineStyle = vertical.MajorGridlineStyle = LineStyle.Solid;
        vertical.TickStyle = TickStyle.None;
        if (!vertical.IsAxisVisible)
            (model.PlotMargins, horizontal.EndPosition) = (new(6, 0, 0, double.NaN), 0.99);
        model.Axes.Add(horizontal);
        model.Axes.Add(vertical);
    }

    /// <summary>One panel of a model that already has these axes.</summary>
    public Panel(PlotModel model, Axis horizontal, Axis vertical) =>
        (this.model, this.horizontal, this.vertical) = (model, horizontal, vertical);

    public static PlotModel NewModel() =>
        new()
        {
            DefaultFontSize = 12,
            TextColor = Palette.Label,
            PlotAreaBorderThickness = new(0),
            Padding = new(2, 6, 10, 2),
            Culture = System.Globalization.CultureInfo.InvariantCulture,
        };

    public Panel Shaded()
    {
        RectangleAnnotation shade = new()
        {
            XAxisKey = horizontal.Key,
            YAxisKey = vertical.Key,
            Fill = Palette.Ink(0.035),
            Layer = AnnotationLayer.BelowSeries,
        };
        model.Annotations.Add(shade);
        return this;
    }

    public Panel Line(IEnumerable<DataPoint> points, OxyColor color, string? label = null, double thickness = 2) =>
        Add(
            new LineSeries
            {
                ItemsSource = points.ToList(),
                Color = color,
                StrokeThickness = thickness,
                MinimumSegmentLength = 1,
            },
            label
        );

    public Panel Dashes(IEnumerable<DataPoint> points, OxyColor color, string? label = null) =>
        Add(
            new LineSeries
            {
                ItemsSource = points.ToList(),
                Color = color,
                StrokeThickness = 1.4,
                LineStyle = LineStyle.Dash,
            },
            label
        );

    /// <summary>A dashed line across the whole panel at this height.</summary>
    public Panel Level(double height, OxyColor color, string? label = null) =>
        Dashes([new(horizontal.Minimum, height), new(horizontal.Maximum, height)], color, label);

    public Panel Band(IEnumerable<(double At, double Low, double High)> spans, OxyColor fill)
    {
        AreaSeries band = new()
        {
            Fill = fill,
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            StrokeThickness = 0,
            MinimumSegmentLength = 1,
        };
        foreach ((double at, double low, double high) in spans)
        {
            band.Points.Add(new(at, high));
            band.Points2.Add(new(at, low));
        }
        return Add(band, null);
    }

    /// <summary>Separate straight lines.</summary>
    public Panel Segments(IEnumerable<(DataPoint From, DataPoint To)> lines, OxyColor color, double thickness = 1.5) =>
        Line(lines.SelectMany(line => (DataPoint[])[line.From, line.To, DataPoint.Undefined]), color, null, thickness);

    public Panel ErrorBars(IEnumerable<(double At, double Low, double High)> spans, OxyColor color) =>
        Segments(spans.Select(span => (new DataPoint(span.At, span.Low), new DataPoint(span.At, span.High))), color);

    public Panel Dots(IEnumerable<DataPoint> points, OxyColor color, double radius = 3, string? label = null)
    {
        ScatterSeries dots = new()
        {
            MarkerType = MarkerType.Circle,
            MarkerFill = color,
            MarkerSize = radius,
            MarkerStrokeThickness = 0,
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return Add(dots, label);
    }

    public Panel Add(XYAxisSeries series, string? label)
    {
        (series.XAxisKey, series.YAxisKey, series.Title) = (horizontal.Key, vertical.Key, label);
        model.Series.Add(series);
        return this;
    }

    public Plot ToPlot(string title, string caption, double width = Width, double height = Height)
    {
        if (model.Series.Any(series => series.Title is not null))
        {
            model.Legends.Add(
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.TopLeft,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendPadding = 0,
                    LegendMargin = 6,
                    LegendItemSpacing = 10,
                    LegendTextColor = Palette.Label,
                }
            );
        }
        return new(title, caption, SvgCanvas.Draw(model, width, height, title));
    }
}
