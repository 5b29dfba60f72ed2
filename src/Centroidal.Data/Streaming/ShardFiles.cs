using System.Text;

namespace Centroidal.Data;

/// <summary>The files that a path stands for.</summary>
internal static class ShardFiles
{
    /// <summary>The file itself, or a folder's data files in order of name, with part2 before part10.</summary>
    public static string[] List(string path, ReadOptions options, List<Diagnostic> warnings)
    {
        if (!Directory.Exists(path))
            return [path];
        // Hidden files and markers such as _SUCCESS are nobody's data.
        var files = Directory.GetFiles(path).Where(file => Path.GetFileName(file)[0] is not ('.' or '_'))
            .OrderBy(SortKey, StringComparer.Ordinal).ThenBy(file => file, StringComparer.Ordinal)
            .ToLookup(file => options.Format is not null || IsData(Path.GetFileName(file).ToLowerInvariant()));
        if (!files[true].Any())
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"The folder {path} has no .npy, .fvecs, IDX, CSV, JSON Lines or Parquet files. Check the path, or " +
                $"set {ReadSettings.Format} to read every file in it.");
        }
        if (files[false].Any())
        {
            warnings.Add(new(DiagnosticCode.Skipped,
                $"{Wording.QuoteList([.. files[false].Select(file => Path.GetFileName(file))])} in {path} went " +
                $"unread, not being named like data. To read every file, set {ReadSettings.Format}."));
        }
        return [.. files[true]];
    }

    private static bool IsData(string name) =>
        name.Contains("idx", StringComparison.Ordinal) || Formats.IsDataExtension(Source.ExtensionOf(name));

    private static string SortKey(string path)
    {
        var key = new StringBuilder();
        for (var rest = Path.GetFileName(path.AsSpan()); !rest.IsEmpty;)
        {
            var digits = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : rest.Length;
            key.Append('0', digits == 0 ? 0 : Math.Max(20 - digits, 0)).Append(rest[..Math.Max(digits, 1)]);
            rest = rest[Math.Max(digits, 1)..];
        }
        return key.ToString();
    }
}
