namespace Dak.Codegen;

/// <summary>Fills in the body of each struct and enum of dak.h. The rest of the header is written by hand.</summary>
internal static class HeaderOutput
{
    public static string Rewrite(Surface surface, string header)
    {
        foreach (Enumeration item in surface.Exported)
        {
            header = Fill(header, $"enum {item.CName}", [.. item.Members.Select(member => Line(item, member))]);
        }

        foreach (Layout layout in surface.Layouts)
        {
            header = Fill(header, $"struct {layout.CName}", [.. layout.Declarations.Select(Line)]);
        }

        return header;
    }

    private static string Fill(string header, string type, (string Code, string Comment)[] lines)
    {
        int width = lines.Select(line => line.Comment == "" ? 0 : line.Code.Length).Max();
        string body = Words.Lines(lines.Select(line =>
            line.Comment == "" ? $"    {line.Code}" : $"    {line.Code.PadRight(width)} /* {line.Comment} */"));
        return Words.ReplaceOne(header, $@"(?<=typedef {type} \{{)[^}}]*", "\n" + body);
    }

    private static (string Code, string Comment) Line(Enumeration item, Member member)
    {
        string comma = member == item.Members[^1] ? "" : ",";
        return ($"{item.Prefix}{member.Word.ToUpperInvariant()} = {member.Value}{comma}", member.Summary);
    }

    private static (string Code, string Comment) Line(Declaration declaration)
    {
        Field first = declaration.Fields[0];
        bool isPointer = first.Length != null || first.Kind == Kind.Text;
        string type = first.Kind switch
        {
            Kind.Real => "double",
            Kind.Text => "char",
            Kind.Record or Kind.Opaque => first.Type,
            _ => "int64_t",
        };
        string names = string.Join(", ", declaration.Fields.Select(field => (isPointer ? "*" : "") + field.Name));
        string code = $"{(isPointer ? "const " : "")}{type}{(type.EndsWith('*') ? "" : " ")}{names};";
        string[] remarks = [first.Kind == Kind.Choice ? $"a {first.Type}" : "", declaration.Summary];
        return (code, string.Join("; ", remarks.Where(remark => remark != "")));
    }
}
