using Dak.Core.Layouts;
using Dak.Core.Platform;

namespace Dak.Core.Checks;

/// <summary>The options whose values are words.</summary>
[Spelled]
internal enum ChoiceOption
{
    Ties,
    NanPolicy,
    Method,
    Serial,
    MonitorMethod,
}

/// <summary>The methods of a monitor that has no calibration.</summary>
[Spelled]
internal enum MonitorMethod
{
    Permutation,
    Adaptive,
}

/// <summary>Sets options by name, so that every binding accepts and refuses the same words.</summary>
internal static class OptionChoices
{
    public static void Choose(Call call, ref Options options, ReadOnlySpan<byte> option, ReadOnlySpan<byte> value)
    {
        var which = (ChoiceOption)Require.OneOf(call, "the option", Spellings.ChoiceOption, option);
        int index = which switch
        {
            ChoiceOption.Ties => Require.OneOf(call, "ties", Spellings.Ties, value),
            ChoiceOption.NanPolicy => Require.OneOf(call, "nan_policy", Spellings.NanPolicy, value),
            ChoiceOption.Serial => Require.OneOf(call, "serial", Spellings.Serial, value),
            ChoiceOption.MonitorMethod =>
                Require.OneOf(call, "without a calibration, method", Spellings.MonitorMethod, value),
            _ => Require.OneOf(call, "method", Spellings.Method, value),
        };
        if (call.Failed)
        {
            return;
        }

        switch (which)
        {
            case ChoiceOption.Ties:
                options.Ties = (Ties)index;
                options.Chosen |= ChosenRules.Ties;
                break;
            case ChoiceOption.NanPolicy:
                options.NanPolicy = (NanPolicy)index;
                options.Chosen |= ChosenRules.NanPolicy;
                break;
            case ChoiceOption.Serial:
                options.Serial = (Serial)index;
                break;
            case ChoiceOption.MonitorMethod:
                options.Method = (MonitorMethod)index == MonitorMethod.Adaptive ? Method.Adaptive : Method.Permutation;
                break;
            default:
                // The default method has no word.
                options.Method = (Method)(index + 1);
                break;
        }
    }
}
