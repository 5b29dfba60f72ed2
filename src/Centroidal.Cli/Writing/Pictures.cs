namespace Centroidal.Cli;

/// <summary>
/// The flags that draw. They are apart from <see cref="Drawing"/>, whose libraries load only when it runs.
/// </summary>
internal static class Pictures
{
    public static readonly Flag Plot = Of("--plot", "Draw the clusters");

    public static readonly Flag KPlot = Of("--k-plot", "Draw the inertia and silhouette that chose k");

    public static readonly Flag SilhouettePlot = Of("--silhouette-plot", "Draw each row's silhouette");

    public static readonly Flag Dendrogram = Of("--dendrogram", "Draw the tree");

    public static readonly Flag KDistancePlot = Of("--k-distance-plot", "Without --eps, draw the curve that chose it");

    public static readonly Flag ReachabilityPlot = Of("--reachability-plot", "Draw the valleys that are the clusters");

    public static readonly Flag Report = new("--report", "FILE.html",
        "Write one page that explains the clusters, with their typical rows, scores and pictures.")
    { Writes = FileKind.Page };

    public static readonly Flag Frames = new("--steps", "DIR",
        "Draw each pass, as step1.png, step2.png and so on, in place of earlier ones.")
    { Writes = FileKind.Folder };

    public static readonly Flag Images = new("--images", "DIR",
        "For rows of pixels, draw the centres as grey images in DIR/final, and those that kmeans started from " +
            "in DIR/init.")
    { Writes = FileKind.Folder };

    public static readonly Flag ImageWidth = new("--image-width", "N",
        "The pixels in a line, if --images are not square.");

    public static Flag[] OfFit { get; } =
        [Plot, Report, KPlot, SilhouettePlot, Dendrogram, KDistancePlot, ReachabilityPlot, Frames, Images];

    public static Flag Of(string name, string help) =>
        new(name, "FILE", help + ", as .png or .svg.") { Writes = FileKind.Picture };
}
