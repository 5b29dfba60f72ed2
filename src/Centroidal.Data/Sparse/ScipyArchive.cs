using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Centroidal.Data;

/// <summary>The .npz files of scipy.sparse.save_npz: a zip archive of arrays, in CSR, CSC or COO form.</summary>
internal static class ScipyArchive
{
    public static bool Matches(ZipArchive archive) =>
        Array.TrueForAll(["format.npy", "shape.npy", "data.npy"], name => archive.GetEntry(name) is not null);

    public static SparseMatrix Read(Source source, CancellationToken cancellation)
    {
        source = source.Seekable(cancellation);
        // The name of the form ends its array, as bytes or as UTF-32.
        var form = string.Concat(Entry("format").Head(1024).Where(code => code != 0).TakeLast(3).Select(c => (char)c));
        if (form is not ("csr" or "csc" or "coo"))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} holds a sparse matrix in the form {Wording.Quote(form)}, which is not read. Save " +
                $"matrix.tocsr() instead.");
        }
        if (Numbers<double>(Entry("shape")) is not [var count, var width])
            throw Damaged(source, "does not have two axes");
        SparseMatrix.CheckShape(count, width, source.Name);
        var data = Entry("data");
        var points = IsEmpty(data) || NpyHeader.Read(data, new ReadOptions()).Type.IsSingle
            ? Assemble(Numbers<float>(data))
            : Assemble(Numbers<double>(data));
        try
        {
            for (var row = 0; row < points.Count; row++)
                ColumnStatistics.RequireUsable(points, row);
        }
        catch (ClusteringException error)
        {
            throw new ClusteringException(error.Code, $"{source.Name}: {error.Message}", error);
        }
        return new SparseMatrix(points);

        Source Entry(string name) => Zip.Entry(source, name + ".npy", cancellation);

        Points Assemble<T>(T[] values)
        {
            var rows = Indices(form == "coo" ? "row" : form == "csc" ? "indices" : null, count, values.Length);
            var columns = Indices(form == "coo" ? "col" : form == "csr" ? "indices" : null, width, values.Length);
            return SparseMatrix.FromEntries<T>(rows, columns, values, (int)count, (int)width);
        }

        // Each value's index along one axis: from the named array, or else from where each row or column starts.
        int[] Indices(string? name, double size, int values)
        {
            var read = Numbers<int>(Entry(name ?? "indptr"));
            if (name is not null)
            {
                return read.Length == values && !read.AsSpan().ContainsAnyExceptInRange(0, (int)size - 1)
                    ? read
                    : throw Damaged(source, $"does not have an index within its shape for each value, in '{name}'");
            }
            var (indices, isValid) = (new int[values], read.Length == size + 1 && read[0] == 0 && read[^1] == values);
            for (var i = 1; i < read.Length && (isValid &= read[i] >= read[i - 1] && read[i] <= values); i++)
                indices.AsSpan(read[i - 1]..read[i]).Fill(i - 1);
            return isValid ? indices : throw Damaged(source, "has an 'indptr' that does not suit its shape and values");
        }
    }

    /// <summary>Writes rows in CSR form, as load_npz reads them.</summary>
    public static void Write(Stream stream, Points points)
    {
        var rows = Array.ConvertAll(Numbering.Identity(points.Count), points.GetSparseRow);
        var starts = new int[rows.Length + 1];
        for (var row = 0; row < rows.Length; row++)
            starts[row + 1] = Points.SparseLength((long)starts[row] + rows[row].Columns.Length);
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        Add<byte>("format", "S3", 1, [[.. "csr"u8]]);
        Add<int>("shape", "i4", 2, [[points.Count, points.Dimensions]]);
        Add("indptr", "i4", starts.Length, [starts]);
        Add("indices", "i4", starts[^1], rows.Select(row => row.Columns));
        if (points.IsSingle)
            Add("data", "f4", starts[^1], rows.Select(row => Array.ConvertAll(row.Values, value => (float)value)));
        else
            Add("data", "f8", starts[^1], rows.Select(row => row.Values));

        void Add<T>(string name, string type, long length, IEnumerable<T[]> parts) where T : struct
        {
            var entry = archive.CreateEntry(name + ".npy", CompressionLevel.Fastest);
            // A fixed time keeps the file's bytes the same from run to run.
            entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using var bytes = entry.Open();
            NpyHeader.Write(bytes, type, length, null);
            foreach (var part in parts)
                bytes.Write(MemoryMarshal.AsBytes(part.AsSpan()));
        }
    }

    private static bool IsEmpty(Source array) =>
        array.Length <= 256 && array.Head(256).AsSpan().IndexOf("(0,)"u8) >= 0;

    /// <summary>An array's numbers. An index too large for an integer becomes the largest one.</summary>
    private static T[] Numbers<T>(Source array) where T : System.Numerics.INumber<T>
    {
        const int Chunk = 1 << 14;
        if (IsEmpty(array))
            return [];
        var layout = NpyHeader.Read(array, new ReadOptions());
        if (layout.Shape.Length != 1 || layout.Type.IsText)
            throw Damaged(array, $"has something other than a list of numbers in '{array.Entry}'");
        MemoryLimit.Require(32.0 * layout.Rows, null, $"The values of {array.Name}", $"Use fewer rows.");
        var (numbers, type) = (new T[Points.SparseLength(layout.Rows)], layout.Type);
        byte[] stored = new byte[Chunk * type.Size], converted = new byte[Chunk * sizeof(double)];
        using var stream = array.Open(layout.Offset);
        for (int first = 0, count; first < numbers.Length; first += count)
        {
            count = Math.Min(Chunk, numbers.Length - first);
            array.Fill(stream, stored.AsSpan(0, count * type.Size));
            type.Convert(stored.AsSpan(0, count * type.Size), converted);
            var singles = MemoryMarshal.Cast<byte, float>(converted.AsSpan());
            var doubles = MemoryMarshal.Cast<byte, double>(converted.AsSpan());
            for (var (i, isSingle) = (0, type.IsSingle); i < count; i++)
                numbers[first + i] = T.CreateSaturating(isSingle ? singles[i] : doubles[i]);
        }
        return numbers;
    }

    private static ClusteringException Damaged(Source source, string complaint) => new(DiagnosticCode.UnreadableFile,
        $"{source.Name} {complaint}. It is damaged; save it again with scipy.sparse.save_npz.");
}
