using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace L1Native.Tests;

/// <summary>
/// The rules of docs/architecture.md. The core has one public namespace, so they are checked on its source, where the
/// compiler says which file declares each name that is used.
/// </summary>
public class ArchitectureTests
{
    /// <summary>Each folder may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Kernels",
        "Operators",
        "Losses",
        "Penalties",
        "Objectives",
        "Krylov",
        "Solvers",
        "Regression",
    ];

    private static readonly Lazy<SyntaxTree[]> Sources = new(ParseSources);
    private static readonly Lazy<Use[]> Uses = new(FindUses);

    [Fact]
    public void EveryFileIsInALayer() =>
        Assert.Equal(Layers.Order(), Sources.Value.Select(tree => LayerOf(tree.FilePath)).Distinct().Order());

    [Fact]
    public void EachFolderUsesOnlyThoseBeforeIt()
    {
        static int Height(string path) => Array.IndexOf(Layers, LayerOf(path));

        Assert.Contains(Uses.Value, use => Height(use.User) > Height(use.Declarer));
        Assert.DoesNotContain(Uses.Value, use => Height(use.User) < Height(use.Declarer));
    }

    [Fact]
    public void NoAlgorithmKnowsOfRanks()
    {
        Use[] ofRanks = [.. Uses.Value.Where(use => use.Declarer.EndsWith("/Ranks.cs", StringComparison.Ordinal))];
        Assert.NotEmpty(ofRanks);
        Assert.DoesNotContain(ofRanks, use =>
            LayerOf(use.User) is "Krylov" or "Solvers" && use.User != "Solvers/Deadline.cs"
        );
    }

    [Fact]
    public void NoSolverNamesALossOrAPenaltysFormulas()
    {
        static bool IsParticular(string path) =>
            path.EndsWith("Loss.cs", StringComparison.Ordinal) && path != "Losses/Loss.cs"
            || Path.GetFileNameWithoutExtension(path)
                is "L1Norm"
                    or "L1Loops"
                    or "Coordinatewise"
                    or "Concavity"
                    or "GroupNorms"
                    or "GroupTerm";

        Assert.Contains(Uses.Value, use => IsParticular(use.Declarer));
        Assert.DoesNotContain(Uses.Value, use => LayerOf(use.User) == "Solvers" && IsParticular(use.Declarer));
    }

    [Fact]
    public void OnlyKernelsAreUnsafe()
    {
        static bool IsUnsafe(SyntaxTree tree) =>
            tree.GetRoot().DescendantTokens().Any(token => token.IsKind(SyntaxKind.UnsafeKeyword));

        Assert.Equal(["Kernels"], Sources.Value.Where(IsUnsafe).Select(tree => LayerOf(tree.FilePath)).Distinct());
    }

    [Fact]
    public void NoLibraryCollectsItsHostsGarbage()
    {
        string[] files = Directory.GetFiles(Path.Combine(CoreFolder(), ".."), "*.cs", SearchOption.AllDirectories);
        Assert.Contains(files, file => file.EndsWith("Pile.cs", StringComparison.Ordinal));
        Assert.DoesNotContain(files, file => File.ReadAllText(file).Contains("GC.Collect("));
    }

    private static string LayerOf(string path) => path.Split('/')[0];

    private static string CoreFolder([CallerFilePath] string thisFile = "") =>
        Path.Combine(Path.GetDirectoryName(thisFile)!, "../../src/L1Native");

    private static SyntaxTree[] ParseSources()
    {
        string folder = CoreFolder();
        return
        [
            .. Directory
                .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(folder, file).Replace('\\', '/'))
                .Where(path => LayerOf(path) is not ("bin" or "obj"))
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(folder, path)), path: path)),
        ];
    }

    private static Use[] FindUses()
    {
        SyntaxTree usings = CSharpSyntaxTree.ParseText(
            "global using System; global using System.Collections.Generic; global using L1Native.Kernels;"
        );
        var runtime = MetadataReference.CreateFromFile(typeof(object).Assembly.Location);
        var compilation = CSharpCompilation.Create("Core", [usings, .. Sources.Value], [runtime]);
        return [.. Sources.Value.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree))).Distinct()];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        foreach (SimpleNameSyntax name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            ISymbol? symbol = model.GetSymbolInfo(name).Symbol;
            if (
                symbol is not (null or INamespaceSymbol)
                && symbol.Locations is [{ SourceTree: SyntaxTree declarer }, ..]
            )
                yield return new Use(model.SyntaxTree.FilePath, symbol.Name, declarer.FilePath);
        }
    }

    private sealed record Use(string User, string Name, string Declarer);
}
