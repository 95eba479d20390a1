using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Layouts;
using Dak.Core.Platform;

namespace Dak.Core.Methods;

/// <summary>A matrix, and changes in it as a caller gave them.</summary>
internal readonly record struct GivenChanges(MatrixView Matrix, Block<long> Locations);

/// <summary>The kind, size and columns of each change, between its neighbours.</summary>
internal static class DescribeMethod
{
    public static DescribeChangesLayout Perform(Call call, in Options options, GivenChanges given)
    {
        DataChecks.Sample(call, given.Matrix);
        DataChecks.Changes(call, given.Locations, given.Matrix.Rows);
        if (options.Serial == Serial.Auto)
        {
            call.Refuse("serial must be 'independent' or 'dependent' to describe changes, as detect gave it");
        }

        if (!call.Failed && options.NanPolicy == NanPolicy.Raise)
        {
            CellErrors.RefuseAnyMissing(call, given.Matrix);
        }

        return call.Failed ? default : new DescribeChangesLayout
        {
            Count = given.Locations.Length,
            Descriptions = Describe(call, given.Matrix, given.Locations.Span, options.Serial),
        };
    }

    public static Block<DescriptionLayout> Describe(
        Call call, in MatrixView x, ReadOnlySpan<long> changes, Serial serial)
    {
        Block<DescriptionLayout> descriptions = call.Output.Take<DescriptionLayout>(changes.Length);
        for (int change = 0; change < changes.Length && call.ContinuesOuter((double)change / changes.Length); change++)
        {
            Run before = Run.Between(changes, change, (int)x.Rows);
            Run after = Run.Between(changes, change + 1, (int)x.Rows);
            MatrixView both = x.SliceRows(before.First, before.Rows + after.Rows);
            var carriers = Carriers.Of(call, both, before.Rows, serial == Serial.Dependent);
            Block<long> columns = call.Output.Take<long>(carriers.Count);
            for (int place = 0; place < columns.Length; place++)
            {
                columns[place] = carriers[place];
            }

            descriptions[change] = new DescriptionLayout
            {
                Kind = carriers.Kind,
                Size = carriers.Size,
                Count = columns.Length,
                Columns = columns,
            };
        }

        return descriptions;
    }

    /// <summary>For sums, which have no columns to name.</summary>
    public static Block<DescriptionLayout> Blank(Call call, int count)
    {
        Block<DescriptionLayout> descriptions = call.Output.Take<DescriptionLayout>(count);
        descriptions.Span.Fill(new DescriptionLayout { Size = double.NaN, Columns = call.Output.Take<long>(0) });
        return descriptions;
    }
}
