using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using static System.FormattableString;

namespace Centroidal;

/// <summary>The file that a stopped fit resumes from. It serves only the same settings on the same rows.</summary>
internal sealed class Checkpoint(string path, KMeansOptions options, ColumnStatistics shape)
{
    private const string Format = "centroidal-checkpoint-1";

    private readonly string settings = Describe(options);

    public string Path { get; } = path;

    /// <summary>The saved state, or null if there is no file yet.</summary>
    public FitState? Load()
    {
        if (!File.Exists(Path))
            return null;
        try
        {
            using var stream = File.OpenRead(Path);
            using var document = JsonDocument.Parse(stream);
            var reader = new ModelReader(document.RootElement, "");
            if (reader.Text("format") != Format)
                throw new InvalidDataException("it has another format");
            if (reader.Text("settings") != settings)
                throw Foreign($"other settings ({reader.Text("settings")})");
            return IsOfTheseRows(reader) ? Read(reader) : throw Foreign("other rows");
        }
        catch (Exception error) when (error is JsonException or InvalidDataException)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{Path} is not a checkpoint, or is damaged. Name another file, or delete it to start afresh.", error);
        }
    }

    public void Save(FitState fit) => AtomicFile.Write(Path, stream =>
    {
        using var json = new Utf8JsonWriter(stream);
        var writer = new ModelWriter(json);
        json.WriteStartObject();
        writer.Text("format", Format);
        writer.Text("settings", settings);
        writer.Number("rows", shape.Rows);
        writer.Number("weight", shape.Weight);
        foreach (var (name, values) in Statistics())
            writer.Numbers(name, values);
        writer.Number("restart", fit.Restart);
        writer.Object("state", _ => Write(writer, fit.State));
        if (fit.Best is { } best)
        {
            writer.Object("best", _ => Write(writer, best));
            writer.Number("bestCost", fit.BestCost);
            writer.Number("bestReason", (int)best.Reason);
        }
        json.WriteEndObject();
    });

    private static string Describe(KMeansOptions options)
    {
        var start = options.Initialization == Initialization.Random
            ? "random"
            : Invariant($"parallel x{options.Oversampling}");
        if (options.InitialCentroids is { } centres)
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            for (var row = 0; row < centres.Count; row++)
                hash.AppendData(MemoryMarshal.AsBytes(centres.GetRow(row).AsSpan()));
            start = "centres " + Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
        }
        return Invariant($"k {options.ClusterCount}, {options.Metric}, start {start}, seed {options.Seed}, ") +
            Invariant($"restarts {options.Restarts}, at most {options.MaxIterations} passes, ") +
            Invariant($"tolerance {options.Tolerance}, empty clusters {options.EmptyClusters}");
    }

    private static void Write(ModelWriter writer, LloydState state)
    {
        writer.Number("iterations", state.Iterations);
        writer.Integers("origins", state.Origins);
        writer.Points("centroids", state.Centres);
    }

    // After standard scaling all data has the same means and deviations, so the extremes are compared too.
    private (string Name, double[] Values)[] Statistics() =>
    [
        ("means", shape.Mean), ("deviations", Array.ConvertAll(shape.Variance, Math.Sqrt)),
        ("minima", shape.Minimum), ("maxima", shape.Maximum),
    ];

    // Batches of another size round the statistics differently, and must still be able to resume.
    private bool IsOfTheseRows(ModelReader reader) =>
        reader.Number("rows") == shape.Rows
        && Math.Abs(reader.Number("weight") - shape.Weight) <= 1e-10 * shape.Weight
        && Array.TrueForAll(Statistics(), statistic =>
            reader.Numbers(statistic.Name) is var saved && saved.Length == shape.Dimensions
            && Enumerable.Range(0, saved.Length).All(column => Math.Abs(saved[column] - statistic.Values[column])
                <= (1e-9 * Math.Sqrt(shape.Variance[column])) + (1e-13 * Math.Abs(shape.Mean[column]))));

    private FitState Read(ModelReader reader)
    {
        var (restart, state) = (reader.Integer("restart"), ReadState(reader.Object("state")));
        if (restart < 0 || restart >= options.Restarts)
            throw reader.Damaged("has no such restart");
        if (restart == 0)
            return new FitState(0, state, null, 0);
        var (best, reason) = (ReadState(reader.Object("best")), (StopReason)reader.Integer("bestReason"));
        var run = Enum.IsDefined(reason)
            ? new LloydRun(best.Centres, best.Origins, best.Iterations, reason)
            : throw reader.Damaged("has no such reason to stop");
        return new FitState(restart, state, run, reader.Number("bestCost"));
    }

    private LloydState ReadState(ModelReader reader)
    {
        var (centres, origins) = (reader.Points("centroids"), reader.Integers("origins"));
        if (centres.IsSingle != shape.IsSingle)
            throw Foreign("rows of another precision");
        var iterations = reader.Integer("iterations");
        if (centres.Dimensions != shape.Dimensions || origins.Length != centres.Count || iterations < 0
            || origins.Intersect(Numbering.Identity(options.ClusterCount)).Count() != origins.Length)
        {
            throw reader.Damaged("does not suit the settings");
        }
        CentroidSet.RequireUsable(centres, options.Metric);
        return new LloydState(centres, origins, iterations);
    }

    private ClusteringException Foreign(string difference) => new(DiagnosticCode.ChangedData,
        $"The checkpoint {Path} belongs to a fit with {difference}. " +
        $"Repeat that fit to resume it, or delete the file to start afresh.");
}

/// <summary>How far a fit has come: the start under way, its state, and the best of the earlier starts.</summary>
internal sealed record FitState(int Restart, LloydState State, LloydRun? Best, double BestCost);
