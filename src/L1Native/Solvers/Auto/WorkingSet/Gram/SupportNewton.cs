using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Newton steps on the support of a Gram-form model. The model is quadratic there, so one step minimises it, unless
/// entries meet their kinks on the way. Those leave the support, and the next step is on the rest.
/// </summary>
internal sealed class SupportNewton(GramMatrix gram, WorkCounter work) : ISupportNewton
{
    /// <summary>A step's scalar work for each entry of the support, in multiply-adds.</summary>
    private const double StepOverhead = 150;

    private enum StepResult
    {
        Minimised,
        EntriesLeft,
        NoDescent,
    }

    public SupportFactor Factor { get; } = new(gram, work);

    public double Cost(Subproblem model)
    {
        FactorCosts costs = Factor.CostsFor(model);
        return costs.Least + costs.Size * (costs.Size + model.Count + StepOverhead);
    }

    public bool Minimise(Subproblem model)
    {
        // Each step but the last sheds an entry.
        for (int steps = 0; steps <= model.Count; steps++)
        {
            if (!Factor.TryFollow(model))
                return false;

            Interruption.CountEntries((long)Factor.Size * model.Count);
            StepResult result = Step(model);
            if (result != StepResult.EntriesLeft)
                return result == StepResult.Minimised;
        }

        return false;
    }

    private StepResult Step(Subproblem model)
    {
        using var memory = new Scratch(NewtonLine.MemoryFor(Factor.Size, model.Count));
        var line = new NewtonLine(model, gram, Factor, memory.Span);
        if (line.Slope == 0)
            return StepResult.Minimised;
        if (!line.Descends)
            return StepResult.NoDescent;

        line.Advance(ChooseLength(line));
        return line.FirstKink < 1 ? StepResult.EntriesLeft : StepResult.Minimised;
    }

    /// <summary>
    /// Stopping at the first kink is safe, but sheds one entry for each solve. A longer step, with every entry that
    /// it carries past a kink put back, often sheds many and gains more.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double ChooseLength(in NewtonLine line)
    {
        double best = line.FirstKink;
        double leastChange = line.StraightChange(best);
        for (double trial = 1; trial > line.FirstKink; trial /= 2)
        {
            double change = line.StraightChange(trial) + line.ClippingChange(trial) + line.Rounding(trial);
            if (change < leastChange)
            {
                best = trial;
                leastChange = change;
            }
            else if (best > line.FirstKink)
            {
                break;
            }
        }

        return best;
    }
}
