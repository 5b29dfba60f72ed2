using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class GenerateCommand : Command
{
    private static readonly Flag Rows = new("--rows", "N", "The number of rows. Default: 100.") { Alias = "-n" };
    private static readonly Flag K = new("-k", "N", "The number of blobs. Default: 3.");
    private static readonly Flag Dimensions = new("--dimensions", "N", "The number of columns of blobs. Default: 2.");

    private static readonly Flag Noise = new("--noise", "X",
        "The standard deviation of the scatter. Default: 1 for blobs, 0 for moons.");

    private static readonly Flag Output = new("--output", "FILE",
        "Write the rows as .csv, with a label column, or as .npy, without. Default: CSV on standard output.")
    { Writes = FileKind.Numbers, Alias = "-o" };

    private static readonly Flag Labels = new("--labels", "FILE", "Write each row's true cluster, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "generate";

    public override string[] Operands => ["blobs|moons"];

    public override string Purpose => "Make up rows whose true clusters are known.";

    public override string Details => "Blobs are round clusters about centres between -10 and 10. Moons are two " +
        "interlocking half circles, which k-means cannot separate.";

    public override string[] Examples =>
    [
        "centroidal generate moons --rows 400 --noise 0.05 --output moons.csv",
        "centroidal generate blobs --rows 2000 --dimensions 16 -k 5 --output vectors.npy --labels labels.npy",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Rows", [Rows, K, Dimensions, Noise, MethodFlags.Seed]),
        new("Output", [Output, Labels, Session.Json, Session.Quiet]),
    ];

    public override void Run(Session session)
    {
        var arguments = session.Arguments;
        if (!arguments.Has(Output))
            arguments.Refuse("needs --output, since the rows would otherwise go to standard output too.", Session.Json);
        var (points, labels) = session.Timed("generate", () => Make(arguments));
        string[] names = points.Dimensions == 2
            ? ["x", "y"]
            : [.. Enumerable.Range(1, points.Dimensions).Select(column => $"x{column}")];
        session.Files.Write(Labels, path => DataWriter.WriteLabels(path, labels.AsMemory()));
        session.Files.Write(Output, path =>
        {
            if (path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
                DataWriter.WriteMatrix(path, points);
            else
            {
                DataWriter.WriteMatrix(
                    path, Points.From(Enumerable.Range(0, points.Count).Select(Labelled)), [.. names, "label"]);
            }
        });
        if (arguments.Has(Output))
        {
            var sizes = ClusterTable.CountLabels(labels).Sizes;
            session.Summary.Facts.Add("rows", points.Count).Add("dimensions", points.Dimensions).Add("columns", names)
                .Add("clusters", sizes.Length).Add("sizes", sizes).Add("seed", MethodFlags.SeedOf(arguments));
            session.Summary.Line($"Made {Wording.Count(points.Count, "row")} x " +
                $"{Wording.Count(points.Dimensions, "column")} in {Wording.Count(sizes.Length, "cluster")}.");
            return;
        }
        session.OutputIsData = true;
        session.Terminal.Output.Write(string.Join(',', names) + ",label\n");
        for (var row = 0; row < points.Count; row++)
        {
            session.Cancellation.ThrowIfCancellationRequested();
            session.Terminal.Output.Write(
                string.Join(',', Array.ConvertAll(Labelled(row), value => NumberText.Format(value, "R"))) + "\n");
        }

        double[] Labelled(int row) => [.. points[row], labels[row]];
    }

    private static LabeledPoints Make(Arguments arguments)
    {
        var (noise, seed) = (arguments.NonNegative(Noise), MethodFlags.SeedOf(arguments));
        switch (arguments.Operands[0])
        {
            case "blobs":
                var (rows, k) = (arguments.Integer(Rows, 1) ?? 100, arguments.Integer(K, 1) ?? 3);
                return rows >= k
                    ? Generate.Blobs(rows, arguments.Integer(Dimensions, 1) ?? 2, k, noise ?? 1, seed)
                    : throw new UsageException(
                        $"{k} blobs need at least as many rows, not {rows}. Raise --rows, or lower -k.");
            case "moons":
                arguments.Refuse("applies only to blobs: there are always two moons, in two columns.", K, Dimensions);
                return Generate.Moons(arguments.Integer(Rows, 2) ?? 100, noise ?? 0, seed);
            default:
                throw new UsageException($"generate makes blobs or moons, not '{arguments.Operands[0]}'.");
        }
    }
}
