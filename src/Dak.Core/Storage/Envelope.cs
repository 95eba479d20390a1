using System.Buffers.Binary;
using System.IO.Hashing;

namespace Dak.Core;

/// <summary>Bytes in native memory, laid out as <c>dak_bytes</c>.</summary>
internal readonly record struct BytesData(Block<byte> Bytes);

/// <summary>
/// The frame around all saved state: a magic word, the format version, the kind of object, the payload's length,
/// the payload, and the CRC-32 of all before it. docs/format.md is the specification.
/// </summary>
internal static unsafe class Envelope
{
    /// <summary>Format 2 adds what gaps need. State without them is written in format 1, which every release reads.</summary>
    public const uint FirstVersion = 1, Version = 2;

    public const int HeaderBytes = 24;
    public const int ChecksumBytes = 4;

    private static ReadOnlySpan<byte> Magic => "DAKSTATE"u8;

    public static bool TryBegin(ref Call call, uint version, HandleKind kind, long words, out Block<byte> bytes, out Words payload)
    {
        bool ok = call.Keep(HeaderBytes + sizeof(long) * words + ChecksumBytes, out bytes);
        payload = ok ? new Words(bytes.Data + HeaderBytes, words) : default;
        if (ok)
        {
            Span<byte> header = bytes.Slice(0, HeaderBytes);
            Magic.CopyTo(header);
            BinaryPrimitives.WriteUInt32LittleEndian(header[8..], version);
            BinaryPrimitives.WriteUInt32LittleEndian(header[12..], (uint)kind);
            BinaryPrimitives.WriteInt64LittleEndian(header[16..], sizeof(long) * words);
        }

        return ok;
    }

    public static BytesData Seal(Block<byte> bytes)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.Slice(bytes.Length - ChecksumBytes, ChecksumBytes), Checksum(bytes));
        return new BytesData(bytes);
    }

    /// <summary>Checks the start of saved state against its whole length, so that a wrong file is refused unread.</summary>
    public static bool CheckHeader(ref Call call, ReadOnlySpan<byte> header, long length)
    {
        if (!header.StartsWith(Magic[..Math.Min(Magic.Length, header.Length)]))
        {
            return call.Fail(Status.BadFormat, "this is not a saved Dak monitor, calibration or accumulator");
        }

        if (length < HeaderBytes + ChecksumBytes)
        {
            return call.Fail(Status.BadFormat, $"the saved state is truncated: it has only {length} bytes");
        }

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(header[8..]);
        long stated = BinaryPrimitives.ReadInt64LittleEndian(header[16..]), actual = length - HeaderBytes - ChecksumBytes;
        return (version <= Version || call.Fail(
            Status.BadFormat, $"the saved state has format {version}, newer than this release's format {Version}; upgrade Dak"))
            && (stated <= actual
                || call.Fail(Status.BadFormat, $"the saved state is truncated: it has {actual} of its {stated} bytes of content"))
            && ((version > 0 && stated == actual && stated % sizeof(long) == 0) || Damaged(ref call));
    }

    public static bool TryOpen(ref Call call, Block<byte> bytes, HandleKind kind, out uint version, out Words payload)
    {
        version = 0;
        payload = default;
        if (!((bytes.Data != null && bytes.Length >= 0) || bytes.Length == 0
            || call.Refuse("the saved bytes are null, or their size is negative"))
            || !CheckHeader(ref call, bytes.Slice(0, (int)Math.Min(bytes.Length, HeaderBytes)), bytes.Length))
        {
            return false;
        }

        version = BinaryPrimitives.ReadUInt32LittleEndian(bytes.Slice(8, 4));
        var found = (HandleKind)BinaryPrimitives.ReadUInt32LittleEndian(bytes.Slice(12, 4));
        payload = new Words(bytes.Data + HeaderBytes, (bytes.Length - HeaderBytes - ChecksumBytes) / sizeof(long));
        return (BinaryPrimitives.ReadUInt32LittleEndian(bytes.Slice(bytes.Length - ChecksumBytes, ChecksumBytes)) == Checksum(bytes)
                || call.Fail(Status.BadFormat, "the saved state is damaged: its checksum does not match"))
            && (found is >= HandleKind.Monitor and <= HandleKind.Accumulator || Damaged(ref call))
            && (found == kind
                || call.Fail(Status.BadFormat, $"the saved state is of kind '{Handle.Name(found)}', not '{Handle.Name(kind)}'"));
    }

    public static bool Damaged(ref Call call) =>
        call.Fail(Status.BadFormat, "the saved state is damaged: its fields contradict each other");

    // A span holds under 2 GB and the incremental hasher is a managed object, so pieces are joined by carrying the
    // running value into the next piece's first four bytes, which is how a CRC's register enters its input.
    private static uint Checksum(Block<byte> bytes)
    {
        const int Piece = 1 << 14;
        Span<byte> copy = stackalloc byte[Piece + sizeof(uint)];
        uint crc = 0;
        for (long start = 0, total = bytes.Length - ChecksumBytes, length; start < total; start += length)
        {
            length = total - start < copy.Length ? total - start : Piece;
            bytes.Slice(start, (int)length).CopyTo(copy);
            BinaryPrimitives.WriteUInt32LittleEndian(copy, BinaryPrimitives.ReadUInt32LittleEndian(copy) ^ crc);
            crc = Crc32.HashToUInt32(copy[..(int)length]);
        }

        return crc;
    }
}

/// <summary>A cursor over a payload of little-endian 64-bit words. Reading past the end gives zeros and a negative remainder.</summary>
internal unsafe struct Words(byte* start, long count)
{
    private byte* next = start;

    public long Remaining { get; private set; } = count;

    public void Write(long value) => BinaryPrimitives.WriteInt64LittleEndian(Take(), value);

    public void Write(double value) => Write(double.IsNaN(value) ? 0x7FF8_0000_0000_0000 : BitConverter.DoubleToInt64Bits(value));

    public long ReadInteger() => BinaryPrimitives.TryReadInt64LittleEndian(Take(), out long value) ? value : 0;

    public double ReadReal() => BitConverter.Int64BitsToDouble(ReadInteger());

    private Span<byte> Take() => Remaining-- > 0 ? new Span<byte>((next += sizeof(long)) - sizeof(long), sizeof(long)) : default;
}
