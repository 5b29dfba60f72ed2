namespace Centroidal.Cli.Tests;

public sealed class DeviceTests : Workspace
{
    public DeviceTests() => Write("rows.csv", "x,y,g\n" + string.Join('\n', Sample.Blobs(30, 2, 4, side: 4).ToRows()
        .Select((row, i) => FormattableString.Invariant($"{row[0]:F4},{row[1]:F4},{(i % 3 == 0 ? 'a' : 'b')}"))));

    [Theory]
    [InlineData("fit rows.csv --method hierarchical --levels 3,2 --refine none --labels")]
    [InlineData("fit rows.csv -k 3 --method balanced --metric cosine --labels")]
    [InlineData("fit rows.csv -k 3 --method soft --scale standard --memberships")]
    [InlineData("fit rows.csv -k 3 --method constrained --max-size 10 --labels")]
    [InlineData("fit rows.csv -k 3 --method constrained --capacity 11 --labels")]
    [InlineData("fit rows.csv -k 2 --refine standard --centroids")]
    [InlineData("fit rows.csv -k 2 --group-by g --refine none --scale standard --centroids")]
    [InlineData("split rows.csv --labels g --cluster b --refine none --new-labels")]
    [InlineData("neighbors rows.csv -k 3 --distances")]
    [InlineData("neighbors rows.csv -k 2 --group-by g --indices")]
    public void The_device_does_the_work_and_the_file_is_the_CPUs(string line)
    {
        Succeeds($"{line} cpu.csv");
        var run = Json($"{line} device.csv --device simulator");
        Assert.Equal(Read("cpu.csv"), Read("device.csv"));
        Assert.InRange(run.Number("deviceDistances"), 40, double.MaxValue);
    }

    [Theory]
    [InlineData("fit rows.csv -k 2 --method minibatch --device simulator", "Use kmeans, hierarchical")]
    [InlineData("fit rows.csv --method dbscan --device simulator", "--method dbscan does not work on a device")]
    [InlineData("fit rows.csv -k 2 --method soft --metric dot --device simulator", "dot metric does not work")]
    [InlineData("fit rows.csv -k 2 --method soft --memory 1MB --device simulator", "on streamed data")]
    [InlineData("split rows.csv --labels g --cluster b --metric manhattan --device simulator", "on a device")]
    [InlineData("neighbors rows.csv -k 2 --metric manhattan --device simulator", "on a device")]
    [InlineData("fit rows.csv -k 2 --metric haversine --device simulator", "haversine metric does not work")]
    [InlineData("neighbors rows.csv -k 2 --metric precomputed --device simulator", "precomputed metric does not")]
    [InlineData("check-device cpu", "cuda, opencl or simulator")]
    [InlineData("check-device simulator -k 30", "need 300 rows")]
    public void What_a_device_cannot_do_is_refused(string line, string words) => Fails(2, line, words);

    [Fact]
    public void The_check_prints_a_time_for_each_kind_of_work()
    {
        var summary = Succeeds("check-device simulator --rows 110 --dimensions 3 -k 2");
        Assert.Contains("Every answer on the GPU simulator is the CPU's, with 3 columns and 2 centres.", summary);
        Assert.Matches(@"labels of near ties +11 +\d+\.\d +\d+\.\d +\d+\.\d\d", summary);
    }
}
