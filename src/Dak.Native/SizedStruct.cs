using Dak.Core.Platform;

namespace Dak.Native;

/// <summary>
/// The structs that callers fill in. Each starts with its size, which tells a program compiled for another release.
/// </summary>
internal static unsafe class SizedStruct
{
    public static void Initialize<T>(Call call, string name, T* target, long size, in T defaults) where T : unmanaged
    {
        Check(call, name, target, size);
        if (!call.Failed)
        {
            *target = defaults;
        }
    }

    public static T Read<T>(Call call, string name, T* given) where T : unmanaged
    {
        Check(call, name, given);
        return call.Failed ? default : *given;
    }

    public static void Check<T>(Call call, string name, T* given) where T : unmanaged =>
        Check(call, name, given, given == null ? 0 : *(long*)given);

    private static void Check<T>(Call call, string name, T* given, long size) where T : unmanaged
    {
        if (given == null)
        {
            call.Refuse($"the {name} pointer is null");
        }
        else if (size != sizeof(T))
        {
            call.Refuse(
                $"dak_{name} has size {size}, and this library's has {sizeof(T)}: call dak_{name}_init first, and "
                + $"recompile the program with this library's dak.h");
        }
    }
}
