using System.Diagnostics;
using System.Runtime.Versioning;

namespace L1Native.IO.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNothingElse()
    {
        string path = folder.Write("out.txt", "old");
        var file = new OutputFile(path);
        Refused(() => Fail(file), "out.txt", "disk is full");
        Assert.Equal([path], Directory.GetFiles(folder.Root));
        Assert.Equal("old", File.ReadAllText(path));
        file.WriteText(text => text.WriteLine("né"));
        Assert.Equal("né\n"u8, File.ReadAllBytes(path));
    }

    [LinuxFact]
    public void AFileThatCannotBeReplacedDoesNotCostItsNewContent()
    {
        var file = new OutputFile(folder["out.txt"]);
        Directory.CreateDirectory(file.Path);

        var error = Assert.Throws<DataFileException>(() => file.WriteText(text => text.Write("new")));

        Assert.Equal("new", File.ReadAllText(error.Message.Split("The new content is in ")[1]));
    }

    [Fact]
    public void ABadPathIsRefusedBeforeAnyWrite()
    {
        string input = folder.Write("data.csv", "a,y");
        Refused(() => new OutputFile(folder["absent/out.txt"]), "folder does not exist");
        Refused(() => new OutputFile(folder.Root), "is a folder");
        Refused(() => new OutputFile(""), "empty");
        Refused(() => new OutputFile(folder[new string('a', 256)]), "too long");
        Refused(() => new OutputFile(folder["sub/../data.csv"], null, "-", input), "also an input");
        Assert.Equal(folder["new.txt"], new OutputFile(folder["new.txt"], input).Path);
        Assert.Equal([input], Directory.GetFiles(folder.Root));
    }

    [LinuxFact]
    [SupportedOSPlatform("linux")]
    public void LinksAreFollowedAndPermissionsKept()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string real = folder.Write("real.csv", "a,y");
        File.SetUnixFileMode(real, Private);
        File.CreateSymbolicLink(folder["link.csv"], "real.csv");
        Directory.CreateSymbolicLink(folder["here"], ".");
        Refused(() => new OutputFile(folder["here/link.csv"], real), "also an input");
        Refused(() => new OutputFile(real, folder["here/link.csv"]), "also an input");
        new OutputFile(folder["link.csv"]).WriteText(text => text.Write("new"));
        Assert.Equal(("new", Private), (File.ReadAllText(real), File.GetUnixFileMode(real)));
    }

    [LinuxFact]
    public async Task ANamedPipeIsWrittenToAndNotReplaced()
    {
        using (var mkfifo = Process.Start("mkfifo", [folder["pipe"]]))
            await mkfifo.WaitForExitAsync();
        Task<DataSet> reading = Task.Run(() => DataReader.Read(folder["pipe"]));
        new OutputFile(folder["pipe"]).WriteText(text => text.Write("a,y\n1,2\n"));
        Holds(
            await reading.WaitAsync(TimeSpan.FromSeconds(20)),
            [
                [1],
            ],
            2
        );
        Assert.Equal(0, new FileInfo(folder["pipe"]).Length);
    }

    [Theory]
    [InlineData("age", "age")]
    [InlineData("-1", "-1")]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData(" @cmd", "' @cmd")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("5\",=1", "\"5\"\",=1\"")]
    [InlineData("\t=1", "\\u0009=1")]
    public void TextInCsvStaysText(string text, string field)
    {
        var output = new StringWriter();
        var csv = new CsvWriter(output);
        csv.Write(0.1 + 0.2);
        csv.WriteRow(text);
        Assert.Equal($"0.30000000000000004,{field}\n", output.ToString());
    }

    [Fact]
    public void TextCannotSteerATerminal()
    {
        Assert.Equal(@"\u001B[2Jé😀\u202E\u009B\uD83D\u000A", SafeText.ForTerminal("\u001B[2Jé😀\u202E\u009B\uD83D\n"));
        Assert.DoesNotContain('\u001B', Refused(() => Read("a,y\n1,2\n3,4\nx\u001B[2J,5\n"), @"x\u001B[2J").Message);
    }

    private static OutputFile Fail(OutputFile file)
    {
        file.Write(stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("The disk is full.");
        });
        return file;
    }
}
