using System.Runtime.CompilerServices;

namespace Evidence.Sampling;

/// <summary>
/// What one run's checks need to know of its likelihood calls, which spares them calls of their own. It is scratch,
/// owned by the run, and only the estimate of a stopped run depends on it.
/// </summary>
internal sealed class CallRecord
{
    /// <summary>People write −9,999 or some lower round number for "impossible".</summary>
    private const double HighestStandIn = -9999;

    /// <summary>Enough draws of the prior to see whether a parameter ever matters.</summary>
    private const int MostKept = 32;

    /// <summary>
    /// How often each possible stand-in was given. Only a far better fit, found later, shows that it is one.
    /// </summary>
    private readonly Dictionary<double, long> floors = [];

    private double best = Likelihood.StandIn;

    /// <summary>The point of highest likelihood; null while the likelihood has always been zero.</summary>
    public Points? Best { get; private set; }

    /// <summary>The first draws of the prior, with their log-likelihoods as the user's code gave them.</summary>
    public Population? FirstOfPrior { get; private set; }

    public long PriorDraws { get; private set; }

    /// <summary>The draws of the prior that were given −∞, or a stand-in for it.</summary>
    public long RuledOut => floors.Where(floor => floor.Key <= best + HighestStandIn / 2).Sum(floor => floor.Value);

    /// <summary>The draws of the prior whose log-likelihood was astronomical, and no round number.</summary>
    public long NearOverflow { get; private set; }

    /// <summary>ln of the largest mass, by Laplace's approximation, of a mode found in the step in hand.</summary>
    public double? LogModeMass { get; private set; }

    /// <summary>Whether the calls in hand are a check's, whose failure says nothing of where mass lies.</summary>
    public bool IsProbing { get; private set; }

    /// <summary>
    /// Makes a check at points that no draw comes near, where a likelihood need not be defined; null if it is not.
    /// </summary>
    public static T? WhereDefined<T>(Target target, Func<T?> probe)
        where T : class
    {
        target.Record?.IsProbing = true;
        try
        {
            return probe();
        }
        catch (EvidenceException)
        {
            return null;
        }
        finally
        {
            target.Record?.IsProbing = false;
        }
    }

    public void AddMode(double logMass) => LogModeMass = Math.Max(LogModeMass ?? logMass, logMass);

    /// <summary>A step that is finished has weighed its modes, and its state holds them.</summary>
    public void EndStep() => LogModeMass = null;

    public void Add(Points points, double[] logLikelihoods, bool areFromPrior)
    {
        if (logLikelihoods.Length == 0)
            return;
        double top = Simd.Max(logLikelihoods);
        if (top > best && top < double.PositiveInfinity)
        {
            best = top;
            Best = points.Slice(Array.IndexOf(logLikelihoods, top), 1);
        }
        if (!areFromPrior)
            return;
        FirstOfPrior ??= new Population(points, logLikelihoods).Slice(0, Math.Min(points.Count, MostKept));
        CountPrior(logLikelihoods);
    }

    /// <summary>A stand-in is a very low whole number that is given again and again.</summary>
    [MethodImpl(Simd.Hot)]
    private void CountPrior(double[] logLikelihoods)
    {
        Dictionary<double, int> low = [];
        foreach (double value in logLikelihoods)
            if (value <= HighestStandIn && value == Math.Floor(value))
                low[value] = low.GetValueOrDefault(value) + 1;
        foreach ((double value, int count) in low)
        {
            if (double.IsNegativeInfinity(value) || count > 1)
                floors[value] = floors.GetValueOrDefault(value) + count;
            else if (value <= Likelihood.StandIn)
                NearOverflow += count;
        }
        PriorDraws += logLikelihoods.Length;
    }
}
