using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>The columns that changed most. Each change gives an equal share, scored as its carriers are.</summary>
internal static class TopColumns
{
    public const int Most = 30;

    /// <summary>Their places, change by change and the strongest first, in scratch memory.</summary>
    public static Block<long> Of(Call call, in KeptColumns kept, in Findings found, bool dependent)
    {
        Block<long> top = call.Scratch.Take<long>(Most);
        Block<long> locations = found.Locations(call);
        int count = 0, share = Math.Max(1, Most / Math.Max(1, found.Count));
        for (int change = 0; change < found.Count && count < Math.Min(Most, kept.Count) && !call.Failed; change++)
        {
            using ScratchScope scope = call.Scope();
            var near = Surroundings.Of(call, kept.Values, locations.Span, change);
            Leaders<long> strongest = found.Items[change].Kind switch
            {
                ChangeKind.Dependence => ChangedCorrelations.Strongest(call, near.Values, near.Split, share),
                ChangeKind.Slope => ChangedSlopes.Strongest(call, near.Values, near.Split, share),
                ChangeKind kind => Strongest(call, near, kind, dependent, share),
            };
            foreach (long column in call.Failed ? [] : strongest.Items)
            {
                if (count < Most && !top.Span[..count].Contains(kept.Places[column]))
                {
                    top[count++] = kept.Places[column];
                }
            }
        }

        return call.Failed ? default : top.Prefix(count);
    }

    private static Leaders<long> Strongest(
        Call call, in Surroundings near, ChangeKind kind, bool dependent, int most)
    {
        Leaders<PlacedStep> steps = ColumnSteps.Strongest(call, near, kind, dependent, most);
        var columns = new Leaders<long>(call.Scratch, most);
        for (int place = 0; place < steps.Count && !call.Failed; place++)
        {
            columns.Offer(steps.Items[place].Column, steps.Strengths[place]);
        }

        return columns;
    }
}
