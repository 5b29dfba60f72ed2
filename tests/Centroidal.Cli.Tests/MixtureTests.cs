namespace Centroidal.Cli.Tests;

public sealed class MixtureTests : Workspace
{
    [Theory, InlineData("full", 5), InlineData("diagonal", 5), InlineData("spherical", 5), InlineData("tied", 4)]
    public void A_fit_gives_the_likelihood_worked_out_by_hand_and_predict_agrees(string covariance, int parameters)
    {
        // Two Gaussians of variance 1, with weights 1/3 and 2/3; each row lies one deviation from its mean.
        Write("data.csv", "x,w\n0,1\n2,1\n100,2\n102,2\n");
        Write("start.csv", "name,x\nlow,5\nhigh,90\n");
        var fit = Json($"fit data.csv --weights w --method gmm --covariance {covariance} --init start.csv " +
            "--memberships fit.csv --centroids means.csv --model model.json");
        var expected = (Math.Log(1.0 / 3) / 3) + (2 * Math.Log(2.0 / 3) / 3) - ((Math.Log(2 * Math.PI) + 1) / 2);
        Assert.Equal(expected, fit.Number("logLikelihood"), 1e-9);
        Assert.Equal((parameters * Math.Log(6)) - (12 * expected), fit.Number("bic"), 1e-8);
        Assert.Equal([1, 101], Cells("means.csv").Select(row => Math.Round(row[0], 9)));
        Assert.Equal(["low,high", "1,0", "1,0", "0,1", "0,1"], Lines("fit.csv"));

        var again = Json("predict model.json data.csv --weights w --memberships again.csv");
        Assert.Equal(fit.Number("logLikelihood"), again.Number("logLikelihood"));
        Assert.Equal(Read("fit.csv"), Read("again.csv"));
    }

    [Fact]
    public void K_is_chosen_by_BIC_and_the_report_says_so()
    {
        Succeeds("generate blobs --rows 300 -o blobs.csv");
        var json = Json("fit blobs.csv --truth label --scale minmax --method gmm --report report.html --plot map.svg");
        var scores = json.GetProperty("choice").Items("scores");
        Assert.Equal((3, 1), (json.Number("clusters"), scores[0].Number("k")));
        Assert.Equal(scores.Min(score => score.Number("bic")), json.Number("bic"));
        Assert.Contains("k = 3 has the lowest BIC", Read("report.html"));
        Assert.Contains("Each ellipse holds 95%", Read("map.svg"));
    }

    [Fact]
    public void What_a_mixture_cannot_do_is_refused()
    {
        Fails(2, "fit customers.csv -k 2 --method gmm --metric cosine", "--scale unit");
        Fails(2, "fit customers.csv -k 2 --covariance tied", "--method gmm");
        Fails(2, "fit customers.csv -k 2 --method gmm --group-by region", "--method gmm");
        Succeeds("fit customers.csv -k 2 --method gmm --model model.json");
        Fails(2, "predict model.json customers.csv --distances distances.csv", "distance to centres");
        Fails(1, "export model.json --onnx model.onnx", "nearest centre");
    }
}
