using System.Globalization;
using Centroidal;
using Centroidal.Bench;
using Centroidal.Data;

switch (args)
{
    case ["kernel", var data, var start]:
        KernelBench.ShareOfPeak(Read(data), Read(start));
        return 0;
    case ["shortcuts", var data, var start]:
        KernelBench.Shortcuts(Read(data), Read(start));
        return 0;
    case ["costs"]:
        CostBench.Costs();
        return 0;
    case ["crossovers"]:
        CostBench.Crossovers();
        return 0;
    case ["seed", var data, var k, var seed]:
        KernelBench.Seed(Read(data), Number(k), Number(seed));
        return 0;
    case ["one", var k, var dimensions]:
        OneRowBench.Run(Number(k), Number(dimensions));
        return 0;
    case ["mlnet", var data, var start, var passes, var centres]:
        MlNetBench.Run((Points<float>)Read(data), Read(start).Count, Number(passes), centres);
        return 0;
    case ["pipeline", var data, var k, var trainer] when trainer is "ours" or "theirs":
        PipelineBench.Run((Points<float>)Read(data), Number(k), trainer == "ours");
        return 0;
    default:
        Console.Error.WriteLine("""
            centroidal-bench kernel DATA START                  the dense pass as a share of the measured FMA peak
            centroidal-bench shortcuts DATA START               25 passes with and without skipping work
            centroidal-bench costs                              the costs in AssignerCostModel, fitted afresh
            centroidal-bench crossovers                         each assigner's time by shape, and the model's choice
            centroidal-bench seed DATA K SEED                   seconds and inertia of greedy k-means++, JIT included
            centroidal-bench one K D                            PredictOne against a plain Vector<float> loop
            centroidal-bench mlnet DATA START PASSES CENTRES    seconds of ML.NET's k-means on float32 rows
            centroidal-bench pipeline DATA K ours|theirs        seconds of an ML.NET pipeline with either trainer
            """);
        return 2;
}

static Points Read(string path) => DataFile.Read(path).Points;

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
