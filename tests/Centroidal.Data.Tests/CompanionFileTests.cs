using System.Text;
using Centroidal.Tests;
using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

/// <summary>Files of labels, weights and centres.</summary>
public sealed class CompanionFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Dataset data = Read("id,x\n11,1\n12,NA\n13,3\n14,4\n", new() { Missing = MissingCells.Drop });

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a\nb\nc\na\n", "a|c|a")]
    [InlineData("kind\na\nb\nc\na\n", "a|c|a")]
    [InlineData("noise\nnoise\n1\n2\n", "noise|1|2")]
    [InlineData("a\nc\na\n", "a|c|a")]
    [InlineData("cluster\n0\n-1\n1\n0\n", "0|1|0")]
    [InlineData("0.0e+00\n1.0\n2.000\n007\n", "0|2|007")]
    [InlineData(",Class\ns0,a\ns1,b\ns2,c\ns3,a\n", "a|c|a")]
    [InlineData("0,a\n1,b\n2,c\n3,a\n", "a|c|a")]
    [InlineData("id,kind\n14,d\n13,c\n99,z\n11,a\n", "a|c|d")]
    [InlineData("kind;id\nd;14\nc;13\nb;12\na;11\n", "a|c|d")]
    [InlineData("grade 1\ngrade 2\ngrade 3\ngrade 1\n", "grade 1|grade 3|grade 1")]
    [InlineData("red oak\nash\nwhite oak\nash\n", "red oak|white oak|ash")]
    [InlineData("p,q,cluster\n1,2,5\n1,2,-1\n1,2,6\n1,2,5\n", "5|6|5")]
    public void Labels_line_up_with_the_kept_rows(string text, string expected) =>
        Assert.Equal(expected, string.Join('|', data.ReadLabels(folder.Write("labels.csv", text))));

    [Theory]
    [InlineData("id,x\n1,5\n2,6\n3,7\n", "3,c\n1,a\n2,b\n")]
    [InlineData("y,x,id\n0,5,1\n0,6,2\n0,7,3\n", "key,kind\n3,c\n1,a\n2,b\n")]
    [InlineData("y,x,who\n0,5,p\n0,6,q\n0,7,r\n", "r,c\np,a\nq,b\n")]
    [InlineData("3,5\n1,6\n2,7\n", "1,b\n2,c\n3,a\n")]
    [InlineData("rooms,x\n2,5\n2,6\n1,7\n", "0,a\n1,b\n2,c\n")]
    [InlineData("id,x\n1,5\n2,6\n3,7\n", "0,a\n1,b\n2,c\n")]
    public void Ids_are_matched_though_the_user_chose_the_columns(string table, string labels)
    {
        var path = folder.Write("labels.csv", labels);

        Assert.Equal(["a", "b", "c"], Read(table, new() { Columns = ["2"] }).ReadLabels(path));
        Assert.Equal(["a", "b", "c"], Read(table, new() { Ignore = ["1"] }).ReadLabels(path));
    }

    [Fact]
    public void A_heading_does_not_make_up_for_a_lost_label()
    {
        var rows = Read(string.Concat(Enumerable.Repeat("1\n", 31)));
        var path = folder.Write("labels.csv", "Species\n" + string.Concat(Enumerable.Repeat("oak\nash\n", 15)));

        Assert.Contains("30 values", Assert.Throws<ClusteringException>(() => rows.ReadLabels(path)).Message);
    }

    [Fact]
    public void Labels_and_weights_may_be_arrays()
    {
        File.WriteAllBytes(folder["i.npy"], Npy("<i8", "4,", Bytes(5L, 6, 7, 8)));
        File.WriteAllBytes(folder["u.npy"], Npy("<U2", "4,", Encoding.UTF32.GetBytes("a\0b\0céd\0")));
        File.WriteAllBytes(folder["idx"], Gzip([0, 0, 8, 1, 0, 0, 0, 4, 9, 8, 7, 6]));

        Assert.Equal(["5", "7", "8"], data.ReadLabels(folder["i.npy"]));
        Assert.Equal(["a", "cé", "d"], data.ReadLabels(folder["u.npy"]));
        Assert.Equal([9, 7, 6], data.ReadNumbers(folder["idx"]));
        Assert.Equal([1.5, 2.5, 1.25], data.ReadNumbers(folder.Write("w.txt", "1,5\n1,0\n2,5\n1,25\n")));
    }

    [Theory]
    [InlineData("1\n2\n", "has 2 values, but input has 4 rows")]
    [InlineData("1\n2\n3\n4\n5\n", "has 5 values")]
    [InlineData("w\n1\n2\nheavy\n4\n", "line 4, column 1 ('w'): 'heavy'")]
    [InlineData("id,w\n11,1\n12,1\n13,1\n15,1\n", "no value for '14'")]
    [InlineData("41,1\n13,2\n12,3\n11,4\n", "no value for '14'")]
    [InlineData("1,2,3\n1,2,3\n1,2,3\n1,2,3\n", "3 columns")]
    public void Values_that_do_not_suit_the_rows_are_refused(string text, string expected) => Assert.Contains(
        expected, Assert.Throws<ClusteringException>(() => data.ReadNumbers(folder.Write("w.csv", text))).Message);

    [Theory]
    [InlineData("1,2\n3,4\n", "centroid0|centroid1")]
    [InlineData("left,1,2\nright,3,4\n", "left|right")]
    [InlineData("y,x\n2,1\n4,3\n", "centroid0|centroid1")]
    [InlineData("id,other\n1,2\n3,4\n", "centroid0|centroid1")]
    [InlineData("cluster,y,x\n7,2,1\n8,4,3\n", "7|8")]
    public void Centres_may_have_names_and_follow_the_datas_columns(string text, string names)
    {
        var file = DataFile.ReadCentroids(folder.Write("c.csv", text), ["x", "y"]);

        Assert.Equal(("1 2|3 4", names), (file.Centroids.Show(), string.Join('|', file.Names)));
    }

    [Theory]
    [InlineData("x", "y", "a,\"b\"", "=1+1")]
    [InlineData("=x", "name", "1", "2")]
    [InlineData("7", "5", "# one", "Total")]
    [InlineData("id", "date", "NA", "None")]
    public void Written_centres_read_back(string x, string y, string first, string second)
    {
        foreach (var centres in new[] { Points.Wrap([0.1 + 0.2, -1e-300, 1.125, 4], 2),
            Points.Wrap([1.0, 2, 3, 4], 2) })
        {
            DataWriter.WriteCentroids(folder["c.csv"], centres, [first, second], [x, y]);
            foreach (var columns in new[] { new[] { x, y }, null })
            {
                var file = DataFile.ReadCentroids(folder["c.csv"], columns);

                Assert.Equal(centres.Show(), file.Centroids.Show());
                Assert.Equal([first, second], file.Names);
            }
        }
    }

    [Fact]
    public void Public_labels_match_their_tables()
    {
        var genes = DataFile.Read(Repository.PublicData("tcga/pca_2d.csv"));
        var letters = DataFile.Read(Repository.PublicData("course/mnist.csv"), new() { TextColumns = ["1"] });

        var classes = genes.ReadLabels(Repository.PublicData("tcga/labels.csv"));
        Assert.Equal((801, 5, "PRAD"), (classes.Length, classes.Distinct().Count(), classes[0]));
        Assert.Equal((784, "M"), (letters.Points.Dimensions, letters.GetText("1")[0]));
    }
}
