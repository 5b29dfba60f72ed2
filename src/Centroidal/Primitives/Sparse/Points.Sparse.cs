using System.Runtime.CompilerServices;

namespace Centroidal;

// Points in compressed sparse rows (CSR). They are never overwritten, so the library shares them freely.
public abstract partial class Points
{
    /// <summary>The most that the library spends, unasked, on a dense copy of sparse rows.</summary>
    internal const long DenseBudget = 1L << 30;

    /// <summary>A fit keeps about a hundred bytes for each column, whether or not it holds a value.</summary>
    internal const int MaxSparseDimensions = 1 << 26;

    /// <summary>
    /// Whether only some values are stored, and all others are 0. k-means, mini-batch and bisecting k-means, their
    /// models and the scores read such rows as they are, under the Euclidean and cosine metrics. Everything else makes
    /// a dense copy if that takes at most 1 GB, and otherwise refuses them.
    /// </summary>
    public bool IsSparse => Layout is not null;

    /// <summary>The number of values that are stored.</summary>
    internal long ValueCount =>
        Layout is null ? (long)Count * Dimensions : Layout.Starts(Count)[Count] - Layout.Starts(Count)[0];

    /// <summary>The mean number of stored values in a row, rounded up, from which to judge its work.</summary>
    internal int ValuesPerRow => Layout is null ? Dimensions : 1 + (int)(ValueCount / Math.Max(Count, 1));

    /// <summary>
    /// Whether a dense copy would take little more memory than the rows do. A fit then makes one, since its dense
    /// kernels are quicker for such rows.
    /// </summary>
    internal bool IsNearlyDense => Count * RowBytes <= (2 * ByteCount) + (16 << 20);

    /// <summary>Views compressed sparse rows (CSR), as SciPy holds them, without copying them.</summary>
    /// <remarks>
    /// The arrays must not change while the points are in use. If the columns of some row do not rise, the points are
    /// a sorted copy instead, in which the values of a repeated column are added up.
    /// </remarks>
    /// <param name="values">The stored values, row after row; SciPy's <c>data</c>.</param>
    /// <param name="columns">The column of each, from 0; SciPy's <c>indices</c>.</param>
    /// <param name="rowStarts">
    /// The index of each row's first value, and then the number of values; SciPy's <c>indptr</c>.
    /// </param>
    /// <param name="dimensions">The number of columns.</param>
    /// <exception cref="ClusteringException">The arrays do not agree, or a column is out of range.</exception>
    public static Points<T> WrapSparse<T>(
        ReadOnlyMemory<T> values, ReadOnlyMemory<int> columns, ReadOnlyMemory<int> rowStarts, int dimensions)
    {
        RequireShape<T>(dimensions);
        if (dimensions > MaxSparseDimensions)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"Sparse rows may have {MaxSparseDimensions:N0} columns, not {dimensions:N0}. " +
                $"Renumber the columns that are in use, or hash them into fewer.");
        }
        RequireStarts(rowStarts.Span, values.Length, columns.Length);
        var layout = new SparseLayout(Storage.Of(rowStarts), Storage.Of(columns), columns.Length);
        var points = new Points<T>(Storage.Of(values), RowCount(rowStarts.Length - 1), dimensions, null, layout);
        return points.CheckColumns() ? points : (Points<T>)points.Sorted();
    }

    /// <inheritdoc cref="WrapSparse{T}(ReadOnlyMemory{T}, ReadOnlyMemory{int}, ReadOnlyMemory{int}, int)"/>
    public static Points<T> WrapSparse<T>(T[] values, int[] columns, int[] rowStarts, int dimensions)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(columns);
        ArgumentNullException.ThrowIfNull(rowStarts);
        return WrapSparse(new ReadOnlyMemory<T>(values), columns, rowStarts, dimensions);
    }

    /// <summary>A copy of one row's values that are not zero, and their columns in rising order.</summary>
    public (int[] Columns, double[] Values) GetSparseRow(int row)
    {
        var stored = IsSparse ? Sparse(row).Values : new Row(this, row);
        var (columns, values) = (new int[stored.Length], new double[stored.Length]);
        var count = SparseVector.Gather(stored, columns, values);
        for (var i = 0; IsSparse && i < count; i++)
            columns[i] = Sparse(row).Columns[columns[i]];
        return (columns[..count], values[..count]);
    }

    /// <summary>The same rows and weights with every value stored: a copy, unless they are so already.</summary>
    /// <exception cref="ClusteringException">There is not the memory.</exception>
    public virtual Points ToDense()
    {
        if (!IsSparse)
            return this;
        MemoryLimit.Require(Count * (double)RowBytes, null, DenseCopy, $"Keep the rows sparse, or take fewer.");
        var dense = Allocate(Count, Dimensions, IsSingle);
        for (var row = 0; row < Count; row++)
        {
            var stored = Sparse(row);
            for (var i = 0; i < stored.Length; i++)
            {
                if (IsSingle)
                    dense.Singles(row)[stored.Columns[i]] = (float)stored.Values[i];
                else
                    dense.Doubles(row)[stored.Columns[i]] = stored.Values[i];
            }
        }
        return dense.Reweighted(RowWeights);
    }

    /// <summary>The same rows and weights without their zeros: a copy, unless they are sparse already.</summary>
    public virtual Points ToSparse()
    {
        if (IsSparse)
            return this;
        var (rows, columns, values) = (new SparseVector[Count], new int[Dimensions], new double[Dimensions]);
        for (var row = 0; row < Count; row++)
        {
            var count = SparseVector.Gather(new Row(this, row), columns, values);
            rows[row] = new SparseVector(columns[..count], values[..count]);
        }
        return OfVectors(rows, Dimensions, IsSingle).Reweighted(RowWeights);
    }

    /// <summary>Sparse rows with these values, rounded to the precision.</summary>
    [MethodImpl(Compile.Hot)]
    internal static Points OfVectors(ReadOnlySpan<SparseVector> rows, int dimensions, bool single)
    {
        var starts = new int[rows.Length + 1];
        for (var row = 0; row < rows.Length; row++)
            starts[row + 1] = SparseLength((long)starts[row] + rows[row].Columns.Length);
        var columns = GC.AllocateUninitializedArray<int>(starts[^1]);
        var singles = GC.AllocateUninitializedArray<float>(single ? columns.Length : 0);
        var doubles = GC.AllocateUninitializedArray<double>(single ? 0 : columns.Length);
        for (var row = 0; row < rows.Length; row++)
        {
            var (first, values) = (starts[row], rows[row].Values);
            rows[row].Columns.CopyTo(columns, first);
            if (!single)
                values.CopyTo(doubles, first);
            for (var i = 0; single && i < values.Length; i++)
                singles[first + i] = (float)values[i];
        }
        return OfArrays(single ? singles : doubles, columns, starts, dimensions);
    }

    /// <summary>Checks a count of sparse values, which must fit one array.</summary>
    internal static int SparseLength(long values) => values <= Array.MaxLength
        ? (int)values
        : throw new ClusteringException(DiagnosticCode.TooLarge,
            $"Sparse rows hold at most {Array.MaxLength:N0} values, and these have more. Take fewer rows.");

    /// <summary>One row of sparse points.</summary>
    [MethodImpl(Compile.Hot)]
    internal SparseRow Sparse(int row)
    {
        if ((uint)row >= (uint)Count)
            ThrowNoSuchRow(row);
        return SparseRows(null)[row];
    }

    /// <summary>For loops over sparse rows, each of which is multiplied by its scale if there are any.</summary>
    [MethodImpl(Compile.Inline)]
    internal SparseAccessor SparseRows(double[]? scales) => new(Layout!, Count, ref Storage.First, IsSingle, scales);

    /// <summary>A copy of each row of sparse points.</summary>
    internal SparseVector[] ToVectors()
    {
        var rows = new SparseVector[Count];
        for (var row = 0; row < Count; row++)
            rows[row] = SparseVector.Of(Sparse(row));
        return rows;
    }

    /// <summary>The rows for code that reads every value. Sparse ones are copied, within the budget.</summary>
    /// <exception cref="ClusteringException">The copy would exceed <see cref="DenseBudget"/>.</exception>
    internal Points Densified()
    {
        if (!IsSparse)
            return this;
        MemoryLimit.Require(Count * (double)RowBytes, DenseBudget, $"This needs dense rows. {DenseCopy}",
            $"Use k-means, mini-batch or bisecting k-means, by the euclidean or cosine metric and without scaling or " +
            $"PCA, which keep the rows sparse. Or make them dense yourself, perhaps with fewer rows or columns.");
        return ToDense();
    }

    /// <summary>These rows, sparse or dense as others are.</summary>
    internal Points StoredLike(Points others) => others.IsSparse ? ToSparse() : Densified();

    /// <summary>
    /// Sparse rows with only the columns in which they hold a value, or with one if they hold none. No distance
    /// changes.
    /// </summary>
    internal Points WithoutEmptyColumns()
    {
        var (rows, places) = (ToVectors(), new int[Dimensions]);
        foreach (var row in rows)
            Array.ForEach(row.Columns, column => places[column] = 1);
        var kept = Array.FindAll(Numbering.Identity(Dimensions), column => places[column] > 0);
        kept = kept.Length > 0 ? kept : [0];
        for (var place = 0; place < kept.Length; place++)
            places[kept[place]] = place;
        foreach (var row in rows)
        {
            foreach (ref var column in row.Columns.AsSpan())
                column = places[column];
        }
        return OfVectors(rows, kept.Length, IsSingle).Reweighted(RowWeights);
    }

    private string DenseCopy => FormattableString.Invariant($"A dense copy of {Count:N0} x {Dimensions:N0} values");

    private double SparseValue(int row, int column) => (uint)column < (uint)Dimensions
        ? Sparse(row).At(column)
        : throw new ArgumentOutOfRangeException(nameof(column));

    private static Points OfArrays(Array values, int[] columns, int[] starts, int dimensions) => Create(
        Storage.Of(values), starts.Length - 1, dimensions, values is float[], null,
        new SparseLayout(Storage.Of(starts), Storage.Of(columns), columns.Length));

    [MethodImpl(Compile.Hot)]
    private static void RequireStarts(ReadOnlySpan<int> starts, int values, int columns)
    {
        if (values != columns)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {columns} column indices for {values} values. Supply one for each.");
        }
        if (starts is not [0, ..] || starts[^1] != values)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The row starts must run from 0 to the number of values, {values}. Supply one for each row, and " +
                $"that number after them.");
        }
        for (var row = 1; row < starts.Length; row++)
        {
            if (starts[row] < starts[row - 1])
            {
                throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                    $"{new RowIndex(row - 1)} starts at value {starts[row - 1]}, but the next starts earlier, at " +
                    $"{starts[row]}. Supply row starts that never fall.");
            }
        }
    }

    /// <summary>Throws if a column is out of range, and returns whether those of every row rise.</summary>
    [MethodImpl(Compile.Hot)]
    private bool CheckColumns()
    {
        var rise = true;
        for (var row = 0; row < Count; row++)
        {
            var previous = -1;
            foreach (var column in Sparse(row).Columns)
            {
                if ((uint)column >= (uint)Dimensions)
                {
                    throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                        $"{new RowIndex(row)} has a value at the column index {column}, outside 0 to " +
                        $"{Dimensions - 1}. Check the number of dimensions, and that columns count from 0.");
                }
                (rise, previous) = (rise & (column > previous), column);
            }
        }
        return rise;
    }

    [MethodImpl(Compile.Hot)]
    private Points Sorted()
    {
        var (starts, columns, values) = (new int[Count + 1], new int[ValueCount], new double[ValueCount]);
        for (int row = 0, count = 0; row < Count; starts[++row] = count)
        {
            var (first, length) = (count, Sparse(row).Length);
            Sparse(row).Columns.CopyTo(columns.AsSpan(first));
            Sparse(row).Values.CopyTo(values.AsSpan(first));
            columns.AsSpan(first, length).Sort(values.AsSpan(first, length));
            for (var i = first; i < first + length; i++)
            {
                if (count > first && columns[i] == columns[count - 1])
                    values[count - 1] += values[i];
                else
                    (columns[count], values[count++]) = (columns[i], values[i]);
            }
        }
        return OfArrays(IsSingle ? Array.ConvertAll(values, x => (float)x) : values, columns, starts, Dimensions);
    }

    [MethodImpl(Compile.Hot)]
    private Points TakeSparse(ReadOnlySpan<int> rows)
    {
        var starts = new int[rows.Length + 1];
        for (var i = 0; i < rows.Length; i++)
            starts[i + 1] = SparseLength((long)starts[i] + Sparse(rows[i]).Length);
        var columns = new int[starts[^1]];
        var (singles, doubles) = (new float[IsSingle ? columns.Length : 0], new double[IsSingle ? 0 : columns.Length]);
        for (int i = 0, next = 0; i < rows.Length; i++)
        {
            var row = Sparse(rows[i]);
            for (var j = 0; j < row.Length; j++, next++)
            {
                columns[next] = row.Columns[j];
                if (IsSingle)
                    singles[next] = (float)row.Values[j];
                else
                    doubles[next] = row.Values[j];
            }
        }
        return OfArrays(IsSingle ? singles : doubles, columns, starts, Dimensions);
    }
}
