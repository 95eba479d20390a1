namespace Dak.Codegen;

/// <summary>The tables by which R's shim converts structs, and the names of R's conditions and options.</summary>
internal static class ROutput
{
    public static string Tables(Surface surface)
    {
        HashSet<string> used = [.. Converted(surface).SelectMany(layout => layout.Fields).Select(field => field.Type)];
        IEnumerable<string> names = surface.Exported.Where(item => used.Contains(item.CName!)).Select(NameTable);
        return $"""
            /* {Words.Notice} */
            #include "layouts.h"

            {string.Join('\n', [.. names, .. Converted(surface).Select(FieldTable)])}
            """;
    }

    public static string RewriteDeclarations(Surface surface, string header)
    {
        string tables = Words.Wrap(Converted(surface).Select(layout => $"{layout.ShortName}_fields[]"), "    ");
        return Words.ReplaceRegion(header, $"extern const field\n{tables};\n");
    }

    public static string Names(Surface surface)
    {
        IEnumerable<string> errors = surface.Errors.Select(error => error.Word.Replace("_error", "", default));
        IEnumerable<string> warnings = surface.Warnings.Select(warning => warning.Word);
        IEnumerable<string> kinds = surface.Options.Select(option => $"{option.Name} = {KindOf(option)}");
        IEnumerable<string> optional = surface.Options.Where(option => option.StartsUnset).Select(item => item.Name);
        return $"""
            # {Words.Notice}

            # In the order of dak_status.
            {Vector("error_kinds", errors.Select(Words.Quoted))}

            # In the order of the bits of dak_warning.
            {Vector("warning_kinds", warnings.Select(Words.Quoted))}

            {Vector("option_kinds", kinds)}

            # Those for which NULL leaves the choice to the library.
            {Vector("optional_options", optional.Select(Words.Quoted))}

            #' @name dakscan-package
            #' @section Warnings from the library:
            {Words.Lines(surface.Warnings.Select(item => $"#' - `dak_{item.Word}_warning`: {item.Summary}"))}NULL

            """;
    }

    // The shim fills in a matrix and a study, and copies bytes, by itself.
    private static IEnumerable<Layout> Converted(Surface surface) =>
        surface.Layouts.Where(layout => layout.ShortName is not ("matrix" or "bytes" or "study"));

    private static string KindOf(Field option) => Words.Quoted(Words.Snake(option.Kind.ToString()));

    private static string Vector(string name, IEnumerable<string> items) =>
        $"{name} <- c(\n{Words.Wrap(items, "  ")}\n)";

    private static string NameTable(Enumeration item)
    {
        IEnumerable<string> entries = item.Members.Select(member => $"[{member.Value}] = {Words.Quoted(member.Word)}");
        return $"static const char *const {item.ShortName}_names[] = {{\n{Words.Wrap(entries, "    ")}}};\n";
    }

    private static string FieldTable(Layout layout)
    {
        IEnumerable<Field> shown = layout.Fields.Where(field => !field.IsOnlyInC);
        string entries = Words.Lines(shown.Select(field => Entry(layout, field)));
        return $"const field {layout.ShortName}_fields[] = {{\n{entries}    {{.name = NULL}}}};\n";
    }

    private static string Entry(Layout layout, Field field)
    {
        string kind = field.Kind switch
        {
            Kind.Real => "REAL_NUMBER",
            Kind.Record => "NESTED",
            _ => field.Kind.ToString().ToUpperInvariant(),
        };
        List<string> parts = [$"FIELD({layout.CName}, {field.Name}, {kind})"];
        parts.AddRange(field.Length switch
        {
            null => [],
            [] => [".shape = POINTED"],
            [string count] => [$"ARRAY_OF({layout.CName}, {count})"],
            _ => [$"GRID_OF({layout.CName}, {string.Join(", ", field.Length)})"],
        });
        parts.AddRange(field.Kind switch
        {
            Kind.Record => [$"RECORDS({field.Type}, {Words.Short(field.Type)}_fields)"],
            Kind.Choice => [$".names = {Words.Short(field.Type)}_names"],
            _ => [],
        });
        return $"    {{{Words.Wrap(parts, "     ", room: 118).TrimStart()}}},";
    }
}
