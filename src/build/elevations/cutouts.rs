//! What cuts a straight wall, as convex outlines in elevation that each hold over a range of depths.

use std::ops::Range;

use smallvec::SmallVec;

use crate::build::Setout;
use crate::elevation::{
    Elevation, Extent, Line, OutlineCorner, OutlineSide, Pair, Point, Subtraction,
};
use crate::geometry::interval::{meet, union, widened};
use crate::geometry::ring::{self, RingPoint};
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::geometry::{Bounds, ExtendExact, Plane, Vec3, range_of, unit};
use crate::layout::Band;
use crate::solid::{Cell, Evaluator, Face, FaceRole, FaceTag, Label, Shape};
use crate::wall::OpeningBox;

/// The depths of a cutout that has no back.
const THROUGH: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A direction within this cosine, about 45°, of square to the wall runs through it rather than along it.
const FACING: f64 = 0.7;

/// How far, in metres, the block from which a cell's outline is trimmed stands out past the cell's box.
const SPARE: f64 = 1.0;

/// The numbers of some cutouts, in order.
pub(super) type Selection = SmallVec<[u32; 16]>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CutoutKind {
    /// An opening by position, which finishes line.
    Positioned,
    /// The room that a lining of the right (0) or the left (1) takes.
    LiningRoom(usize),
    /// A shaped opening, a notch or a clip within a boundary.
    Shaped,
}

/// How far a cutout goes into a band.
///
/// ```text
///            Misses    Through    Partly     Within
///             │ │
///   high    ──┴─┴──    ──┐ ┌──    ──┐ ┌──    ───────
///                        │ │        └─┘        ▭
///   low     ───────    ──┘ └──    ───────    ───────
/// ```
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Penetration {
    Misses,
    Through,
    /// From the right (0) or the left (1) side, to this distance from the axis.
    Partly {
        side: usize,
        depth: f64,
    },
    Within,
}

pub(super) struct Cutout {
    /// Among those of all the cutouts.
    corners: Range<usize>,
    extent: Extent,
    /// The distances from the axis between which it cuts.
    pub across: [f64; 2],
    /// Of its back, where it stops within a layer.
    pub back: FaceTag,
    pub kind: CutoutKind,
}

impl Cutout {
    /// The side of the wall whose lining it makes room for.
    #[inline]
    pub fn lining(&self) -> Option<usize> {
        match self.kind {
            CutoutKind::LiningRoom(side) => Some(side),
            _ => None,
        }
    }

    #[inline]
    pub fn penetration(&self, band: &Band, tolerance: f64) -> Penetration {
        let [from, to] = self.across;
        let right = band.low + tolerance;
        let left = band.high - tolerance;
        if to <= right || from >= left {
            return Penetration::Misses;
        }

        let partly = |side: usize, depth: f64| Penetration::Partly { side, depth };
        match (from <= right, to >= left) {
            (true, true) => Penetration::Through,
            (true, false) => partly(0, to),
            (false, true) => partly(1, from),
            (false, false) => Penetration::Within,
        }
    }

    /// Whether the boxes of two cutouts are more than `gap` apart in elevation.
    pub fn is_clear_of(&self, other: &Self, gap: f64) -> bool {
        let are_apart = |a: Pair, b: Pair| a.1 + gap < b.0 || b.1 + gap < a.0;
        are_apart(self.extent.x, other.extent.x) || are_apart(self.extent.z, other.extent.z)
    }
}

pub(super) struct Cutouts<'a> {
    setout: &'a Setout<'a>,
    /// Of the two planes on which the outlines are given.
    depths: Pair,
    corners: SmallVec<[OutlineCorner; 64]>,
    pub all: SmallVec<[Cutout; 16]>,
}

impl<'a> Cutouts<'a> {
    #[inline]
    pub fn new(setout: &'a Setout<'a>, depths: Pair) -> Self {
        Self {
            setout,
            depths,
            corners: SmallVec::new(),
            all: SmallVec::new(),
        }
    }

    /// The side that a plane leaves on what lies behind it.
    #[inline]
    pub fn side_behind(&self, plane: &Plane) -> OutlineSide {
        OutlineSide {
            line: Line::of(plane, self.depths),
            tag: tag(self.setout, Label::default(), &plane.normal),
        }
    }

    #[inline]
    pub fn add_opening(&mut self, block: &OpeningBox) -> Option<()> {
        let across = block.across.map_or(THROUGH, |[a, b]| [a.min(b), a.max(b)]);
        let kind = CutoutKind::Positioned;
        self.add_block(block.range(), block.heights, across, FaceRole::Reveal, kind)
    }

    /// Adds an upright box. It declines one that is about as thin as the tolerance.
    #[inline]
    pub fn add_block(
        &mut self,
        along: [f64; 2],
        heights: [f64; 2],
        across: [f64; 2],
        role: FaceRole,
        kind: CutoutKind,
    ) -> Option<()> {
        let is_thick = |[from, to]: [f64; 2]| to - from > WELD_REACH * self.setout.tolerance;
        (is_thick(along) && is_thick(heights) && is_thick(across)).then_some(())?;

        let first = self.corners.len();
        let ends = [Pair::both(along[0]), Pair::both(along[1])];
        let block = OutlineCorner::block(ends, heights, 1.0, [role; 3]);
        self.corners.append_array(block);

        self.all.push(Cutout {
            corners: first..first + 4,
            extent: Extent {
                x: Pair(along[0], along[1]),
                z: Pair(heights[0], heights[1]),
            },
            across,
            back: FaceTag::flat(role),
            kind,
        });
        Some(())
    }

    /// Adds an opening's shape if it is one convex prism through the wall, and else its cells to `cells`.
    pub fn add_shape(
        &mut self,
        shape: &Shape,
        evaluator: &mut Evaluator,
        cells: &mut Vec<Cell>,
    ) -> Option<()> {
        let role = Some(FaceRole::Reveal);
        let Some((profile, frame, sweep)) = evaluator.extrusion(shape) else {
            return evaluator.cells(shape, role, cells).ok();
        };

        let rings = evaluator.rings(profile, &frame, &sweep, role);
        match &rings.as_ref().ok()?[..] {
            [outline] if self.add_prism(outline, sweep).is_some() => Some(()),
            rings => evaluator.ring_cells(rings, sweep, role, cells).ok(),
        }
    }

    /// Adds a convex outline that is swept through the wall, or else nothing.
    fn add_prism(&mut self, outline: &[RingPoint<Label>], sweep: Vec3) -> Option<()> {
        let across = self.prism_across(outline, sweep)?;

        // Each corner slides along the sweep to both planes.
        let depths = self.depths;
        let drift = sweep / sweep.y;
        let on_planes = |point: Vec3| {
            let run = depths - Pair::both(point.y);
            let [x, z] = [0, 2].map(|axis| Pair::both(point[axis]) + run * Pair::both(drift[axis]));
            Point { x, z }
        };

        // It runs anticlockwise about the sweep, and a cutout does so seen from the least y.
        let is_reversed = sweep.y > 0.0;
        let last = outline.len() - 1;
        let setout = self.setout;
        let corner = |index: usize| {
            let from = if is_reversed { last - index } else { index };
            let to = if from == last { 0 } else { from + 1 };
            let face = Face::swept(&outline[from], &outline[to].point, &sweep);
            let start = outline[if is_reversed { to } else { from }].point;
            OutlineCorner::new(on_planes(start), cut_side(setout, depths, &face))
        };

        let first = self.corners.len();
        self.corners.extend_exact((0..outline.len()).map(corner));
        self.add_shaped(first, across, FaceTag::flat(FaceRole::Reveal));
        Some(())
    }

    /// The depths between the two caps of a prism. `None` unless it is convex and faces the wall, and its caps are
    /// parallel to the wall or clear of it.
    #[inline]
    fn prism_across(&self, outline: &[RingPoint<Label>], sweep: Vec3) -> Option<[f64; 2]> {
        (sweep.y.abs() > FACING * sweep.norm() && ring::is_convex(outline, &sweep)).then_some(())?;

        // Seen askew, corners could come closer than the tolerance.
        let [a, b, c] = [0, 1, 2].map(|index| outline[index].point);
        let normal = unit((b - a).cross(&(c - b)))?;
        (normal.dot(&sweep) > FACING * sweep.norm()).then_some(())?;

        // The depths that each cap spans.
        let [near, far] = range_of(outline.iter().map(|corner| corner.point.y));
        let start = [near, far];
        let end = [near + sweep.y, far + sweep.y];
        let [right_cap, left_cap] = match sweep.y > 0.0 {
            true => [start, end],
            false => [end, start],
        };

        let across = [right_cap[1], left_cap[0]];
        let are_parallel = far - near <= NOISE * self.setout.tolerance;
        let are_clear = across[0] < self.depths.0 && across[1] > self.depths.1;
        (are_parallel || are_clear).then_some(across)
    }

    /// Adds a cell, unless it misses the wall. It declines if the cell's outline changes on the way through.
    pub fn add_cell(&mut self, cell: &Cell, scratch: &mut Elevation) -> Option<()> {
        let setout = self.setout;
        let side_of = |face: &Face| cut_side(setout, self.depths, face);
        let faces = SortedFaces::of(setout, self.depths, cell);

        let mut block = OutlineCorner::block(faces.along, faces.heights, 1.0, [FaceRole::End; 3]);
        for (corner, face) in block.iter_mut().zip(faces.of_block) {
            corner.side = face.map_or(corner.side, side_of);
        }
        scratch.clear();
        let mut cursor = scratch.add(block);

        // A face that looks through the wall is likely a cutter's far end, so it is applied last.
        let is_facing = |face: &Face| face.plane.normal.y.abs() > FACING;
        for facing in [false, true] {
            for face in faces.others.iter().filter(|it| is_facing(it) == facing) {
                scratch.trim(&mut cursor, &side_of(face), setout.tolerance)?;
            }
        }

        let first = self.corners.len();
        let outline = scratch.ring(cursor);
        outline.for_each(|corner| self.corners.push(*corner));
        if self.corners.len() > first {
            self.add_shaped(first, faces.across, faces.back);
        }
        Some(())
    }

    /// Makes a cutout of the corners from `first` on.
    #[inline]
    fn add_shaped(&mut self, first: usize, across: [f64; 2], back: FaceTag) {
        // Some files give an opening as two items, which run from its frame to either side. They are one cutout.
        let slack = NOISE * self.setout.tolerance;
        if let Some(last) = self.all.last_mut()
            && last.kind == CutoutKind::Shaped
            && meet(widened(last.across, slack), across)
            && are_one_outline(
                &self.corners[last.corners.clone()],
                &self.corners[first..],
                slack,
            )
        {
            last.across = union(last.across, across);
            return self.corners.truncate(first);
        }

        self.all.push(Cutout {
            corners: first..self.corners.len(),
            extent: Extent::of(&self.corners[first..]),
            across,
            back,
            kind: CutoutKind::Shaped,
        });
    }

    /// In order along the axis, as [`take`](Self::take) needs them.
    #[inline]
    pub fn sort(&mut self) {
        let start = |cutout: &Cutout| cutout.extent.x.0;
        if !self.all.is_sorted_by(|a, b| start(a) <= start(b)) {
            self.all.sort_by(|a, b| start(a).total_cmp(&start(b)));
        }
    }

    /// Takes some of the cutouts out of an elevation.
    #[inline]
    pub fn take(&self, elevation: &mut Elevation, selection: &[u32]) -> Option<()> {
        if selection.is_empty() {
            return Some(());
        }

        let all = &self.all[..];
        let mut subtraction = Subtraction::new(elevation, self.setout.tolerance);
        for cutout in selection.iter().map(|&number| &all[number as usize]) {
            subtraction.take(&self.corners[cutout.corners.clone()], &cutout.extent)?;
        }
        subtraction.finish()
    }
}

/// Whether two loops have the same corners, from whichever each starts.
#[inline]
fn are_one_outline(first: &[OutlineCorner], second: &[OutlineCorner], slack: f64) -> bool {
    let is_same = |(a, b): (&OutlineCorner, &OutlineCorner)| a.at.is_at(&b.at, slack);
    let Some(start) = second.iter().position(|it| is_same((it, &first[0]))) else {
        return false;
    };
    first.len() == second.len()
        && first
            .iter()
            .zip(second.iter().cycle().skip(start))
            .all(is_same)
}

/// The faces of a cell, by what they do to its outline. Upright and level ones give a block at once, and only the
/// others need to trim that.
struct SortedFaces<'a> {
    /// Between the faces that are parallel to the wall.
    across: [f64; 2],
    /// Of the last of those.
    back: FaceTag,
    along: [Pair; 2],
    heights: [f64; 2],
    /// The block's bottom, end, top and start, each if the cell has such a face.
    of_block: [Option<&'a Face>; 4],
    others: SmallVec<[&'a Face; 8]>,
}

impl<'a> SortedFaces<'a> {
    #[inline]
    fn of(setout: &Setout, depths: Pair, cell: &'a Cell) -> Self {
        let room = cell.bounds.grown(SPARE);
        let along = [room.min.x, room.max.x].map(Pair::both);
        let heights = [room.min.z, room.max.z];
        let mut sorted = Self {
            across: THROUGH,
            back: FaceTag::flat(FaceRole::Side),
            along,
            heights,
            of_block: [None; 4],
            others: SmallVec::new(),
        };

        let size = (room.max - room.min).max();
        for face in &cell.faces {
            let normal = face.plane.normal;
            let stray = (normal.x.abs() + normal.z.abs()) * size;
            if normal.y.abs() > FACING && stray <= NOISE * setout.tolerance {
                sorted.add_parallel(setout, face, &room);
            } else {
                sorted.add_side(face, depths);
            }
        }

        // A block that is flat or inside out on either plane is no outline, so its faces trim the room instead.
        let length = (sorted.along[1] - sorted.along[0]).min();
        let height = sorted.heights[1] - sorted.heights[0];
        if length.min(height) <= WELD_REACH * setout.tolerance {
            sorted.along = along;
            sorted.heights = heights;
            let of_block = std::mem::take(&mut sorted.of_block);
            sorted.others.extend(of_block.into_iter().flatten());
        }
        sorted
    }

    /// Adds a face that lies at one depth all over `room`.
    #[inline]
    fn add_parallel(&mut self, setout: &Setout, face: &Face, room: &Bounds) {
        let Plane { normal, offset } = face.plane;
        let depth = (offset - normal.x * room.min.x - normal.z * room.min.z) / normal.y;
        if normal.y > 0.0 {
            self.across[1] = self.across[1].min(depth);
        } else {
            self.across[0] = self.across[0].max(depth);
        }
        self.back = tag(setout, face.label, &-normal);
    }

    /// Adds any other face: to the block, if it is level or upright and the first that looks its way.
    #[inline]
    fn add_side(&mut self, face: &'a Face, depths: Pair) {
        let Plane { normal, offset } = face.plane;
        let is_level = normal.x == 0.0 && normal.y == 0.0;
        let is_upright = normal.z == 0.0 && normal.y.abs() <= FACING;

        let is_top = normal.z > 0.0;
        let is_end = normal.x > 0.0;
        let if_level = if is_top { 2 } else { 0 };
        let if_upright = if is_end { 1 } else { 3 };

        if is_level && self.of_block[if_level].is_none() {
            self.heights[usize::from(is_top)] = offset / normal.z;
            self.of_block[if_level] = Some(face);
        } else if is_upright && self.of_block[if_upright].is_none() {
            let line = Line::of(&face.plane, depths);
            self.along[usize::from(is_end)] = line.offset / Pair::both(normal.x);
            self.of_block[if_upright] = Some(face);
        } else {
            self.others.push(face);
        }
    }
}

/// The side that a cutter's face leaves on the wall, which lies ahead of it.
#[inline]
fn cut_side(setout: &Setout, depths: Pair, face: &Face) -> OutlineSide {
    OutlineSide {
        line: Line::of(&face.plane, depths),
        tag: tag(setout, face.label, &-face.plane.normal),
    }
}

/// Of a face of the wall that looks `outward`.
#[inline]
fn tag(setout: &Setout, label: Label, outward: &Vec3) -> FaceTag {
    let by_direction = || setout.role_of(outward, &Vec3::zeros());
    FaceTag {
        role: label.role.unwrap_or_else(by_direction),
        curved: label.curved,
    }
}
