using System.Text.RegularExpressions;

namespace Centroidal.Docs.Tests;

public sealed partial class PageTests
{
    public static TheoryData<string> Pages => [.. Page.Names];

    /// <summary>A page's C# blocks are the tests' regions that are named after it, in the same order.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void The_code_on_a_page_is_the_code_that_is_tested(string name)
    {
        var regions = Directory.GetDirectories(Page.PathOf("tests"))
            .SelectMany(project => Directory.GetFiles(project, "*Examples.cs"))
            .Order(StringComparer.Ordinal)
            .SelectMany(path => Region().Matches(File.ReadAllText(path).ReplaceLineEndings("\n")))
            .Where(region => region.Groups["page"].Value == name)
            .Select(region => region.Groups["code"].Value.Replace("\n" + region.Groups["indent"].Value, "\n")[1..]);
        Assert.Equal(string.Join("\n```\n", regions), string.Join("\n```\n", new Page(name).TextsIn("csharp")));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_relative_link_resolves(string name)
    {
        Assert.All(new Page(name).RelativeLinks, link =>
        {
            var parts = link.Split('#');
            var target = parts[0] == "" ? name : Path.Combine(Path.GetDirectoryName(name), parts[0]);
            var path = Page.PathOf(target);
            Assert.True(Path.Exists(path), $"There is no {target}.");
            if (parts is [_, var anchor])
                Assert.Contains(anchor, new Page(target).Anchors);
        });
    }

    [Fact]
    public void Every_method_has_an_example()
    {
        var code = string.Concat(new Page("docs/methods.md").TextsIn("csharp"));
        var methods = typeof(ClusteringOptions).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(ClusteringOptions)) && !type.IsAbstract);
        Assert.All(methods, options => Assert.Contains("new " + options.Name, code));
    }

    [GeneratedRegex(@"^(?<indent> *)#region (?<page>\S+)(?<code>\n.*?)\n *#endregion",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Region();
}
