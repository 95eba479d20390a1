using Dak.Core.Platform;

namespace Dak.Core.Layouts;

/// <summary>The address of a result's values. Its <see cref="LengthAttribute"/> counts them, or there is one.</summary>
internal readonly unsafe struct Address<T>(T* data) where T : unmanaged
{
    private readonly T* data = data;

    public ref readonly T Single => ref *data;

    public static implicit operator Address<T>(Block<T> block) => new(block.Data);

    public Block<T> Block(long count) => new(data, count);

    public T[] ToArray(long count) => Block(count).Span.ToArray();
}

/// <summary>True or false, as 1 or 0.</summary>
internal readonly struct Flag(bool value)
{
    private readonly long word = value ? 1 : 0;

    public bool Value => word != 0;

    public static implicit operator Flag(bool value) => new(value);
}

/// <summary>A whole number that is not negative, or -1 for none.</summary>
internal readonly struct Optional(long word)
{
    private readonly long word = word;

    public static Optional None => new(-1);

    public long? Value => word < 0 ? null : word;

    public static implicit operator Optional(long word) => new(word);
}

/// <summary>The address of zero-terminated UTF-8 text that lasts as long as its result.</summary>
internal readonly unsafe record struct Text(nint Address)
{
    public ReadOnlySpan<byte> Utf8 => MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)Address);

    public Block<byte> Bytes => new((byte*)Address, Utf8.Length);

    public static Text Of(Allocator memory, ReadOnlySpan<byte> utf8)
    {
        Block<byte> copy = memory.Take<byte>(utf8.Length + 1);
        utf8.TryCopyTo(copy.Span);
        return new Text((nint)copy.Data);
    }

    public override string ToString() => System.Text.Encoding.UTF8.GetString(Utf8);
}

/// <summary>Names the fields whose product is the number of values at an address.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class LengthAttribute(params string[] fields) : Attribute
{
    public string[] Fields => fields;
}

/// <summary>Marks a field that only C shows, such as the length of an array.</summary>
/// <param name="type">Its type in C, if that does not follow from its type here.</param>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class OnlyInCAttribute(string type = "") : Attribute
{
    public string Type => type;
}
