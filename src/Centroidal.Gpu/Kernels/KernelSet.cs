using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>The kernels, compiled for one device, and how they are launched on its default stream.</summary>
internal sealed class KernelSet
{
    private const int MaxGroupSize = 128, GroupsPerMultiprocessor = 32, MaxStripes = 1024;

    private readonly Action<KernelConfig, RowViews> inspect;
    private readonly Action<KernelConfig, RowViews, CentreViews, SearchViews> pack, decide;
    private readonly Action<AcceleratorStream, KernelConfig, CentreViews, SearchViews> multiply;
    private readonly Action<KernelConfig, RowViews, CentreViews, SearchViews, ArrayView<Contender>> settle;
    private readonly Action<KernelConfig, RowViews, CentreViews> measure;
    private readonly Action<KernelConfig, RowViews, CentreViews, ArrayView<double>> tabulate;
    private readonly Action<KernelConfig, RowViews, MemberLists> link;
    private readonly Action<KernelConfig, RowViews, MemberLists, ArrayView<DoubleDouble>, int> accumulate;
    private readonly Action<KernelConfig, ArrayView<DoubleDouble>, long> fold;
    private readonly Action<KernelConfig, RowViews, ArrayView<Moments>, int> summarise;
    private readonly AcceleratorStream stream;
    private readonly int groupSize, maxGroups;

    public KernelSet(Accelerator accelerator)
    {
        (stream, Scratch) = (accelerator.DefaultStream, new Scratch(accelerator));
        groupSize = Math.Min(MaxGroupSize, accelerator.MaxNumThreadsPerGroup);
        // The simulator runs groups one after another, and starting each is slow.
        maxGroups = accelerator.NumMultiprocessors
            * (accelerator.AcceleratorType == AcceleratorType.CPU ? 2 : GroupsPerMultiprocessor);
        inspect = accelerator.LoadStreamKernel<RowViews>(ExactKernels.Inspect);
        pack = accelerator.LoadStreamKernel<RowViews, CentreViews, SearchViews>(NearestKernel.Pack);
        multiply = accelerator.LoadKernel(CompileProduct(accelerator.GetBackend()))
            .CreateLauncherDelegate<Action<AcceleratorStream, KernelConfig, CentreViews, SearchViews>>();
        decide = accelerator.LoadStreamKernel<RowViews, CentreViews, SearchViews>(NearestKernel.Decide);
        settle =
            accelerator.LoadStreamKernel<RowViews, CentreViews, SearchViews, ArrayView<Contender>>(ExactKernels.Settle);
        measure = accelerator.LoadStreamKernel<RowViews, CentreViews>(ExactKernels.Measure);
        tabulate = accelerator.LoadStreamKernel<RowViews, CentreViews, ArrayView<double>>(ExactKernels.Tabulate);
        link = accelerator.LoadStreamKernel<RowViews, MemberLists>(SumKernels.Link);
        accumulate =
            accelerator.LoadStreamKernel<RowViews, MemberLists, ArrayView<DoubleDouble>, int>(SumKernels.Accumulate);
        fold = accelerator.LoadStreamKernel<ArrayView<DoubleDouble>, long>(SumKernels.Fold);
        summarise = accelerator.LoadStreamKernel<RowViews, ArrayView<Moments>, int>(SumKernels.Summarise);
    }

    public Scratch Scratch { get; }

    /// <summary>The pairs of a row and a centre that have been scored in float, and tabulated in double.</summary>
    public (long Scored, long Tabulated) Pairs { get; private set; }

    /// <summary>Compiles the main kernel, with its FMAs.</summary>
    public static CompiledKernel CompileProduct(Backend backend) => backend.Compile(
        EntryPointDescription.FromExplicitlyGroupedKernel(((Delegate)NearestKernel.Multiply).GetMethodInfo()),
        KernelSpecialization.Empty, new FusedMultiplyAdds());

    /// <summary>How many stripes of this many sums keep the device busy.</summary>
    public int Stripes(long sums) => (int)Math.Clamp((long)maxGroups * groupSize / sums, 2, MaxStripes);

    public void Inspect(RowViews rows)
    {
        rows.RecheckCount.MemSetToZero();
        inspect(Threads(rows.Count), rows);
    }

    /// <summary>Scores the rows, as many whole panels at a time as a budget of bytes allows.</summary>
    /// <returns>Each part's first row, and its scores, which last until the next part is asked for.</returns>
    public IEnumerable<(int First, SearchViews Search)> Score(
        RowViews rows, CentreViews centres, long budget, CancellationToken cancellation)
    {
        var rowBytes = sizeof(float) * (rows.Dimensions + 2 + (3L * centres.Lanes));
        var size = Panel.Width * Math.Clamp(
            budget / rowBytes / Panel.Width, 1, FitContext.RangeCount(rows.Count, Panel.Width));
        var search = new SearchViews
        {
            Panels = Scratch.Take<float>(nameof(SearchViews.Panels), size * rows.Dimensions),
            Squares = Scratch.Take<float>(nameof(SearchViews.Squares), size),
            Tops = Scratch.Take<Top2>(nameof(SearchViews.Tops), size * centres.Lanes),
            Reaches = Scratch.Take<float>(nameof(SearchViews.Reaches), size),
            Dimensions = rows.Dimensions,
        };
        for (var first = 0; first < rows.Count; first += search.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            search.Count = (int)Math.Min(size, rows.Count - first);
            var strips = (long)FitContext.RangeCount(search.Count, Eight.Count);
            pack(Threads(strips * Eight.Count), rows.Slice(first, search.Count), centres, search);
            multiply(stream, Threads(strips * centres.Lanes), centres, search);
            Pairs = (Pairs.Scored + ((long)search.Count * centres.Count), Pairs.Tabulated);
            yield return (first, search);
        }
    }

    /// <summary>Fills the rows' labels.</summary>
    public void Label(RowViews rows, CentreViews centres, long budget, CancellationToken cancellation)
    {
        var contenders = Scratch.Take<Contender>(nameof(Contender), (long)maxGroups * groupSize);
        foreach (var (first, search) in Score(rows, centres, budget, cancellation))
        {
            var part = rows.Slice(first, search.Count);
            part.RecheckCount.MemSetToZero();
            decide(Threads(part.Count), part, centres, search);
            settle(Groups(part.Count), part, centres, search, contenders);
        }
    }

    public void Measure(RowViews rows, CentreViews centres) => measure(Threads(rows.Count), rows, centres);

    /// <summary>Rows x centres costs, in the scratch space.</summary>
    public ArrayView<double> Tabulate(RowViews rows, CentreViews centres)
    {
        var costs = Scratch.Take<double>(nameof(Tabulate), (long)rows.Count * centres.Count);
        tabulate(Threads(costs.Length), rows, centres, costs);
        Pairs = (Pairs.Scored, Pairs.Tabulated + costs.Length);
        return costs;
    }

    public void Accumulate(RowViews rows, ArrayView<DoubleDouble> totals, int stripes, int clusters)
    {
        // With no fewer rows in a block than there are clusters, there are about as many heads as rows at most.
        var size = Math.Max(clusters, 64);
        var blocks = FitContext.RangeCount(rows.Count, size);
        var lists = new MemberLists
        {
            Heads = Scratch.Take<int>(nameof(MemberLists.Heads), (long)blocks * clusters),
            Next = Scratch.Take<int>(nameof(MemberLists.Next), rows.Count),
            Blocks = blocks,
            BlockSize = size,
            Clusters = clusters,
        };
        lists.Heads.MemSetToZero();
        link(Threads(blocks), rows, lists);
        accumulate(Threads(totals.Length), rows, lists, totals, stripes);
    }

    public void Fold(ArrayView<DoubleDouble> totals, long stripeLength) =>
        fold(Threads(stripeLength), totals, stripeLength);

    public void Summarise(RowViews rows, ArrayView<Moments> moments, int stripes) =>
        summarise(Threads(moments.Length), rows, moments, stripes);

    private KernelConfig Threads(long count) => Groups(((count - 1) / groupSize) + 1);

    private KernelConfig Groups(long count) => new((int)Math.Min(count, maxGroups), groupSize);
}
