namespace Centroidal.Tests;

/// <summary>Whole weights from 0 to 3, and the repeated rows that they stand for.</summary>
internal static class Repeated
{
    public static double[] Weights(int count) => [.. Enumerable.Range(0, count).Select(row => row * 7 % 11 % 4 * 1.0)];

    public static int[] Rows(int count) =>
        [.. Weights(count).SelectMany((weight, row) => Enumerable.Repeat(row, (int)weight))];

    public static int[] Labels(int[] labels) => [.. Rows(labels.Length).Select(row => labels[row])];
}
