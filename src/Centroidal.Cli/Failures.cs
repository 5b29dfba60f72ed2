namespace Centroidal.Cli;

/// <summary>The command line is wrong, whatever the data holds.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>The data or a file cannot be used.</summary>
internal sealed class FailureException(string message, Exception? cause = null) : Exception(message, cause);
