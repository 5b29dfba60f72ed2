using System.Reflection;
using System.Runtime.Loader;
using Centroidal.Onnx;

namespace Centroidal.Cli.Tests;

/// <summary>What the graph computes is tested with the ONNX package.</summary>
public sealed class ExportTests : Workspace
{
    [Fact]
    public void The_file_is_the_librarys_and_the_summary_gives_its_columns()
    {
        var fit = Json("fit customers.csv -k 4 --scale standard --pca 2 --model model.json");
        var export = Json("export model.json --onnx model.onnx");
        Assert.Equal(fit.Texts("columns"), export.Texts("columns"));
        Assert.Equal(
            ModelFile.Load<ClusteringModel>(PathOf("model.json")).ToOnnx(), File.ReadAllBytes(PathOf("model.onnx")));
    }

    [Fact]
    public void What_the_graph_leaves_out_is_said()
    {
        Succeeds("fit customers.csv -k 4 --method constrained --capacity 70 --model model.json");
        Assert.Contains("whatever the capacity", Succeeds("export model.json --onnx model.onnx"));
    }

    [Fact]
    public void What_cannot_be_exported_leaves_no_file()
    {
        Succeeds("fit customers.csv --method dbscan --model model.json");
        Fails(1, "export model.json --onnx model.onnx", "nearest centre");
        Fails(1, "export customers.csv --onnx model.onnx", "not a Centroidal model");
        Fails(1, "export absent.json --onnx model.onnx", "There is no file");
        Fails(2, "export model.json", "--onnx");
        Fails(2, "export model.json --onnx other.json", ".onnx");
    }

    [Fact]
    public void Only_export_loads_the_ONNX_code()
    {
        var context = new FreshContext();
        var main = context.LoadFromAssemblyName(typeof(Command).Assembly.GetName()).EntryPoint;
        Assert.DoesNotContain(Loaded("fit customers.csv -k 2 --model model.json"), IsOnnx);
        Assert.Contains(Loaded("export model.json --onnx model.onnx"), IsOnnx);

        string[] Loaded(string line)
        {
            Assert.Equal(0, main.Invoke(null, [Words(line + " --quiet")]));
            return [.. context.Assemblies.Select(assembly => assembly.GetName().Name)];
        }

        static bool IsOnnx(string name) => name.Contains("Onnx") || name.Contains("Protobuf");
    }

    /// <summary>Loads the command's assemblies afresh, as a new process would.</summary>
    private sealed class FreshContext : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName name) =>
            Path.Combine(AppContext.BaseDirectory, name.Name + ".dll") is var path && File.Exists(path)
                ? LoadFromAssemblyPath(path)
                : null;
    }
}
