namespace Dak.Core.StateSpace;

/// <summary>A number for each part of the state: the level, its slope, the AR(1), and the rate of a ramp.</summary>
internal readonly record struct State(double Level, double Slope, double Ar, double Rate)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static State operator +(in State a, in State b) =>
        new(a.Level + b.Level, a.Slope + b.Slope, a.Ar + b.Ar, a.Rate + b.Rate);

    /// <summary>Plus so many times Z, the part of the state that a row shows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public State PlusObserved(double amount) => new(Level + amount, Slope, Ar + amount, Rate);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(in State other) =>
        Level * other.Level + Slope * other.Slope + (Ar * other.Ar + Rate * other.Rate);
}
