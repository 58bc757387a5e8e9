namespace L1Native.Cli.Tests;

/// <summary>The scores that fit and predict show, and what a model must remember for them.</summary>
public sealed class ScoringTests : CommandTest
{
    private const string Trial = "dose,status,days\n1,2,3\n5,2,1\n2,1,2\n3,2,3\n4,1,4\n";

    [Fact]
    public void TheSummaryShowsTheDevianceAndCallsItOptimistic()
    {
        // So large a lambda leaves each fold its training rows' mean count, which is 4 for one and 2 for the other.
        Write("counts.csv", "x,fold,y\n0,1,1\n1,1,3\n1,2,2\n0,2,6\n");
        Write("lambdas.txt", "100\n");
        static double Deviance(double y, double mean) => 2 * (y * Math.Log(y / mean) - y + mean);
        double expected = (Deviance(1, 4) + Deviance(3, 4) + Deviance(2, 2) + Deviance(6, 2)) / 4;

        string summary = Succeed("fit ~counts.csv --loss poisson --fold-column fold --lambdas ~lambdas.txt").Out;

        Assert.Equal(expected, Parse(summary.Split("Held out   deviance ")[1].Split(' ')[0]), 0.005);
        Assert.Contains("optimistic", summary);
    }

    [Fact]
    public void ScoresTakeTheModelsWeightsOrThoseThatAreNamed()
    {
        // The weighted means are 3 and 5, so the errors are 3 and 1 in turn.
        Write("train.csv", "x,v,y\n0,1,0\n0,3,4\n1,1,2\n1,3,6\n");
        Write("other.csv", "x,u,y\n0,3,0\n0,1,4\n1,3,2\n1,1,6\n");
        Write("weights.txt", "1\n0\n0\n0\n");
        Succeed("fit ~train.csv --weights v --lambda 0 --out ~model.json");
        double ErrorOf(string arguments) => Json($"predict ~model.json {arguments}").Number("scores.mse");

        Near(
            [3, 5, 7, 9],
            [
                ErrorOf("~train.csv"),
                ErrorOf("~other.csv"),
                ErrorOf("~other.csv --weights u"),
                ErrorOf("~train.csv --weights-file ~weights.txt"),
            ]
        );
        Refuse("predict ~model.json ~other.csv --weights v", "'v' matches no column");
    }

    [Fact]
    public void EventsAreReadByTheTrainingFilesCodes()
    {
        Write("trial.csv", Trial);
        Write("censored.csv", "dose,status,days\n1,1,3\n5,1,1\n");
        Write("recoded.csv", "dose,status,days\n1,0,3\n5,1,1\n");
        Succeed("fit ~trial.csv --loss cox --event status --lambda 0.01 --out ~model.json");

        Assert.DoesNotContain("concordance", Succeed("predict ~model.json ~censored.csv").Error);
        Assert.Contains("concordance", Succeed("predict ~model.json ~trial.csv").Error);
        Assert.Contains("coded '0' are not scored", Succeed("predict ~model.json ~recoded.csv").Error);
    }

    [Fact]
    public void ATimeBeyondTheLastFollowUpIsNoted()
    {
        Write("trial.csv", Trial);
        Succeed("fit ~trial.csv --loss cox --event status --lambda 0.01 --out ~model.json");

        Assert.DoesNotContain("follow-up", Succeed("predict ~model.json ~trial.csv --times 3.5,4").Error);
        Assert.Contains("last follow-up was at 4", Succeed("predict ~model.json ~trial.csv --times 4,9").Error);
    }

    [Fact]
    public void TimesThatDifferOnlyByRoundingAreTied()
    {
        const string Fit = "--loss cox --event status --lambda 0.01";
        Write("exact.csv", Trial);
        Write("rounded.csv", Trial.Replace("3,2,3", "3,2,3.0000000000000004", StringComparison.Ordinal));
        Write("apart.csv", Trial.Replace("3,2,3", "3,2,3.00001", StringComparison.Ordinal));
        double exact = Json($"fit ~exact.csv {Fit}").Number("objective");

        Assert.Equal(exact, Json($"fit ~rounded.csv {Fit}").Number("objective"));
        Assert.NotEqual(exact, Json($"fit ~apart.csv {Fit}").Number("objective"), 1e-3);
    }

    [Fact]
    public void AModelFromAStoppedFitWarnsWheneverItIsUsed()
    {
        Run("fit DIABETES --lambda 0.1 --max-iterations 0 --out ~stopped.json");
        Succeed("fit DIABETES --lambda 0.1 --out ~model.json");

        Assert.Contains("(iteration-limit)", Succeed("predict ~stopped.json DIABETES").Error);
        Assert.Contains("(iteration-limit)", Succeed("export ~stopped.json --out ~stopped.onnx").Error);
        Assert.DoesNotContain("Warning", Succeed("predict ~model.json DIABETES").Error);
    }
}
