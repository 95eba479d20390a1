using System.Diagnostics.CodeAnalysis;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Seasons;

namespace Dak.Core.Adaptive;

/// <summary>The seasons of all the rows that are held. Seeking them is slow, so their shapes are kept.</summary>
internal struct LearntSeasons
{
    /// <summary>A fit takes in so many cycles of the longest season.</summary>
    public const int Cycles = 4;

    public long Count;
    public Shapes All;

    [UnscopedRef]
    public readonly ReadOnlySpan<Season> Items => All[..(int)Count];

    public readonly double Longest
    {
        get
        {
            double longest = 0;
            foreach (Season season in Items)
            {
                longest = Math.Max(longest, season.Period);
            }

            return longest;
        }
    }

    /// <summary>In whole rows.</summary>
    public readonly int Cycle => (int)Math.Min(Math.Round(Longest), int.MaxValue / Cycles);

    /// <summary>A period that was told is fitted once it has come round twice.</summary>
    public readonly LearntSeasons Renewed(
        Call call, in History history, in Sensors sensors, in Clock clock, in ToldPeriods told)
    {
        using ScratchScope scope = call.Scope();
        var periods = new Buffer<double>(call.Scratch, Limits.Periods);
        foreach (double period in call.Failed ? [] : told.AreTold ? told.Items : clock.Periods.Span)
        {
            periods.Add(2 * period <= Math.Min(history.Count, clock.Times[history.Count - 1] + 1) ? [period] : []);
        }

        MatrixView x = History.Thinned(sensors.WithoutHeld(call, history.Newest(history.Count)));
        Panel panel = Panel.Of(call, x, clock.Times, isAbsent: [], TableSearch.LeastPooledShare);
        LearntSeasons learnt = default;
        if (!call.Failed && panel.Width > 0 && panel.Length >= Limits.MinRows)
        {
            double? cycle = told.AreTold ? null : Recurrence.Lag(call, panel, known: Longest);
            if (cycle is double period)
            {
                learnt.Remove(call, panel, new SeasonChoice(call.Scratch.Copy([period]), AreGiven: true));
            }

            learnt.Remove(call, panel, new SeasonChoice(periods.Block, told.AreTold));
        }

        return learnt;
    }

    /// <summary>A harmonic of an earlier one is not listed. In scratch memory.</summary>
    public readonly ReadOnlySpan<double> Periods(Call call)
    {
        var periods = new Buffer<double>(call.Scratch, Count);
        foreach (Season season in call.Failed ? [] : Items)
        {
            periods.Add(SeasonSearch.IsAmong(season.Period, periods.Span, Cycles * Longest) ? [] : [season.Period]);
        }

        return periods.Span;
    }

    /// <summary>In scratch memory.</summary>
    public readonly SeasonChoice Choice(Call call) =>
        new(Periods: default, AreGiven: true) { Shapes = call.Scratch.Copy(Items) };

    private void Remove(Call call, in Panel panel, in SeasonChoice choice)
    {
        var search = new SeasonSearch(call, panel, multiplicity: 0);
        search.Remove(choice);
        foreach (Season season in search.Shapes.Span)
        {
            All[(int)Count++] = season;
        }
    }

    [InlineArray(Limits.Periods)]
    public struct Shapes
    {
        private Season first;
    }
}
