using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>The columns of a block that detect would look at one by one.</summary>
internal static class ChooseColumnsMethod
{
    public static ChooseColumnsLayout Perform(Call call, in Options options, (MatrixView Block, long Total) given)
    {
        DataChecks.Sample(call, given.Block);
        DataChecks.Part(call, given.Block, given.Total);
        if (!call.Failed && options.NanPolicy == NanPolicy.Raise)
        {
            CellErrors.RefuseAnyMissing(call, given.Block);
        }

        Block<long> columns =
            call.Failed ? default : call.Output.Copy<long>(ColumnChoice.Of(call, given.Block, given.Total).Span);
        return new ChooseColumnsLayout { Count = columns.Length, Columns = columns };
    }
}
