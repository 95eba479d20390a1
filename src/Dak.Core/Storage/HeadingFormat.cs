using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Storage;

/// <summary>The names of a stream's columns, their levels and its time zone, from version 3 on.</summary>
internal static class HeadingFormat
{
    public static void Write(ref Payload payload, in Heading heading)
    {
        payload.Write([heading.Names.Length, heading.Levels.Length]);
        payload.WriteText(heading.Zone.Span);
        foreach (Block<byte> name in heading.Names.Span)
        {
            payload.WriteText(name.Span);
        }

        foreach (Category level in heading.Levels.Span)
        {
            payload.Write(level.Column);
            payload.Write(level.Value);
            payload.WriteText(level.Label.Span);
        }
    }

    /// <summary>Its texts are the payload's own. In scratch memory.</summary>
    public static Heading Read(Call call, ref Payload payload, long columns)
    {
        if (payload.Version < Envelope.ThirdVersion)
        {
            return default;
        }

        long nameCount = payload.ReadInteger(), levelCount = payload.ReadInteger();
        if ((nameCount != 0 && nameCount != columns) || levelCount < 0
            || Math.Max(nameCount, levelCount) > Math.Min(payload.Remaining, int.MaxValue))
        {
            Envelope.RefuseContradiction(call);
        }

        var heading = new Heading(
            call.Scratch.Take<Block<byte>>(nameCount), call.Scratch.Take<Category>(levelCount), payload.ReadText());
        foreach (ref Block<byte> name in heading.Names.Span)
        {
            name = payload.ReadText();
        }

        foreach (ref Category level in heading.Levels.Span)
        {
            level = new Category(Column: payload.ReadInteger(), Value: payload.ReadReal(), Label: payload.ReadText());
            if (level.Column < 0 || level.Column >= columns)
            {
                Envelope.RefuseContradiction(call);
            }
        }

        return heading;
    }
}
