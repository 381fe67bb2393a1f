using System.Collections.Concurrent;
using System.Diagnostics;

namespace Evidence.Mpi;

/// <summary>
/// A rank other than 0. Its threads call the likelihood, and its main thread only passes messages, so that it can
/// always be shut down.
/// </summary>
/// <param name="communicator">The way to rank 0.</param>
/// <param name="describe">An error in words, as rank 0 will show it.</param>
internal sealed class WorkerRank(ICommunicator communicator, Func<Exception, string> describe)
{
    private static readonly TimeSpan LookWhenBusy = TimeSpan.FromMilliseconds(50);

    /// <summary>Works for rank 0 until it says to shut down.</summary>
    public void Serve(IEnumerable<Model> models, int threads, ulong fingerprint, CancellationToken signal)
    {
        Model[] served = [.. models];

        // These are not disposed, since a call in progress may outlive this method.
        BlockingCollection<Message.Call> calls = [];
        BlockingCollection<Message> replies = [];
        for (int i = 0; i < threads; i++)
            new Thread(Work) { IsBackground = true }.Start();
        Send(new Message.Ready(threads, fingerprint));

        Backoff backoff = new();
        bool hasSignalled = false;
        for (int busy = 0; ; )
        {
            if (signal.IsCancellationRequested && !hasSignalled)
            {
                Send(new Message.Signal());
                hasSignalled = true;
            }
            if (communicator.TryReceive() is (_, byte[] bytes))
            {
                if (Message.Read(bytes) is not Message.Call call)
                    break;
                calls.Add(call, CancellationToken.None);
                busy++;
            }
            else if (replies.TryTake(out Message? reply, busy == threads ? LookWhenBusy : TimeSpan.Zero))
            {
                Send(reply);
                busy--;
                backoff.Reset();
            }
            else if (busy < threads)
            {
                backoff.Pause();
            }
        }
        calls.CompleteAdding();
        Send(new Message.Shutdown());

        void Work()
        {
            foreach (Message.Call call in calls.GetConsumingEnumerable(CancellationToken.None))
                replies.Add(Answer(call, served), CancellationToken.None);
        }
    }

    /// <summary>Tells rank 0 why this rank cannot work, and waits to be shut down.</summary>
    public void Decline(string reason)
    {
        Send(new Message.Failure(0, reason));
        for (Backoff backoff = new(); communicator.TryReceive() is null; )
            backoff.Pause();
        Send(new Message.Shutdown());
    }

    private Message Answer(Message.Call call, Model[] models)
    {
        try
        {
            long started = Stopwatch.GetTimestamp();

            // The calls in progress are all of one model, so its folder can stay until another's call comes.
            if (models[call.Likelihood].Parts.Folder is string folder)
                Environment.CurrentDirectory = folder;
            Likelihood likelihood = models[call.Likelihood].Likelihood with { Selection = call.Selection };
            double[] results = SerialEvaluator.Instance.Evaluate(
                likelihood,
                new Points(call.Count, likelihood.Layout.Length, call.Values)
            );
            return new Message.Answer(call.Id, results, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }
        catch (Exception error)
        {
            return new Message.Failure(call.Id, describe(error), (error as EvidenceException)?.At?.Values);
        }
    }

    private void Send(Message message) => communicator.Send(0, message.ToBytes());
}
