using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Solves a large symmetric eigenproblem when few vectors are wanted. Householder reflections make the matrix
/// tridiagonal, and the implicit QL iteration's rotations make it diagonal. Both are only recorded; an eigenvector
/// is a unit vector taken back through them, so it costs n² rather than a share of n³, and is orthogonal to the
/// others however close their values are.
/// </summary>
internal sealed unsafe class Tridiagonal
{
    private const double Epsilon = 2.3e-16, Negligible = 1e-140;
    private const int VectorsAtOnce = 8;

    // Row i holds, before its diagonal, the u of the reflection I - uu' that cleared it.
    private readonly Points reflections;

    // The off-diagonal of the tridiagonal matrix: element i is the entry (i, i + 1).
    private readonly double[] links;

    // Each sweep's rotations, as cosine and sine, of the pairs (i, i + 1) from i = Top downwards.
    private readonly List<(int Top, double[] Turns)> sweeps = [];

    /// <summary>
    /// Takes over a square matrix of doubles whose largest entry is near 1, and reads its lower half.
    /// </summary>
    public Tridiagonal(Points matrix, FitContext context)
    {
        Debug.Assert(!matrix.IsSingle && matrix.Count == matrix.Dimensions);
        reflections = matrix;
        Eigenvalues = new double[matrix.Count];
        links = new double[matrix.Count];
        Reduce(context.Cancellation);
        for (var first = 0; first < matrix.Count; first++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (var last = BlockEnd(first); last > first; last = BlockEnd(first))
                Sweep(first, last);
        }
    }

    /// <summary>In no order.</summary>
    public double[] Eigenvalues { get; }

    /// <summary>One row for each of these indices of <see cref="Eigenvalues"/>.</summary>
    public Points Eigenvectors(int[] indices, FitContext context)
    {
        var vectors = Points.Allocate(indices.Length, links.Length, single: false);
        context.ForRanges(indices.Length, VectorsAtOnce, (first, end, _) =>
        {
            var lanes = new double[links.Length * VectorsAtOnce]; // coordinate x vector
            for (var i = first; i < end; i++)
                lanes[(indices[i] * VectorsAtOnce) + i - first] = 1;
            UndoRotations(lanes);
            UndoReflections(lanes, vectors.Slice(first, end - first));
        });
        return vectors;
    }

    /// <summary>
    /// Turns x into the u, of squared length 2 or 0, that reflects x onto its last axis; returns where it lands.
    /// </summary>
    private static double MakeReflection(Span<double> x)
    {
        var length = Math.Sqrt(VectorMath.Dot(x, x));
        if (length < Negligible)
        {
            x.Clear();
            return 0;
        }
        var image = -Math.CopySign(length, x[^1]);
        x[^1] -= image;
        VectorMath.Scale(x, 1 / Math.Sqrt(length * Math.Abs(x[^1])));
        return image;
    }

    /// <summary>One read of the lower half of the first rows: A -= uw' + wu', and then product = A next.</summary>
    [MethodImpl(Compile.Hot)]
    private static void UpdateAndMultiply(
        double* matrix, int stride, int rows, double* u, double* w, double* next, double* product)
    {
        Debug.Assert(rows <= stride && product != u && product != w && product != next);
        for (var row = 0; row < rows; row++, matrix += stride)
        {
            double ur = u[row], wr = w[row], factor = next[row];
            Vector256<double> us = Vector256.Create(ur), ws = Vector256.Create(wr), factors = Vector256.Create(factor);
            Vector256<double> lanes = default;
            nint i = 0;
            for (; i + 4 <= row; i += 4)
            {
                var change = (us * Vector256.Load(w + i)) + (ws * Vector256.Load(u + i));
                var entries = Vector256.Load(matrix + i) - change;
                entries.Store(matrix + i);
                lanes += entries * Vector256.Load(next + i);
                (Vector256.Load(product + i) + (entries * factors)).Store(product + i);
            }
            var sum = Exact.Total(lanes);
            for (; i < row; i++)
            {
                var entry = matrix[i] -= (ur * w[i]) + (wr * u[i]);
                sum += entry * next[i];
                product[i] += entry * factor;
            }
            product[row] = sum + ((matrix[row] -= 2 * ur * wr) * factor);
        }
    }

    // A reflection changes the rest of the matrix by uw' + wu'. That is put off until the next step reads the matrix.
    private void Reduce(CancellationToken cancellation)
    {
        var size = links.Length;
        double[] u = new double[size], w = new double[size], product = new double[size];
        for (var row = size - 1; row >= 0; row--)
        {
            cancellation.ThrowIfCancellationRequested();
            var entries = reflections.Doubles(row)[..(row + 1)];
            VectorMath.AddScaled(entries, w, -u[row]);
            VectorMath.AddScaled(entries, u, -w[row]);
            Eigenvalues[row] = entries[row];
            if (row == 0)
                break;
            var next = entries[..row];
            links[row - 1] = MakeReflection(next);
            fixed (double* matrix = reflections.Doubles(0), oldU = u, oldW = w, newU = next, newW = product)
                UpdateAndMultiply(matrix, size, row, oldU, oldW, newU, newW);
            VectorMath.AddScaled(product.AsSpan(0, row), next, -VectorMath.Dot(next, product) / 2);
            next.CopyTo(u);
            (w, product) = (product, w);
        }
    }

    /// <summary>The last index that is still linked to <paramref name="first"/>.</summary>
    [MethodImpl(Compile.Hot)]
    private int BlockEnd(int first)
    {
        // The floor is far below the rounding of the largest entry. Without it, zero eigenvalues need never settle.
        var last = first;
        while (last < links.Length - 1
            && Math.Abs(links[last]) > Epsilon * (Math.Abs(Eigenvalues[last]) + Math.Abs(Eigenvalues[last + 1]) + 1e-4))
        {
            last++;
        }
        return last;
    }

    /// <summary>
    /// Shifts by the nearer eigenvalue of the block's first 2 x 2, and chases the bulge from its end to its start.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Sweep(int first, int last)
    {
        var diagonal = Eigenvalues;
        var slope = (diagonal[first + 1] - diagonal[first]) / (2 * links[first]);
        var shift = diagonal[first] - (links[first] / (slope + Math.CopySign(Math.Sqrt((slope * slope) + 1), slope)));
        var turns = new double[2 * (last - first)];
        double pivot = diagonal[last] - shift, cosine = 1, sine = 1, moved = 0;
        for (int i = last - 1, turn = 0; i >= first; i--)
        {
            double bulge = sine * links[i], link = cosine * links[i];
            double radius = Math.Sqrt((bulge * bulge) + (pivot * pivot));
            (cosine, sine) = radius < Negligible ? (1, 0) : (pivot / radius, bulge / radius);
            links[i + 1] = radius;
            var below = diagonal[i + 1] - moved;
            var mixed = ((diagonal[i] - below) * sine) + (2 * cosine * link);
            moved = sine * mixed;
            diagonal[i + 1] = below + moved;
            pivot = (cosine * mixed) - link;
            turns[turn++] = cosine;
            turns[turn++] = sine;
        }
        diagonal[first] -= moved;
        (links[first], links[last]) = (pivot, 0);
        sweeps.Add((last - 1, turns));
    }

    [MethodImpl(Compile.Hot)]
    private void UndoRotations(double[] lanes)
    {
        Debug.Assert(lanes.Length == links.Length * VectorsAtOnce);
        fixed (double* start = lanes)
        {
            for (var sweep = sweeps.Count - 1; sweep >= 0; sweep--)
            {
                var (top, turns) = sweeps[sweep];
                var x = start + ((top + 1 - (turns.Length / 2)) * VectorsAtOnce);
                Vector256<double> low = Vector256.Load(x), high = Vector256.Load(x + 4);
                for (var turn = turns.Length - 2; turn >= 0; turn -= 2, x += VectorsAtOnce)
                {
                    Vector256<double> cosine = Vector256.Create(turns[turn]), sine = Vector256.Create(turns[turn + 1]);
                    Vector256<double> nextLow = Vector256.Load(x + 8), nextHigh = Vector256.Load(x + 12);
                    ((cosine * low) + (sine * nextLow)).Store(x);
                    ((cosine * high) + (sine * nextHigh)).Store(x + 4);
                    low = (cosine * nextLow) - (sine * low);
                    high = (cosine * nextHigh) - (sine * high);
                }
                low.Store(x);
                high.Store(x + 4);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void UndoReflections(double[] lanes, Points vectors)
    {
        for (var i = 0; i < vectors.Count; i++)
        {
            for (var coordinate = 0; coordinate < links.Length; coordinate++)
                vectors.Doubles(i)[coordinate] = lanes[(coordinate * VectorsAtOnce) + i];
        }
        for (var row = 1; row < links.Length; row++)
        {
            var u = reflections.Doubles(row)[..row];
            for (var i = 0; i < vectors.Count; i++)
                VectorMath.AddScaled(vectors.Doubles(i)[..row], u, -VectorMath.Dot(u, vectors.Doubles(i)));
        }
    }
}
