using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Layouts;
using Dak.Core.LongSeries;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>The changes in a long series, each described between its neighbours.</summary>
internal readonly struct LongReport(Call setup, in MatrixView x, in Findings found)
{
    private readonly MatrixView x = x;
    private readonly Findings found = found;
    private readonly Block<DescriptionLayout> descriptions = setup.Scratch.Take<DescriptionLayout>(found.Count);

    // Each change's share of the top columns, for as many changes as have one. A vacant place holds -1.
    private readonly Block<long> leading = setup.Scratch.Take<long>(TopColumns.Most);

    public void DescribeInIndependentRows(Call call, in SegmentRanks ranks)
    {
        // Every other change is left out of the ranking, and so has both of its sides ranked together.
        leading.Span.Fill(-1);
        for (int parity = 0; parity < Math.Min(2, found.Count); parity++)
        {
            using ScratchScope scope = call.Scope();
            Block<long> others = call.Scratch.Take<long>((found.Count + parity) / 2);
            for (int k = 0; k < others.Length; k++)
            {
                others[k] = found.Locations[2 * k + 1 - parity];
            }

            ranks.RankWithin(call, others.Span);
            for (int change = parity; change < found.Count && Continues(call, (parity * found.Count + change) / 2);
                change += 2)
            {
                using ScratchScope inner = call.Scope();
                var steps = new LongCarriers(call.Scratch, (int)x.Columns);
                steps.InIndependentRows(call, ranks.Features, Around(change), found.Items[change].Location);
                Describe(call, change, steps, ranks.Features);
            }
        }
    }

    public void DescribeInDependentRows(Call call, in MovingSeries series)
    {
        leading.Span.Fill(-1);
        for (int change = 0; change < found.Count && Continues(call, change); change++)
        {
            using ScratchScope scope = call.Scope();
            var steps = new LongCarriers(call.Scratch, (int)x.Columns);
            steps.InDependentRows(call, series, Around(change), found.Items[change].Location);
            Describe(call, change, steps, series.Moves);
        }
    }

    /// <summary>
    /// Orders changes in dependent rows by their columns' steps. Their p-values cannot, as those of all clear steps are
    /// much alike.
    /// </summary>
    public void WeighInDependentRows(Call call, in MovingSeries series)
    {
        for (int change = 0; change < found.Count && !call.Failed; change++)
        {
            using ScratchScope scope = call.Scope();
            Finding finding = found.Items[change];
            var steps = new LongCarriers(call.Scratch, (int)x.Columns);
            steps.InDependentRows(call, series, Around(change), finding.Location);
            found.Replace(change, finding with { Evidence = finding.Evidence + steps.Strength / 2 });
        }
    }

    /// <summary>The parts of the result that are about changes and outliers.</summary>
    public DetectLayout Present(Call call, ReadOnlySpan<bool> isWild)
    {
        int count = 0;
        foreach (long column in leading.Span)
        {
            if (column >= 0 && !leading.Slice(0, count).Contains(column))
            {
                leading[count++] = column;
            }
        }

        return DetectMethod.Present(call, found, descriptions, isWild, leading.Slice(0, count));
    }

    private bool Continues(Call call, double described) =>
        call.ContinuesOuter(Stages.Describing(described / found.Count));

    private Run Around(int change) => new(
        Run.Between(found.Locations, change, (int)x.Rows).First,
        Run.Between(found.Locations, change + 1, (int)x.Rows).End);

    private void Describe(Call call, int change, in LongCarriers steps, in Features products)
    {
        Run run = Around(change);
        int location = found.Items[change].Location;
        MatrixView rows = x.SliceRows(run.First, run.Rows);
        (Leaders<long> strongest, ChangeKind kind) = steps.Judge(call);
        if (found.Items[change].Kind == ChangeKind.Dependence)
        {
            MatrixView some = rows.SliceColumns(0, Math.Min(x.Columns, ColumnChoice.AllUpTo));
            kind = ChangeKind.Dependence;
            strongest = products.AreFew
                ? LongCarriers.OfDependence(call, products, run, location)
                : ChangedCorrelations.Strongest(call, some, location - run.First, TopColumns.Most);
        }

        int share = Math.Max(1, TopColumns.Most / found.Count);
        if (!call.Failed && change < TopColumns.Most)
        {
            strongest.Items[..Math.Min(share, strongest.Count)].CopyTo(leading.Span[(change * share)..]);
        }

        var carriers = Carriers.Among(call, strongest, rows, location - run.First, kind);
        if (!call.Failed)
        {
            descriptions[change] = DescribeMethod.Present(call, carriers);
        }
    }
}
