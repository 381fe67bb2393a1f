namespace Evidence.Differentiation;

#pragma warning disable CA1064 // Neither exception leaves the library.

/// <summary>Code cannot be turned into a graph. The message is a clause that says why.</summary>
internal sealed class UntraceableException(string reason) : Exception(reason);

/// <summary>The traced code would throw on the path being followed.</summary>
internal sealed class TracedThrow : Exception;
