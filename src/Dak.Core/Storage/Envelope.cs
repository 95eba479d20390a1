using System.Buffers.Binary;
using System.IO.Hashing;
using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>
/// The frame around all saved state: a magic word, the format version, the kind of object, the payload's length,
/// the payload, and the CRC-32 of all before it. docs/format.md is the specification.
/// </summary>
internal static class Envelope
{
    /// <summary>Every release reads it, so state that it can hold is written in it.</summary>
    public const uint FirstVersion = 1;

    /// <summary>Adds what gaps need, and adaptive monitors.</summary>
    public const uint SecondVersion = 2;

    /// <summary>Adds names, levels and times, and holds adaptive monitors in a new way.</summary>
    public const uint ThirdVersion = 3;

    public const int HeaderBytes = 24;
    public const int ChecksumBytes = 4;

    private const uint NewestVersion = ThirdVersion;
    private const int VersionAt = 8, KindAt = 12, LengthAt = 16;

    private static ReadOnlySpan<byte> Magic => "DAKSTATE"u8;

    /// <summary>A payload of so many words, to be written and sealed.</summary>
    public static Payload Begin(Call call, uint version, StoredKind kind, long words)
    {
        Block<byte> bytes = call.Output.Take<byte>(HeaderBytes + sizeof(long) * words + ChecksumBytes);
        if (call.Failed)
        {
            return default;
        }

        Span<byte> header = bytes.Slice(0, HeaderBytes);
        Magic.CopyTo(header);
        BinaryPrimitives.WriteUInt32LittleEndian(header[VersionAt..], version);
        BinaryPrimitives.WriteUInt32LittleEndian(header[KindAt..], (uint)kind);
        BinaryPrimitives.WriteInt64LittleEndian(header[LengthAt..], sizeof(long) * words);
        return new Payload(bytes, version);
    }

    public static Block<byte> Seal(Call call, in Payload payload)
    {
        if (!call.Failed)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(Trailer(payload.Bytes), Checksum(payload.Bytes));
        }

        return payload.Bytes;
    }

    /// <summary>Checks the start of saved state against its whole length, so a wrong file is refused unread.</summary>
    public static void CheckHeader(Call call, ReadOnlySpan<byte> header, long length)
    {
        if (!header.StartsWith(Magic[..Math.Min(Magic.Length, header.Length)]))
        {
            call.Fail(Status.BadFormat, "this is not a saved Dak monitor, calibration or accumulator");
        }
        else if (length < HeaderBytes + ChecksumBytes)
        {
            call.Fail(Status.BadFormat, $"the saved state is truncated: it has only {length} bytes");
        }

        if (call.Failed)
        {
            return;
        }

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(header[VersionAt..]);
        long stated = BinaryPrimitives.ReadInt64LittleEndian(header[LengthAt..]);
        long actual = length - HeaderBytes - ChecksumBytes;
        if (version > NewestVersion)
        {
            call.Fail(Status.BadFormat,
                $"the saved state has format {version}, newer than this release's format {NewestVersion}; upgrade Dak");
        }
        else if (stated > actual)
        {
            call.Fail(Status.BadFormat,
                $"the saved state is truncated: it has {actual} of its {stated} bytes of content");
        }
        else if (version == 0 || stated != actual || stated % sizeof(long) != 0)
        {
            RefuseContradiction(call);
        }
    }

    /// <summary>
    /// The payload of whole, undamaged state of the expected kind. Anything else fails, and has none.
    /// </summary>
    public static unsafe Payload Open(Call call, Block<byte> bytes, StoredKind expected)
    {
        if (bytes.Length < 0 || (bytes.Length > 0 && bytes.Data == null))
        {
            call.Refuse("the saved bytes are null, or their size is negative");
            return default;
        }

        ReadOnlySpan<byte> header = bytes.Slice(0, (int)Math.Min(bytes.Length, HeaderBytes));
        CheckHeader(call, header, bytes.Length);
        if (call.Failed)
        {
            return default;
        }

        var kind = (StoredKind)BinaryPrimitives.ReadUInt32LittleEndian(header[KindAt..]);
        if (BinaryPrimitives.ReadUInt32LittleEndian(Trailer(bytes)) != Checksum(bytes))
        {
            call.Fail(Status.BadFormat, "the saved state is damaged: its checksum does not match");
        }
        else if (kind is < StoredKind.Monitor or > StoredKind.Accumulator)
        {
            RefuseContradiction(call);
        }
        else if (kind != expected)
        {
            call.Fail(Status.BadFormat,
                $"the saved state is of kind '{StoredHeader.Name(kind)}', not '{StoredHeader.Name(expected)}'");
        }

        return call.Failed ? default : new Payload(bytes, BinaryPrimitives.ReadUInt32LittleEndian(header[VersionAt..]));
    }

    public static void RefuseContradiction(Call call) =>
        call.Fail(Status.BadFormat, "the saved state is damaged: its fields contradict each other");

    private static Span<byte> Trailer(Block<byte> bytes) => bytes.Slice(bytes.Length - ChecksumBytes, ChecksumBytes);

    // A span holds under 2 GB and the incremental hasher is a managed object, so pieces are joined by carrying the
    // running value into the next piece's first four bytes, which is how a CRC's register enters its input.
    private static uint Checksum(Block<byte> bytes)
    {
        const int Piece = 1 << 14;
        Span<byte> copy = stackalloc byte[Piece + sizeof(uint)];
        long start = 0, total = bytes.Length - ChecksumBytes;
        uint crc = 0;
        while (start < total)
        {
            // The last piece takes up any remainder that would be shorter than four bytes.
            int length = total - start < copy.Length ? (int)(total - start) : Piece;
            bytes.Slice(start, length).CopyTo(copy);
            BinaryPrimitives.WriteUInt32LittleEndian(copy, BinaryPrimitives.ReadUInt32LittleEndian(copy) ^ crc);
            crc = Crc32.HashToUInt32(copy[..length]);
            start += length;
        }

        return crc;
    }
}
