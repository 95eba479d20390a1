namespace Dak.Codegen;

/// <summary>Writes what the header, Python and R share with the core. Run it with <c>make generate</c>.</summary>
internal static class Program
{
    private const string Header = "src/Dak.Native/include/dak.h";

    /// <summary>Each file that is generated, in whole or in part, and the text that it should have.</summary>
    public static Dictionary<string, string> Generate(Surface surface, Func<string, string> read)
    {
        (string Path, Func<Surface, string, string> Rewrite)[] files =
        [
            ("src/Dak.Core/Codes/Spellings.g.cs", (all, _) => CoreOutput.Spellings(all)),
            (Header, HeaderOutput.Rewrite),
            ("src/Dak.Native/chooser/exports.h", (_, _) => ChooserOutput.Exports(read(Header))),
            ("bindings/python/dakscan/_structs.py", (all, _) => PythonOutput.Structs(all)),
            ("bindings/python/dakscan/_warnings.py", (all, _) => PythonOutput.Warnings(all)),
            ("bindings/python/dakscan/__init__.py", PythonOutput.RewriteExports),
            ("bindings/r/src/layouts.c", (all, _) => ROutput.Tables(all)),
            ("bindings/r/src/layouts.h", ROutput.RewriteDeclarations),
            ("bindings/r/R/names.R", (all, _) => ROutput.Names(all)),
        ];
        return files.ToDictionary(file => file.Path, file => file.Rewrite(surface, read(file.Path)));
    }

    /// <summary>The core's source files, by their paths.</summary>
    public static Dictionary<string, string> CoreSources(string root) => Directory
        .GetFiles(Path.Combine(root, "src/Dak.Core"), "*.cs", SearchOption.AllDirectories)
        .ToDictionary(path => Path.GetRelativePath(root, path), File.ReadAllText);

    // It runs in the root of the checkout.
    private static void Main()
    {
        static string Read(string path) => File.Exists(path) ? File.ReadAllText(path) : "";

        foreach ((string path, string text) in Generate(SurfaceReader.Read(CoreSources(".")), Read))
        {
            if (text != Read(path))
            {
                File.WriteAllText(path, text);
                Console.WriteLine($"wrote {path}");
            }
        }
    }
}
