using System.Text.Json;

namespace Centroidal;

/// <summary>
/// Saves and loads any model as versioned JSON that keeps every bit. Later releases open what earlier ones saved.
/// </summary>
public static class ModelFile
{
    private const string Format = "centroidal-model";
    private const int Version = 1;

    /// <summary>Writes a file whole or not at all.</summary>
    public static void Save(this ClusteringModel model, string path) => AtomicFile.Write(path, model.Save);

    /// <summary>Writes UTF-8 JSON, and leaves the stream open.</summary>
    public static void Save(this ClusteringModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var json = new Utf8JsonWriter(stream);
        var writer = new ModelWriter(json);
        json.WriteStartObject();
        writer.Text("format", Format);
        writer.Number("version", Version);
        writer.Object("model", model.Write);
        json.WriteEndObject();
    }

    /// <inheritdoc cref="Save(ClusteringModel, string)"/>
    public static Task SaveAsync(
        this ClusteringModel model, string path, CancellationToken cancellationToken = default) =>
        AtomicFile.WriteAsync(path, stream => model.SaveAsync(stream, cancellationToken), cancellationToken);

    /// <summary>Writes UTF-8 JSON by the stream's async methods alone, and leaves it open.</summary>
    public static async Task SaveAsync(
        this ClusteringModel model, Stream stream, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var json = new MemoryStream();
        model.Save(json);
        json.Position = 0;
        await json.CopyToAsync(stream, cancellationToken).ConfigureAwait(false);
        await stream.FlushAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Reads a saved model.</summary>
    /// <typeparam name="TModel">
    /// The kind expected, or <see cref="ClusteringModel"/> for any. A pipeline without steps also opens as its method.
    /// </typeparam>
    /// <exception cref="InvalidDataException">
    /// It is no model, another kind, damaged, or from a newer release.
    /// </exception>
    public static TModel Load<TModel>(string path) where TModel : ClusteringModel
    {
        using var stream = File.OpenRead(path);
        return Load<TModel>(stream, path);
    }

    /// <inheritdoc cref="Load{TModel}(string)"/>
    public static TModel Load<TModel>(Stream stream) where TModel : ClusteringModel =>
        Load<TModel>(stream, "The stream");

    /// <inheritdoc cref="Load{TModel}(string)"/>
    public static async Task<TModel> LoadAsync<TModel>(string path, CancellationToken cancellationToken = default)
        where TModel : ClusteringModel
    {
        using var json = new MemoryStream(await File.ReadAllBytesAsync(path, cancellationToken).ConfigureAwait(false));
        return Load<TModel>(json, path);
    }

    /// <summary>Reads a saved model by the stream's async methods alone.</summary>
    /// <inheritdoc cref="Load{TModel}(string)"/>
    public static async Task<TModel> LoadAsync<TModel>(Stream stream, CancellationToken cancellationToken = default)
        where TModel : ClusteringModel
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var json = new MemoryStream();
        await stream.CopyToAsync(json, cancellationToken).ConfigureAwait(false);
        json.Position = 0;
        return Load<TModel>(json);
    }

    /// <summary>Reads the object that a model's Write wrote.</summary>
    internal static ClusteringModel Read(ModelReader reader) => reader.Text("kind") switch
    {
        KMeansModel.Kind => KMeansModel.Read(reader),
        MiniBatchModel.Kind => MiniBatchModel.Read(reader),
        SoftModel.Kind => SoftModel.Read(reader),
        GaussianMixtureModel.Kind => GaussianMixtureModel.Read(reader),
        HierarchicalModel.Kind => HierarchicalModel.Read(reader),
        CapacitatedModel.Kind => CapacitatedModel.Read(reader),
        KMedoidsModel.Kind => KMedoidsModel.Read(reader),
        DbscanModel.Kind => DbscanModel.Read(reader),
        HdbscanModel.Kind => HdbscanModel.Read(reader),
        PipelineModel.Kind => PipelineModel.Read(reader),
        _ => throw reader.Damaged("is of a kind that this release does not know"),
    };

    private static TModel Load<TModel>(Stream stream, string source) where TModel : ClusteringModel
    {
        ArgumentNullException.ThrowIfNull(stream);
        int version;
        ClusteringModel? model;
        try
        {
            using var document = JsonDocument.Parse(
                stream, new JsonDocumentOptions { AllowDuplicateProperties = false });
            var root = new ModelReader(document.RootElement, "");
            if (!root.Has("format") || root.Text("format") != Format)
                throw new InvalidDataException($"it does not have the format '{Format}'");
            version = root.Integer("version");
            Require.AtLeast(version, 1, "The version");
            model = version <= Version ? Read(root.Object("model")) : null;
        }
        catch (Exception error) when (
            error is JsonException or InvalidDataException or ClusteringException or InvalidOperationException)
        {
            var cause = error is JsonException json
                ? $"it is not valid JSON at line {(json.LineNumber ?? 0) + 1}, " +
                    $"byte {(json.BytePositionInLine ?? 0) + 1}"
                : error.Message.TrimEnd('.');
            throw new InvalidDataException(
                $"{source} is damaged or is not a Centroidal model: {cause}. " +
                "Restore it, or fit and save the model again.", error);
        }
        // The command saves even a bare method inside a pipeline, for the sake of the column names.
        if (model is PipelineModel { Steps.Count: 0, Method: TModel bare } and not TModel)
            return bare;
        return model as TModel ?? throw new InvalidDataException(model is null
            ? $"{source} has model format {version}, and this release reads up to {Version}. " +
                "Upgrade Centroidal to open it."
            : $"{source} holds a {model.GetType().Name}, not a {typeof(TModel).Name}. " +
                $"Load it as that, or as a {nameof(ClusteringModel)}.");
    }
}
