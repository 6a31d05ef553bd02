//! Which faces of a surface count for a wall.
//!
//! Heights are given as for a top, and `floor` is the wall's other end. A face counts above the floor. It counts
//! below it too if it stands over the wall somewhere, or carries on from one that does.
//!
//! ```text
//!              _.-'`-._
//!          _.-' |wall| `-._            The roof counts all over: past the floor, nothing is left.
//!   floor ' - - +----+ - - `-._
//!          ================            The slab of the storey below does not.
//! ```

use smallvec::SmallVec;

use super::convex::{self, Convex, Parts, behind, behind_all, sides};
use super::envelope::PlanFace;
use super::limit::WallLimit;
use super::region::WallRegion;
use crate::geometry::interval::{common, meet, range_of, widened};
use crate::geometry::tolerance::FLUSH;
use crate::geometry::{Bounds, BoxIndex, ExtendExact, Frame, Linear, Vec2, Vec3, ring};
use crate::wall::{Facet, Surface};

/// A face that strays less than this from a plane, in metres, is flat but for rounded coordinates.
const NOTICEABLE_WARP: f64 = 2e-3;
/// Faces whose sides are this near, in metres, carry on from each other: people draw no finer.
const SEAM_GAP: f64 = 1e-3;

/// Above any coordinate that a surface may have.
const MOST_HEIGHT: f64 = 1e11;

/// A face that is not flat, and how far it strays.
#[derive(Clone, Copy, Debug)]
pub(super) struct Warp {
    pub face: usize,
    pub distance: f64,
}

/// The facets of a surface near one wall, in that wall's frame.
pub(super) struct SurfaceCover {
    slopes: Vec<Slope>,
    /// Upright facets. They cover nothing, but a stair carries on across them.
    risers: Vec<Corners>,
    floor: f64,
    tolerance: f64,
}

type Corners = SmallVec<[Vec3; 4]>;

/// A facet that is not upright.
pub(super) struct Slope {
    /// Anticlockwise.
    pub outline: Convex,
    pub height: Linear,
    bounds: Bounds,
    pub warp: Option<Warp>,
}

impl Slope {
    /// `None` for an upright facet.
    #[inline]
    pub fn new(facet: &Facet, corners: &[Vec3], tolerance: f64) -> Option<Self> {
        let normal = ring::area_vector(corners.iter().copied());
        let mut outline = Convex::new();
        outline.extend_exact(corners.iter().map(|corner| Vec2::new(corner.x, corner.y)));
        if normal.z < 0.0 {
            outline.reverse();
        }
        has_area(&outline, tolerance).then_some(())?;

        let warp = Warp {
            face: facet.face,
            distance: facet.warp,
        };
        Some(Self {
            outline,
            height: Linear::through(corners[0].xy(), corners[0].z, -normal.xy() / normal.z),
            bounds: Bounds::around(corners.iter().copied()),
            warp: (facet.warp > NOTICEABLE_WARP).then_some(warp),
        })
    }
}

/// The corners of a facet in a wall's frame, upside down for a bottom.
#[inline]
pub(super) fn local_corners(
    facet: &Facet,
    surface: &Surface,
    frame: &Frame,
    limit: WallLimit,
) -> Corners {
    let place = |corner: Vec3| {
        let local = frame.local_point(corner);
        Vec3::new(local.x, local.y, limit.up() * local.z)
    };
    let mut corners = Corners::new();
    corners.extend_exact(surface.corners(facet).map(place));
    corners
}

impl SurfaceCover {
    /// A bottom is turned upside down.
    pub fn new(
        region: &WallRegion,
        surface: &Surface,
        limit: WallLimit,
        floor: f64,
        tolerance: f64,
    ) -> Self {
        let around =
            |part: &Convex| convex::extents(part.iter()).map(|range| widened(range, tolerance));
        let stacks = surface.stacks_over(&region.layout.frame, region.parts.iter().map(around));
        let level = region.layout.frame.origin.z + limit.up() * (floor + tolerance);
        let nearest = stacks.iter().flat_map(|stack| stack.about(level));
        let cover = Self::of(nearest, region, surface, limit, floor, tolerance);

        // What carries on below the floor may lie anywhere in a stack.
        if cover.passes_floor() && stacks.iter().any(|stack| stack.facets().len() > 1) {
            let all = stacks.iter().flat_map(|stack| stack.facets());
            return Self::of(all, region, surface, limit, floor, tolerance);
        }
        cover
    }

    fn of<'a>(
        facets: impl Iterator<Item = &'a Facet>,
        region: &WallRegion,
        surface: &Surface,
        limit: WallLimit,
        floor: f64,
        tolerance: f64,
    ) -> Self {
        let mut cover = Self {
            slopes: Vec::new(),
            risers: Vec::new(),
            floor,
            tolerance,
        };
        for facet in facets {
            let corners = local_corners(facet, surface, &region.layout.frame, limit);
            match Slope::new(facet, &corners, tolerance) {
                Some(slope) => cover.slopes.push(slope),
                None => cover.risers.push(corners),
            }
        }
        cover
    }

    /// The faces that count, and one among them that is not flat.
    /// `drawn_plan` gives the wall's plan before its joins, so that they have no say in what it follows.
    pub fn faces(&self, drawn_plan: impl FnOnce() -> Parts) -> (Vec<PlanFace>, Option<Warp>) {
        let is_followed = match self.passes_floor() {
            true => self.followed(&drawn_plan()),
            false => vec![false; self.slopes.len()],
        };

        let mut faces = Vec::new();
        let mut warp = None;
        for (slope, is_followed) in self.slopes.iter().zip(is_followed) {
            let outline = match is_followed {
                true => Some(slope.outline.clone()),
                false => self.above_floor(slope),
            };
            if let Some(outline) = outline {
                faces.push(PlanFace::new(outline, slope.height));
                warp = warp.or(slope.warp);
            }
        }
        (faces, warp)
    }

    /// The range in which the floor could lie and have the same faces above it, unless one passes it.
    pub fn free_floors(&self) -> Option<[f64; 2]> {
        let mut free = [f64::MIN, f64::MAX];
        for [low, high] in self.heights() {
            if high <= self.floor + self.tolerance {
                free[0] = free[0].max(high.min(self.floor));
            } else {
                free[1] = free[1].min(low - self.tolerance);
            }
        }
        (!self.passes_floor()).then_some(free)
    }

    fn heights(&self) -> impl Iterator<Item = [f64; 2]> {
        let slopes = self.slopes.iter().map(|slope| slope.bounds);
        let boxes = slopes.chain(self.risers.iter().map(box_of));
        boxes.map(|bounds| [bounds.min.z, bounds.max.z])
    }

    fn passes_floor(&self) -> bool {
        let floor = self.floor + self.tolerance;
        self.heights()
            .any(|[low, high]| low <= floor && floor < high)
    }

    fn above_floor(&self, slope: &Slope) -> Option<Convex> {
        if slope.bounds.max.z <= self.floor + self.tolerance {
            return None;
        }
        let depth = Linear::level(self.floor).minus(&slope.height);
        Some(behind(&slope.outline, &depth)).filter(|part| has_area(part, self.tolerance))
    }

    /// By slope: whether it stands over the wall, or is reached from one that does.
    fn followed(&self, plan: &[Convex]) -> Vec<bool> {
        let lies_over: Vec<bool> = (self.slopes.iter())
            .map(|slope| plan.iter().any(|part| self.overlap(&slope.outline, part)))
            .collect();
        let index = BoxIndex::new(self.slopes.iter().map(|slope| slope.bounds).enumerate());
        let sheets = self.flood(self.standing_over(plan, &lies_over), &lies_over, &index);

        // A floor may carry on from the foot of a ramp, and come back under it. There the ramp counts.
        let is_under_its_sheet = |(slope, sheet): (&Slope, &Option<usize>)| {
            let mut above = slope.bounds;
            above.min.z = self.floor + self.tolerance;
            above.max.z = MOST_HEIGHT;
            let is_over = |other: usize| {
                sheets[other] == *sheet && self.overlap(&self.slopes[other].outline, &slope.outline)
            };
            slope.bounds.max.z <= above.min.z && index.meeting(&above).any(is_over)
        };
        let slopes = self.slopes.iter().zip(&sheets);
        slopes
            .map(|it| it.1.is_some() && !is_under_its_sheet(it))
            .collect()
    }

    /// A flood fill. By slope, it gives the first of the seeds from which that is reached.
    fn flood(
        &self,
        seeds: Vec<usize>,
        lies_over: &[bool],
        slopes: &BoxIndex,
    ) -> Vec<Option<usize>> {
        let risers = BoxIndex::new(self.risers.iter().map(box_of).enumerate());
        let mut sheets = vec![None; self.slopes.len()];
        for seed in seeds {
            let mut open = Vec::from_iter(sheets[seed].is_none().then_some(seed));
            sheets[seed].get_or_insert(seed);

            while let Some(from) = open.pop() {
                let around = self.slopes[from].bounds.grown(SEAM_GAP);
                let beside = risers.meeting(&around).map(|it| Some(&self.risers[it]));
                for riser in beside.chain([None]) {
                    let reach = riser.map_or(around, |riser| box_of(riser).grown(SEAM_GAP));
                    slopes.for_each_meeting(&reach, |next| {
                        // How far the search reaches past the wall's ends must not decide what the wall follows.
                        let comes_back = lies_over[next] && !lies_over[from];
                        let is_open = sheets[next].is_none() && !comes_back;
                        if is_open && carries_on(&self.slopes[from], &self.slopes[next], riser) {
                            sheets[next] = Some(seed);
                            open.push(next);
                        }
                    });
                }
            }
        }
        sheets
    }

    /// Of the slopes that lie over `plan`, those that are above the floor there.
    fn standing_over(&self, plan: &[Convex], lies_over: &[bool]) -> Vec<usize> {
        let is_over = |part: &Convex| plan.iter().any(|it| self.overlap(part, it));
        let near = (0..self.slopes.len()).filter(|&index| lies_over[index]);
        let raised = near.filter_map(|index| Some((index, self.above_floor(&self.slopes[index])?)));
        let (over, beside): (Vec<_>, Vec<_>) = raised.partition(|(_, part)| is_over(part));

        // At the eaves of an attic the roof may be below the floor all over the wall, and rise only beside it.
        let chosen = if over.is_empty() { beside } else { over };
        chosen.into_iter().map(|(index, _)| index).collect()
    }

    fn overlap(&self, first: &Convex, second: &Convex) -> bool {
        let shared = behind_all(second.clone(), sides(first));
        convex::is_wider_than(&shared, self.tolerance)
    }
}

#[inline]
fn has_area(polygon: &[Vec2], tolerance: f64) -> bool {
    convex::is_wider_than(polygon, FLUSH * tolerance)
}

fn box_of(corners: &Corners) -> Bounds {
    Bounds::around(corners.iter().copied())
}

/// Whether two slopes lie on either hand of one line in plan, and meet there, or both meet `riser` there.
/// So the underside of a closed roof does not carry on from its upper side: it folds back under it.
fn carries_on(from: &Slope, to: &Slope, riser: Option<&Corners>) -> bool {
    let meet_on = |[start, end]: [Vec2; 2]| {
        let heights = range_of([from, to].map(|it| it.height.at(&start.lerp(&end, 0.5))));
        let Some(riser) = riser else {
            return heights[1] - heights[0] <= SEAM_GAP;
        };
        let direction = (end - start).normalize();
        let is_on_line = |corner: &Vec3| direction.perp(&(corner.xy() - start)).abs() <= SEAM_GAP;
        let spanned = widened(range_of(riser.iter().map(|corner| corner.z)), SEAM_GAP);
        riser.iter().all(is_on_line) && heights.iter().all(|&z| meet([z; 2], spanned))
    };
    ring::edges(&from.outline).any(|own| {
        ring::edges(&to.outline)
            .filter_map(|theirs| shared_stretch(own, theirs))
            .any(meet_on)
    })
}

/// The stretch on which two edges lie on each other and run opposite ways.
fn shared_stretch([start, end]: [Vec2; 2], other: [Vec2; 2]) -> Option<[Vec2; 2]> {
    let length = (end - start).norm();
    let direction = (end - start).try_normalize(SEAM_GAP)?;
    let [head, tail] = other.map(|point| direction.dot(&(point - start)));
    let [from, to] = common([0.0, length], [tail, head]);
    if to - from <= SEAM_GAP {
        return None;
    }

    let stretch = [from, to].map(|along| start + direction * along);
    let their_direction = (other[1] - other[0]).normalize();
    let is_on_other = |point: &Vec2| their_direction.perp(&(point - other[0])).abs() <= SEAM_GAP;
    stretch.iter().all(is_on_other).then_some(stretch)
}
