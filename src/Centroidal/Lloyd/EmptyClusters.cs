namespace Centroidal;

/// <summary>What becomes of a centre that no row is nearest to.</summary>
public enum EmptyClusters
{
    /// <summary>It moves to the row farthest from its own centre.</summary>
    Relocate,

    /// <summary>It stays where it is, and may win rows later.</summary>
    Keep,

    /// <summary>It is removed, and the later clusters move down one number.</summary>
    Drop,
}
