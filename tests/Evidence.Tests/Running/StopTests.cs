using Evidence.Estimators;
using Evidence.Running;

namespace Evidence.Tests.Running;

/// <summary>Stops are made by the work itself, or by a limit that it cannot beat, so no test is a race.</summary>
public sealed class StopTests : Files.Scratch
{
    [Fact]
    public async Task Work_that_never_looks_for_a_stop_is_left_behind_and_calls_nothing_more()
    {
        using var signal = new CancellationTokenSource();
        using var release = new ManualResetEventSlim();
        var ended = new TaskCompletionSource<Exception?>();
        long calls = 0;
        using (var session = new Session(new(), new SessionHost { Signal = signal.Token }, null, default))
        {
            var target = session.TargetOf(Runs.Watched(call => calls = call));
            var stop = Assert.Throws<RunStoppedException>(() =>
                session.Whole(_ =>
                {
                    signal.Cancel();
                    release.Wait(CancellationToken.None);
                    return ended.TrySetResult(Record.Exception(() => Sample.FromPrior(new(1), target, 10)));
                })
            );
            Assert.Equal("interrupted", stop.Finding.Code);
        }
        release.Set();
        Assert.IsType<RunStoppedException>(await ended.Task);
        Assert.Equal(0, calls);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void A_call_that_never_returns_is_left_behind(int threads, bool isInPrior)
    {
        using var signal = new CancellationTokenSource();
        using var release = new ManualResetEventSlim();
        var model = Model
            .Named("stall")
            .Parameter("x", Prior.Normal(0, 1))
            .Parameter("y", p => Prior.Normal(isInPrior ? Solved(p[0]) : 0, 1))
            .LogLikelihood(p => -Pow(isInPrior ? p[1] : Solved(p[0]), 2));
        using var session = new Session(
            new() { Threads = threads },
            new SessionHost { Signal = signal.Token },
            null,
            default
        );
        Assert.Equal("interrupted", session.Estimate(model, new(1)).Findings[0].Code);
        release.Set();

        double Solved(double x)
        {
            if (x > 2)
            {
                signal.Cancel();
                release.Wait(CancellationToken.None);
            }
            return x;
        }
    }

    [Fact]
    public void A_large_model_that_may_be_stopped_is_still_called_on_the_callers_thread_with_the_same_bits()
    {
        HashSet<int> threads = [];
        var model = Model
            .Named("large")
            .Parameter("x", 120, Prior.Normal(0, 1))
            .LogLikelihood(p =>
            {
                threads.Add(Environment.CurrentManagedThreadId);
                return -0.1 * p[0] * p[0];
            });
        EstimateOptions options = new()
        {
            Threads = 1,
            Method = new Naive(),
            MaxEvaluations = 3000,
        };
        Assert.Equal(
            model.Estimate(options).ToJson(),
            model.Estimate(options with { MaxTime = TimeSpan.MaxValue }).ToJson()
        );
        Assert.Equal([Environment.CurrentManagedThreadId], threads);
    }

    [Fact]
    public void A_stopped_run_gives_an_error_only_if_it_holds()
    {
        var whole = Known.Bod.Estimate(new() { Threads = 1 }).Evaluations;
        for (var tenths = 1; tenths < 10; tenths++)
        {
            var calls = whole * tenths / 10;
            EvidenceResult[] results =
            [
                Known.Bod.Estimate(new() { Threads = 1, MaxEvaluations = calls }),
                Signalled(calls),
            ];
            foreach (var result in results)
            {
                if (result.StandardError is double error)
                    Check.WithinErrors(Known.BodLogEvidence, result.LogEvidence!.Value, error);
                else
                    Assert.Contains(result.Verdict, (Verdict[])[Verdict.Suspect, Verdict.Failed]);
                if (result.Codes().Any(code => code is "not-measured" or "not-checked"))
                    Assert.Null(result.StandardError);
            }
        }
    }

    [Fact]
    public void Progress_gives_a_time_only_beside_a_checked_error()
    {
        List<RunProgress> reports = [];
        Known.Bod.Estimate(new() { Threads = 1, Tolerance = 5e-4 }, new Listener(reports.Add));
        Assert.Contains(reports, report => report.TimeLeft is not null);
        Assert.All(reports.Where(report => report.TimeLeft is not null), report =>
        {
            Assert.Equal("measuring", report.Stage);
            Check.WithinErrors(Known.BodLogEvidence, report.LogEvidence!.Value, report.StandardError!.Value);
        });
    }

    [Fact]
    public void A_stopped_search_keeps_a_mode_that_tempering_missed_and_climbs_found()
    {
        // The narrow peak holds e¹⁵ times the mass of the broad one. Its foot leads climbs there, but not particles.
        var truth = 15 - 4 * Log(20);
        long calls = 0,
            foundAt = 0;
        Action? onCall = null;
        var model = Model
            .Named("peak")
            .Parameter("x", 4, Prior.Uniform(-10, 10))
            .LogLikelihood(p =>
            {
                var x = p.Vector("x");
                var value = LogDensity.LogSumExp(LogDensity.Normal(x, -1, 1), 15 + LogDensity.Normal(x, 4, 0.25));
                calls++;
                if (foundAt == 0 && value > 16.5)
                    foundAt = calls;
                onCall?.Invoke();
                return value;
            });
        var whole = model.Estimate(new() { Threads = 1 });
        Check.Reliable(truth, whole);
        var explored = whole.Trace.Where(point => point.Evaluations < foundAt).ToArray();
        Assert.NotEmpty(explored);
        Assert.All(explored, point => Assert.True(point.Estimate.LogValue < truth - 10));

        // With a checkpoint, a limit stops the same run and does not plan another.
        EvidenceResult Paused(long limit)
        {
            var path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
            var result = model.Estimate(
                new()
                {
                    Threads = 1,
                    MaxEvaluations = limit,
                    Checkpoint = path,
                }
            );
            File.Delete(path);
            return result;
        }

        foreach (var at in (long[])[foundAt + 3000, foundAt + 8000, (foundAt + whole.Evaluations) / 2])
        {
            using var signal = new CancellationTokenSource();
            using var session = new Session(
                new() { Threads = 1 },
                new SessionHost { Signal = signal.Token },
                null,
                default
            );
            calls = 0;
            onCall = () =>
            {
                if (calls == at)
                    signal.Cancel();
            };
            Assert.InRange(session.Estimate(model, new(1)).LogEvidence!.Value, truth - 3, truth + 3);
            onCall = null;
            Assert.InRange(Paused(at).LogEvidence!.Value, truth - 3, truth + 3);
        }
    }

    [Fact]
    public void Time_is_kept_back_for_measuring_and_the_run_still_resumes_to_the_same_bits()
    {
        // Three quarters of a long limit have gone, so the search gives way as soon as it can.
        EstimateOptions options = new() { Threads = 1, Checkpoint = PathOf("run.checkpoint") };
        var unbroken = Runs.With(Runs.Bell).Estimate(new() { Threads = 1 });
        EvidenceResult hurried;
        using (
            var session = new Session(
                options with
                {
                    MaxTime = TimeSpan.FromHours(4),
                },
                new SessionHost { TimeSpent = TimeSpan.FromHours(3) },
                null,
                default
            )
        )
            hurried = session.Estimate(Runs.With(Runs.Bell), new(1));
        Assert.Equal(["out-of-time", "search-cut-short", "error-unknown"], hurried.Codes());
        Check.WithinErrors(Runs.Truth, hurried.LogEvidence!.Value, options.Tolerance);
        Assert.Equal(unbroken.ToJson(), Runs.With(Runs.Bell).Estimate(options).ToJson());
    }

    [Fact]
    public void Draws_heed_the_time_limit_and_cancellation()
    {
        var path = Write("draws.csv", "x\n" + string.Join('\n', Enumerable.Range(0, 300).Select(i => Sin(i))));
        var late = Estimation.FromDraws(
            [path],
            Runs.Watched(_ => Thread.Sleep(50)),
            options: new() { MaxTime = TimeSpan.FromSeconds(0.1) }
        );
        Assert.Equal((Verdict.Failed, "out-of-time"), (late.Verdict, Assert.Single(late.Codes())));

        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            Estimation.FromDraws([path], Runs.Watched(_ => source.Cancel()), cancellation: source.Token)
        );
    }

    [Fact]
    public async Task The_time_limit_and_the_grace_after_it_need_no_thread_of_the_pool()
    {
        using var interruption = new Interruption(new() { MaxTime = TimeSpan.FromMilliseconds(1) }, default, default);
        List<Task<bool>> arePooled = [];
        foreach (var heed in Enum.GetValues<Heed>())
        {
            TaskCompletionSource<bool> isPooled = new(TaskCreationOptions.RunContinuationsAsynchronously);
            arePooled.Add(isPooled.Task);
            interruption.Heed = heed;
            interruption.Token.Register(() => isPooled.SetResult(Thread.CurrentThread.IsThreadPoolThread));
        }
        interruption.StartClock();
        Assert.DoesNotContain(true, await Task.WhenAll(arePooled));
    }

    [Fact]
    public void A_signal_ends_the_scoring_that_follows_a_fit()
    {
        using var signal = new CancellationTokenSource();
        var (calls, fitted) = (0L, long.MaxValue);
        Model Make() =>
            Model
                .Named("scored")
                .Parameter("x", Prior.Normal(0, 1))
                .LogLikelihood(p =>
                {
                    if (++calls > fitted)
                    {
                        signal.Cancel();
                        Thread.Sleep(1100);
                    }
                    return -p[0] * p[0];
                });
        EstimateOptions options = new() { Threads = 1 };
        using (var first = new Session(options, null, default))
            first.Estimate(Make(), new RandomKey(1).Split(0));
        (calls, fitted) = (0, calls);
        using var session = new Session(options, new SessionHost { Signal = signal.Token }, null, default);
        var result = session.Predictive([Make()], new() { TotalOnly = true })[0];
        Assert.Equal((Verdict.Failed, "interrupted"), (result.Verdict, Assert.Single(result.Findings).Code));
    }

    [Fact]
    public void Too_many_parameters_or_columns_are_refused_before_memory_is_spent()
    {
        var model = Model.Named("big").Parameter("a", 3000, Prior.Normal(0, 1));
        Check.Refused(() => model.Parameter("b", 97_001, Prior.Normal(0, 1)), "\"b\"", "100,001", "limit is 100,000");
        Check.Refused(() => model.Parameter("b", int.MaxValue, p => Prior.Normal(p[0], 1)), "limit is 100,000");
        Check.Refused(() => model.Parameter("b", int.MaxValue, (_, i) => Prior.Normal(i, 1)), "limit is 100,000");

        // Beyond 5,000, most must be integrated out.
        var larger = model.Parameter("b", 2001, Prior.Normal(0, 1));
        Check.Refused(() => larger.BatchLogLikelihood(batch => batch["a"]).Estimate(), "5,001", "limit is 5,000");
        var whole = new EstimateOptions { Method = new Estimators.Naive() };
        Check.Refused(() => larger.LogLikelihood(p => -p[0] * p[0]).Estimate(whole), "5,001", "limit is 5,000");

        Check.Refused(() => Wide(5001), "5,001 columns", "limit is 5,000");
        Check.Refused(() => Wide(250_001), "limit of 250,000");

        EvidenceResult Wide(int columns)
        {
            var row = string.Join(',', Enumerable.Repeat("0.5", columns + 1));
            var header = "logp," + string.Join(',', Enumerable.Range(1, columns).Select(i => $"x{i}"));
            return Estimation.FromDraws(
                [Write("wide.csv", $"{header}\n{row}\n{row}\n")],
                draws: new() { Density = ["logp"] }
            );
        }
    }

    private static EvidenceResult Signalled(long calls)
    {
        using var signal = new CancellationTokenSource();
        var model = Model
            .Named("bod")
            .Parameter("asymptote", Prior.Uniform(0, 60))
            .Parameter("rate", Prior.Uniform(0, 6))
            .LogLikelihood(p =>
            {
                if (--calls == 0)
                    signal.Cancel();
                return Known.BodLogLikelihood(p[0], p[1]);
            });
        using var session = new Session(
            new() { Threads = 1 },
            new SessionHost { Signal = signal.Token },
            null,
            default
        );
        return session.Estimate(model, new(1));
    }

    private sealed class Listener(Action<RunProgress> listen) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => listen(value);
    }
}
