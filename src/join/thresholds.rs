//! The sizes and angles at which joining decides. Lengths are in metres.

/// Axes meet, and ends lie in a wall, to within this: people draw no finer.
pub(crate) const SNAP: f64 = 1e-3;
/// Parallel walls are drawn over each other if they share more than this, which is well above the rounding of a survey.
pub(super) const LEAST_LAP: f64 = 1e-6;

/// The sine of 0.1°. Under it two faces are parallel, and meet in no seam.
pub(super) const PARALLEL: f64 = 0.001_745;
/// The sine of 1°. Under it a tee or a crossing would run on for tens of metres, so the walls lie along each other.
pub(crate) const LEAST_SINE: f64 = 0.017;
/// The cosine of 5°. The tip of a sharper mitre is cut off.
pub(crate) const SHARP: f64 = 0.996_194_7;
/// The cosine of 160°. The seam of a flatter corner may run away, and the walls then meet as if in line.
pub(super) const FLAT: f64 = -0.939_692_6;

/// The seam of such a corner is given up once it strays this many wall thicknesses beyond the faces.
pub(super) const SEAM_RANGE: f64 = 2.0;
/// A place within this share of a facet from the corner between two facets belongs to both.
pub(super) const FACET_SLACK: f64 = 1e-6;

/// Neighbours that come this close along a wall may enclose a pocket with it, so they are one junction.
pub(super) const JUNCTION_GAP: f64 = 0.3;
/// How far around a junction pockets are sought.
pub(super) const POCKET_RANGE: f64 = 1.0;
/// No wall that is farther than this from a junction is looked at there.
pub(super) const SCENE_RANGE: f64 = 3.0 * POCKET_RANGE;
/// A hole of fewer square metres is always filled. It is just under those of a duct of 0.1 by 0.1 m, which may be meant.
pub(super) const LEAST_SHAFT: f64 = 0.0099;
/// A border of a pocket under this share of the longest may be a sliver at its tip, which each wall measures otherwise.
/// It is no round number, which two borders that are drawn might have as their ratio.
pub(super) const LEAST_BORDER: f64 = 0.1937;

/// The most ends that one node joins. Each is tried against all others, so more would take minutes.
pub(super) const MOST_ENDS: usize = 48;
/// The most cells in plan, zones in height and levels of a leaning junction, for the same reason.
pub(super) const MOST_CELLS: usize = 4_000_000;
pub(super) const MOST_ZONES: usize = 8_000;
pub(super) const MOST_LEVELS: usize = 4_000;
/// The most zones times the convex pieces of one body. A curved mesh that leans has hundreds of each.
pub(super) const MOST_PIECES_IN_ZONES: usize = 20_000;

/// A junction is beyond one of the limits above.
#[derive(Clone, Copy, Debug)]
pub(super) struct TooComplex;

impl TooComplex {
    /// Fails if a count is over its limit.
    #[inline]
    pub fn check(count: usize, most: usize) -> Result<(), Self> {
        if count <= most { Ok(()) } else { Err(Self) }
    }
}
