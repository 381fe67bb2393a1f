namespace Evidence.Cli.Tests;

public sealed class NewCommandTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_new_script_runs_whatever_its_name()
    {
        Assert.Equal(0, sandbox.Run("new", "my first").Status);
        var result = sandbox.Run("run", "my first.csx", "--json").Json;
        Assert.Equal("my-first", result.GetProperty("model").GetString());
        Assert.Equal("reliable", result.GetProperty("verdict").GetString());
    }

    [Fact]
    public void Never_replaces_a_file()
    {
        var path = sandbox.Write("first.csx", "a week's work");
        sandbox.Run("new", "first.csx").Refused("first.csx", "already exists");
        Assert.Equal("a week's work", File.ReadAllText(path));
    }
}
