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
        if (RefusesNull(call, target) || RefusesSize(call, size))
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
        T value = defaults;
        if (!RefusesNull(call, given) && !RefusesSize(call, *(long*)given))
        {
            NativeMemory.Copy(given, &value, (nuint)(*(long*)given));
        }

        return value;
    }

    public bool RefusesNull(Call call, T* given)
    {
        if (given == null)
        {
            call.Refuse($"the {name} pointer is null");
        }

        return given == null;
    }

    private bool RefusesSize(Call call, long size)
    {
        bool known = size >= firstSize && size <= sizeof(T) && size % sizeof(long) == 0;
        if (!known)
        {
            call.Refuse(
                $"dak_{name} has size {size}, and this library's has {sizeof(T)}: call dak_{name}_init first, and use "
                + $"a library at least as new as dak.h");
        }

        return !known;
    }
}
