namespace L1Native.IO;

/// <summary>What a file is read for, which decides the use of its columns.</summary>
internal enum Purpose
{
    Training,

    /// <summary>Training on a part of the rows: there may be none, or only one label.</summary>
    Shard,
    Prediction,

    /// <summary>A problem's matrix: every column holds numbers, and none is a target.</summary>
    Matrix,

    /// <summary>One value for each row of another file.</summary>
    Target,

    /// <summary>A list of numbers, infinity among them.</summary>
    Vector,
}
