namespace Evidence.Benchmarks;

/// <summary>A benchmark command. Every class that implements this is offered by name.</summary>
internal interface IBenchmark
{
    string Name { get; }

    /// <summary>Its arguments, and what it measures, in one line.</summary>
    string Usage { get; }

    /// <summary>Prints its figures and returns an exit status.</summary>
    int Run(string[] arguments);
}
