using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class SparseFileTests
{
    private const string Banner = "%%MatrixMarket matrix ", General = Banner + "coordinate real general\n";

    [Theory]
    [InlineData("1 3:0.5 1:2\r\n0 2:0.1 3:4\r\n", "2 0 0.5|0 0.1 4", "1 0")]
    [InlineData("# made by a tool\n-1\n+1 1:1 2:1e-3 \n\n-1.0 2:1", "0 0|1 0.001|0 1", "-1 1 -1")]
    [InlineData("3\tqid:1\t1:0.5 # doc a, b\n2\tqid:1\t2:7 # doc c\n", "0.5 0|0 7", "3 2")]
    [InlineData("2 4 4\n1,3 2:0.5\n0,1,2 1:2\n", "0 0 0.5 0|0 2 0 0", "1,3 0,1,2")]
    [InlineData("\uFEFF0:0.5 2:1\n1:2 1:1\n", "0.5 0 1|0 3 0", " ")]
    [InlineData("1 3:10 1:12\n0 2:30\n", "12 0 10|0 30 0", "1 0")]
    public void Libsvm_lines_give_sparse_rows_and_labels(string text, string points, string labels)
    {
        foreach (var bytes in new[] { Utf8(text), Gzip(Utf8(text)), Zipped(("a.svm", Utf8(text))) })
        {
            var data = Read(bytes, new() { TextColumns = ["label"] });
            Assert.Equal((DataFormat.Libsvm, true, points), (data.Format, data.Points.IsSparse, data.Points.Show()));
            Assert.Equal(labels, string.Join(' ', data.GetText("label")));
        }
    }

    [Fact]
    public void A_libsvm_line_may_be_longer_than_any_buffer()
    {
        var line = "1 " + string.Join(' ', Enumerable.Range(1, 30_000).Select(index => $"{index}:{index}.5"));
        var data = Read($"{line}\r\n{line}\r\n0 2:1");
        Assert.Equal((3, 30_000, 30_000.5), (data.Points.Count, data.Points.Dimensions, data.Points[1, 29_999]));
        Assert.Equal("line 3", data.Place(2));
    }

    [Fact]
    public void A_later_libsvm_file_gets_the_columns_of_the_one_that_was_fitted()
    {
        const string Later = "1 1:5 7:1\n";
        var fromZero = Read(Later, new() { ModelColumns = Read("1 0:1 2:1\n").ColumnNames });
        var fromOne = Read(Later, new() { ModelColumns = Read("1 1:1 3:1\n").ColumnNames });
        Assert.Equal(("0 5 0", "5 0 0"), (fromZero.Points.Show(), fromOne.Points.Show()));
        Assert.Contains("left out 1 value at indices that the model does not have", Assert.Single(fromOne.Warnings));
        Assert.Contains("count columns from 1", Assert.Single(Read(Later, new() { ModelWidth = 9 }).Warnings));
    }

    [Theory]
    [InlineData("1 9:30 17:45\n2 10:05 18:00\n", null, "1|2", SetAsideReason.Date)]
    [InlineData("size ratio\n1 16:9\n2 4:3\n", null, "1|2", SetAsideReason.Text)]
    [InlineData("1,16:9\n2,4:3\n", null, "1|2", SetAsideReason.Text)]
    [InlineData("1 3:0.5\n2 7:1.2\n", ' ', "1|2", SetAsideReason.Text)]
    public void Tables_with_colons_are_still_tables(string text, char? separator, string points, SetAsideReason reason)
    {
        var data = Read(text, new() { Separator = separator });

        Assert.Equal(points, data.Points.Show());
        Assert.Equal([reason], data.SetAside.Select(column => column.Reason).Distinct());
    }

    [Theory]
    [InlineData("coordinate real general\n% note\n\n3 2 3\n3 1 1.5\n1 2 -2\n3 1 1\n", "0 -2|0 0|2.5 0")]
    [InlineData("Coordinate Pattern Symmetric\n2 2 2\n1 1\n2 1\n", "1 1|1 0")]
    [InlineData("coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", "0 -3|3 0")]
    [InlineData("array real general\n2 3\n1\n2\n3\n0\n5\n6\n", "1 3 5|2 0 6")]
    [InlineData("array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", "1 2 3|2 4 5|3 5 6")]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2|1 0 -3|2 3 0")]
    public void Matrix_market_files_of_each_layout_are_read(string text, string points) =>
        Assert.Equal(points, Read(Banner + text).Points.Show());

    [Theory]
    [InlineData(General + "2 2 3\n1 1 1\n", "should hold 3 entries, but has 1")]
    [InlineData(General + "2 2 1\n1 1 1\n2 2 1\n", "should hold 1 entries, but has more")]
    [InlineData(General + "2 2 1\n0 1 1\n", "line 3: expected a row from 1 to 2, but found '0'")]
    [InlineData(General + "2 2 1\n1 3 1\n", "a column from 1 to 2")]
    [InlineData(General + "2 2 1\n1 1 nan\n", "a finite number")]
    [InlineData(General + "2 2 1\n1 1 1 2\n", "the end of the line")]
    [InlineData(General + "2 99999999999 1\n1 1 1\n", "the limits are")]
    [InlineData(General, "the number of rows")]
    [InlineData(Banner + "coordinate complex general\n1 1 1\n1 1 1 1\n", "found 'complex'")]
    [InlineData(Banner + "coordinate real symmetric\n2 3 0\n", "is called symmetric")]
    [InlineData("1 1:2.5\n0 2:NaN\n", "line 2: expected index:value")]
    [InlineData("1 1:2.5\n0 99999999999:1\n", "the limits are")]
    public void Damaged_text_is_named_by_its_place(string text, string expected) =>
        Assert.Contains(expected, Refusal(text));

    [Theory]
    [InlineData("csr", "indptr=0 2 2 3;indices=3 0 1", "2 0 0 1|0 0 0 0|0 3 0 0")]
    [InlineData("csc", "indptr=0 1 1 1 3;indices=2 0 1", "0 0 0 2|0 0 0 3|1 0 0 0")]
    [InlineData("coo", "row=2 0 2;col=1 3 1", "0 0 0 2|0 0 0 0|0 4 0 0")]
    public void Scipy_matrices_of_each_form_are_read(string form, string arrays, string points)
    {
        var data = Read(Scipy(form, arrays));
        Assert.Equal((DataFormat.Scipy, points), (data.Format, Assert.IsType<Points<float>>(data.Points).Show()));
    }

    [Theory]
    [InlineData("dia", "offsets=0", "tocsr()")]
    [InlineData("csr", "indices=3 0 1", "It has no indptr.npy")]
    [InlineData("csr", "indptr=0 2 1 3;indices=3 0 1", "'indptr'")]
    [InlineData("csr", "indptr=0 3;indices=3 0 1", "'indptr'")]
    [InlineData("csr", "indptr=0 2 2 3;indices=4 0 1", "within its shape")]
    [InlineData("coo", "row=2 0;col=1 3 1", "for each value")]
    public void A_damaged_scipy_matrix_is_refused(string form, string arrays, string expected) =>
        Assert.Contains(expected, Refusal(Scipy(form, arrays)));

    [Fact]
    public void Options_for_cells_and_streaming_are_refused()
    {
        const string Text = General + "1 2 1\n1 1 1\n";
        ReadOptions[] idle =
            [new() { Ignore = ["1"] }, new() { Missing = MissingCells.Drop }, new() { Header = true }];
        Assert.All(idle, options => Assert.Contains("does not apply", Refusal(Text, options)));
        using var folder = new ScratchFolder();
        folder.Write("a.mtx", Text);
        var error = Assert.Throws<ClusteringException>(() => StreamedFile.Open(folder["a.mtx"]));
        Assert.Contains("read whole", error.Message);
    }

    [Theory]
    [InlineData("a.npz"), InlineData("a.npy"), InlineData("a.csv")]
    public void Sparse_centres_are_written_and_read_back(string name)
    {
        using var folder = new ScratchFolder();
        DataWriter.WriteCentroids(folder[name], Points.WrapSparse([1.5f, 2], [2, 0], [0, 1, 1, 2], 3));
        Assert.Equal("0 0 1.5|0 0 0|2 0 0", DataFile.ReadCentroids(folder[name]).Centroids.Show());
    }

    /// <summary>A 3 x 4 matrix with the values 1, 2 and 3.</summary>
    private static byte[] Scipy(string form, string arrays) => Zipped(
    [
        ("format.npy", Npy("|S3", "", Utf8(form))), ("shape.npy", Npy("<i8", "2,", Bytes(3L, 4L))),
        ("data.npy", Npy("<f4", "3,", Bytes(1f, 2f, 3f))),
        .. from array in arrays.Split(';')
           let values = array.Split('=')[1].Split(' ').Select(int.Parse).ToArray()
           select (array.Split('=')[0] + ".npy", Npy("<i4", $"{values.Length},", Bytes(values))),
    ]);
}
