namespace Dak.Core.Monitoring;

/// <summary>What a rule makes of a window. The p-value is NaN if the rule has none.</summary>
internal readonly record struct Verdict(double Statistic, double PValue, bool Alarms);

/// <summary>When a monitor's full window raises an alarm. It cannot fail or allocate.</summary>
internal interface IAlarmRule
{
    /// <summary>Whether a change is placed at the largest W, as in the paper, and not at the largest z.</summary>
    bool LocatesByW { get; }

    Verdict Judge(in Window window, long time);
}
