using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Centroidal.Gpu.Tests;

public partial class CompilationTests(ITestOutputHelper output)
{
    private static readonly Lazy<Dictionary<string, string>> Ptx = new(() => Compile(
        context => new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null),
        kernel => ((PTXCompiledKernel)kernel).PTXAssembly));

    [Fact]
    public void Every_kernel_compiles_to_PTX()
    {
        Assert.All(Ptx.Value.Values, code => Assert.Contains(".entry", code));
        // Exact labels rest on correctly rounded roots and quotients, and on doubles that ILGPU has not fused.
        Assert.All(Ptx.Value.Values, code => Assert.DoesNotContain(".approx", code));
        Assert.All(Ptx.Value.Values, code => Assert.DoesNotContain("fma.rn.f64", code));
    }

    [Fact]
    public void Four_fifths_of_the_main_kernels_inner_loop_are_FMAs()
    {
        var code = Ptx.Value[nameof(NearestKernel.Multiply)];
        var loop = InnerLoop(code);
        var fmas = loop.Count(instruction => instruction == "fma.rn.f32");
        output.WriteLine($"{loop.Length} instructions: {string.Join(", ", loop.CountBy(instruction => instruction))}");
        // One for each pair of an 8 x 8 tile, and each of 16 columns.
        Assert.Equal(8 * 8 * 16, fmas);
        Assert.InRange((double)fmas / loop.Length, 0.8, 1);
        Assert.Equal(
            Enumerable.Repeat(".v4.f32", 4 * 16), loop.Where(name => name.StartsWith("ld.", StringComparison.Ordinal))
                .Select(load => load[^7..]));
        // It converts nothing from double, and keeps its whole tile in registers.
        Assert.DoesNotContain(".local", code);
        Assert.DoesNotContain(".f32.f64", code);
        Assert.Contains(".f32.f64", Ptx.Value[nameof(NearestKernel.Pack)]);
    }

    [Fact]
    public void Every_kernel_translates_to_OpenCL_and_needs_no_fence_on_shared_memory()
    {
        var capabilities = new CLCapabilityContext(true, true, true, true, true);
        var sources = Compile(
            context => new CLBackend(context, capabilities, CLDeviceVendor.AMD, CLCVersion.CL20),
            kernel => ((CLCompiledKernel)kernel).Source);
        Assert.All(sources.Values, code => Assert.Contains("kernel void", code));
        Assert.All(sources.Values, code => Assert.DoesNotMatch(@"\b(__)?local\b", code));
        Assert.Contains("barrier ( CLK_GLOBAL_MEM_FENCE )", sources[nameof(ExactKernels.Settle)]);
    }

    /// <summary>
    /// The instructions of one turn of the loop with the most FMAs: its body, and the test that the body goes back to.
    /// </summary>
    private static string[] InnerLoop(string ptx)
    {
        var blocks = Block().Matches(ptx).ToDictionary(block => block.Groups[1].Value, block => block.Groups[2].Value);
        var (label, body) = blocks.MaxBy(block => block.Value.AsSpan().Count("fma."));
        var test = blocks[Assert.Single(Branch().Matches(body)).Value];
        Assert.Contains(label, Branch().Matches(test).Select(branch => branch.Value));
        return [.. (test + body).Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ', '\t').First(word => !word.StartsWith('@')))];
    }

    private static Dictionary<string, string> Compile(Func<Context, Backend> target, Func<CompiledKernel, string> text)
    {
        using var context = Context.Create(builder => builder.DebugSymbols(DebugSymbolsMode.Disabled));
        using var backend = target(context);
        var code = new[] { typeof(NearestKernel), typeof(ExactKernels), typeof(SumKernels) }
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .ToDictionary(kernel => kernel.Name, kernel => text(kernel.Name == nameof(NearestKernel.Multiply)
                ? KernelSet.CompileProduct(backend)
                : backend.Compile(
                    EntryPointDescription.FromExplicitlyGroupedKernel(kernel), KernelSpecialization.Empty)));
        Assert.Equal(11, code.Count);
        return code;
    }

    [GeneratedRegex(@"(L_\d+):(.*?)(?=L_\d+:|^\})", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"(?<=\bbra(\.uni)?\s+)\w+")]
    private static partial Regex Branch();
}
