using System.Text;

namespace Dak.Core;

/// <summary>Looks names up in a list such as "'raise', 'omit'", which also serves as the error's text.</summary>
internal static class Names
{
    public static bool TryFind(ref Call call, string argument, string list, ReadOnlySpan<byte> name, out int index)
    {
        index = 0;
        ReadOnlySpan<char> text = list;
        foreach (Range entry in text.Split(", "))
        {
            if (Ascii.Equals(name, text[entry][1..^1]))
            {
                return true;
            }

            index++;
        }

        return call.Refuse($"{argument} must be one of {list}, not '{name}'");
    }
}
