using System.Globalization;
using L1Native.Mpi;

namespace L1Native.Bench.Scaling;

/// <summary>What each rank of a job sent: its number of all-reduces, and their bytes in all.</summary>
public readonly record struct Traffic(long Reductions, long Bytes);

/// <summary>The connection between ranks: the seconds that a message takes, and the rate of a long one.</summary>
public sealed record Link(double Latency, double BytesPerSecond)
{
    /// <summary>Long enough that the latency is a small part of this vector's time.</summary>
    private const int LongVector = 1 << 17;

    /// <summary>The time of all-reduces by recursive halving and then doubling.</summary>
    public double Seconds(int ranks, Traffic traffic)
    {
        double messages = traffic.Reductions * 2 * Math.Log2(ranks);
        double bytes = 2.0 * (ranks - 1) / ranks * traffic.Bytes;
        return messages * Latency + bytes / BytesPerSecond;
    }

    /// <summary>Starts this program on two ranks, to run <see cref="TimeAllReduces"/>.</summary>
    internal static Link MeasureHere()
    {
        string program = typeof(Link).Assembly.Location;

        // Under mpirun, .NET would otherwise start its output with terminal escape codes.
        string[] command = ProcessRun.UnderMpi(ranks: 2, "-x", "TERM=dumb", "dotnet", program, "link");
        string[] figures = ProcessRun.Of(command).Output.Split(' ');
        return new(
            Latency: double.Parse(figures[0], CultureInfo.InvariantCulture),
            BytesPerSecond: double.Parse(figures[1], CultureInfo.InvariantCulture)
        );
    }

    /// <summary>On two ranks, prints the latency and the rate.</summary>
    internal static int TimeAllReduces() =>
        MpiJob.Run(job =>
        {
            // An all-reduce between two ranks is two messages.
            double latency = AllReduceSeconds(job, length: 1, calls: 2000) / 2;
            double bytesPerSecond = sizeof(double) * LongVector / AllReduceSeconds(job, LongVector, calls: 50);
            if (job.Rank == 0)
                Console.WriteLine($"{latency} {bytesPerSecond}");
            return ExitCode.Passed;
        });

    private static double AllReduceSeconds(MpiJob job, int length, int calls)
    {
        double[] values = new double[length];

        // There is no budget of time, since every rank must make the same number of calls.
        return Timing.Fastest(rounds: 5, budget: 0, Repeat) / calls;

        void Repeat()
        {
            for (int call = 0; call < calls; call++)
                job.Sum(values);
        }
    }
}
