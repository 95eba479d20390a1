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
    /// <summary>The options are the caller's own struct, which an older program ends sooner.</summary>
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
                Remember(ref options, ChosenRules.Ties);
                break;
            case ChoiceOption.NanPolicy:
                options.NanPolicy = (NanPolicy)index;
                Remember(ref options, ChosenRules.NanPolicy);
                break;
            case ChoiceOption.Serial when options.Size < Options.SerialSize:
                call.Refuse("this dak_options has no field serial; compile against a newer dak.h");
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

    private static void Remember(ref Options options, ChosenRules rule)
    {
        if (options.Size > Options.FirstSize && options.Size <= Unsafe.SizeOf<Options>())
        {
            options.Chosen |= rule;
        }
    }
}
