namespace Dak.Codegen;

/// <summary>Python's structs, names of enums and warning classes.</summary>
internal static class PythonOutput
{
    public static string Structs(Surface surface) => $""""
        """The enums and structs of dak.h. {Words.Notice}"""

        from ._layout import Field, layout

        {string.Join('\n', [.. surface.Exported.Select(Names), .. surface.Layouts.Select(Struct)])}
        """";

    public static string Warnings(Surface surface) => $$""""
        """The library's warnings. {{Words.Notice}}"""

        from ._errors import DakWarning

        {{string.Concat(surface.Warnings.Select(Class))}}
        WARNING_BITS: dict[int, type[DakWarning]] = {
        {{Words.Lines(surface.Warnings.Select(warning => $"    {warning.Value}: {warning.Name}Warning,"))}}}

        """";

    public static string RewriteExports(Surface surface, string module)
    {
        string[] classes = [.. surface.Warnings.Select(item => $"{item.Name}Warning").Order(StringComparer.Ordinal)];
        return Words.ReplaceRegion(module, $"""
            from ._warnings import (
            {Words.Wrap(classes, "    ")},
            )

            __all__ = [
            {Words.Wrap(classes.Select(Words.Quoted), "    ")},
            ]

            """);
    }

    private static string Class(Member warning) =>
        $"\nclass {warning.Name}Warning(DakWarning):\n    \"\"\"{warning.Summary}\"\"\"\n\n";

    private static string Names(Enumeration item)
    {
        IEnumerable<string> entries = item.Members.Select(member => $"{member.Value}: {Words.Quoted(member.Word)}");
        return $"{item.ShortName.ToUpperInvariant()} = {{\n{Words.Wrap(entries, "    ")},\n}}\n";
    }

    private static string Struct(Layout layout)
    {
        static string Line(Field field) => $"    Field({string.Join(", ", Arguments(field))}),";

        string fields = Words.Lines(layout.Fields.Select(Line));
        return $"{Words.Pascal(layout.ShortName)} = layout(\n    {Words.Quoted(layout.CName)},\n{fields})\n";
    }

    private static IEnumerable<string> Arguments(Field field)
    {
        yield return Words.Quoted(field.Name);
        yield return field.Kind switch
        {
            Kind.Choice => Words.Short(field.Type).ToUpperInvariant(),
            Kind.Record => Words.Pascal(Words.Short(field.Type)),
            Kind.Opaque => Words.Quoted(field.Type == "int64_t" ? "whole" : "pointer"),
            _ => Words.Quoted(Words.Snake(field.Kind.ToString())),
        };
        if (field.Length != null)
        {
            yield return $"length=[{string.Join(", ", field.Length.Select(Words.Quoted))}]";
        }

        if (field.IsOnlyInC)
        {
            yield return "only_in_c=True";
        }

        if (field.StartsUnset)
        {
            yield return "starts_unset=True";
        }
    }
}
