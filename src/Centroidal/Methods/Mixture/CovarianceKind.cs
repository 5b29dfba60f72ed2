namespace Centroidal;

/// <summary>
/// The shapes that a mixture's Gaussians may take. Each says how k covariances in d dimensions are laid out as rows.
/// </summary>
public enum CovarianceKind
{
    /// <summary>Each has an ellipsoid of its own, at any angle: k rows, each a d x d matrix.</summary>
    Full,

    /// <summary>Each has an ellipsoid of its own along the axes: k rows of d variances.</summary>
    Diagonal,

    /// <summary>All share one ellipsoid: a single row, which is a d x d matrix.</summary>
    Tied,

    /// <summary>Each has a ball of its own: k rows of one variance.</summary>
    Spherical,
}
