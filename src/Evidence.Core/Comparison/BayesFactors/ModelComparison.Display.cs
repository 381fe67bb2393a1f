namespace Evidence;

[TypeFormatterSource]
public sealed partial record ModelComparison;
