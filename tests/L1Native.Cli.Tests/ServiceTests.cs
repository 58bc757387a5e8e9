using L1Native.IO;

namespace L1Native.Cli.Tests;

public sealed class ServiceTests : CommandTest
{
    [Fact]
    public void AModelWithOffsetsButNoColumnForThemTakesAFile()
    {
        var model = new RegressionModel(Loss.Squared, 1, [2], 0.1) { NeedsOffsets = true };
        new SavedModel(model).Save(new OutputFile(PathOf("model.json")));
        Write("new.csv", "x\n1\nNA\n3\n");
        Write("offsets.txt", "10\n20\n30\n");

        Refuse("predict ~model.json ~new.csv --missing drop", "--offset-file");
        Assert.Equal(
            "prediction\n13\nNA\n37\n",
            Succeed("predict ~model.json ~new.csv --missing drop --offset-file ~offsets.txt").Out
        );
    }

    [Fact]
    public void AnOptionWithNoEffectGetsAWarning() =>
        Assert.Contains(
            "Warning: Since lambda was given, the number of folds had no effect.",
            Succeed("fit DIABETES --lambda 1 --folds 5").Error
        );
}
