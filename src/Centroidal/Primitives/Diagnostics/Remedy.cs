namespace Centroidal;

/// <summary>
/// The remedies that are settings, as the words in which errors and warnings give them. Sentences are built from these,
/// so a front end with its own names for the settings can find each one and add that name, however it is worded.
/// </summary>
internal static class Remedy
{
    public const string ScaleColumns = "use standard scaling";
    public const string AllowUnassigned = "allow unassigned rows";
    public const string MinSamples = "the minimum of samples";
    public const string MaxEps = "the maximum eps";
    public const string RaiseMaxSize = "Raise the maximum size";
    public const string LowerMinSize = "Lower the minimum size";
    public const string WidenRange = "Try a wider range";
    public const string LeanLinkage = "single linkage, whose memory grows only as the rows do";
    public const string GiveImageWidth = "give the images' width";
    public const string CountNoise = "Count the noise as a cluster";
    public const string UseMutualTls = "Supply a certificate, its key and an authority to trust";
    public const string SupplyCertificate = "supply a certificate";
}
