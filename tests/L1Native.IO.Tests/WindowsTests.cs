using System.IO.Pipes;

namespace L1Native.IO.Tests;

/// <summary>What only Windows does to files.</summary>
[Trait("Platform", "Windows")]
public sealed class WindowsTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [WindowsFact]
    public void AFileThatIsHeldForAMomentIsWaitedFor()
    {
        foreach (string content in new[] { "old", "" })
        {
            var file = new OutputFile(folder.Write("out.csv", content));
            WhileHeld(file.Path, () => file.WriteText(text => text.Write("a,y\n1,2\n")));
            WhileHeld(file.Path, () => Holds(DataReader.Read(file.Path), "1", 2));
            Assert.Equal([file.Path], Directory.GetFiles(folder.Root));
        }
    }

    [WindowsFact]
    public void AFileThatStaysHeldDoesNotCostItsNewContent()
    {
        var file = new OutputFile(folder.Write("out.txt", "old"));
        using FileStream held = File.OpenRead(file.Path);

        var error = Assert.Throws<DataFileException>(() => file.WriteText(text => text.Write("new")));

        Assert.Contains("another program holds it open", error.Message);
        Assert.Equal("new", File.ReadAllText(error.Message.Split("The new content is in ")[1]));
        Assert.Equal("old", File.ReadAllText(file.Path));
    }

    [WindowsFact]
    public void AnInputIsKnownInAnyCaseAndWithAFinalPoint()
    {
        string input = folder.Write("data.csv", "a,y");
        Refused(() => new OutputFile(folder["DATA.csv"], input), "also an input");
        Refused(() => new OutputFile(folder["data.csv."].ToUpperInvariant(), input), "also an input");
        Refused(() => new OutputFile($@"\\?\{input}", input), "also an input");
    }

    [WindowsFact]
    public void NamesThatNoFileCanHaveAreRefusedAtOnce()
    {
        foreach (string name in new[] { "a?.txt", "a|b", "<a>", "model:v2.json", "a\tb", "\"a\"" })
            Refused(() => new OutputFile(Path.Join(folder.Root, name)), "Windows allows no");
        foreach (string name in new[] { "aux.csv", "Con.json.gz", "COM1", "lpt9.txt", "nul .txt" })
            Refused(() => new OutputFile(folder[name]), "for a device");

        _ = new OutputFile(folder["console.txt"]);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [WindowsFact]
    public async Task TheNullDeviceAndPipesAreWrittenTo()
    {
        new OutputFile("nul").WriteText(text => text.Write("nothing"));

        string name = Guid.NewGuid().ToString();
        using var pipe = new NamedPipeServerStream(
            name,
            PipeDirection.In,
            1,
            default,
            PipeOptions.Asynchronous,
            1024,
            1024
        );
        Task connecting = pipe.WaitForConnectionAsync();
        new OutputFile($@"\\.\pipe\{name}").WriteText(text => text.Write("through"));
        await connecting;

        Assert.Equal("through", await new StreamReader(pipe).ReadToEndAsync());
    }

    private static void WhileHeld(string path, Action work)
    {
        var held = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None);
        var scanner = new Thread(() =>
        {
            Thread.Sleep(500);
            held.Dispose();
        });
        scanner.Start();
        work();
        scanner.Join();
    }
}

internal sealed class WindowsFactAttribute : FactAttribute
{
    public WindowsFactAttribute() => Skip = OperatingSystem.IsWindows() ? null : "It needs Windows' file system.";
}
