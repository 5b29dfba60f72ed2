using System.Runtime.InteropServices;
using System.Text;

namespace Centroidal.Cli.Tests;

/// <summary>A 3-D array as a batch of sets.</summary>
public sealed class ArraySetTests : Workspace
{
    private readonly Points[] sets =
        [.. Enumerable.Range(0, 3).Select(seed => Generate.Blobs(20, 2, 2, 0.1, seed).Points)];

    private readonly double[] values;

    public ArraySetTests()
    {
        values = [.. sets.SelectMany(set => set.ToArray()).SelectMany(row => row)];
        Save("sets.npy", "3, 20, 2", values);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--scale standard")]
    public void Each_set_gets_the_clusters_that_it_would_get_alone(string flags)
    {
        var json = Json($"fit sets.npy -k 4 {flags} --group-by set --labels labels.npy --centroids centres.npy");
        var fits = sets.Select(set => Pipeline.Fit(set, new(new KMeansOptions(4))
        {
            Steps = flags == "" ? [] : [new ScalerOptions(Scaling.Standard)],
        })).ToArray();
        Assert.Equal(["0", "1", "2"], json.Items("groups").Select(group => group.GetProperty("name").GetString()));
        Assert.Equal(fits.SelectMany(fit => fit.Labels), Labels("labels.npy"));
        Assert.Equal(fits.SelectMany(fit => fit.Centroids.ToArray()), Cells("centres.npy"));
    }

    [Theory]
    [InlineData("3, 20")]
    [InlineData("60,")]
    public void The_truth_has_a_line_for_each_set_and_dropped_rows_move_no_other(string shape)
    {
        values[5] = double.NaN;
        Save("sets.npy", "3, 20, 2", values);
        Save("truth.npy", shape,
            [.. Enumerable.Range(0, 3).SelectMany(seed => Generate.Blobs(20, 2, 2, 0.1, seed).Labels)]);
        var groups = Json("fit sets.npy -k 2 --group-by set --truth truth.npy --missing drop").Items("groups");
        Assert.Equal([19, 20, 20], groups.Select(group => group.Number("rows")));
        Assert.All(groups, group => Assert.Equal(1, group.Number("purity")));
    }

    [Fact]
    public void Neighbours_stay_within_their_set()
    {
        Succeeds("neighbors sets.npy -k 3 --group-by set --indices nearest.npy");
        Assert.All(Cells("nearest.npy").Index(), row =>
            Assert.All(row.Item, other => Assert.Equal(row.Index / 20, (int)other / 20)));
    }

    [Fact]
    public void Otherwise_it_is_flattened_with_a_note_that_offers_the_sets()
    {
        var json = Json("fit sets.npy -k 2");
        Assert.Equal((3, 40), (json.Number("rows"), json.Number("dimensions")));
        Assert.Contains(json.Texts("warnings"), note => note.Contains("flattened") && note.Contains("--group-by set"));
    }

    [Theory]
    [InlineData("60, 2", "False", "three axes")]
    [InlineData("120,", "False", "three axes")]
    [InlineData("3, 20, 2", "True", "Fortran order")]
    [InlineData("4294967296, 4294967296, 2", "False", "truncated")]
    public void Another_layout_is_refused(string shape, string fortran, string phrase)
    {
        Save("other.npy", shape, values, fortran);
        Fails(1, "fit other.npy -k 2 --group-by set", phrase);
    }

    private void Save(string name, string shape, double[] cells, string fortran = "False")
    {
        var header = $"{{'descr': '<f8', 'fortran_order': {fortran}, 'shape': ({shape}), }}".PadRight(117) + "\n";
        File.WriteAllBytes(PathOf(name),
            [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. Encoding.ASCII.GetBytes(header), .. MemoryMarshal.AsBytes(cells)]);
    }
}
