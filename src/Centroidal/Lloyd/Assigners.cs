namespace Centroidal;

internal static class Assigners
{
    public static IAssigner Choose(Space rows, Work work, long? memoryBudget) => new DenseAssigner(rows, work);
}
