namespace L1Native;

/// <summary>A user's loss, of a prediction that is measured from <paramref name="centre"/> in other units.</summary>
internal sealed class RescaledLoss(CustomLoss loss, double centre, double unit) : CustomLoss(loss.Name, loss.IsConvex)
{
    public override double Value(double z, double target) => loss.Value(centre + unit * z, target);

    public override double Slope(double z, double target) => unit * loss.Slope(centre + unit * z, target);

    public override double Curvature(double z, double target) =>
        unit * unit * loss.Curvature(centre + unit * z, target);

    public override double Conjugate(double slope, double target) =>
        loss.Conjugate(slope / unit, target) - centre * slope / unit;
}
