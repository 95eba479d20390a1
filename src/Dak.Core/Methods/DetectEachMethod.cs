using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>Detect on each of many series, with the false discovery rate held over them all.</summary>
internal static unsafe class DetectEachMethod
{
    private const double BeyondDoubt = 1e-6, NormalQuantile = 1.96;

    /// <param name="given">The series are its columns or, if there are any ends, the runs of rows up to each.</param>
    public static DetectEachLayout Perform(Call call, in Options options, (MatrixView Matrix, Block<long> Ends) given)
    {
        Require.Probability(call, "fdr", options.Fdr);
        DataChecks.Series(call, given.Matrix, given.Ends);
        DesignChecks.Check(call, options, given.Matrix.Rows, mostKnown: int.MaxValue);
        if (options.NChanges != Options.Unset)
        {
            call.Refuse("n_changes does not apply to detect_each, where fdr decides which changes are listed");
        }

        long count = given.Ends.Length > 0 ? given.Ends.Length : given.Matrix.Columns;
        var job = new Each
        {
            Options = options with { Alpha = options.Fdr, Threads = 1 },
            Matrix = given.Matrix,
            Ends = given.Ends,
            Answers = call.Scratch.Take<Answer>(count),
        };
        Parts<Each>.Run(call, job, count, Workers.Cap(call, options.ThreadCap(), (int)Math.Min(count, Limits.Threads)));
        DetectEachLayout result = call.Failed ? default : Present(call, job.Answers.Span, options.Fdr);
        foreach (ref Answer answer in job.Answers.Span)
        {
            answer.Memory.Release();
        }

        return result;
    }

    // Each change that was found is one test, and so is each series in which none was.
    private static DetectEachLayout Present(Call call, ReadOnlySpan<Answer> answers, double fdr)
    {
        long candidates = 0, usable = 0, empty = 0;
        foreach (ref readonly Answer answer in answers)
        {
            candidates += answer.Found.Length;
            usable += answer.Reason.Length == 0 ? 1 : 0;
            empty += answer.Reason.Length == 0 && answer.Found.Length == 0 ? 1 : 0;
        }

        var all = new Buffer<DiscoveryLayout>(call.Scratch, candidates);
        var qValues = new Buffer<double>(call.Scratch, candidates);
        var unusable = new Buffer<UnusableLayout>(call.Output, answers.Length - usable);
        for (int series = answers.Length - 1; series >= 0 && !call.Failed; series--)
        {
            Answer answer = answers[series];
            all.Add(answer.Found.Span);
            if (answer.Warning != Warnings.None)
            {
                call.Warn(answer.Warning, $"in series {series + 1}, counting from 1, {answer.Doubt.Span}");
            }

            if (answer.Reason.Length > 0)
            {
                unusable.Add(new UnusableLayout { Series = series, Reason = Text.Of(call.Output, answer.Reason.Span) });
            }
        }

        unusable.Span.Reverse();
        Sorting.By(all.Span, &PValue);
        foreach (DiscoveryLayout discovery in all.Span)
        {
            qValues.Add(discovery.PValue);
        }

        FalseDiscovery.Adjust(call, qValues.Span, others: empty);
        var listed = new Buffer<DiscoveryLayout>(call.Output, candidates);
        for (int k = 0; k < all.Count && !call.Failed && qValues[k] <= fdr; k++)
        {
            listed.Add(all[k] with { QValue = qValues[k], Summary = Text.Of(call.Output, all[k].Summary.Utf8) });
        }

        return new DetectEachLayout
        {
            Count = listed.Count,
            Discoveries = listed.Block,
            UnusableCount = unusable.Count,
            Unusable = unusable.Block,
        };

        static double PValue(in DiscoveryLayout discovery) => discovery.PValue;
    }

    /// <summary>What one series gave, in memory of its own.</summary>
    private struct Answer
    {
        public Arena Memory;
        public Block<DiscoveryLayout> Found;
        public Block<byte> Reason, Doubt;
        public Warnings Warning;
    }

    private struct Each : IPart
    {
        public Options Options;
        public MatrixView Matrix;
        public Block<long> Ends;
        public Block<Answer> Answers;

        public readonly void Run(Call call, long item)
        {
            ref Answer answer = ref Answers[item];
            Allocator memory = call.OwnedBy(ref answer.Memory);
            long first = Ends.Length == 0 || item == 0 ? 0 : Ends[item - 1];
            MatrixView x =
                Ends.Length == 0 ? Matrix.SliceColumns(item, 1) : Matrix.SliceRows(first, Ends[item] - first);
            Options own = InRows(call, first, x.Rows);
            DetectLayout found = call.Failed ? default : DetectMethod.Perform(call, own, new Source(x));
            if (call.Status is >= Status.InvalidArgument and <= Status.LimitExceeded)
            {
                call.WithdrawFailure();
                answer.Reason = memory.Copy(call.Report.Error.Utf8);
            }
            else if (found.Count == 0 && (call.Warnings & Warnings.NoPower) != 0)
            {
                answer.Reason = memory.Copy(call.Report.Texts[Report.Slot(Warnings.NoPower)].Utf8);
            }
            else if (!call.Failed)
            {
                answer.Warning = (Warnings)((long)call.Warnings & -(long)call.Warnings);
                answer.Doubt =
                    memory.Copy(answer.Warning == 0 ? [] : call.Report.Texts[Report.Slot(answer.Warning)].Utf8);
                answer.Found = found.Count == 0 ? default : Describe(call, memory, item, own, x, found);
            }
        }

        private static Block<DiscoveryLayout> Describe(
            Call call, Allocator memory, long series, in Options options, in MatrixView x, in DetectLayout found)
        {
            EffectsLayout fit = EffectsMethod.Perform(call, options, (x, found));
            Block<DiscoveryLayout> discoveries = memory.Take<DiscoveryLayout>(found.Count);
            for (int k = 0; k < discoveries.Length; k++)
            {
                ChangeLayout change = found.Changes.Block(found.Count)[k];
                EffectLayout effect = fit.Effects.Block(fit.EffectCount)[k * x.Columns];
                discoveries[k] = new DiscoveryLayout
                {
                    Series = series,
                    Location = change.Location,
                    Kind = change.Description.Kind,
                    Column = effect.Column,
                    Before = effect.Before,
                    After = effect.After,
                    Percent = effect.Percent,
                    Summary = Text.Of(memory, effect.Summary.Utf8),
                    PValue = Sharpened(change.PValue, effect, x.Rows),
                };
            }

            return discoveries;
        }

        // A test of ranks stops falling once the sides are apart, so among changes that are beyond doubt the size of
        // the difference decides: its log likelihood ratio, less Bonferroni's log of the rows.
        private static double Sharpened(double pValue, in EffectLayout effect, long rows)
        {
            double t = 2 * NormalQuantile * effect.Difference / (effect.DifferenceHigh - effect.DifferenceLow);
            double evidence = rows / 2.0 * PortableMath.Log(1 + Math.Min(t * t, 1e300) / rows) - PortableMath.Log(rows);
            return pValue < BeyondDoubt && !double.IsNaN(t) ? Math.Min(pValue, Finding.PValueOf(evidence)) : pValue;
        }

        // With the times and the known changes of these rows alone.
        private readonly Options InRows(Call call, long first, long rows)
        {
            var known = new Buffer<long>(call.Scratch, Math.Min(Options.AtCount, rows));
            foreach (long location in call.Failed ? [] : Options.KnownChanges().Span)
            {
                known.Add(location > first && location < first + rows ? [location - first] : []);
            }

            if (Options.AtCount > 0 && known.Count == 0)
            {
                call.Refuse("none of the known changes has rows of this series on both sides");
            }

            return Options with
            {
                TimeCount = Options.TimeCount == 0 ? 0 : rows,
                Times = (nint)((double*)Options.Times + first),
                AtCount = known.Count,
                At = (nint)known.Block.Data,
            };
        }
    }
}
