using System.Collections.Concurrent;
using Evidence.Mpi;
using Evidence.Running;

namespace Evidence.Cli.Tests;

/// <summary>What the ranks say to each other, with queues in place of an MPI library. CI runs the real ones.</summary>
public class RankTests
{
    private static readonly Model Start = Model.Named("means").Parameter("x", Prior.Normal(0, 2));

    [Theory]
    [InlineData("4(x2),3", 1, 4)]
    [InlineData("4(x2),3", 2, 3)]
    [InlineData("8,6(x10)", 0, 8)]
    [InlineData(null, 0, 1)]
    public void Slurm_s_list_gives_the_tasks_on_each_node(string? list, int node, int tasks) =>
        Assert.Equal(tasks, Launcher.TasksOnNode(list, node));

    [Fact]
    public void Every_rank_works_and_the_bits_are_those_of_one_process()
    {
        var calls = new long[3];
        Model On(int rank) =>
            Start
                .LogLikelihood(4, (p, i) =>
                {
                    // On a busy machine the other ranks could do all the work before one has been scheduled.
                    if (Interlocked.Increment(ref calls[rank]) > 1 && calls.Contains(0))
                        Thread.Sleep(1);
                    return LogDensity.Normal(i, p["x"], 1);
                })
                .Observing([1, 3]);
        var spread = Estimate(3, On);
        Assert.DoesNotContain(0, calls);
        Assert.Equal(2 * spread.Evaluations, calls.Sum());
        Assert.Equal(On(0).Estimate().ToJson(), spread.ToJson());
    }

    [Fact]
    public void A_failure_on_one_rank_ends_the_run_with_its_message() =>
        Assert.Matches(
            "(?s)rank 2: .*no licence.*x = ",
            Assert
                .Throws<EvidenceException>(() =>
                    Estimate(3, rank => Start.LogLikelihood(_ => rank == 2 ? throw new IOException("no licence") : 0))
                )
                .Message
        );

    [Fact]
    public void A_failure_where_there_is_no_mass_is_excused_on_any_rank()
    {
        var model = Start.LogLikelihood(p => Math.Abs(p[0]) > 6.6 ? throw new ArithmeticException() : -p[0] * p[0]);
        var spread = Estimate(3, _ => model);
        Assert.Equal("rare-failure", Assert.Single(spread.Findings).Code);
        Assert.Equal(model.Estimate().ToJson(), spread.ToJson());
    }

    [Fact]
    public void A_rank_that_cannot_start_or_has_other_data_is_named()
    {
        var model = Start.LogLikelihood(_ => 0);
        Assert.Contains(
            "rank 1: no data",
            Assert.Throws<EvidenceException>(() => Estimate(3, rank => rank == 1 ? null : model)).Message
        );
        Assert.Contains(
            "rank 2: The script, its data",
            Assert.Throws<EvidenceException>(() => Estimate(3, _ => model, oddRank: 2)).Message
        );
    }

    private static EvidenceResult Estimate(int ranks, Func<int, Model?> modelOn, int oddRank = -1)
    {
        ConcurrentQueue<(int, byte[])>[] boxes =
        [
            .. Enumerable.Range(0, ranks).Select(_ => new ConcurrentQueue<(int, byte[])>()),
        ];
        var others = Enumerable
            .Range(1, ranks - 1)
            .Select(rank => new Thread(() =>
            {
                var worker = new WorkerRank(new QueueCommunicator(rank, boxes), error => error.Message);
                if (modelOn(rank) is { } model)
                    worker.Serve([model], threads: 2, fingerprint: rank == oddRank ? 1UL : 0, default);
                else
                    worker.Decline("no data");
            }))
            .ToList();
        others.ForEach(thread => thread.Start());
        var (root, own) = (new RootRank(new QueueCommunicator(0, boxes), () => { }), modelOn(0)!);
        try
        {
            using var session = new Session(
                new() { Threads = 1 },
                new SessionHost { Spread = threads => root.Gather(threads, [own], 0) },
                null,
                default
            );
            return session.Estimate(own, new RandomKey(1));
        }
        finally
        {
            root.ShutDown();
            others.ForEach(thread => thread.Join());
        }
    }

    private sealed class QueueCommunicator(int self, ConcurrentQueue<(int, byte[])>[] boxes) : ICommunicator
    {
        public int Ranks => boxes.Length;

        public void Send(int rank, byte[] message) => boxes[rank].Enqueue((self, message));

        public (int Rank, byte[] Message)? TryReceive() => boxes[self].TryDequeue(out var letter) ? letter : null;
    }
}
