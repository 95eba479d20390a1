using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;

namespace Dak.Native;

/// <summary>
/// The one guard of every export: it checks the options, runs the core, and lets no exception out. A closure would
/// allocate, so an export passes its arguments as one input, beside a static function that takes them.
/// </summary>
internal static unsafe class Boundary
{
    /// <summary>Not inlined: a stackalloc in an export's own frame aborts a process's first call.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Status Perform<TIn>(Options* given, TIn input, delegate*<Call, in Options, TIn, void> body)
    {
        var state = new CallState(HostProcess.ThreadReport, HostProcess.Host);
        var call = new Call(&state);
        try
        {
            HostProcess.CheckVectorSetting(call);
            Options options = ReadOptions(call, given);
            if (!call.Failed)
            {
                body(call, in options, input);
            }
        }
        catch (Exception fault)
        {
            // It must not hide behind an earlier failure, which code then ignored.
            call.WithdrawFailure();
            call.Fail(Status.Internal, $"a fault in Dak ({fault.GetType().Name}); please report it");
        }

        return call.End();
    }

    /// <summary>For a result in the caller's memory.</summary>
    public static Status Compute<TIn, TOut>(
        Options* options, TOut* result, TIn input, delegate*<Call, in Options, TIn, TOut> body)
        where TOut : unmanaged =>
        Perform(options, new Delivery<TIn, TOut>(input, body, result), &Delivery<TIn, TOut>.Write);

    /// <summary>For a result that the caller will free.</summary>
    public static Status Produce<TIn, TOut>(
        Options* options, TOut** result, TIn input, delegate*<Call, in Options, TIn, TOut> body)
        where TOut : unmanaged
    {
        if (result != null)
        {
            *result = null;
        }

        return Perform(options, new Delivery<TIn, TOut>(input, body, result), &Delivery<TIn, TOut>.Publish);
    }

    /// <summary>For a result that the caller will free, from a function that takes no options.</summary>
    public static Status Produce<TIn, TOut>(TOut** result, TIn input, delegate*<Call, TIn, TOut> body)
        where TOut : unmanaged =>
        Produce(null, result, new WithoutOptions<TIn, TOut>(input, body), &WithoutOptions<TIn, TOut>.Run);

    /// <summary>For a result that the caller will free, from a function that takes options alone.</summary>
    public static Status Produce<TOut>(Options* options, TOut** result, delegate*<Call, in Options, TOut> body)
        where TOut : unmanaged => Produce(options, result, new WithoutInput<TOut>(body), &WithoutInput<TOut>.Run);

    private static Options ReadOptions(Call call, Options* given)
    {
        if (given == null)
        {
            return new Options();
        }

        Options options = SizedStruct.Read(call, "options", given);
        options = (long)options.NanPolicy == Options.Unset
            ? options with { NanPolicy = new Options().NanPolicy }
            : options with { Chosen = options.Chosen | ChosenRules.NanPolicy };
        options = options.Seed == Options.Unset
            ? options with { Seed = new Options().Seed }
            : options with { Chosen = options.Chosen | ChosenRules.Seed };
        OptionChecks.Ranges(call, options);
        call.Watch(new Progress(options.Progress, options.ProgressData));
        return options;
    }

    private readonly struct Delivery<TIn, TOut>(TIn input, delegate*<Call, in Options, TIn, TOut> body, void* target)
        where TOut : unmanaged
    {
        private readonly TIn input = input;
        private readonly delegate*<Call, in Options, TIn, TOut> body = body;
        private readonly void* target = target;

        public static void Write(Call call, in Options options, Delivery<TIn, TOut> delivery)
        {
            if (delivery.target == null)
            {
                RefuseNull(call);
                return;
            }

            TOut value = delivery.body(call, in options, delivery.input);
            if (!call.Failed)
            {
                *(TOut*)delivery.target = value;
            }
        }

        // The root is taken first, so that nothing can fail once the body has made its result.
        public static void Publish(Call call, in Options options, Delivery<TIn, TOut> delivery)
        {
            if (delivery.target == null)
            {
                RefuseNull(call);
            }

            TOut* root = call.Output.Take<TOut>(1).Data;
            if (!call.Failed)
            {
                *root = delivery.body(call, in options, delivery.input);
            }

            if (!call.Failed)
            {
                call.Publish(root);
                *(TOut**)delivery.target = root;
            }
        }

        private static void RefuseNull(Call call) => call.Refuse("the result pointer is null");
    }

    private readonly struct WithoutOptions<TIn, TOut>(TIn input, delegate*<Call, TIn, TOut> body)
    {
        private readonly TIn input = input;
        private readonly delegate*<Call, TIn, TOut> body = body;

        public static TOut Run(Call call, in Options _, WithoutOptions<TIn, TOut> bound) =>
            bound.body(call, bound.input);
    }

    private readonly struct WithoutInput<TOut>(delegate*<Call, in Options, TOut> body)
    {
        private readonly delegate*<Call, in Options, TOut> body = body;

        public static TOut Run(Call call, in Options options, WithoutInput<TOut> bound) => bound.body(call, in options);
    }
}
