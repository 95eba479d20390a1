using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>
/// The paper's methods assume independent rows. Where rows are clearly not, they answer from the model.
/// </summary>
internal static class ModelAnswer
{
    /// <summary>The caller has not said how dependent the rows are, or has said that the model must answer.</summary>
    private static bool MayApply(in Options options) =>
        options.Serial != Serial.Independent && options.MaxLag == 0
            && options.Method is not (Method.Hac or Method.Whitened);

    public static void Check(Call call, in Options options)
    {
        if (options.Serial == Serial.Dependent && !MayApply(options))
        {
            call.Refuse(
                "serial='dependent' fits the noise, so max_lag and the methods 'hac' and 'whitened' do not apply");
        }
    }

    /// <summary>Null unless the pair sums and the model both show dependence. In scratch memory.</summary>
    /// <param name="changes">What the paper's method found.</param>
    public static Outcome? Of(
        Call call, in Options options, in Source source, in RunSums runs, ReadOnlySpan<long> changes)
    {
        bool isSuspect = MayApply(options)
            && (options.Serial == Serial.Dependent || Autocorrelation.IsPresent(call, runs, changes));
        return isSuspect ? Of(call, options, source, options.PlainInquiry(call, source.Rows)) : null;
    }

    /// <summary>The model's p-value beside the scan's statistic, which then has no critical value.</summary>
    public static TestOutcome AsTest(in Outcome model, in Options options, in TestOutcome permuted) => permuted with
    {
        PValue = model.PValue,
        CriticalValue = double.NaN,
        Rejects = model.PValue <= options.TestAlpha(),
    };

    /// <summary>
    /// The test of two groups, with the model's p-value in place of its own if their rows are dependent.
    /// </summary>
    public static TwoSampleLayout OfGroups(
        Call call, in Options options, in Source source, bool isSuspect, in TwoSampleLayout permuted)
    {
        int split = (int)options.Location;
        if (MayApply(options) && (options.Serial == Serial.Dependent || (isSuspect && !AreSorted(source, split))))
        {
            // One group need not follow on from the other, so a long time passes between them.
            Inquiry inquiry = options.PlainInquiry(call, source.Rows) with { Known = call.Scratch.Copy<long>([split]) };
            for (int row = split; row < inquiry.Rows; row++)
            {
                inquiry.Times[row] += Math.Min(split, source.Rows - split);
            }

            if (Of(call, options, source, inquiry) is Outcome model)
            {
                return permuted with
                {
                    PValue = model.PValue,
                    CriticalValue = double.NaN,
                    Reject = model.PValue <= options.TestAlpha(),
                    Permutations = 0,
                    Serial = Serial.Dependent,
                };
            }
        }

        Doubts.WarnIfGroupsAreDependent(call, isSuspect);
        return permuted with { Serial = Serial.Independent };
    }

    private static Outcome? Of(Call call, in Options options, in Source source, in Inquiry inquiry)
    {
        var table = new Table(call, source, source.Matrix, options.Rules(), (int)options.RowsOfSegments());
        Outcome? outcome = Detector.FindIfDependent(call, inquiry, table);
        return call.Failed ? null : outcome;
    }

    // Groups that are in the order of some column are samples, and no series.
    private static bool AreSorted(in Source source, int split)
    {
        for (long column = 0; column < source.Matrix.Columns; column++)
        {
            if (IsMonotone(source.Matrix.SliceRows(0, split), column)
                || IsMonotone(source.Matrix.SliceRows(split, source.Rows - split), column))
            {
                return true;
            }
        }

        return false;

        static bool IsMonotone(in MatrixView x, long column)
        {
            int rises = 0, falls = 0;
            for (int row = 1; row < x.Rows && (rises == 0 || falls == 0); row++)
            {
                rises += x.Value(row, column) > x.Value(row - 1, column) ? 1 : 0;
                falls += x.Value(row, column) < x.Value(row - 1, column) ? 1 : 0;
            }

            return (rises == 0 || falls == 0) && rises + falls > Math.Max(x.Rows / 2, 20);
        }
    }
}
