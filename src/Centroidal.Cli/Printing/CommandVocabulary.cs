namespace Centroidal.Cli;

/// <summary>
/// Words the libraries' errors and notes for the command: a setting as its flag, a row by its place in the file, and a
/// column by its name.
/// </summary>
/// <param name="input">The data that the library was given, if it is in memory.</param>
/// <param name="subset">If the library was given only some rows, such as a group, their indices in the data.</param>
internal sealed class CommandVocabulary(Input? input = null, int[]? subset = null) : Vocabulary
{
    /// <summary>Whether the fault is in the rows that the steps made, and not in those of the file.</summary>
    private bool AfterSteps { get; init; }

    /// <summary>What to type for a setting, or null if the command has nothing for it.</summary>
    public static string? FlagOf(string setting) => setting switch
    {
        "ReadOptions.CategoryColumns" => Categorical.Flag.Name,
        "ReadOptions.FindCategories" => Categorical.Flag.Name + " auto",
        "ReadOptions.Columns" => InputFlags.Columns.Name,
        "ReadOptions.Comment" => InputFlags.Comment.Name,
        "ReadOptions.DecimalMark" => InputFlags.DecimalMark.Name,
        "ReadOptions.Encoding" => InputFlags.Encoding.Name,
        "ReadOptions.Field" => InputFlags.Field.Name,
        "ReadOptions.Format" => InputFlags.Format.Name,
        "ReadOptions.Grouping" => InputFlags.Grouping.Name,
        "ReadOptions.Header" => InputFlags.Header.Name,
        "ReadOptions.Ignore" => InputFlags.Ignore.Name,
        "ReadOptions.Missing" => InputFlags.Missing.Name,
        "ReadOptions.MissingValues" => InputFlags.MissingValues.Name,
        "ReadOptions.Quote" => InputFlags.Quote.Name,
        "ReadOptions.Separator" => InputFlags.Separator.Name,
        "ReadOptions.Sheet" => InputFlags.Sheet.Name,
        "ReadOptions.SkipLines" => InputFlags.SkipLines.Name,
        "ReadOptions.TextColumns" => RowGroups.By.Name,
        "StreamedFile.Open" => ScaleFlags.Memory.Name,
        "DataWriter.WriteCentroids" => FitCommand.Centroids.Name,
        "ClusteringModel.Predict" => "'centroidal predict'",
        "ClusteringOptions.Metric" => MethodFlags.Metric.Name,
        "KMeansOptions.Initialization" => MethodFlags.Init.Name,
        "ScalerOptions.Scaling" => Steps.Scale.Name,
        "ChooseKOptions.MaxClusters" => FitPlan.Range.Name,
        "AgglomerativeOptions.Linkage" => AgglomerativeMethod.Link.Name,
        "AgglomerativeOptions.NeighborCount" => AgglomerativeMethod.Neighbors.Name,
        "AgglomerativeOptions.Edges" => AgglomerativeMethod.Edges.Name,
        "CapacitatedOptions.AllowUnassigned" => ConstrainedMethod.AllowUnassigned.Name,
        "SizeConstrainedOptions.MinSize" => MethodFlags.MinSize.Name,
        "SizeConstrainedOptions.MaxSize" => ConstrainedMethod.MaxSize.Name,
        "DbscanOptions.MinSamples" or "OpticsOptions.MinSamples" => MethodFlags.MinSamples.Name,
        "HdbscanOptions.MinSamples" => MethodFlags.MinSamples.Name,
        "HdbscanOptions.MinSize" or "OpticsOptions.MinSize" => MethodFlags.MinSize.Name,
        "OpticsOptions.MaxEps" => OpticsMethod.MaxEps.Name,
        "SilhouetteOptions.Noise" or "noise" => Scores.Noise.Name,
        "ReportOptions.Describe" => Describing.Flag.Name,
        "width" => Pictures.ImageWidth.Name,
        "WorkerClusterOptions.Certificates" => $"{ClusterFlags.Certificate}, {ClusterFlags.Key}, {ClusterFlags.Trust}",
        _ => null,
    };

    public string Message(Diagnostic diagnostic)
    {
        var stepsMadeZeros = diagnostic is { Code: DiagnosticCode.ZeroRow, Row: { } index } && DataRow(index) is { } row
            && Array.Exists(input!.Data.Points.GetRow(row), value => value != 0);
        return diagnostic.Render(stepsMadeZeros ? new CommandVocabulary(input, subset) { AfterSteps = true } : this);
    }

    public override string Row(long index) => DataRow(index) is { } row
        ? $"{input!.Data.Name}{(AfterSteps ? ", after scaling or PCA" : "")}: {input.Place(row)}"
        : base.Row(index);

    /// <summary>A column keeps its number where the file has no names and every column is a feature.</summary>
    public override string Column(int index) =>
        input?.Data is { } data && (data.HasColumnNames || data.SetAside.Count > 0) && index < data.ColumnNames.Count
            ? "column " + Wording.Quote(data.ColumnNames[index])
            : base.Column(index);

    public override string Setting(Setting setting) => FlagOf(setting.Name) is not { } flag
        ? base.Setting(setting)
        : flag + setting.Value switch
        {
            null => "",
            "true" => " yes",
            "false" => " no",
            nameof(NoiseRule.AsCluster) => " cluster",
            nameof(Initialization.KMeansPlusPlus) => " kmeans++",
            var value => " " + value.ToLowerInvariant(),
        };

    /// <summary>The row of the data that the library means by an index, or null if there is no such row.</summary>
    private int? DataRow(long index) => input is null || index >= (subset?.Length ?? input.Data.Points.Count)
        ? null
        : subset?[index] ?? (int)index;
}
