using Evidence.Formats;

namespace Evidence.Tests.Files;

public class SamplerFormatTests : Scratch
{
    /// <summary>Two successes in ten under a uniform prior: B(3, 9).</summary>
    private static readonly double Bernoulli = Log(1.0 / 495);

    private static readonly Model Coin = Model
        .Named("coin")
        .Parameter("theta", Prior.Uniform(0, 1))
        .LogLikelihood(p => 2 * Log(p[0]) + 8 * Log(1 - p[0]));

    [Fact]
    public void Stan_files_lose_their_warm_up_and_their_Jacobian()
    {
        Stan("coin-1.csv", 1);
        Stan("coin-2.csv", 2);
        Write("coin.data.json", "{}");
        var plain = From(Folder);
        Assert.Equal(("coin", 1200, "theta"), (plain.Model, plain.Posterior!.Count, plain.Posterior.Names.Single()));
        Has(plain, "constants-unknown", Verdict.Suspect);
        Check.WithinErrors(Bernoulli, plain.Estimate!.Value);
        Has(From(Folder, null, new() { ConstantsKept = true }), "bounds-guessed", Verdict.Suspect);
        Assumes(
            "unseen-declarations",
            Bernoulli,
            From(
                Folder,
                null,
                new()
                {
                    ConstantsKept = true,
                    Bounds = new Dictionary<string, (double, double)> { ["theta"] = (0, 1) },
                }
            )
        );
        Check.Reliable(Bernoulli, From(PathOf("coin-*.csv"), Coin));

        var pointwise = RunReader.ReadLogLikelihoods([Folder], "log_lik", default);
        Assert.Equal([(0, 600), (600, 600)], pointwise.Draws.ChainRanges());
        Assert.Equal(plain.Posterior["theta"].Select(theta => Log(theta)), pointwise.Values.Column(0));
    }

    [Fact]
    public void Stan_files_that_were_joined_copied_or_cut_off_are_seen_for_what_they_are()
    {
        string first = File.ReadAllText(Stan("one.csv", 1)),
            second = File.ReadAllText(Stan("two.csv", 2));
        Assert.Contains(
            "1,200 draws of \"theta\" in 2 chains",
            From(Write("joined.csv", first + second), Coin).Findings[0].Message
        );
        Has(
            Estimation.FromDraws([PathOf("one.csv"), Write("copy.csv", first)], Coin),
            "repeated-chain",
            Verdict.Reliable
        );
        var killed = From(Write("killed.csv", first[..(first.Length * 3 / 4)]), Coin);
        Has(killed, "line-cut-short", Verdict.Reliable);
        Has(killed, "stopped-early", Verdict.Reliable);
        Check.Refused(
            () => From(Write("early.csv", first[..first.IndexOf("# Adaptation", StringComparison.Ordinal)]), Coin),
            "no draws after the warm-up"
        );
    }

    [Fact]
    public void Draws_of_an_approximation_are_never_reliable()
    {
        var path = Write(
            "laplace.csv",
            File.ReadAllText(Stan("one.csv", 1)).Replace("method = sample", "method = laplace")
        );
        Has(From(path, Coin), "not-posterior-draws", Verdict.Suspect);
        Has(From(path), "not-posterior-draws", Verdict.Failed);
    }

    [Fact]
    public void Cobaya_chains_are_weighted_and_their_derived_columns_are_known_from_the_settings()
    {
        var rows = Repeated(3)
            .Select(row =>
                (double[])
                    [
                        row[3],
                        -row[2],
                        row[0],
                        row[1],
                        Sin(row[0]),
                        -Bivariate.LogPrior(row[0], row[1]),
                        -Bivariate.LogPrior(row[0], row[1]),
                        -2 * Bivariate.LogLikelihood(row[0], row[1]),
                    ]
            );
        var path = Write(
            "run.1.txt",
            "#  weight  minuslogpost  a  b  sine  minuslogprior  minuslogprior__0  chi2",
            rows,
            "   "
        );
        Assert.Equal(Verdict.Suspect, From(path).Verdict);
        Write(
            "run.updated.yaml",
            "params:\n  a:\n    prior:\n      dist: norm\n  b:\n    prior:\n      dist: norm\n  sine:\n    derived: "
                + "true\n"
        );
        Check.Reliable(Bivariate.LogEvidence, From(PathOf("run")));
        Has(
            From(Write("run.1.txt", File.ReadAllText(path).Replace("__0", "__own"))),
            "constants-unknown",
            Verdict.Suspect
        );
    }

    [Fact]
    public void GetDist_chains_take_their_names_from_alongside()
    {
        var path = Write(
            "run_1.txt",
            null,
            Repeated(4).Select(row => (double[])[row[3], -row[2], row[0], row[1], Sin(row[0])]),
            " "
        );
        Check.Refused(() => From(path), "no names", ".paramnames");
        Write("run.paramnames", "a  \\alpha\nb  \\beta\nsine*  s\n");
        Check.Reliable(Bivariate.LogEvidence, From(path, Bivariate.Model));
        Check.Reliable(Bivariate.LogEvidence, From(path, null, new() { ConstantsKept = true }));
    }

    [Fact]
    public void Coda_variables_are_lined_up_by_iteration_and_found_from_any_file()
    {
        Write("CODAindex.txt", "a 1 500\nb 501 900\n");
        for (var chain = 1; chain <= 2; chain++)
        {
            var rows = Bivariate.Rows(chain, 500);
            Write(
                $"CODAchain{chain}.txt",
                null,
                [
                    .. rows.Select((row, i) => (double[])[1001 + i, row[0]]),
                    .. rows.Select((row, i) => (double[])[1001 + i, row[1]]).Skip(100),
                ],
                "  "
            );
        }
        var result = From(PathOf("CODAindex.txt"), Bivariate.Model);
        Check.Reliable(Bivariate.LogEvidence, result);
        Assert.Equal(800, result.Posterior!.Count);
        Check.Close(Bivariate.Rows(1, 500)[100][0], From(PathOf("CODAchain1.txt"), Bivariate.Model).Posterior!["a"][0]);
        Check.Refused(() => From(Folder), "a model");
    }

    /// <summary>Metropolis with each point written once, beside its count of repeats.</summary>
    private static List<double[]> Repeated(int seed)
    {
        List<double[]> rows =
        [
            [.. Bivariate.Row(9, -9), 1],
        ];
        var (steps, uniforms) = (
            new RandomKey(seed).Split(0).Normals(20_000),
            new RandomKey(seed).Split(1).Uniforms(10_000)
        );
        for (var i = 0; i < uniforms.Length; i++)
        {
            var tried = Bivariate.Row(rows[^1][0] + 0.8 * steps[2 * i], rows[^1][1] + 0.8 * steps[2 * i + 1]);
            if (Log(uniforms[i]) < tried[2] - rows[^1][2])
                rows.Add([.. tried, 1]);
            else
                rows[^1][3]++;
        }
        return rows;
    }

    /// <summary>The third smallest of eleven uniforms is Beta(3, 9).</summary>
    private string Stan(string name, int seed)
    {
        var rows = new RandomKey(seed).Uniforms(11 * 600).Chunk(11).Select(uniforms => uniforms.Order().ElementAt(2));
        return Write(
            name,
            "# stan_version_major = 2\n# model = coin_model\n# method = sample (Default)\n#     num_samples = 600\n#  "
                + "   num_warmup = 50\n#     "
                + "save_warmup = true\n"
                + "lp__,accept_stat__,divergent__,theta,odds,log_lik.1,log_lik.2\n"
                + Lines(Enumerable.Range(0, 50).Select(i => 0.99 - 0.001 * i))
                + "# Adaptation terminated\n# Step size = 0.9\n# Diagonal elements of inverse mass matrix:\n# 0.5\n"
                + Lines(rows)
                + "# \n#  Elapsed Time: 0.1 seconds\n"
        );

        static string Lines(IEnumerable<double> values) =>
            string.Concat(
                values.Select(t =>
                    Line([3 * Log(t) + 9 * Log(1 - t), 0.9, 0, t, t / (1 - t), Log(t), Log(1 - t)]) + "\n"
                )
            );
    }
}
