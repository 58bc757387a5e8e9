namespace L1Native;

/// <summary>A place in a matrix, counted from 0.</summary>
internal readonly record struct Cell(int Row, int Column);
