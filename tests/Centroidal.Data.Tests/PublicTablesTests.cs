using Centroidal.Tests;

namespace Centroidal.Data.Tests;

public class PublicTablesTests
{
    [Theory]
    [InlineData("Mall_Customers.csv", 200, 3, 308812.78)]
    [InlineData("Mall_Customers_commented.csv", 200, 3, 308812.78)]
    [InlineData("USArrests.csv", 50, 4, 355807.8216)]
    [InlineData("penguins.csv", 342, 5, 219386845.7)]
    [InlineData("winequality-red.csv", 1599, 12, 1915121.793)]
    [InlineData("seeds_dataset.txt", 210, 8, 2859.85241)]
    [InlineData("AirQualityUCI.csv", 9357, 13, 8162344436)]
    [InlineData("AirQualityUCI.xlsx", 9357, 13, 8161682700)]
    [InlineData("penguins.parquet", 342, 5, 219386845.7)]
    public void Tables_give_their_known_shape_and_total(string name, int rows, int columns, double total)
    {
        var data = DataFile.Read(Repository.PublicData("tables/" + name), new() { Missing = MissingCells.Drop });

        Assert.Equal((rows, columns), (data.Points.Count, data.Points.Dimensions));
        var means = data.ComputeMeans();
        var squares = Enumerable.Range(0, rows)
            .Sum(row => data.Points.GetRow(row).Select((value, c) => Math.Pow(value - means[c], 2)).Sum());
        Assert.Equal(1, squares / total, 1e-8);
        // The air quality tables write -200 where a sensor gave no reading.
        Assert.Equal(name.StartsWith("Air", StringComparison.Ordinal) ? 1 : 0, data.Warnings.Count);
        Assert.All(data.Warnings, warning => Assert.Contains("-200 lies far", warning));
    }
}
