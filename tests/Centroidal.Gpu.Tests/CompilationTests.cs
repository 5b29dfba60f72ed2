using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Centroidal.Gpu.Tests;

public class CompilationTests
{
    [Fact]
    public void Every_kernel_compiles_to_PTX()
    {
        using var context = Context.Create(builder => builder.DebugSymbols(DebugSymbolsMode.Disabled));
        using var backend = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null);
        var ptx = Compile(backend, kernel => ((PTXCompiledKernel)kernel).PTXAssembly);
        Assert.All(ptx.Values, code => Assert.Contains(".entry", code));
        Assert.Contains("ld.shared.f32", ptx[nameof(NearestKernel.Run)]);
        Assert.Contains("bar.sync", ptx[nameof(NearestKernel.Run)]);
        // Exact labels rest on correctly rounded roots and quotients.
        Assert.All(ptx.Values, code => Assert.DoesNotContain(".approx", code));
    }

    [Fact]
    public void Every_kernel_translates_to_OpenCL()
    {
        using var context = Context.Create(builder => builder.DebugSymbols(DebugSymbolsMode.Disabled));
        var capabilities = new CLCapabilityContext(true, true, true, true, true);
        using var backend = new CLBackend(context, capabilities, CLDeviceVendor.AMD, CLCVersion.CL20);
        var sources = Compile(backend, kernel => ((CLCompiledKernel)kernel).Source);
        Assert.All(sources.Values, code => Assert.Contains("kernel void", code));
        Assert.Contains("barrier", sources[nameof(NearestKernel.Run)]);
    }

    private static Dictionary<string, string> Compile(Backend backend, Func<CompiledKernel, string> text)
    {
        var code = new[] { typeof(NearestKernel), typeof(ExactKernels), typeof(SumKernels) }
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .ToDictionary(kernel => kernel.Name, kernel => text(backend.Compile(
                EntryPointDescription.FromExplicitlyGroupedKernel(kernel), KernelSpecialization.Empty)));
        Assert.Equal(7, code.Count);
        return code;
    }
}
