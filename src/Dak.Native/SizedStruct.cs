using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Theory;

namespace Dak.Native;

/// <summary>The structs that callers fill in.</summary>
internal static class SizedStruct
{
    public static SizedStruct<Options> Options => new("options", Core.Layouts.Options.FirstSize, new Options());

    public static SizedStruct<StudyLayout> Study => new("study", StudyLayout.FirstSize, new StudyLayout());
}

/// <summary>
/// A struct that starts with its size, so that it can grow. Every size since the first release's serves.
/// </summary>
internal readonly unsafe struct SizedStruct<T>(string name, long firstSize, T defaults) where T : unmanaged
{
    public void Initialize(Call call, T* target, long size)
    {
        RequireNotNull(call, target);
        RequireKnownSize(call, size);
        if (call.Failed)
        {
            return;
        }

        T value = defaults;
        NativeMemory.Copy(&value, target, (nuint)size);
        *(long*)target = size;
    }

    /// <summary>Fields that an older program lacks keep their defaults.</summary>
    public T Read(Call call, T* given)
    {
        RequireNotNull(call, given);
        long size = given == null ? 0 : *(long*)given;
        RequireKnownSize(call, size);
        T value = defaults;
        if (!call.Failed)
        {
            NativeMemory.Copy(given, &value, (nuint)size);
        }

        return value;
    }

    public void RequireNotNull(Call call, T* given)
    {
        if (given == null)
        {
            call.Refuse($"the {name} pointer is null");
        }
    }

    private void RequireKnownSize(Call call, long size)
    {
        if (size < firstSize || size > sizeof(T) || size % sizeof(long) != 0)
        {
            call.Refuse(
                $"dak_{name} has size {size}, and this library's has {sizeof(T)}: call dak_{name}_init first, and use "
                + $"a library at least as new as dak.h");
        }
    }
}
