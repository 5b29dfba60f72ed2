namespace Centroidal;

/// <summary>The eigenvalues of a positive semi-definite matrix, and the eigenvectors of the largest.</summary>
internal sealed unsafe class SymmetricEigen
{
    private readonly Points vectors;

    /// <summary>Takes over a square matrix of doubles.</summary>
    public SymmetricEigen(Points matrix, Work work)
    {
        work.Cancellation.ThrowIfCancellationRequested();
        Values = new double[matrix.Count];
        vectors = matrix;
        fixed (double* entries = matrix.Doubles(0), values = Values)
            MatFlat.Factorization.Evd(matrix.Count, entries, matrix.Count, values);
    }

    /// <summary>From largest to smallest.</summary>
    public double[] Values { get; }

    /// <summary>Orthonormal rows, for the first values.</summary>
    public Points Vectors(int count) => vectors.Slice(0, count).Copy(single: false);
}
