using Centroidal.Data;

namespace Centroidal.Distributed;

/// <summary>Rows on storage that the client and every worker see at the same path.</summary>
/// <param name="Path">A file, or a folder of files with the same columns, under every worker's data root.</param>
public sealed record SharedData(string Path)
{
    /// <summary>How to read it. The first of <see cref="ReadOptions.NumberColumns"/>, if any, holds weights.</summary>
    public ReadOptions Options { get; init; } = new();

    /// <summary>Instead of a column of weights, a file under the data root with one for each input row.</summary>
    public string? WeightsPath { get; init; }

    /// <summary>Steps, such as a scaler, that each worker applies to its rows in order.</summary>
    public IReadOnlyList<FittedStep> Steps { get; init; } = [];
}
