using System.Runtime.InteropServices;
using Evidence.Estimators;
using Evidence.Formats;

namespace Evidence.Running;

/// <summary>
/// Saves likelihood values and serves them again. Every method is a pure function of its key and of those values, so
/// running it from the start rebuilds its state bit for bit. A value is found by its likelihood and its batch's points,
/// so a run that takes another course is slower for it, and never wrong.
/// </summary>
internal sealed class Checkpoint : IEvaluator, IDisposable
{
    private readonly Journal journal;
    private readonly Dispatcher dispatcher;
    private readonly CheckpointGuard guard;
    private readonly Autosave autosave;
    private readonly Action<string>? notify;
    private readonly string path;
    private readonly long saved;
    private long? reused;

    public Checkpoint(string path, EstimateOptions options, SessionHost host, Dispatcher dispatcher)
    {
        (this.path, this.dispatcher, notify, journal) = (path, dispatcher, host.Notify, new(path));
        try
        {
            // A default method goes by its name, though a checkpoint may have it spelled out in full.
            string method = options.Method.ToString();
            if (Method.All.Contains(options.Method) && !journal.Settings.Contains(new("the method", method)))
                method = options.Method.Name;
            guard = new(
                journal,
                dispatcher,
                [new("the method", method), new("the seed", options.Seed.ToString(null, null)), .. host.Settings]
            );
            if (journal.Commit() is string failure)
                throw new EvidenceException($"Cannot write the checkpoint {path}: {failure}.");
        }
        catch
        {
            journal.Dispose();
            throw;
        }
        saved = journal.Batches.Values.Sum(parts => parts.Sum(part => (long)part.Values.Length));
        autosave = new(journal, path, notify, host.Signal);
    }

    public bool IsResuming => saved > 0;

    public void Begin(Model model) => guard.Admit(model);

    /// <summary>For a run that is about to give its result.</summary>
    public void CheckReused() => guard.VerifySample();

    /// <summary>
    /// Says so if values have gone unsaved. After a stop they are saved first, since the process may not live long.
    /// </summary>
    public IEnumerable<Finding> Unsaved(bool isStopped) =>
        (isStopped || autosave.Failure is not null) && autosave.Save() is string failure
            ? [Findings.CheckpointNotSaved.Saying(failure)]
            : [];

    public double[] Evaluate(Likelihood likelihood, Points values)
    {
        int number = guard.Admit(likelihood.Source?.Likelihood ?? likelihood);
        reused ??= 0;
        ulong address = default(Checksum)
            .Add(number)
            .Add(values.Count)
            .Add(likelihood.Selection is null ? 0 : 1)
            .Add(MemoryMarshal.AsBytes(likelihood.Selection.AsSpan()))
            .Add(MemoryMarshal.AsBytes(values.Values.AsSpan()))
            .Value;
        address ^= (ulong)(likelihood.Source?.Fingerprint ?? 0);
        if (!journal.Batches.TryGetValue(address, out List<SavedValues>? parts))
        {
            return dispatcher.Evaluate(likelihood, values, (batch, piece) =>
            {
                guard.Observe(number, batch, piece);
                journal.Add(address, piece.Start, batch.Results.AsMemory(piece.Start, piece.Count));
            });
        }

        (double[] results, int[] missing) = Recall(parts, values.Count);
        reused += values.Count - missing.Length;
        guard.Sample(likelihood, values, results, missing);
        if (missing.Length == 0)
            return results;
        dispatcher.Evaluate(likelihood, values.Pick(missing), (batch, piece) =>
        {
            guard.Observe(number, batch, piece);
            for (int i = piece.Start, first = i, end = i + piece.Count; i < end; i++)
            {
                results[missing[i]] = batch.Results[i];
                if (i + 1 < end && missing[i + 1] == missing[i] + 1)
                    continue;
                journal.Add(address, missing[first], batch.Results.AsMemory(first..(i + 1)));
                first = i + 1;
            }
        });
        return results;
    }

    public void Dispose()
    {
        autosave.Dispose();
        journal.Dispose();
        if (saved > 0 && reused is long used)
            notify?.Invoke(
                $"Resumed from {path}: {Format.Count(Math.Min(used, saved))} of its {Format.Count(saved)} "
                    + "likelihood values were used."
            );
    }

    private (double[] Results, int[] Missing) Recall(List<SavedValues> parts, int count)
    {
        (double[] results, bool[] isKnown) = (new double[count], new bool[count]);
        foreach ((int start, double[] values) in parts)
        {
            if (start < 0 || start > count - values.Length)
                throw journal.Refusal("is damaged: it has values outside their batch");
            values.CopyTo(results, start);
            isKnown.AsSpan(start, values.Length).Fill(true);
        }

        // What made a call throw may have passed, as when a disk was lost.
        return (results, Arrays.Where(count, i => !isKnown[i] || Batch.IsThrown(results[i])));
    }
}
