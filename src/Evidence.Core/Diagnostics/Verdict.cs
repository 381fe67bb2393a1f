namespace Evidence;

/// <summary>How far a result can be trusted, from best to worst.</summary>
public enum Verdict
{
    /// <summary>Every check passed. The truth should be within two standard errors 95 % of the time.</summary>
    Reliable,

    /// <summary>The method has an error of unknown size, so there is no standard error.</summary>
    Approximate,

    /// <summary>A number is given, but a check failed. A finding says which, and what to try.</summary>
    Suspect,

    /// <summary>There is no number.</summary>
    Failed,
}
