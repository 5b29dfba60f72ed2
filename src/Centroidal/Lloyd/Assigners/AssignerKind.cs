namespace Centroidal;

/// <summary>The ways to label rows, from the simplest. One that does not pay gives way to a simpler one.</summary>
internal enum AssignerKind
{
    Dense,
    Hamerly,
    TileBounds,
    QuantizedElkan,
}
