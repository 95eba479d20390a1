namespace Dak.Core;

/// <summary>The rules that a caller named, as opposed to those left at their defaults.</summary>
[Flags]
internal enum ChosenRules : long
{
    None = 0,
    Ties = 1,
    NanPolicy = 2,
}

/// <summary>Every option, laid out as <c>dak_options</c>. New fields go at the end.</summary>
internal struct Options()
{
    public const long Unset = long.MinValue;

    /// <summary>The size of the first release's struct, which ends before <see cref="Chosen"/>.</summary>
    public const long FirstSize = 144;

    public long Size = Unsafe.SizeOf<Options>();
    public Ties Ties = Ties.Midrank;
    public NanPolicy NanPolicy = NanPolicy.Raise;
    public Method Method = Method.Default;
    public long Threads = Unset;
    public long Seed = 0;
    public double Alpha = Unset;
    public long Permutations = 999;
    public long Bandwidth = Unset;
    public long MaxLag = 0;
    public long NChanges = Unset;
    public long MinSize = 2;
    public double Level = 0.95;
    public long Location = Unset;
    public long Window = Unset;
    public double Arl = Unset;
    public nint Progress = 0;
    public nint ProgressData = 0;
    public ChosenRules Chosen = ChosenRules.None;

    private const string TieNames = "'midrank', 'strict'";
    private const string NanPolicyNames = "'raise', 'omit'";
    private const string MethodNames = "'permutation', 'hac', 'whitened', 'resample', 'empirical'";

    public readonly double TestAlpha => Alpha == Unset ? 0.05 : Alpha;

    /// <summary>Sets a choice by its name, so that every binding accepts and refuses the same words.</summary>
    public bool TryChoose(ref Call call, ReadOnlySpan<byte> option, ReadOnlySpan<byte> value)
    {
        if (!Names.TryFind(ref call, "the option", "'ties', 'nan_policy', 'method'", option, out int which)
            || !Names.TryFind(
                ref call,
                which switch { 0 => "ties", 1 => "nan_policy", _ => "method" },
                which switch { 0 => TieNames, 1 => NanPolicyNames, _ => MethodNames },
                value,
                out int index))
        {
            return false;
        }

        Ties = which == 0 ? (Ties)index : Ties;
        NanPolicy = which == 1 ? (NanPolicy)index : NanPolicy;
        Method = which == 2 ? (Method)(index + 1) : Method;

        // This is the caller's own struct, and an older program's ends sooner.
        if (Size > FirstSize && Size <= Unsafe.SizeOf<Options>())
        {
            Chosen |= which switch { 0 => ChosenRules.Ties, 1 => ChosenRules.NanPolicy, _ => ChosenRules.None };
        }

        return true;
    }

    /// <summary>Warns when a default rule was asked for by name, and a stored object was made with the other.</summary>
    public readonly void WarnIfOverruled(ref Call call, string owner, Ties ownTies, NanPolicy ownPolicy)
    {
        if ((Chosen & ChosenRules.Ties) != 0 && Ties == Ties.Midrank && ownTies == Ties.Strict)
        {
            call.Warn(Warnings.IgnoredOption,
                $"ties='midrank' is ignored: the {owner} was made with ties='strict'; make another to change that");
        }
        else if ((Chosen & ChosenRules.NanPolicy) != 0 && NanPolicy == NanPolicy.Raise && ownPolicy == NanPolicy.Omit)
        {
            call.Warn(Warnings.IgnoredOption,
                $"nan_policy='raise' is ignored: the {owner} was made with nan_policy='omit'; make another to change that");
        }
    }

    /// <summary>Checks what can be checked without the data.</summary>
    public readonly bool Check(ref Call call) =>
        (Ties is Ties.Midrank or Ties.Strict || call.Refuse($"ties must be one of {TieNames}, not {(long)Ties}"))
        && (NanPolicy is NanPolicy.Raise or NanPolicy.Omit
            || call.Refuse($"nan_policy must be one of {NanPolicyNames}, not {(long)NanPolicy}"))
        && (Method is >= Method.Default and <= Method.Empirical
            || call.Refuse($"method must be one of {MethodNames}, not {(long)Method}"))
        && (Threads == Unset || Require.Count(ref call, "threads", Threads, 1))
        && Require.Count(ref call, "seed", Seed, 0)
        && (Alpha == Unset || Require.Probability(ref call, "alpha", Alpha))
        && Require.Count(ref call, "permutations", Permutations, 1, Limits.Permutations)
        && (Bandwidth == Unset || Require.Count(ref call, "bandwidth", Bandwidth, 0, Limits.Bandwidth))
        && Require.Count(ref call, "max_lag", MaxLag, 0, Limits.Rows)
        && (NChanges == Unset || Require.Count(ref call, "n_changes", NChanges, 0, Limits.Rows))
        && Require.Count(ref call, "min_size", MinSize, 1, Limits.Rows)
        && Require.Probability(ref call, "level", Level)
        && (Window == Unset || Require.Count(ref call, "window", Window, Limits.MinRows, Limits.Window))
        && (Arl == Unset || Arl > 1 || call.Refuse($"arl must be greater than 1, not {Arl}"));
}

/// <summary>Range checks whose errors name the argument.</summary>
internal static class Require
{
    public static bool Count(ref Call call, string name, long value, long least, long limit = long.MaxValue) =>
        (value >= least || call.Refuse($"{name} must be at least {least}, not {value}"))
        && (value <= limit || call.Fail(Status.LimitExceeded, $"{name} must be at most {limit}, not {value}"));

    public static bool Probability(ref Call call, string name, double value) =>
        value is > 0 and < 1 || call.Refuse($"{name} must be strictly between 0 and 1, not {value}");

    public static bool Positive(ref Call call, string name, double value) =>
        (value > 0 && double.IsFinite(value)) || call.Refuse($"{name} must be positive and finite, not {value}");

    public static bool Split(ref Call call, long location, long rows) =>
        (location >= 2 && location <= rows - 2)
        || call.Refuse($"location must be from 2 to {rows - 2}, which leaves two of the {rows} rows on each side, not {location}");
}
