using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>A matrix, and changes in it as a caller gave them.</summary>
internal readonly record struct GivenChanges(MatrixView Matrix, Block<long> Locations, Block<ChangeKind> Kinds);

/// <summary>The kind, size and columns of each change, between its neighbours.</summary>
internal static class DescribeMethod
{
    public static DescribeChangesLayout Perform(Call call, in Options options, GivenChanges given)
    {
        DataChecks.Sample(call, given.Matrix);
        DataChecks.Changes(call, given.Locations, given.Matrix.Rows);
        DataChecks.Kinds(call, given.Kinds);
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
            Descriptions = Describe(call, given, kept: default, options.Serial),
        };
    }

    /// <param name="given">Its matrix has no columns where there are only sums.</param>
    /// <param name="kept">The columns among which a change in dependence is described.</param>
    public static Block<DescriptionLayout> Describe(
        Call call, in GivenChanges given, in KeptColumns kept, Serial serial)
    {
        int count = (int)given.Locations.Length;
        Block<DescriptionLayout> descriptions = call.Output.Take<DescriptionLayout>(count);
        for (int change = 0; change < count && call.ContinuesOuter((double)change / count); change++)
        {
            using ScratchScope scope = call.Scope();
            descriptions[change] = Present(
                call, Carriers.Of(call, given.Matrix, kept, given.Locations.Span, change, given.Kinds[change], serial));
        }

        return descriptions;
    }

    private static DescriptionLayout Present(Call call, in Carriers carriers) => new()
    {
        Kind = carriers.Kind,
        Size = carriers.Size,
        Count = carriers.Columns.Length,
        Columns = call.Output.Copy<long>(carriers.Columns.Span),
    };
}
