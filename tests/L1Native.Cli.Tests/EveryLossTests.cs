using L1Native.IO;

namespace L1Native.Cli.Tests;

/// <summary>
/// These run on whatever <see cref="Loss.BuiltIn"/> lists, so that a new loss meets them with no edit.
/// </summary>
public sealed class EveryLossTests : CommandTest
{
    public static TheoryData<string> WithParameters =>
        [.. Loss.BuiltIn.Where(loss => loss.ParameterName is not null).Select(loss => loss.Name)];

    public static TheoryData<string> WithBoundedTargets =>
        [.. Loss.BuiltIn.Where(loss => !loss.IsValidTarget(-1) && loss.Ties is null).Select(loss => loss.Name)];

    [Theory]
    [MemberData(nameof(WithParameters))]
    public void AParameterHasAnOptionAndIsReportedAndSaved(string name)
    {
        string parameter = Loss.FromName(name).ParameterName!;

        JsonElement fit = Json($"fit {Diabetes} --loss {name} --{parameter} 1.25 --lambda-ratio 0.5 --out ~model.json");

        Assert.Equal(1.25, fit.Number($"loss.{parameter}"));
        Assert.Equal($"{name}(1.25)", SavedModel.Load(PathOf("model.json")).Model.Loss.ToString());
        Refuse($"fit {Diabetes} --{parameter} 1.25", $"--{parameter} needs --loss");
    }

    [Theory]
    [MemberData(nameof(WithBoundedTargets))]
    public void AnInvalidTargetIsRefusedWithItsLine(string name)
    {
        Write("bad.csv", "x,y\n1,2\n2,1\n3,-1\n");
        Refuse($"fit ~bad.csv --lambda 1 --loss {name}", "line 4 has -1");
    }

    [Fact]
    public void TheSummarySaysHowAParameterWasFound()
    {
        string fit = $"fit {Diabetes} --lambda-ratio 0.5 --loss";
        Assert.Contains("estimated by maximum likelihood", Succeed($"{fit} negative-binomial").Out);
        Assert.Contains("theta = 2, as given", Succeed($"{fit} negative-binomial --theta 2").Out);
        Assert.Contains("estimated from the residuals' spread", Succeed($"{fit} huber").Out);
    }
}
