using Microsoft.ML.OnnxRuntime;

namespace Centroidal.Onnx.Tests;

public sealed class OnnxExamples
{
    [Fact]
    public void A_pipeline_serves_from_ONNX_Runtime()
    {
        #region docs/integrations.md
        float[] values = [0, 0, 0, 2, 0, 4, 9, 0, 9, 2];
        var options = new PipelineOptions(new KMeansOptions(2)) { Steps = [new ScalerOptions(Scaling.Standard)] };
        PipelineModel model = Pipeline.Fit(Points.Wrap(values, dimensions: 2), options).Model!;

        using var session = new InferenceSession(model.ToOnnx());   // or model.SaveOnnx("model.onnx")
        using var features = OrtValue.CreateTensorValueFromMemory(values, [5, 2]);
        using var outputs = session.Run(new RunOptions(), ["features"], [features], ["labels", "distances"]);
        long[] labels = outputs[0].GetTensorDataAsSpan<long>().ToArray();   // 0 0 0 1 1
        #endregion

        Assert.Equal([0, 0, 0, 1, 1], labels);
    }
}
