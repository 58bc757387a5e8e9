namespace L1Native.IO;

/// <summary>The numbers that onnx.proto gives to the fields of each message, as far as they are used here.</summary>
internal static class OnnxFields
{
    public static class Model
    {
        public const int IrVersion = 1;
        public const int Producer = 2;
        public const int Graph = 7;
        public const int OperatorSets = 8;
        public const int Metadata = 14;
    }

    public static class OperatorSet
    {
        public const int Domain = 1;
        public const int Version = 2;
    }

    public static class Entry
    {
        public const int Key = 1;
        public const int Value = 2;
    }

    public static class Graph
    {
        public const int Nodes = 1;
        public const int Name = 2;
        public const int Constants = 5;
        public const int Inputs = 11;
        public const int Outputs = 12;
    }

    public static class Node
    {
        public const int Inputs = 1;
        public const int Outputs = 2;
        public const int Operator = 4;
        public const int Attributes = 5;
        public const int Domain = 7;
    }

    public static class Attribute
    {
        public const int Name = 1;
        public const int Integer = 3;
        public const int Text = 4;
        public const int Integers = 8;
        public const int Texts = 9;
        public const int Kind = 20;

        // The values of the kind.
        public const int IntegerKind = 2;
        public const int TextKind = 3;
        public const int IntegersKind = 7;
        public const int TextsKind = 8;
    }

    public static class Tensor
    {
        public const int Dimensions = 1;
        public const int ElementType = 2;
        public const int Texts = 6;
        public const int Name = 8;
        public const int RawData = 9;
    }

    /// <summary>
    /// A value's description nests its type, which nests a tensor's type, its shape and their dimensions.
    /// </summary>
    public static class Value
    {
        public const int Name = 1;
        public const int Type = 2;
        public const int TensorType = 1;
        public const int ElementType = 1;
        public const int Shape = 2;
        public const int Dimension = 1;
        public const int Size = 1;
        public const int SizeName = 2;
    }
}

/// <summary>The types of a tensor's elements, by ONNX's numbers.</summary>
internal enum OnnxType
{
    Int64 = 7,
    Text = 8,
    Double = 11,
}
