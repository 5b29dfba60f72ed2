using System.Text.RegularExpressions;
using SkiaSharp;

namespace Centroidal.Plots;

/// <summary>Centres as grey images, for data whose columns are pixels, line by line from the top left.</summary>
public static partial class CentroidImages
{
    private const int SmallestSide = 224, LongestName = 60;

    /// <summary>
    /// The size of an image with this many pixels. Call it before a long fit, to refuse other data early.
    /// </summary>
    /// <param name="dimensions">The number of columns.</param>
    /// <param name="width">The pixels in a line. By default the image is square.</param>
    /// <exception cref="ClusteringException">The columns do not fill such an image.</exception>
    internal static (int Width, int Height) SizeOf(int dimensions, int? width = null)
    {
        Require.AtLeast(dimensions, 1, "The number of pixels");
        Require.AtLeast(width ?? 1, 1, "The width of the images");
        var across = width ?? (int)Math.Round(Math.Sqrt(dimensions));
        if (width is null && (long)across * across != dimensions)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{dimensions} columns are not the pixels of a square image, as 784 are of 28 x 28. " +
                $"Leave out the columns that are not pixels, or give the images' width ({new Setting("width")}).");
        }
        return dimensions % across == 0 ? (across, dimensions / across)
            : throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{dimensions} columns do not fill an image {across} pixels wide. " +
                $"Give a width that divides {dimensions}.");
    }

    /// <summary>
    /// Writes final/NAME.png for each centre of a fit, and init/NAME.png for each starting centre. In each folder the
    /// lowest value is black and the highest white. Images of centres that an earlier fit had and this one lacks go.
    /// </summary>
    /// <param name="folder">Where to make init and final. It is made if need be.</param>
    /// <param name="fit">The clustering; one without centres gives its clusters' means.</param>
    /// <param name="initial">
    /// The starting centres in the data's own units, such as <see cref="FitRecorder.InitialModel"/>.
    /// </param>
    /// <param name="width">The pixels in a line. By default the images are square.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>The files written.</returns>
    /// <exception cref="ClusteringException">The columns do not fill such an image.</exception>
    public static IReadOnlyList<string> Save(
        string folder, PipelineResult fit, KMeansModel? initial = null, int? width = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        var names = Fitted.Of(fit).Names
            ?? Array.ConvertAll(Numbering.Identity(fit.Centroids.Count), CentroidSet.DefaultName);
        var size = SizeOf(fit.Centroids.Dimensions, width);
        if (initial is not null)
            Require.Dimensions(fit.Centroids, initial.Dimensions, "the starting centres");
        var files = FileNames([.. initial?.Names ?? [], .. names]);
        var starting = initial is null ? [] : SaveAll("init", initial.Centroids, initial.Names);
        return [.. starting, .. SaveAll("final", fit.Centroids, names)];

        string[] SaveAll(string part, Points centres, IReadOnlyList<string> centreNames)
        {
            var directory = Directory.CreateDirectory(Path.Combine(folder, part));
            string[] own = [.. centreNames.Select(name => files[name])];
            var range = Range(Enumerable.Range(0, centres.Count).SelectMany(centres.GetRow));
            foreach (var (centre, file) in own.Index())
            {
                cancellationToken.ThrowIfCancellationRequested();
                AtomicFile.Write(Path.Combine(directory.FullName, file), stream =>
                    Write(stream, centres.GetRow(centre), size, range));
            }
            var stale = directory.GetFiles().Select(file => file.Name).Except(own, StringComparer.OrdinalIgnoreCase);
            foreach (var file in stale.Where(file => DefaultFile().IsMatch(file) || files.ContainsValue(file)))
                File.Delete(Path.Combine(directory.FullName, file));
            return Array.ConvertAll(own, file => Path.Combine(folder, part, file));
        }
    }

    /// <summary>Writes one centre as a PNG image, from black at its lowest value to white at its highest.</summary>
    /// <exception cref="ClusteringException">
    /// A value is not finite, or the values do not fill such an image.
    /// </exception>
    public static void Write(Stream stream, ReadOnlySpan<double> centroid, int? width = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var (values, size) = (centroid.ToArray(), SizeOf(centroid.Length, width));
        ColumnStatistics.RequireUsable(Points.Wrap(values, values.Length), 0);
        Write(stream, values, size, Range(values));
    }

    /// <summary>For each name a plain file name, valid on any system and distinct even where case is ignored.</summary>
    private static Dictionary<string, string> FileNames(string[] names)
    {
        var (files, taken) = (new Dictionary<string, string>(), new HashSet<string>(StringComparer.OrdinalIgnoreCase));
        // Names that are already plain go first, so that they are kept.
        foreach (var name in names.Distinct().OrderBy(name => Unsafe().IsMatch(name)))
        {
            var stem = Unsafe().Replace(name[..Math.Min(name.Length, LongestName)], "_");
            var file = stem = Device().IsMatch(stem) ? "_" + stem : stem;
            for (var copy = 2; !taken.Add(file); copy++)
                file = $"{stem}-{copy}";
            files[name] = file + ".png";
        }
        return files;
    }

    private static (double Low, double High) Range(IEnumerable<double> values) => values.Aggregate(
        (Low: double.PositiveInfinity, High: double.NegativeInfinity),
        (range, value) => (Math.Min(range.Low, value), Math.Max(range.High, value)));

    private static void Write(
        Stream stream, double[] values, (int Width, int Height) size, (double Low, double High) range)
    {
        var zoom = Math.Max(1, SmallestSide / Math.Max(size.Width, size.Height));
        using var bitmap = new SKBitmap(size.Width * zoom, size.Height * zoom, SKColorType.Gray8, SKAlphaType.Opaque);
        using var pixels = bitmap.PeekPixels();
        var greys = pixels.GetPixelSpan<byte>();
        for (int y = 0, across = bitmap.Width, stride = bitmap.RowBytes; y < size.Height * zoom; y++)
        {
            for (var x = 0; x < across; x++)
            {
                var value = values[(y / zoom * size.Width) + (x / zoom)];
                greys[(y * stride) + x] = (byte)(range.High > range.Low
                    ? Math.Round(255 * (value - range.Low) / (range.High - range.Low))
                    : 0);
            }
        }
        Figure.WritePng(pixels, stream);
    }

    [GeneratedRegex(@"^[. -]|[^\p{L}\p{M}\p{Nd} ._+=()-]")]
    private static partial Regex Unsafe();

    [GeneratedRegex(@"^(CON|PRN|AUX|NUL|COM\d|LPT\d) *(\.|$)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Device();

    [GeneratedRegex(@"^centroid[0-9]+\.png$")]
    private static partial Regex DefaultFile();
}
