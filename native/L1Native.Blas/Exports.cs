using System.Runtime.InteropServices;

namespace L1Native.Blas;

/// <summary>The functions of a loaded native library.</summary>
internal readonly struct Exports(nint library)
{
    /// <summary>A function's address, or 0 where the library lacks it.</summary>
    public nint this[string name] => NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;

    public bool Has(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (this[name] == 0)
                return false;
        }

        return true;
    }
}
