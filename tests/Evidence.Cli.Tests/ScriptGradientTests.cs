using Evidence.Scripting;

namespace Evidence.Cli.Tests;

public class ScriptGradientTests
{
    [Fact]
    public void A_script_is_differentiated_with_its_variables_functions_classes_and_tables()
    {
        using var sandbox = new Sandbox();
        sandbox.Write("data.csv", "t,y\n1,3\n2,5\n");
        var path = sandbox.Write(
            "model.csx",
            """
            var data = Table.Read("data.csv");
            double[] t = data["t"];
            var gauge = new Gauge(2);
            double Gap(Point p, int i) => data["y"][i] - p[$"b{0}"] - p["b" + 1] * t[i];
            return Model.Named("line").Parameter("b0", Prior.Normal(0, 1)).Parameter("b1", Prior.Normal(0, 3))
                .LogLikelihood(data.RowCount, (p, i) => gauge.Score(Gap(p, i)));
            record Gauge(double Precision) { public double Score(double gap) => -0.5 * Precision * gap * gap; }
            """
        );
        var model = ModelScript.Load(path, [], new ScriptCache(sandbox.Cache)).Models[0];
        var gradient = ModelGradient.Of(model, out var obstacle);
        Assert.Null(obstacle);
        // At the origin the gaps are the data: 2 Σ y, and 3 × 2 Σ t y.
        Assert.Equal([16, 78], gradient!.At(new(1, 2), SerialScheduler.Instance).Values);
    }
}
