using System.Text;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;

namespace Dak.Core.Checks;

/// <summary>Checks of single arguments, whose errors name them.</summary>
internal static class Require
{
    public static void Count(Call call, string name, long value, long least, long limit = long.MaxValue)
    {
        if (value < least)
        {
            call.Refuse($"{name} must be at least {least}, not {value}");
        }
        else if (value > limit)
        {
            call.Fail(Status.LimitExceeded, $"{name} must be at most {limit}, not {value}");
        }
    }

    public static void CountIfSet(Call call, string name, long value, long least, long limit = long.MaxValue)
    {
        if (value != Options.Unset)
        {
            Count(call, name, value, least, limit);
        }
    }

    public static void Rows(Call call, long n) => Count(call, "n", n, Limits.MinRows, Limits.Rows);

    public static void Probability(Call call, string name, double value)
    {
        if (value is not (> 0 and < 1))
        {
            call.Refuse($"{name} must be strictly between 0 and 1, not {value}");
        }
    }

    public static void Share(Call call, string name, double value)
    {
        if (value is not (>= 0 and <= 1))
        {
            call.Refuse($"{name} must be from 0 to 1, not {value}");
        }
    }

    public static void Positive(Call call, string name, double value)
    {
        if (value <= 0 || !double.IsFinite(value))
        {
            call.Refuse($"{name} must be positive and finite, not {value}");
        }
    }

    public static void GaussianAlpha(Call call, double alpha)
    {
        if (alpha is < GaussianLimit.SmallestAlpha or > GaussianLimit.LargestAlpha)
        {
            call.Refuse($"alpha must be from 1e-300 to 1 - 1e-9 for the Gaussian limit, not {alpha}");
        }
    }

    public static void Split(Call call, long location, long rows)
    {
        if (location < 2 || location > rows - 2)
        {
            call.Refuse(
                $"location must be from 2 to {rows - 2}, which leaves two of the {rows} rows on each side, "
                + $"not {location}");
        }
    }

    /// <summary>The place of a word in one of the lists of <see cref="Spellings"/>.</summary>
    public static int OneOf(Call call, string name, string spellings, ReadOnlySpan<byte> word)
    {
        ReadOnlySpan<char> list = spellings;
        int index = 0;
        foreach (Range quoted in list.Split(", "))
        {
            if (Ascii.Equals(word, list[quoted][1..^1]))
            {
                return index;
            }

            index++;
        }

        call.Refuse($"{name} must be one of {spellings}, not '{word}'");
        return 0;
    }
}
