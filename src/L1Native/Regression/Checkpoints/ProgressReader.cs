namespace L1Native;

/// <summary>Reads what <see cref="ProgressWriter"/> wrote. The file's checksum has already vouched for it.</summary>
internal sealed class ProgressReader(BinaryReader reader, FitJob job)
{
    private bool HasMore => reader.BaseStream.Position < reader.BaseStream.Length;

    /// <summary>The job supplies what the content does not hold: the number of columns, and any custom loss.</summary>
    public static Progress Read(byte[] content, FitJob job)
    {
        using var reader = new BinaryReader(new MemoryStream(content));
        return new ProgressReader(reader, job).ReadProgress();
    }

    private Progress ReadProgress()
    {
        NamedDigest[] fingerprint = ReadList(ReadDigest);
        Loss? loss = ReadLoss();
        var status = (SolveStatus)reader.ReadInt32();
        PathPoint[] points = ReadList(() => ReadPathPoint(loss!));
        CrossValidationPoint[] curve = ReadList(ReadCurvePoint);
        Position[] positions = ReadList(ReadPosition);
        if (HasMore)
            points = [.. points.Zip(ReadList(ReadOptional), (point, gap) => point.WithGap(gap))];
        if (HasMore)
            curve = [.. curve.Zip(ReadList(reader.ReadDouble), (point, share) => point with { Relax = share })];

        if (HasMore)
            points = [.. points.Select(point => point.With(ReadList(reader.ReadDouble), reader.ReadDouble()))];

        return new Progress(fingerprint)
        {
            Loss = loss,
            Status = status,
            Points = [.. points],
            Curve = [.. curve],
            Positions = positions,
        };
    }

    private NamedDigest ReadDigest()
    {
        string name = reader.ReadString();
        ulong hash = reader.ReadUInt64();
        return new NamedDigest(name, hash);
    }

    private Loss? ReadLoss()
    {
        string name = reader.ReadString();
        double? parameter = ReadOptional();
        if (name.Length == 0)
            return null;

        // Only an estimated parameter is news. If the job's loss is another, their fingerprints differ and the file is
        // refused.
        return parameter is null ? job.Options.Loss : Loss.FindBuiltIn(name, parameter) ?? job.Options.Loss;
    }

    private PathPoint ReadPathPoint(Loss loss)
    {
        Outcome outcome = ReadOutcome();
        double intercept = reader.ReadDouble();
        int[] indices = ReadList(reader.ReadInt32);
        double[] values = ReadList(reader.ReadDouble);
        return new PathPoint(
            outcome,
            loss,
            SparseModel.Of(job, [intercept], indices, values),
            explainedDeviance: double.NaN
        );
    }

    /// <summary>Work and time are not saved, because they count from the start of a call.</summary>
    private Outcome ReadOutcome()
    {
        var status = (SolveStatus)reader.ReadInt32();
        double objective = reader.ReadDouble();
        double lambda = reader.ReadDouble();
        int nonzeros = reader.ReadInt32();
        Residuals residuals = ReadResiduals();
        double tolerance = reader.ReadDouble();
        Certificate certificate = ReadCertificate();
        long iterations = reader.ReadInt64();
        return new Outcome(
            status,
            objective,
            lambda,
            nonzeros,
            residuals,
            tolerance,
            certificate,
            iterations,
            Work: default,
            Elapsed: default
        );
    }

    private Residuals ReadResiduals()
    {
        double subgradient = reader.ReadDouble();
        double proximal = reader.ReadDouble();
        double weak = reader.ReadDouble();
        return new Residuals(subgradient, proximal, weak);
    }

    private Certificate ReadCertificate()
    {
        var kind = (CertificateKind)reader.ReadInt32();
        double? smallestEigenvalue = ReadOptional();
        return new Certificate(kind, smallestEigenvalue);
    }

    private CrossValidationPoint ReadCurvePoint()
    {
        double lambda = reader.ReadDouble();
        double score = reader.ReadDouble();
        double standardError = reader.ReadDouble();
        double nonzeros = reader.ReadDouble();
        return new CrossValidationPoint(lambda, score, standardError, nonzeros);
    }

    private Position ReadPosition()
    {
        int[] indices = ReadList(reader.ReadInt32);
        double[] values = ReadList(reader.ReadDouble);
        return new Position(indices, values);
    }

    private double? ReadOptional()
    {
        double number = reader.ReadDouble();
        return double.IsNaN(number) ? null : number;
    }

    private T[] ReadList<T>(Func<T> readItem)
    {
        var items = new T[reader.ReadInt32()];
        for (int k = 0; k < items.Length; k++)
            items[k] = readItem();
        return items;
    }
}
