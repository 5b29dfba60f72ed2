using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The factor L of a symmetric, positive definite matrix A = L L', the same on any machine.</summary>
internal static class Cholesky
{
    /// <summary>Writes the lower triangular inverse of L into a matrix of zeros, unless that is empty.</summary>
    /// <returns>False if A is not positive definite, as far as a double can tell.</returns>
    [MethodImpl(Compile.Hot)]
    public static bool TryInverseFactor(ReadOnlySpan<double> matrix, int size, Span<double> inverse)
    {
        var factor = new double[matrix.Length];
        for (var i = 0; i < size; i++)
        {
            var row = factor.AsSpan(i * size, size);
            for (var j = 0; j < i; j++)
            {
                var above = factor.AsSpan(j * size, size);
                row[j] = (matrix[(i * size) + j] - VectorMath.Dot(row[..j], above)) / above[j];
            }
            var pivot = matrix[(i * size) + i] - VectorMath.Dot(row[..i], row);
            if (!(pivot > 0 && double.IsFinite(pivot)))
                return false;
            row[i] = Math.Sqrt(pivot);
            if (inverse.IsEmpty)
                continue;
            var inverseRow = inverse.Slice(i * size, i + 1);
            for (var j = 0; j < i; j++)
                VectorMath.AddScaled(inverseRow[..(j + 1)], inverse[(j * size)..], -row[j]);
            inverseRow[i] = 1;
            VectorMath.Scale(inverseRow, 1 / row[i]);
        }
        return true;
    }
}
