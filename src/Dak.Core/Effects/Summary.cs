using Dak.Core.Platform;

namespace Dak.Core.Effects;

/// <summary>An effect in words, such as "rose from 41.2 to 45.0 (+9%)".</summary>
internal static class Summary
{
    // Beyond these sizes a number has an exponent.
    private const double Least = 1e-4, Most = 1e12;

    private const double Level = 0.05;

    public static Message Of(in ColumnEffect effect, in SegmentFit before, in SegmentFit after)
    {
        if (effect.Tested is ChangeKind.Frozen or ChangeKind.Missing)
        {
            return $"{(effect.Tested == ChangeKind.Frozen ? "froze at" : "went missing after")} {effect.Before:g6}";
        }

        if (double.IsNaN(effect.Difference))
        {
            return "has no values on one side";
        }

        (string subject, double from, double to) = effect.Tested switch
        {
            ChangeKind.Slope => ("slope ", before.Slope, after.Slope),
            ChangeKind.Spread => ("spread ", before.Spread, after.Spread),
            _ => ("", effect.Before, effect.Before + effect.Difference),
        };
        if (double.IsNaN(from + to))
        {
            return "has too few values on one side";
        }

        Message words = $"{subject}{(to > from ? "rose" : to < from ? "fell" : "went")} from ";
        Append(ref words, from, other: to);
        words.AppendLiteral(" to ");
        Append(ref words, to, other: from);
        words.AppendLiteral(effect.Tested == ChangeKind.Slope ? " a row" : "");
        if (effect.Tested == ChangeKind.Level && double.IsFinite(effect.Percent))
        {
            words.AppendLiteral(effect.Percent < 0 ? " (-" : " (+");
            words.AppendFormatted(Math.Abs(effect.Percent), Math.Abs(effect.Percent) is < 5 or > Most ? "g2" : "F0");
            words.AppendLiteral("%)");
        }

        words.AppendLiteral(effect.PValue > Level ? ", within the noise" : "");
        return words;
    }

    // Three digits of the larger, or more if the difference needs them for two of its own.
    private static void Append(ref Message words, double value, double other)
    {
        double larger = Math.Max(Math.Abs(value), Math.Abs(other)), gap = Math.Abs(value - other);
        double resolution = Math.Max(Math.Min(larger / 100, gap > 0 ? gap / 10 : larger), larger * 1e-9);
        int decimals = 0;
        for (double place = 1; place > resolution && decimals < 9; place /= 10)
        {
            decimals++;
        }

        ReadOnlySpan<string> formats = ["F0", "F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9"];
        bool isPlain = larger is >= Least and < Most;
        words.AppendFormatted(Math.Abs(value) < resolution / 20 ? 0 : value, isPlain ? formats[decimals] : "g4");
    }
}
