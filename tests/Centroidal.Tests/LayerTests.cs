using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Centroidal.Tests;

/// <summary>Keeps the architecture: everything depends downwards, and unsafe code stays in marked places.</summary>
public partial class LayerTests
{
    /// <summary>The folders of the core, from the ground up.</summary>
    private static readonly string[] Folders =
    [
        "Primitives", "Numerics", "Neighbors", "Preprocessing", "Evaluation", "Lloyd", "Seeding", "Methods",
        "Pipelines", "Descriptions",
    ];

    private static readonly string[] Projects =
    [
        "Centroidal", "Centroidal.Data", "Centroidal.Distributed", "Centroidal.Gpu", "Centroidal.Plots",
        "Centroidal.ML", "Centroidal.Onnx", "Centroidal.Torch", "Centroidal.Cli",
    ];

    private static readonly string Sources = Path.Combine(Repository.Root, "src");

    private static readonly Source[] Core =
    [
        .. from folder in new DirectoryInfo(Path.Combine(Sources, "Centroidal")).GetDirectories()
           where folder.Name is not ("bin" or "obj")
           from file in folder.GetFiles("*.cs", SearchOption.AllDirectories)
           select new Source(
               Path.GetRelativePath(folder.Parent!.FullName, file.FullName).Replace('\\', '/'),
               File.ReadAllText(file.FullName)),
    ];

    [Fact]
    public void Every_file_of_the_core_is_in_a_layer()
    {
        Assert.Equal(Folders.Order(), Core.Select(source => source.Folder).Distinct().Order());
        Assert.Empty(Directory.GetFiles(Path.Combine(Sources, "Centroidal"), "*.cs"));
    }

    [Fact]
    public void A_folder_uses_only_the_folders_before_it() => Assert.Empty(Core.SelectMany(UpwardUses));

    [Theory]
    [InlineData("var fit = KMeans.Fit(points, null);", 1)]
    [InlineData("public KMeansModel KMeansModel { get; }", 1)]
    [InlineData("var text = $\"a {nameof(Pipeline)}\";", 1)]
    [InlineData("var text = \"KMeans\" + other.Pipeline; // KMeans", 0)]
    public void An_upward_use_is_told_from_a_mention(string code, int uses) =>
        Assert.Equal(uses, UpwardUses(new Source("Lloyd/Example.cs", code)).Count());

    [Fact]
    public void Pointers_and_vectors_stay_in_the_numerics_the_memory_code_and_the_kernels() =>
        Assert.Empty(Core.Where(IsMisplaced).Select(source => source.Path));

    [Theory]
    [InlineData("Lloyd/Example.cs", "unsafe class Example", true)]
    [InlineData("Lloyd/Example.cs", "var sum = Vector256.Sum(x);", true)]
    [InlineData("Lloyd/Example.cs", "where V : struct, ILanes<V, float>", true)]
    [InlineData("Primitives/Example.cs", "Unsafe.Add(ref first, 1)", true)]
    [InlineData("Lloyd/Example.cs", "Unsafe.SizeOf<T>() // not unsafe", false)]
    [InlineData("Lloyd/Example.Kernel.cs", "unsafe class Example", false)]
    [InlineData("Primitives/Memory/Example.cs", "Unsafe.Add(ref first, 1)", false)]
    public void Unchecked_code_is_judged_by_its_place(string path, string code, bool isMisplaced) =>
        Assert.Equal(isMisplaced, IsMisplaced(new Source(path, code)));

    [Fact]
    public void No_folder_of_the_core_holds_more_than_twenty_files() => Assert.DoesNotContain(
        Core.CountBy(source => Path.GetDirectoryName(source.Path)!), folder => folder.Value > 20);

    [Fact]
    public void Projects_reference_only_downwards()
    {
        var files = Directory.GetDirectories(Sources).SelectMany(folder => Directory.GetFiles(folder, "*.csproj"));
        Assert.Equal(Projects.Order(), files.Select(Path.GetFileNameWithoutExtension).Order());
        Assert.All(files, file =>
        {
            var below = Projects.TakeWhile(project => project != Path.GetFileNameWithoutExtension(file));
            var references = XDocument.Load(file).Descendants("ProjectReference")
                .Select(reference => Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")));
            Assert.Empty(references.Except(below));
        });
    }

    private static bool IsMisplaced(Source source) =>
        (VectorOrPointer().IsMatch(source.Code) || UncheckedReference().IsMatch(source.Code))
        && source.Folder != "Numerics"
        && !source.Path.StartsWith("Primitives/Memory/", StringComparison.Ordinal)
        && !source.Path.EndsWith(".Kernel.cs", StringComparison.Ordinal);

    private static IEnumerable<string> UpwardUses(Source source)
    {
        var later = Folders.SkipWhile(folder => folder != source.Folder).Skip(1).ToHashSet();
        var above = Core.Where(other => later.Contains(other.Folder)).SelectMany(other => other.Types);
        // A member may share a later type's name, unless that is also the member's type.
        var members = typeof(KMeans).Assembly.GetTypes()
            .Where(type => source.Types.Contains((type.DeclaringType ?? type).Name.Split('`')[0]))
            .SelectMany(type => type.GetMembers(
                BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance))
            .Select(member => member.Name)
            .Where(name => !source.Code.Contains($" {name} {name} ", StringComparison.Ordinal));
        return UnqualifiedName().Matches(source.Code).Select(match => match.Value)
            .Intersect(above).Except(members).Select(type => $"{source.Path} uses {type}");
    }

    [GeneratedRegex("""//.*|\$?"(\\.|[^"\\\n])*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"\{[^{}]*\}")]
    private static partial Regex Hole();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* (?:class|struct|record|interface|enum) ([A-Z]\w*)",
        RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();

    [GeneratedRegex(@"(?<![\w.])[A-Z]\w*\b(?! =[^=>])")]
    private static partial Regex UnqualifiedName();

    [GeneratedRegex(@"\b(unsafe|Intrinsics|ILanes|Vector\d*)\b")]
    private static partial Regex VectorOrPointer();

    [GeneratedRegex(@"\b(Unsafe\.(?!SizeOf)|Marshal\.|MemoryMarshal\.(Create|Get))")]
    private static partial Regex UncheckedReference();

    private sealed class Source
    {
        public Source(string path, string text)
        {
            (Path, Folder) = (path, path.Split('/')[0]);
            Code = CommentOrString().Replace(text, match =>
                match.Value[0] == '$' ? string.Concat(Hole().Matches(match.Value)) : "");
            Types = [.. TypeDeclaration().Matches(Code).Select(match => match.Groups[1].Value)];
        }

        public string Folder { get; }

        /// <summary>The path within the core, with forward slashes.</summary>
        public string Path { get; }

        /// <summary>The text without comments and strings, but with the expressions inside strings.</summary>
        public string Code { get; }

        public string[] Types { get; }
    }
}
