namespace Evidence.Estimators;

/// <summary>Independent measurements of each region, whose evidences add up to Z.</summary>
internal sealed record RegionSum(TwoWayAnnealing[] Runs) : IGrowing<RegionSum>
{
    public long LeastCalls => Runs.Sum(run => run.LeastCalls);

    public long FirstCalls => Runs.Sum(run => run.FirstCalls);

    public long Stored => Runs.Sum(run => run.Stored);

    public long? Spent => Runs.Sum(run => run.Spent);

    /// <summary>Each error counts in quadrature, by its share of the sum. The draws get their images back.</summary>
    public static Outcome Of(Outcome[] parts, SignFold? fold)
    {
        double[] logMasses = [.. parts.Select(part => part.Estimate!.Value.LogValue)];
        double?[] errors =
        [
            .. LogSpace.Normalize(logMasses).Zip(parts, (share, part) => share * part.Estimate!.Value.StandardError),
        ];
        Population draws = Population.Concat([.. parts.Select(part => part.Draws!)]);
        return new(
            new(LogSpace.Sum(logMasses), errors.Aggregate((sum, error) => Errors.Combine(sum, error))),
            [.. parts.SelectMany(part => part.Findings).DistinctBy(finding => finding.Code)]
        )
        {
            Draws = fold is null ? draws : new(fold.Shuffled(new(0), draws.Points), [.. draws.LogLikelihoods]),
            Weights = new([.. parts.SelectMany(LogWeights)]),
            // The joint density of a hierarchy can fit the data perfectly in a place of no mass, so only draws count.
            BestLogLikelihood = Simd.Max(draws.LogLikelihoods),
        };

        static IEnumerable<double> LogWeights(Outcome part) =>
            part.Draws!.Normalised(part.Weights).Select(share => Math.Log(share) + part.Estimate!.Value.LogValue);
    }

    public Outcome Conclude(double tolerance, SignFold? fold) => Of(Parts(tolerance), fold);

    /// <summary>The regions whose checks failed.</summary>
    public int[] Failed(double tolerance) =>
        [.. Parts(tolerance).Index().Where(part => part.Item.Findings.Count > 0).Select(part => part.Index)];

    /// <summary>Unless the chains may yet mix, a failed check would stay failed however long they ran.</summary>
    public bool IsEnough(Outcome outcome, double tolerance) =>
        Failed(tolerance) is [_, ..] failed
            ? !Array.Exists(failed, place => Runs[place].MayYetMix)
            : outcome.Estimate?.StandardError <= tolerance;

    /// <summary>
    /// After the first round, calls go by each region's part of the variance, and as many to one that has yet to mix.
    /// </summary>
    public RegionSum Grow(RandomKey key, long calls)
    {
        double[] weights = [.. Runs.Select(run => (double)run.FirstCalls)];
        if (Spent > 0 && Runs.Length > 1)
        {
            double[] parts = LogSpace.Normalize([
                .. Runs.Select(run =>
                    2 * (run.Bridge.Estimate.LogValue + Math.Log(run.Bridge.Estimate.StandardError ?? 1))
                ),
            ]);
            weights = [.. parts.Select((part, place) => Runs[place].MayYetMix ? 1 : part)];
        }
        double total = Simd.Sum(weights);
        return new([
            .. Runs.Select(
                (run, place) => run.Grow(key, Math.Max(run.LeastCalls, (long)(calls * (weights[place] / total) + 0.5)))
            ),
        ]);
    }

    /// <summary>A region with under half the tolerance of Z may fail its checks, and is then all error.</summary>
    private Outcome[] Parts(double tolerance)
    {
        Outcome[] parts = Array.ConvertAll(Runs, run => HamiltonianChecks.Conclude(run, tolerance));
        double[] shares = LogSpace.Normalize([.. parts.Select(part => part.Estimate!.Value.LogValue)]);
        return
        [
            .. parts.Select(
                (part, place) =>
                    part.Findings.Count > 0 && shares[place] < 2 * SearchPlan.Material(tolerance)
                        ? part with
                        {
                            Estimate = new(part.Estimate!.Value.LogValue, 1),
                            Findings = [],
                        }
                        : part
            ),
        ];
    }
}
