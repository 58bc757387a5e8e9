namespace L1Native.Cli.Tests;

/// <summary>
/// The Stanford heart transplant data (Crowley and Hu, 1977), as R's survival package has it in rows of start and stop.
/// The reference values are from that package's coxph, survfit and concordance.
/// </summary>
public sealed class SurvivalStudyTests : CommandTest
{
    private const string Cox = "fit ~heart.csv --loss cox --event event";
    private const string Stratified = $"{Cox} --entry start --strata surgery --ignore id --lambda 0 --out ~model.json";

    private readonly string[][] cells;

    public SurvivalStudyTests()
    {
        File.Copy(Path.Join(AppContext.BaseDirectory, "heart.csv"), PathOf("heart.csv"));
        cells = ReadCsv("heart.csv");
    }

    [Theory]
    [InlineData("efron", 0.027166641, -0.146346346, -0.637209890, -0.010250772)]
    [InlineData("breslow", 0.027152081, -0.146115750, -0.635843476, -0.011895851)]
    public void LateEntryTakesTheTransplantsEffectAway(string ties, params double[] expected) =>
        Near(expected, Json($"{Cox} --entry start --ignore id --lambda 0 --ties {ties}").Numbers("coefficients"));

    [Fact]
    public void EachStratumHasItsOwnSurvival()
    {
        Near([0.026813521, -0.149243233, -0.021780251], Json(Stratified).Numbers("coefficients"));
        JsonElement predicted = Json("predict ~model.json ~heart.csv --times 30,365");
        Near([0.754384601, 0.242869368], SurvivalOf(predicted, row: 0));
        Near([0.718653101, 0.190352710], SurvivalOf(predicted, row: 51));
        Assert.Equal(0.605596465, predicted.Number("scores.concordance"), 1e-6);
        Assert.Equal(3, JsonDocument.Parse(File.ReadAllText(PathOf("model.json"))).RootElement.Number("version"));
    }

    [Fact]
    public void OnlySurvivalNeedsAKnownStratum()
    {
        Succeed(Stratified);
        Write("bare.csv", "age,year,transplant\n1,2,0\n");
        Write("new.csv", "age,year,transplant,surgery\n1,2,0,0\n1,2,0,1.0\n1,2,0,7\n1,2,0,\n");
        Assert.Single(Json("predict ~model.json ~bare.csv").Numbers("predictions"));
        Refuse("predict ~model.json ~bare.csv --times 30", "needs the column of strata");

        Outcome outcome = Succeed("predict ~model.json ~new.csv --times 30");
        string[] survival = [.. outcome.Out.Trim().Split('\n').Skip(1).Select(line => line.Split(',')[2])];
        Assert.True(Parse(survival[0]) < Parse(survival[1]));
        Assert.Equal(["NA", "NA"], survival[2..]);
        Assert.Contains("2 rows whose stratum is new or missing", outcome.Error);
    }

    [Fact]
    public void FilesBesideTheDataServeAsColumnsDo()
    {
        Write("strata.txt", string.Join('\n', cells.Skip(1).Select(row => row[3])));
        Write("entries.txt", string.Join('\n', cells.Skip(1).Select(row => row[5])));
        string files = "--entry-file ~entries.txt --strata-file ~strata.txt";
        Succeed($"{Cox} {files} --ignore id,start,surgery --lambda 0 --out ~model.json");
        JsonElement predicted = Json("predict ~model.json ~heart.csv --strata-file ~strata.txt --times 30,365");
        Near([0.718653101, 0.190352710], SurvivalOf(predicted, row: 51));
    }

    [Fact]
    public void ALabelNamesTheEventForTheFitAndItsScores()
    {
        double expected = Json(Stratified).Number("objective");
        double concordance = Json("predict ~model.json ~heart.csv").Number("scores.concordance");
        foreach ((int row, string[] own) in cells.Index().Skip(1))
            own[6] = own[6] == "1" ? "Dead" : new[] { "Alive", "Lost" }[row % 2];
        Rewrite();

        Refuse(Stratified, "name the event's with --event-label");
        Refuse($"{Stratified} --event-label Died", "not one of the labels 'Alive', 'Dead'");
        Outcome fit = Succeed($"{Stratified} --event-label Dead --json");
        Assert.Contains("all count as censored", fit.Error);
        Assert.Equal(expected, fit.Json.Number("objective"));
        Assert.Equal(concordance, Json("predict ~model.json ~heart.csv").Number("scores.concordance"));
    }

    [Fact]
    public void ASubjectsRowsStayTogether()
    {
        JsonElement fit = Json(
            $"{Cox} --entry start --fold-group id --holdout 0.4 --nested --count 10 --plot ~fit.svg"
        );
        string[] held = [.. fit.Numbers("holdout.rowIndices").Select(row => cells[1 + (int)row][0])];
        Assert.Equal(held.Length, cells.Count(row => held.Contains(row[0])));
        Assert.Equal(41, held.Distinct().Count());
        Assert.Contains("Survival", File.ReadAllText(PathOf("fit.svg")));
    }

    [Fact]
    public void MatchedSetsAreBothStrataAndGroups()
    {
        foreach ((int row, string[] own) in cells.Index().Skip(1))
            own[0] = $"set{row % 30}";
        Rewrite();
        string fit = $"{Cox} --entry start --strata id --lambda 0.01";
        Assert.Equal(
            Json(fit).Number("objective"),
            Json($"{fit} --fold-group id --predictions ~risks.csv").Number("objective")
        );
        Assert.Equal(["risk", "logRisk"], ReadCsv("risks.csv")[0]);
    }

    [Fact]
    public void AMisspeltStratumIsNoted()
    {
        foreach (string[] own in cells.Skip(1))
            own[3] = own[3] == "1" ? "Prior" : "Fresh";
        Rewrite();
        Assert.DoesNotContain("Note", Succeed(Stratified).Error);

        cells[1][3] = "fresh";
        Rewrite();
        string notes = Succeed(Stratified).Error;
        Assert.Contains("spell them alike", notes);
        Assert.Contains("have only one: 'fresh'", notes);
    }

    [Fact]
    public void WhatCannotWorkIsRefusedWithItsPlace()
    {
        Refuse("fit ~heart.csv --entry start", "--entry and --entry-file need --loss cox");
        Refuse("fit ~heart.csv --strata surgery", "--strata and --strata-file need --loss cox");
        Refuse($"{Cox} --formula stop~age+strata(surgery)", "Use --strata");
        cells[4][5] = cells[4][7];
        Rewrite();
        Refuse(Stratified, "line 5, column 'start': the entry at 16 is not before the row's time, 16");
    }

    private static double[] SurvivalOf(JsonElement predicted, int row) =>
        [.. predicted.Items("survival")[row].EnumerateArray().Select(chance => chance.GetDouble())];

    private void Rewrite() => Write("heart.csv", string.Join('\n', cells.Select(row => string.Join(',', row))));
}
