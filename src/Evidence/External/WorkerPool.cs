namespace Evidence.Foreign;

/// <summary>
/// The workers of one function. A caller takes an idle one or starts another, so there are as many as there have been
/// threads calling at once. The description is the body of each one's opening request.
/// </summary>
internal sealed class WorkerPool(WorkerCommand command, byte[] description) : IWorkerSource
{
    private static readonly HashSet<WorkerPool> Active = [];

    private readonly Stack<Worker> idle = [];
    private int timesDisplaced;

    /// <summary>Busy workers need nothing here: they are killed when this process ends, however it does.</summary>
    static WorkerPool() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Close(TakeActive(_ => true));

    public double[] Call(Request request, PointBatch points, int width)
    {
        try
        {
            return WithWorker(worker => worker.Call(request, points, width));
        }
        catch (WorkerException failure) when (failure.WasStopped)
        {
            // A scheduler that ends a job signals all of its processes, and the run still owes its estimate so far.
            Console.Error.WriteLine($"{failure.Message}\nAnother takes its place.");
            CloseIdle();
            return WithWorker(worker => worker.Call(request, points, width));
        }
    }

    public byte[] Describe() => WithWorker(worker => worker.Describe());

    public void CloseIdle() => Close(TakeActive(pool => pool == this));

    private static Worker[] TakeActive(Predicate<WorkerPool> isWanted)
    {
        List<Worker> workers = [];
        lock (Active)
        {
            foreach (WorkerPool pool in Active.Where(pool => isWanted(pool)).ToArray())
            {
                workers.AddRange(pool.idle);
                pool.idle.Clear();
                Active.Remove(pool);
            }
        }
        return [.. workers];
    }

    private static void Close(Worker[] workers)
    {
        foreach (Worker worker in workers)
            worker.Dismiss();
        long deadline = Environment.TickCount64 + (long)Worker.Grace.TotalMilliseconds;
        foreach (Worker worker in workers)
            worker.End(TimeSpan.FromMilliseconds(Math.Max(deadline - Environment.TickCount64, 0)));
    }

    private T WithWorker<T>(Func<Worker, T> use)
    {
        Worker? worker;
        lock (Active)
            idle.TryPop(out worker);
        worker ??= Start();
        try
        {
            return use(worker);
        }
        finally
        {
            lock (Active)
            {
                if (!worker.HasEnded)
                {
                    idle.Push(worker);
                    Active.Add(this);
                }
            }
        }
    }

    /// <summary>
    /// A comparison runs its models in turn, so a new worker displaces other functions' idle ones. Each function is
    /// displaced once at most, lest two that alternate do nothing but start.
    /// </summary>
    private Worker Start()
    {
        Close(TakeActive(pool => pool != this && pool.timesDisplaced++ == 0));
        return Worker.Start(command, description);
    }
}
