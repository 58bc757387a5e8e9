namespace L1Native;

/// <summary>How a working set's model is solved.</summary>
internal enum Form
{
    /// <summary>By coordinate descent on compact copies of the columns.</summary>
    Descent,

    /// <summary>On the columns' exact Gram matrix, stored whole.</summary>
    Gram,

    /// <summary>On that of a sample of the rows.</summary>
    SampledGram,

    /// <summary>On that of dense columns which are rounded to 16 bits.</summary>
    RoundedGram,

    /// <summary>On that of sparse columns, as the pairs that share a row, in single precision.</summary>
    SparseGram,
}
