namespace Dak.Core;

/// <summary>All that decides a monitor's alarms. A calibration is these, kept.</summary>
/// <param name="Columns">Zero until the first row, for a monitor without a reference.</param>
/// <param name="Threshold">NaN for the permutation method, which compares a p-value with 1 / arl.</param>
/// <param name="Coverage">The coverage of the reference: 1 without gaps. <c>dak_settings</c> ends before it.</param>
internal record struct MonitorSettings(
    Method Method, Ties Ties, NanPolicy NanPolicy, long Window, long Columns, double Arl, double Threshold, double Sigma, long Seed,
    double Coverage = 1)
{
    public const int SelfCalibratingWindow = 30;

    public readonly bool IsGaussian => Method is Method.Hac or Method.Whitened;

    /// <summary>The run length asked for, as arl or as alpha = 1 / arl.</summary>
    public static bool TryRunLength(ref Call call, in Options options, double limit, out double arl)
    {
        arl = options.Arl != Options.Unset ? options.Arl : options.Alpha != Options.Unset ? 1 / options.Alpha : 500;
        return (options.Arl == Options.Unset || options.Alpha == Options.Unset
            || call.Refuse("give arl or alpha, which is 1 / arl, not both"))
            && (arl <= limit || call.Fail(Status.LimitExceeded, $"arl must be at most {limit} with this method, not {arl}"));
    }

    public static bool TrySelfCalibrating(ref Call call, in Options options, out MonitorSettings settings)
    {
        long window = options.Window == Options.Unset ? SelfCalibratingWindow : options.Window;
        bool ok = TryRunLength(ref call, options, Limits.DrawnRunLength, out double arl);
        settings = new MonitorSettings(
            Method.Permutation, options.Ties, options.NanPolicy, window, 0, arl, double.NaN, double.NaN, options.Seed);
        return ok
            && (arl <= LongestRun(window) || call.Fail(
                Status.LimitExceeded,
                $"without a reference, arl must be at most {Math.Floor(LongestRun(window))} for window={window}; shorten the window, or calibrate"))
            && (window >= PermutationLaw.RowsToReach(1 / arl) || call.Refuse(
            $"window={window} has too few orders for a p-value ever to reach 1 / arl = 1 / {arl}; use window={PermutationLaw.RowsToReach(1 / arl)} or more"));
    }

    /// <summary>Whether settings read from a file could have been written by Dak.</summary>
    public readonly bool IsValid =>
        Method is >= Method.Permutation and <= Method.Empirical && Ties is Ties.Midrank or Ties.Strict
            && NanPolicy is NanPolicy.Raise or NanPolicy.Omit
        && Window is >= Limits.MinRows and <= Limits.Window && Columns is >= 0 and <= Limits.Columns && Seed >= 0 && Arl > 1
        && (Coverage == 1 || (Coverage is > 0 and < 1 && NanPolicy == NanPolicy.Omit && Method != Method.Permutation))
        && (Method == Method.Permutation
            ? Arl <= Limits.DrawnRunLength && Arl <= LongestRun(Window)
            : Arl <= Limits.RunLength && Columns > 0 && double.IsFinite(Threshold) && double.IsFinite(Sigma) && Sigma > 0);

    private static double LongestRun(long window) => Limits.StepWork / (window * window);
}

/// <summary>A calibration behind its handle.</summary>
internal struct CalibrationState(MonitorSettings settings) : IStored
{
    public Handle Handle = new(Kind);
    public MonitorSettings Settings = settings;

    public static HandleKind Kind => HandleKind.Calibration;

    public static bool Describe(
        ref Call call, in Options options, ref CalibrationState state, ValueTuple none, out MonitorSettings info)
    {
        info = state.Settings;
        return true;
    }
}
