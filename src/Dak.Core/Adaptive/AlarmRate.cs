using Dak.Core.Numerics;

namespace Dak.Core.Adaptive;

/// <summary>
/// Corrects the rate of false events from the stream itself. Events alone are too rare to go by, so it also counts the
/// times that the evidence comes near the threshold, which bear a fairly steady ratio to them.
/// </summary>
/// <param name="Seen">The near misses and the weighted events, with old ones fading.</param>
/// <param name="Expected">What uncorrected evidence would have given, if it kept the run length.</param>
/// <param name="Quiet">The rows since the evidence was last near.</param>
internal readonly record struct AlarmRate(double Seen, double Expected, long Quiet)
{
    // Evidence this far below the threshold is near, and comes so many times as often as an event.
    private const double Margin = 1.5, PerEvent = 3.7;

    // An event counts as so many near misses.
    private const double EventWeight = 4;

    // Rows nearer than this to the last near miss belong to it.
    private const int Apart = 8;

    // The model counts as so many near misses, and the stream is remembered for so many run lengths.
    private const double Prior = 8, RunLengths = 20;

    // Weak true changes count as events too, and must not make the monitor deaf. Nor is a calm stream made to alarm.
    private const double Most = 1.5;

    /// <summary>What is taken from the evidence.</summary>
    public double Correction => Math.Clamp(PortableMath.Log((Seen + Prior) / (Expected + Prior)), -Most, Most);

    /// <param name="excess">The corrected evidence less the threshold.</param>
    public AlarmRate After(double excess, double arl)
    {
        bool isNear = excess > -Margin;
        double kept = 1 - 1 / (RunLengths * arl);
        double chance = (PerEvent + EventWeight) / arl * PortableMath.Exp(-Correction);
        return new AlarmRate(
            Seen * kept + (isNear && Quiet >= Apart ? 1 : 0), Expected * kept + chance, isNear ? 0 : Quiet + 1);
    }

    public AlarmRate WithEvent() => this with { Seen = Seen + EventWeight };

    /// <summary>The last event was beyond doubt a change.</summary>
    public AlarmRate WithoutLast() => this with { Seen = Math.Max(0, Seen - EventWeight - 1) };
}
