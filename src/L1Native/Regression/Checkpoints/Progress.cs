namespace L1Native;

/// <summary>Where a <see cref="PathWalker"/> stands: the coordinates of its point that are not 0, in the solver's units.</summary>
internal sealed record Position(int[] Indices, double[] Values);

/// <summary>What a path or cross-validation has finished, and its form in a checkpoint. None of it belongs to any one rank's rows.</summary>
internal sealed class Progress
{
    /// <summary>The fingerprint of the options and data.</summary>
    public required (string Name, ulong Hash)[] Job { get; init; }

    /// <summary>With its estimated parameter. Null until something is finished.</summary>
    public Loss? Loss { get; set; }

    /// <summary>The first status other than converged behind the curve.</summary>
    public SolveStatus Status { get; set; }

    public List<PathPoint> Points { get; init; } = [];

    public List<CrossValidationPoint> Curve { get; set; } = [];

    /// <summary>One for a path, and one for each fold of a cross-validation.</summary>
    public Position[] Positions { get; set; } = [];

    public static Progress Parse(byte[] content, int columns)
    {
        using var reader = new BinaryReader(new MemoryStream(content));
        T[] Many<T>(Func<T> read) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];
        double Number() => reader.ReadDouble();
        double? Optional() => Number() is var number && double.IsNaN(number) ? null : number;
        Position Sparse() => new(Many(reader.ReadInt32), Many(Number));

        (string, ulong)[] job = Many(() => (reader.ReadString(), reader.ReadUInt64()));
        (string name, double? parameter) = (reader.ReadString(), Optional());
        Loss? loss = name.Length == 0 ? null : Loss.FromName(name, parameter);
        PathPoint Point()
        {
            var outcome = new Outcome(
                (SolveStatus)reader.ReadInt32(),
                Number(),
                Number(),
                reader.ReadInt32(),
                new(Number(), Number(), Number()),
                Number(),
                new((CertificateKind)reader.ReadInt32(), Optional()),
                reader.ReadInt64(),
                default,
                default
            );
            (double intercept, Position coefficients) = (Number(), Sparse());
            return new(outcome, loss!, new(columns, intercept, coefficients.Indices, coefficients.Values));
        }

        return new()
        {
            Job = job,
            Loss = loss,
            Status = (SolveStatus)reader.ReadInt32(),
            Points = [.. Many(Point)],
            Curve = [.. Many(() => new CrossValidationPoint(Number(), Number(), Number(), Number()))],
            Positions = Many(Sparse),
        };
    }

    public byte[] ToBytes()
    {
        var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        void Many<T>(IReadOnlyList<T> items, Action<T> write)
        {
            writer.Write(items.Count);
            foreach (T item in items)
                write(item);
        }

        Many(Job, part =>
        {
            writer.Write(part.Name);
            writer.Write(part.Hash);
        });
        writer.Write(Loss?.Name ?? "");
        writer.Write(Loss?.Parameter ?? double.NaN);
        writer.Write((int)Status);
        Many(Points, point => Write(writer, point));
        Many(Curve, point => Write(writer, point.Lambda, point.Score, point.StandardError, point.Nonzeros));
        Many(Positions, position => WriteSparse(writer, position.Indices, position.Values));
        return content.ToArray();
    }

    private static void Write(BinaryWriter writer, PathPoint point)
    {
        writer.Write((int)point.Status);
        Write(writer, point.Objective, point.Lambda);
        writer.Write(point.Nonzeros);
        Write(writer, point.Residuals.Subgradient, point.Residuals.Proximal, point.Residuals.Weak, point.Tolerance);
        writer.Write((int)point.Certificate.Kind);
        writer.Write(point.Certificate.SmallestEigenvalue ?? double.NaN);
        writer.Write(point.Iterations);
        writer.Write(point.Intercept);
        WriteSparse(writer, point.Indices.Span, point.Values.Span);
    }

    private static void WriteSparse(BinaryWriter writer, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        writer.Write(indices.Length);
        foreach (int index in indices)
            writer.Write(index);
        writer.Write(values.Length);
        Write(writer, values);
    }

    private static void Write(BinaryWriter writer, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
            writer.Write(number);
    }
}
