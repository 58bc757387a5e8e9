using System.Runtime.CompilerServices;
using L1Native.IO;

// Programs that were compiled against earlier releases look for these types here.
[assembly: TypeForwardedTo(typeof(DataFileException))]
[assembly: TypeForwardedTo(typeof(DataSchema))]
[assembly: TypeForwardedTo(typeof(SafeText))]
[assembly: TypeForwardedTo(typeof(SourceColumn))]
