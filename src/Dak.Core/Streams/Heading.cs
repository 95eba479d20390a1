using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Streams;

/// <summary>An ordered category of a column, and the number that stands for it.</summary>
internal readonly record struct Category(long Column, Block<byte> Label, double Value);

/// <summary>The words that go with a stream's numbers, in UTF-8. Any may be empty.</summary>
/// <param name="Zone">That of its times.</param>
internal readonly record struct Heading(Block<Block<byte>> Names, Block<Category> Levels, Block<byte> Zone)
{
    public bool IsEmpty => Names.Length == 0 && Levels.Length == 0 && Zone.Length == 0;

    public ReadOnlySpan<byte> NameOf(long column) => Names.Length == 0 ? [] : Names[column].Span;

    /// <summary>A copy that takes the place of the one that an object holds. A failure leaves that as it was.</summary>
    public void Replace(Call call, ref StoredHeader owner, ref Heading held)
    {
        Arena fresh = default;
        Allocator memory = call.OwnedBy(ref fresh);
        var copy = new Heading(
            memory.Copy<Block<byte>>(Names.Span), memory.Copy<Category>(Levels.Span), memory.Copy<byte>(Zone.Span));
        foreach (ref Block<byte> name in copy.Names.Span)
        {
            name = memory.Copy<byte>(name.Span);
        }

        foreach (ref Category level in copy.Levels.Span)
        {
            level = level with { Label = memory.Copy<byte>(level.Label.Span) };
        }

        if (!call.Failed)
        {
            (owner.Words, fresh) = (fresh, owner.Words);
            held = copy;
        }

        fresh.Release();
    }

    /// <summary>
    /// The place here of each of some names, or -1 for one that is unknown, or -2 for one that is here twice. It is
    /// empty if they are the same in the same order, or if either side has none. In scratch memory.
    /// </summary>
    public Block<int> PlacesOf(Call call, Block<Block<byte>> names)
    {
        bool areSame = names.Length == Names.Length;
        for (int k = 0; k < names.Length && areSame; k++)
        {
            areSame = names[k].Span.SequenceEqual(Names[k].Span);
        }

        Block<int> places = call.Scratch.Take<int>(areSame || Names.Length == 0 ? 0 : names.Length);

        // An open hash table of the places, counted from 1.
        Block<int> slots = call.Scratch.Take<int>(places.Length == 0 ? 0 : 2 * Names.Length);
        for (int k = 0; k < slots.Length / 2; k++)
        {
            ref int slot = ref Slot(slots, Names[k].Span);
            slot = slot == 0 ? k + 1 : -(k + 1);
        }

        for (int k = 0; k < places.Length && !call.Failed; k++)
        {
            places[k] = Math.Max(Slot(slots, names[k].Span) - 1, -2);
        }

        return places;
    }

    public bool LearnsFrom(in Heading batch) =>
        batch.Levels.Length > 0 || (Names.Length == 0 && batch.Names.Length > 0)
            || !Zone.Span.SequenceEqual(batch.Zone.Span);

    /// <summary>With what a batch tells. Its levels replace those of the same columns. In scratch memory.</summary>
    /// <param name="places">Of the batch's columns.</param>
    public unsafe Heading With(Call call, in Heading batch, ReadOnlySpan<int> places)
    {
        var levels = new Buffer<Category>(call.Scratch, Levels.Length + batch.Levels.Length);
        foreach (Category level in call.Failed ? [] : batch.Levels.Span)
        {
            levels.Add(level with { Column = places.IsEmpty ? level.Column : places[(int)level.Column] });
        }

        int given = levels.Count;
        foreach (Category level in call.Failed ? [] : Levels.Span)
        {
            bool isReplaced = false;
            foreach (Category other in levels.Span[..given])
            {
                isReplaced |= other.Column == level.Column;
            }

            levels.Add(isReplaced ? [] : [level]);
        }

        Sorting.By(levels.Span, &ColumnOf, &ValueOf);
        return new Heading(Names.Length > 0 ? Names : batch.Names, levels.Block, batch.Zone);

        static double ColumnOf(in Category level) => level.Column;
        static double ValueOf(in Category level) => level.Value;
    }

    private ref int Slot(Block<int> slots, ReadOnlySpan<byte> name)
    {
        long slot = System.IO.Hashing.Crc32.HashToUInt32(name) % slots.Length;
        while (slots[slot] != 0 && !Names[Math.Abs(slots[slot]) - 1].Span.SequenceEqual(name))
        {
            slot = (slot + 1) % slots.Length;
        }

        return ref slots[slot];
    }
}
