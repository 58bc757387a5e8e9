using System.Buffers;

namespace L1Native.IO;

/// <summary>A raw row's kept features and its offset, in pooled memory until it is disposed.</summary>
internal readonly ref struct CodedRow : IDisposable
{
    private readonly RowPlan plan;
    private readonly double[] memory;
    private readonly Span<double> cells;
    private readonly Span<double> slots;

    /// <summary>A row that is refused leaves its memory to the collector.</summary>
    public CodedRow(RowPlan plan, ReadOnlySpan<(string Name, RawValue Value)> row)
    {
        this.plan = plan;
        memory = ArrayPool<double>.Shared.Rent(plan.Inputs.Count + plan.Slots + plan.Features.Length);
        cells = memory.AsSpan(0, plan.Inputs.Count);
        slots = memory.AsSpan(cells.Length, plan.Slots);
        Values = memory.AsSpan(cells.Length + slots.Length, plan.Features.Length);

        plan.Inputs.Read(row, cells);
        foreach (PlacedVariable variable in plan.Variables)
            Evaluate(variable);
        for (int k = 0; k < Values.Length; k++)
            Values[k] = ProductOf(plan.Products[k]);
        Offset = FindOffset();
    }

    public ReadOnlySpan<int> Indices => plan.Features;

    public Span<double> Values { get; }

    public double Offset { get; }

    public void Dispose() => ArrayPool<double>.Shared.Return(memory);

    private void Evaluate(PlacedVariable placed)
    {
        InputColumn input = plan.Inputs[placed.Input];
        double cell = cells[placed.Input];
        bool isGap = double.IsNaN(cell);
        double value = isGap ? placed.Fill : placed.Variable.ValueAt(cell);
        if (!double.IsFinite(value))
            throw input.Fault(placed.Variable.Call!.WhyOutside(cell, input.Name));

        if (placed.Basis is not NumberBasis numbers)
        {
            // A gap has no level, because its column's marker serves as one.
            slots[placed.Slot] = isGap ? LevelBasis.NoLevel : ((LevelBasis)placed.Basis).LevelOf(value);
            return;
        }

        Span<double> features = slots.Slice(placed.Slot, numbers.Width);
        numbers.Evaluate(value, features);
        foreach (double feature in features)
        {
            if (!double.IsFinite(feature))
                throw input.Fault($"{placed.Variable.NameOn(input.Name)} overflows.");
        }
    }

    private double ProductOf(Factor[] factors)
    {
        double product = 1;
        foreach ((FactorKind kind, int place, double reference) in factors)
        {
            product *= kind switch
            {
                FactorKind.Number => slots[place] - reference,
                FactorKind.Level => slots[place] == reference ? 1 : 0,
                _ => double.IsNaN(cells[place]) ? 1 : 0,
            };
        }

        return product;
    }

    private double FindOffset()
    {
        double offset = plan.Offset is int input ? cells[input] : 0;
        if (plan.Exposure is not int exposure)
            return offset;

        return cells[exposure] >= 0
            ? offset + Math.Log(cells[exposure])
            : throw plan.Inputs[exposure].Fault($"the exposure {Wording.Number(cells[exposure])} is negative.");
    }
}
