//! The ways in which a wall may be built.

/// Which of them served. The fast ones are tried first, and each may decline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BuildPath {
    /// Nothing was built.
    #[default]
    None,
    /// Fast: straight, and under planes alone.
    Convex,
    /// Fast: straight and upright, with openings, linings or bounded clips.
    Elevations,
    /// Fast: an arc under one plane.
    Strip,
    /// Fast: an arc under roof planes, with doors and windows.
    Columns,
    /// Fast: any upright layers, of which at least one is cut as a relief.
    Relief,
    /// Layer by layer, with some on a fast path and some built in general.
    Mixed,
    /// Any layers, by cuts in three dimensions.
    General,
    /// Parts, projections, or a stored body that no fast path serves.
    Bodies,
    /// The legs of a path, welded.
    Legs,
    /// The faces alone, and no solids.
    Surface,
}

impl BuildPath {
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Convex => "convex",
            Self::Elevations => "elevations",
            Self::Strip => "strip",
            Self::Columns => "columns",
            Self::Relief => "relief",
            Self::Mixed => "mixed",
            Self::General => "general",
            Self::Bodies => "bodies",
            Self::Legs => "legs",
            Self::Surface => "surface",
        }
    }
}
