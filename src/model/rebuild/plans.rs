//! Areas in plan, taken from the meshes of walls.

use std::borrow::Cow;
use std::cell::OnceCell;

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::FloatOverlay;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::OutlineStyle;
use smallvec::SmallVec;

use super::slabs::{CutRing, CutWall};
use crate::geometry::{Bounds, Vec2, convex_hull, ring};

/// Files are no more exact than this, in metres, and nor are the facets of arcs. Anything thinner is no harm.
pub(super) const SLACK: f64 = 4e-3;

/// A part that is thicker than the slack has a larger area than this.
const LEAST_AREA: f64 = SLACK * SLACK / 4.0;
/// Rings whose corners are this near to each other, in metres, are the same.
const SAME_PLACE: f64 = 1e-6;

type Contour = Vec<[f64; 2]>;

/// All that its contours wind around. They are measured from an origin near by, and may overlap.
#[derive(Default)]
pub(super) struct Area(Vec<Contour>);

impl Area {
    pub fn of<'a>(rings: impl IntoIterator<Item = &'a CutRing>, origin: Vec2) -> Self {
        let local = |ring: &CutRing| ring.corners.iter().map(|it| (it - origin).into()).collect();
        Self(rings.into_iter().map(local).collect())
    }

    /// The rings of one cut that another does not have too.
    pub fn of_changed(rings: &[CutRing], others: &[CutRing], origin: Vec2) -> Self {
        let is_changed = |ring: &&CutRing| !others.iter().any(|other| are_same(ring, other));
        Self::of(rings.iter().filter(is_changed), origin)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn less(&self, other: &Self) -> Self {
        Self(self.combined(other, OverlayRule::Difference).concat())
    }

    pub fn within(&self, other: &Self) -> Self {
        Self(self.combined(other, OverlayRule::Intersect).concat())
    }

    /// The pieces of it that are outside `other`, and those of `other` that are outside it. Any that are too small to
    /// matter are left out.
    pub fn differences(&self, other: &Self) -> [Vec<AreaPiece>; 2] {
        if self.is_empty() && other.is_empty() {
            return Default::default();
        }
        let mut overlay = FloatOverlay::with_subj_and_clip(&self.0, &other.0);
        let Some(graph) = overlay.build_graph_view(FillRule::NonZero) else {
            return Default::default();
        };

        let mut buffer = Default::default();
        [OverlayRule::Difference, OverlayRule::InverseDifference].map(|rule| {
            let shapes = graph.extract_shapes(rule, &mut buffer).into_iter();
            shapes
                .filter_map(|shape| AreaPiece::new(Self(shape)))
                .collect()
        })
    }

    /// Whether it comes within the slack of `other`.
    pub fn touches(&self, other: &Self) -> bool {
        // Most often a corner lies on the other's outline.
        let is_on_other = |corner: Vec2| other.sides().any(|side| is_beside(corner, side));
        self.sides().any(|[corner, _]| is_on_other(corner))
            || !Self(self.0.outline(&OutlineStyle::new(SLACK)).concat())
                .within(other)
                .is_empty()
    }

    /// A point in each part of it that is thicker than the slack.
    pub fn cores(&self) -> Vec<Vec2> {
        self.shrunk().iter().map(middle).collect()
    }

    /// Those points, and others all along its outline, half the slack inside it.
    pub fn probes(&self) -> Vec<Vec2> {
        let outlines = self.shrunk();
        let corners = outlines.iter().flatten().map(|&corner| Vec2::from(corner));
        outlines.iter().map(middle).chain(corners).collect()
    }

    /// The outlines of what is left of it once half the slack is taken off all round.
    fn shrunk(&self) -> Vec<Contour> {
        if self.size() < LEAST_AREA {
            return Vec::new();
        }
        let shapes = self.0.outline(&OutlineStyle::new(-SLACK / 2.0));
        shapes
            .into_iter()
            .filter_map(|shape| shape.into_iter().next())
            .collect()
    }

    /// In square metres. Where contours overlap, each counts.
    fn size(&self) -> f64 {
        let twice: f64 = self.sides().map(|[from, to]| from.perp(&to)).sum();
        twice.abs() / 2.0
    }

    fn sides(&self) -> impl Iterator<Item = [Vec2; 2]> {
        self.0.iter().flat_map(|contour| {
            let next = contour.iter().cycle().skip(1);
            contour
                .iter()
                .zip(next)
                .map(|(&from, &to)| [from.into(), to.into()])
        })
    }

    fn combined(&self, other: &Self, rule: OverlayRule) -> Vec<Vec<Contour>> {
        match self.is_empty() {
            true => Vec::new(),
            false => self.0.overlay(&other.0, rule, FillRule::NonZero),
        }
    }
}

/// A small area that hangs together. Only what lies within its convex hull is compared with it.
pub(super) struct AreaPiece {
    pub area: Area,
    /// Anticlockwise.
    hull: Vec<Vec2>,
}

/// Some walls at one height. Each is cut only if a piece lies in its box.
pub(super) struct LevelCut<'a> {
    walls: SmallVec<[(&'a CutWall, OnceCell<Rings<'a>>); 8]>,
    z: f64,
    origin: Vec2,
}

type Rings<'a> = Cow<'a, [CutRing]>;

impl<'a> LevelCut<'a> {
    pub fn new(walls: impl IntoIterator<Item = &'a CutWall>, z: f64, origin: Vec2) -> Self {
        let walls = walls
            .into_iter()
            .map(|wall| (wall, OnceCell::new()))
            .collect();
        Self { walls, z, origin }
    }

    /// The rings of each wall that may reach into a box in plan.
    fn rings_in(&self, mut bounds: Bounds) -> impl Iterator<Item = &[CutRing]> {
        [bounds.min.z, bounds.max.z] = [self.z; 2];
        let near = self
            .walls
            .iter()
            .filter(move |(wall, _)| wall.bounds.meets(&bounds));
        near.map(|(wall, rings)| &**rings.get_or_init(|| wall.cut(self.z)))
    }
}

impl AreaPiece {
    fn new(area: Area) -> Option<Self> {
        (area.size() >= LEAST_AREA).then_some(())?;
        let hull = convex_hull(area.sides().map(|[corner, _]| corner).collect());
        Some(Self { area, hull })
    }

    pub fn middle(&self) -> Vec2 {
        self.hull.iter().sum::<Vec2>() / self.hull.len() as f64
    }

    /// What none of the walls covers of it.
    pub fn outside(&self, walls: &LevelCut) -> Area {
        let hull_size = ring::signed_area(&self.hull);
        let mut covered = Area::default();
        for mut part in self.parts_in_hull(walls) {
            if (hull_size - part.size()).abs() < LEAST_AREA {
                return Area::default();
            }
            covered.0.append(&mut part.0);
        }
        self.area.less(&covered)
    }

    /// What any of the walls covers of it.
    pub fn inside(&self, walls: &LevelCut) -> Area {
        let covered = Area(self.parts_in_hull(walls).flat_map(|part| part.0).collect());
        match covered.size() < LEAST_AREA {
            true => Area::default(),
            false => self.area.within(&covered),
        }
    }

    /// By wall.
    fn parts_in_hull(&self, walls: &LevelCut) -> impl Iterator<Item = Area> {
        let placed = self.hull.iter().map(|it| (it + walls.origin).push(0.0));
        let bounds = Bounds::around(placed);
        walls.rings_in(bounds).map(move |rings| {
            let near = rings.iter().filter(|ring| ring.bounds.meets(&bounds));
            Area(
                near.filter_map(|ring| self.clipped(ring, walls.origin))
                    .collect(),
            )
        })
    }

    /// A contour that winds as a ring does within the hull, and nowhere else: Sutherland–Hodgman clipping.
    fn clipped(&self, ring: &CutRing, origin: Vec2) -> Option<Contour> {
        // Most rings only touch the hull.
        let is_beyond = |[start, end]: [Vec2; 2]| {
            let side = end - start;
            let depth = |corner: &Vec2| side.perp(&(corner - origin - start));
            let touching = SAME_PLACE * side.amax();
            ring.corners.iter().all(|corner| depth(corner) <= touching)
        };
        if ring::edges(&self.hull).any(is_beyond) {
            return None;
        }

        let mut corners: Vec<Vec2> = ring.corners.iter().map(|it| it - origin).collect();
        let mut kept = Vec::with_capacity(corners.len() + self.hull.len());
        for [start, end] in ring::edges(&self.hull) {
            let depth = |point: Vec2| (end - start).perp(&(point - start));
            for [from, to] in ring::edges(&corners) {
                let before = depth(from);
                let after = depth(to);
                if before > 0.0 {
                    kept.push(from);
                }
                if (before > 0.0) != (after > 0.0) {
                    kept.push(from.lerp(&to, before / (before - after)));
                }
            }
            std::mem::swap(&mut corners, &mut kept);
            kept.clear();
        }
        (corners.len() >= 3).then(|| corners.into_iter().map(Into::into).collect())
    }
}

fn middle(outline: &Contour) -> Vec2 {
    outline.iter().map(|&point| Vec2::from(point)).sum::<Vec2>() / outline.len() as f64
}

/// Whether two rings have the same corners in the same order, from whichever they begin at.
fn are_same(first: &CutRing, second: &CutRing) -> bool {
    let is_same = |a: &Vec2, b: &Vec2| (a - b).amax() <= SAME_PLACE;
    let [own, theirs] = [&first.corners, &second.corners];
    let start = || theirs.iter().position(|corner| is_same(corner, &own[0]));

    own.len() == theirs.len()
        && (first.bounds.min - second.bounds.min).amax() <= SAME_PLACE
        && start().is_some_and(|start| {
            let mut pairs = own.iter().zip(theirs.iter().cycle().skip(start));
            pairs.all(|(a, b)| is_same(a, b))
        })
}

/// Whether a point is as good as on a side.
fn is_beside(point: Vec2, [from, to]: [Vec2; 2]) -> bool {
    let way = to - from;
    let foot = ((point - from).dot(&way) / way.norm_squared()).clamp(0.0, 1.0);
    (from + way * foot - point).amax() <= SAME_PLACE
}
