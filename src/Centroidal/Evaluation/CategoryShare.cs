namespace Centroidal;

/// <summary>How common one value of a categorical column is in a cluster, by weight.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Value">The value.</param>
/// <param name="Share">The share of the cluster's rows that have it, among those with any value.</param>
/// <param name="OverallShare">The same among all rows.</param>
public sealed record CategoryShare(string Column, string Value, double Share, double OverallShare);
