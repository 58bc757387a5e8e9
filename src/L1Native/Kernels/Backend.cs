namespace L1Native;

/// <summary>Where dense products, Gram matrices and Cholesky factorisations run.</summary>
public sealed class Backend
{
    private Backend(string name) => Name = name;

    /// <summary>Picks for each operation by its size and the processor.</summary>
    public static Backend Auto { get; } = new("auto");

    /// <summary>The library's own vector kernels, which need nothing installed.</summary>
    public static Backend Managed { get; } = new("managed");

    /// <summary>The back end's name.</summary>
    public string Name { get; }
}
