namespace Centroidal.Torch.Tests;

public sealed class SoftLayerTests
{
    public static MatrixTheoryData<string, bool, bool> Losses =>
        new(["euclidean", "cosine", "dot"], [false, true], [false, true]);

    [Theory]
    [MemberData(nameof(Losses))]
    public void Gradients_match_finite_differences(string metric, bool onCentres, bool weighted)
    {
        Points[] sets = [Sample.Uniform(9, 3, seed: 1), Sample.Uniform(9, 3, seed: 2)];
        SoftStep[] steps =
            [.. sets.Select((_, set) => new SoftStep(Sample.Uniform(2 + set, 3, seed: 7), 4, Metric.Parse(metric)))];
        var weights = weighted ? arange(18).view(2, 9) % 4 : null;
        var rows = Tensors.Batch(sets).requires_grad_();
        Loss(rows).backward();

        const double Step = 1e-6;
        var gradient = rows.grad.Values();
        Assert.True(gradient.Max(Math.Abs) > 0.01);
        for (var i = 0; i < gradient.Length; i++)
        {
            var nudge = Step * eye(gradient.Length, dtype: ScalarType.Float64)[i].view_as(rows);
            Assert.Equal((Loss(rows + nudge) - Loss(rows - nudge)).item<double>() / (2 * Step), gradient[i], 1e-7);
        }

        Tensor Loss(Tensor input)
        {
            var (memberships, centroids) = SoftKMeansLayer.Step(input, steps, weights);
            var used = (onCentres ? centroids : memberships).flatten();
            return (used * arange(used.numel(), ScalarType.Float64).sin()).sum();
        }
    }

    [Fact]
    public void The_layer_gives_the_fit_and_the_gradient_of_its_last_step_as_Torch_derives_it()
    {
        var (points, options) = (Sample.Blobs(40, 3, blobs: 3, side: 4), new SoftOptions(3) { Sharpness = 2 });
        var fit = SoftKMeans.Fit(points, options);
        using var layer = new SoftKMeansLayer(options);
        var (ours, plain) = (points.ToTensor().requires_grad_(), points.ToTensor().requires_grad_());
        var (memberships, centroids) = layer.call(ours);
        Assert.True(memberships.allclose(fit.Memberships.ToTensor()) && centroids.allclose(fit.Centroids.ToTensor()));

        var first = Share(fit.Step.FixedCentroids.ToTensor());
        var means = first.t().matmul(plain) / first.sum(dim: 0).unsqueeze(1);
        (Share(means).square().sum() + means.square().sum()).backward();
        (memberships.square().sum() + centroids.square().sum()).backward();
        Assert.True(ours.grad.allclose(plain.grad));

        Tensor Share(Tensor centres) =>
            ((plain.unsqueeze(1) - centres).square().sum(dim: 2) * (-2 / fit.Model.Scale)).softmax(1);
    }

    [Fact]
    public void An_encoder_trained_through_the_layer_lowers_its_loss()
    {
        // Two columns tell the classes apart, and six louder ones are noise that the encoder must learn to drop.
        var (signal, noise) = (Sample.Blobs(90, 2, blobs: 3, seed: 2, side: 12), Sample.Uniform(90, 6));
        var data = Sample.Make(
            90, 8, single: true, (row, column) => column < 2 ? signal[row, column] / 4 : 6 * noise[row, column - 2]);
        var (rows, classes) = (data.ToTensor(), arange(90) % 3);
        var together = classes.unsqueeze(0).eq(classes.unsqueeze(1)).to_type(ScalarType.Float32);

        var encoder = (Sample.Uniform(2, 8, single: true).ToTensor() - 0.5f).AsParameter();
        using var layer = new SoftKMeansLayer(new SoftOptions(3) { Sharpness = 3 });
        using var optimizer = optim.Adam([encoder], lr: 0.03);
        var losses = new List<float>();
        for (var step = 0; step < 150; step++)
        {
            using var scope = NewDisposeScope();
            var memberships = layer.call(nn.functional.linear(rows, encoder)).Memberships;
            var loss = (memberships.matmul(memberships.t()) - together).square().mean();
            optimizer.zero_grad();
            loss.backward();
            optimizer.step();
            losses.Add(loss.item<float>());
            if (step % 10 == 0)
                GC.Collect();
        }
        Assert.True(losses[^1] < losses[0] / 4, $"From {losses[0]} to {losses[^1]}.");
    }

    [Theory]
    [InlineData(ScalarType.Float32)]
    [InlineData(ScalarType.BFloat16)]
    public void A_batch_keeps_its_type_and_may_be_disposed_of_before_the_backward_pass(ScalarType type)
    {
        var leaf = Tensors.Batch([Sample.Uniform(20, 2, 1), Sample.Uniform(20, 2, 2)]).to_type(type).requires_grad_();
        using var layer = new SoftKMeansLayer([new SoftOptions(2), new SoftOptions(4)]);
        Tensor loss;
        using (NewDisposeScope())
        {
            var (memberships, centroids) = layer.call(leaf * 2);
            Assert.Equal([[2, 20, 4], [2, 4, 2]], new[] { memberships.shape, centroids.shape });
            Assert.Equal((type, type), (memberships.dtype, centroids.dtype));
            Assert.All(memberships[0].narrow(1, 2, 2).Values(), value => Assert.Equal(0, value));
            loss = centroids.sum().MoveToOuterDisposeScope();
        }
        GC.Collect();
        GC.WaitForPendingFinalizers();
        loss.backward();
        Assert.True(leaf.grad.Values().Sum() > 1);
    }

    [Fact]
    public void It_runs_without_gradients_and_refuses_what_it_cannot_use()
    {
        var (rows, step) = (Sample.Uniform(20, 2).ToTensor(), new SoftStep(Sample.Uniform(2, 2), 1));
        using var layer = new SoftKMeansLayer(new SoftOptions(2));
        Assert.False(layer.call(rows).Memberships.requires_grad);
        using (no_grad())
            Assert.False(layer.call(rows.clone().requires_grad_()).Memberships.requires_grad);
        Tensors.Refused(DiagnosticCode.InvalidValue, () => SoftKMeansLayer.Step(rows / 0, [step]));
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => SoftKMeansLayer.Step(rows.view(10, 4), [step]));
        Tensors.Refused(DiagnosticCode.ShapeMismatch, () => SoftKMeansLayer.Step(rows, [step, step]));
    }
}
