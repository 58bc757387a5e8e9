using System.Runtime.ExceptionServices;

namespace L1Native.Tests.Distributed;

/// <summary>
/// Ranks as threads. Where MPI would hang or mix up messages, because ranks make different calls or one has left, this
/// fails.
/// </summary>
internal sealed class ThreadRanks
{
    private readonly object gate = new();
    private readonly List<(int Rank, string Call, double[] Values)> arrived = [];
    private readonly int size;
    private double[] result = [];
    private long round;
    private int? left;
    private string? mismatch;

    private ThreadRanks(int size) => this.size = size;

    /// <summary>Each rank's answer.</summary>
    public static T[] Run<T>(int size, Func<IReducer, T> work)
    {
        var answers = new T[size];
        Exception?[] errors = Attempt(size, reducer => answers[reducer.Rank] = work(reducer));
        if (errors.OfType<Exception>().OrderBy(error => error is OutOfStepException).FirstOrDefault() is { } cause)
            ExceptionDispatchInfo.Throw(cause);
        return answers;
    }

    /// <summary>The one message with which every rank fails.</summary>
    public static string Refusal<TException>(int size, Action<IReducer> work)
        where TException : Exception =>
        Assert.Single(Attempt(size, work).Select(error => Assert.IsType<TException>(error).Message).Distinct());

    private static Exception?[] Attempt(int size, Action<IReducer> work)
    {
        var team = new ThreadRanks(size);
        var errors = new Exception?[size];
        Thread[] threads =
        [
            .. Enumerable
                .Range(0, size)
                .Select(rank => new Thread(() =>
                {
                    errors[rank] = Record.Exception(() => work(new Member(team, rank)));
                    team.Leave(rank);
                })),
        ];
        foreach (Thread thread in threads)
            thread.Start();
        foreach (Thread thread in threads)
            thread.Join();
        return errors;
    }

    private void Leave(int rank)
    {
        lock (gate)
        {
            left ??= rank;
            Monitor.PulseAll(gate);
        }
    }

    private void Reduce(int rank, string kind, Span<double> values, Func<double, double, double> combine)
    {
        lock (gate)
        {
            string call = $"{kind} of {values.Length}";
            if (arrived.Count > 0 && arrived[0].Call != call)
                mismatch ??= $"Rank {rank} wants a {call}, but rank {arrived[0].Rank} a {arrived[0].Call}.";
            arrived.Add((rank, call, values.ToArray()));
            long mine = round;
            if (arrived.Count == size && mismatch is null)
            {
                result = arrived
                    .OrderBy(one => one.Rank)
                    .Select(one => one.Values)
                    .Aggregate((a, b) => [.. a.Zip(b, combine)]);
                arrived.Clear();
                round++;
                Monitor.PulseAll(gate);
            }

            while (round == mine)
            {
                if (mismatch is not null || left is not null)
                    throw new OutOfStepException(
                        mismatch ?? $"Rank {rank} waits for a {call}, but rank {left} has left."
                    );
                Monitor.Wait(gate);
            }

            result.CopyTo(values);
        }
    }

    internal sealed class OutOfStepException(string message) : Exception(message);

    private sealed class Member(ThreadRanks team, int rank) : IReducer
    {
        public int Rank => rank;

        public int Size => team.size;

        public void Sum(Span<double> values) => team.Reduce(rank, "sum", values, (a, b) => a + b);

        public void Max(Span<double> values) => team.Reduce(rank, "maximum", values, Math.Max);
    }
}
