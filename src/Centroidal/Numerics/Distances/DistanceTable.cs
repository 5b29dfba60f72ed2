using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The caller's table under <see cref="Metric.Precomputed"/>. The methods see each row as a single value, its index,
/// and this function looks a pair up. So they can take, reorder and reweigh rows as usual, and the table is not copied.
/// </summary>
/// <param name="Table">Queries x targets.</param>
/// <param name="IsRough">
/// Whether the table is symmetric, and 0 on its diagonal, only up to rounding. Its lower triangle then decides.
/// </param>
internal sealed record DistanceTable(Points Table, bool IsRough) : DistanceFunction
{
    /// <summary>Mirrored entries may differ by this share, as those that were computed in float do.</summary>
    private const double Rounding = 1e-5;

    // The table is compared with its mirror image in squares of this side, which stay in cache.
    private const int Side = 64;

    public override string Name => "precomputed";

    /// <summary>Checks a square table, and gives its rows' indices with their weights. Equal rows share one.</summary>
    /// <exception cref="ClusteringException">It is not square, symmetric, 0 on its diagonal and 0 or more.</exception>
    public static (Points Indices, DistanceTable Lookup) OfPairs(Points table, FitContext context)
    {
        if (table.Dimensions != table.Count)
        {
            var remedy = table.Dimensions == table.Count + 1
                ? (Sentence)$"If a column names the rows, leave it out ({new Setting("ReadOptions.Ignore")})"
                : $"Supply the whole square table and nothing else, or use another metric";
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"A table of distances needs a column for each row, in the same order, but this has " +
                $"{Wording.Count(table.Count, "row")} and {Wording.Count(table.Dimensions, "column")}. {remedy}.");
        }
        var (slack, isRough, indices) = (RequireEntries(table, context), false, Indices(table));
        context.ForRanges(table.Count, Side, (first, end, _) =>
        {
            if (!IsExact(table, first, end, slack))
                isRough = true;
            for (var row = first; row < end; row++)
                indices.Doubles(row)[0] = FirstLike(table, row);
        });
        return (indices, new DistanceTable(table, isRough));
    }

    /// <summary>The same for the distances from new rows to those of a square table.</summary>
    public static (Points Indices, DistanceTable Lookup) OfQueries(Points table, FitContext context)
    {
        RequireEntries(table, context);
        return (Indices(table), new DistanceTable(table, IsRough: false));
    }

    /// <summary>The given rows of a table, as the methods see them.</summary>
    public static Points Indices(int[] rows) => Points.Wrap(Array.ConvertAll(rows, row => (double)row), 1);

    /// <summary>All the rows of a table, with their weights.</summary>
    public static Points Indices(Points table) => Indices(Numbering.Identity(table.Count)).Reweighted(table.RowWeights);

    /// <summary>Whether <see cref="OfQueries"/> takes this row.</summary>
    public static bool IsUsable(Row row) => FirstFault(row, out _) < 0;

    [MethodImpl(Compile.Hot)]
    public override double Between(Row query, Row target)
    {
        var (x, y) = ((int)query[0], (int)target[0]);
        return Exact.PositivePart(!IsRough ? Table[x, y] : x == y ? 0 : Table[Math.Max(x, y), Math.Min(x, y)]);
    }

    /// <summary>The first entry that is no distance, or -1; and how near to 0 an entry counts as 0.</summary>
    [MethodImpl(Compile.Hot)]
    private static int FirstFault(Row row, out double slack)
    {
        var largest = 0.0;
        for (var column = 0; column < row.Length; column++)
            largest = row[column] > largest && row[column] <= ColumnStatistics.Limit ? row[column] : largest;
        // Formulas such as 1 - cos leave rounding where the distance is 0. An entry that stands for "unreachable" must
        // not excuse more than that.
        slack = Rounding * Math.Min(largest, 1);
        for (var column = 0; column < row.Length; column++)
        {
            if (!(row[column] >= -slack && row[column] <= ColumnStatistics.Limit))
                return column;
        }
        return -1;
    }

    /// <summary>Returns each row's slack.</summary>
    private static double[] RequireEntries(Points table, FitContext context)
    {
        var slack = new double[table.Count];
        context.ForRanges(table.Count, FitContext.RangeSize(table.Dimensions), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                if (FirstFault(new Row(table, row), out slack[row]) is not (>= 0 and var column))
                    continue;
                ColumnStatistics.RequireUsable(table, row);
                throw new ClusteringException(DiagnosticCode.InvalidValue,
                    $"{Entry(table, row, column)}, and a distance cannot be negative. If these are similarities or " +
                    $"correlations, turn them into distances, such as 1 - similarity.");
            }
        });
        return slack;
    }

    /// <summary>Checks some rows against the columns that mirror them, and returns whether no bit differs.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool IsExact(Points table, int first, int end, double[] slack)
    {
        var isExact = true;
        for (var row = first; row < end; row++)
        {
            isExact &= table[row, row] == 0;
            if (table[row, row] > slack[row])
            {
                throw new ClusteringException(DiagnosticCode.InvalidValue,
                    $"{Entry(table, row, row)}, which is its distance from itself and must be 0. Put the columns in " +
                    $"the order of the rows; or, if these are similarities, turn them into distances.");
            }
        }
        for (var start = 0; start < end; start += Side)
        {
            for (var row = first; row < end; row++)
            {
                for (var column = start; column < Math.Min(row, start + Side); column++)
                {
                    double x = table[row, column], y = table[column, row];
                    isExact &= x == y;
                    if (Math.Abs(x - y) > (Rounding * x) + slack[row])
                        throw Asymmetry(table, row, column);
                }
            }
        }
        return isExact;
    }

    private static ClusteringException Asymmetry(Points table, int row, int column) => new(DiagnosticCode.InvalidValue,
        $"{Entry(table, row, column)}, but the distance the other way round is {table[column, row]:G7}. Make the " +
        $"table symmetric: fill in both triangles, or average the two directions.");

    private static Sentence Entry(Points table, int row, int column) =>
        $"{new RowIndex(row)} holds {table[row, column]:G7} in {new ColumnIndex(column)}";

    /// <summary>The first row at distance 0 from this one if it has all the same distances, or else this one.</summary>
    private static int FirstLike(Points table, int row)
    {
        var first = table.IsSingle ? table.Singles(row).IndexOf(0) : table.Doubles(row).IndexOf(0);
        return first >= 0 && first < row && (table.IsSingle
            ? table.Singles(row).SequenceEqual(table.Singles(first))
            : table.Doubles(row).SequenceEqual(table.Doubles(first))) ? first : row;
    }
}
