using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The eigenvalues of a positive semi-definite matrix, and the eigenvectors of the largest.</summary>
internal sealed class SymmetricEigen
{
    // Larger matrices go to Tridiagonal, since MatFlat always finds every vector. For 50 vectors on two x86-64 cores,
    // MatFlat took 33 ms at size 256 and 907 ms at 784, and Tridiagonal 3 ms and 63 ms. Up to this size MatFlat takes
    // under 3 ms, and another solver would change the last bits of results.
    private const int SmallSize = 64;

    private readonly Points matrix;
    private readonly FitContext context;
    private readonly Tridiagonal? tridiagonal;
    private readonly int[] order;

    /// <summary>Takes over a square matrix of doubles.</summary>
    public SymmetricEigen(Points matrix, FitContext context, int smallSize = SmallSize)
    {
        (this.matrix, this.context) = (matrix, context);
        var unit = Normalise(matrix);
        tridiagonal = matrix.Count > smallSize ? new Tridiagonal(matrix, context) : null;
        var values = tridiagonal?.Eigenvalues ?? SolveSmall(matrix);
        order = Numbering.Descending(values);
        Values = new double[order.Length];
        for (var i = 0; i < order.Length; i++)
            Values[i] = values[order[i]] * unit;
    }

    /// <summary>Whether the matrix was too large for MatFlat.</summary>
    public bool IsTridiagonal => tridiagonal is not null;

    /// <summary>From largest to smallest.</summary>
    public double[] Values { get; }

    /// <summary>Orthonormal rows, for the first values.</summary>
    public Points Vectors(int count) =>
        tridiagonal?.Eigenvectors(order[..count], context) ?? matrix.Take(order.AsSpan(0, count));

    /// <summary>
    /// Divides by a power of two that brings the largest entry near 1, so that squares of entries fit.
    /// </summary>
    private static double Normalise(Points matrix)
    {
        var largest = 0.0;
        for (var row = 0; row < matrix.Count; row++)
            largest = Math.Max(largest, matrix[row, row]);
        var unit = largest > 1e-300 ? Math.ScaleB(1, Math.ILogB(largest)) : 1;
        for (var row = 0; row < matrix.Count; row++)
            VectorMath.Scale(matrix.Doubles(row), 1 / unit);
        return unit;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe double[] SolveSmall(Points matrix)
    {
        Debug.Assert(!matrix.IsSingle && matrix.Count == matrix.Dimensions);
        var values = new double[matrix.Count];
        fixed (double* entries = matrix.Doubles(0), output = values)
            MatFlat.Factorization.Evd(matrix.Count, entries, matrix.Count, output);
        return values;
    }
}
