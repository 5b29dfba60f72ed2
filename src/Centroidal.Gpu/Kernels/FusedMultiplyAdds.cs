using ILGPU;
using ILGPU.Backends;
using ILGPU.IR;
using ILGPU.IR.Values;

namespace Centroidal.Gpu;

/// <summary>
/// A last step in compiling a kernel, which turns each float a + x * y into one FMA. ILGPU has that instruction, but
/// nothing in C# leads to it. Doubles are left alone, since they must round as the CPU's do.
/// </summary>
internal readonly struct FusedMultiplyAdds : IBackendHook
{
    public void FinishedCodeGeneration(IRContext context, Method entryPoint)
    {
    }

    public void InitializedKernelContext(IRContext kernelContext, Method kernelMethod)
    {
    }

    public void OptimizedKernelContext(IRContext kernelContext, Method kernelMethod)
    {
        var sums = new List<BinaryArithmeticValue>();
        kernelMethod.Blocks.ForEachValue<BinaryArithmeticValue>(value =>
        {
            if (value is { Kind: BinaryArithmeticKind.Add, BasicValueType: BasicValueType.Float32 })
                sums.Add(value);
        });
        using var builder = kernelMethod.CreateBuilder();
        foreach (var sum in sums)
        {
            if (sum.Right.Resolve() is not BinaryArithmeticValue { Kind: BinaryArithmeticKind.Mul } product
                || !product.Uses.HasExactlyOne)
            {
                continue;
            }
            var block = builder[sum.BasicBlock];
            block.SetupInsertPosition(sum);
            sum.Replace(block.CreateArithmetic(
                sum.Location, product.Left, product.Right, sum.Left, TernaryArithmeticKind.MultiplyAdd));
            block.Remove(sum);
            builder[product.BasicBlock].Remove(product);
        }
        builder.Complete();
    }
}
