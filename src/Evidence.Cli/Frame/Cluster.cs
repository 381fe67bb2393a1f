using Evidence.Mpi;
using Evidence.Running;

namespace Evidence.Cli;

/// <summary>
/// This process's part in an MPI job. Every rank starts the same command; when it comes to the likelihood, rank 0 goes
/// on and the others serve it. Nothing of MPI is loaded unless this is made.
/// </summary>
internal sealed class Cluster
{
    private readonly MpiCommunicator communicator;
    private readonly RootRank? root;

    private Cluster(MpiCommunicator communicator, Signals signals) =>
        (this.communicator, root) = (communicator, communicator.Rank == 0 ? new(communicator, signals.Request) : null);

    /// <summary>
    /// Runs a command as one rank, and leaves the job in order however the command ends. Only rank 0 prints, and gives
    /// the exit status.
    /// </summary>
    public static int Run(Signals signals, Func<Cluster, int> command)
    {
        using MpiCommunicator communicator = new();
        Cluster cluster = new(communicator, signals);
        if (cluster.root is { } root)
        {
            try
            {
                return command(cluster);
            }
            finally
            {
                root.ShutDown();
            }
        }

        Terminal.Mute();
        string reason = "The command ended with no likelihood to call.";
        try
        {
            command(cluster);
        }
        catch (ShutDownException)
        {
            return ExitStatus.Success;
        }
        catch (Exception error)
        {
            reason = Errors.Describe(error);
        }
        new WorkerRank(communicator, Errors.Describe).Decline(reason);
        return ExitStatus.Success;
    }

    /// <summary>
    /// On rank 0, the way to add the other ranks' workers. On the others it serves until the job ends, and does not
    /// return.
    /// </summary>
    public Func<ThreadWorkers, IWorkers> Join(
        IReadOnlyList<Model> models,
        int threads,
        ulong fingerprint,
        CancellationToken signal
    )
    {
        if (root is not null)
            return own => root.Gather(own, models, fingerprint);
        new WorkerRank(communicator, Errors.Describe).Serve(models, threads, fingerprint, signal);
        throw new ShutDownException();
    }

    /// <summary>Leaves the rest of a command, which prints and writes, to rank 0.</summary>
    private sealed class ShutDownException : Exception;
}
