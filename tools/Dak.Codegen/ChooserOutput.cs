using System.Text.RegularExpressions;

namespace Dak.Codegen;

/// <summary>Lists the functions of dak.h, for the chooser's table and for the linker.</summary>
internal static partial class ChooserOutput
{
    public static string Exports(string header) => Words.Lines(
    [
        "/* Written by `make generate` from dak.h. Do not edit. Define FUNCTION before each inclusion. */",
        "#ifndef PROCEDURE",
        "#define PROCEDURE(name, parameters, arguments) FUNCTION(void, name, parameters, arguments)",
        "#endif",
        "",
        .. Prototype().Matches(header).Select(Entry),
        "",
        "#undef FUNCTION",
        "#undef PROCEDURE",
    ]);

    private static string Entry(Match prototype)
    {
        string type = prototype.Groups["type"].Value.Trim(), name = prototype.Groups["name"].Value;
        string[] parameters = prototype.Groups["parameters"].Value.Split(',', StringSplitOptions.TrimEntries);
        IEnumerable<string> names = parameters
            .Where(parameter => parameter != "void")
            .Select(parameter => parameter.Split(' ', '*')[^1]);
        string arguments = $"({string.Join(", ", names)})";

        string start = type == "void" ? $"PROCEDURE({name}" : $"FUNCTION({type}, {name}";
        parameters[0] = $"({parameters[0]}";
        parameters[^1] = $"{parameters[^1]})";
        return $"{start},\n{Words.Wrap([.. parameters, arguments], "    ")})";
    }

    [GeneratedRegex(
        @"^(?!static|typedef)(?<type>\w[\w ]* \*?)(?<name>dak_\w+)\((?<parameters>[^;{]*)\);", RegexOptions.Multiline)]
    private static partial Regex Prototype();
}
