//! What cuts a straight wall, as convex outlines in elevation that each hold over a range of depths.

use std::ops::Range;

use smallvec::SmallVec;

use super::Setout;
use crate::elevation::{Corner, Elevation, Extent, Line, Pair, Point, Side, Subtraction};
use crate::geometry::ring::{self, RingPoint};
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::geometry::{ExtendExact, Plane, Vec3, range_of, unit};
use crate::solid::{Cell, Evaluator, Face, FaceRole, FaceTag, Label, Shape};

pub(super) const THROUGH: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A face that is nearer than this cosine to a side of the wall is likely a cutter's far end, and is applied last.
const FACING: f64 = 0.7;

pub(super) struct Cutout {
    corners: Range<usize>,
    extent: Extent,
    /// The distances from the axis between which it cuts.
    pub across: [f64; 2],
    /// Of its back, where it stops within a layer.
    pub back: FaceTag,
    /// It is the room that the finish of this side takes.
    pub lining: Option<usize>,
    /// It is an opening by position, which finishes line.
    pub is_lined: bool,
}

impl Cutout {
    /// Whether the boxes of two voids are more than `gap` apart in elevation.
    pub fn is_clear_of(&self, other: &Self, gap: f64) -> bool {
        let are_apart = |a: Pair, b: Pair| a.1 + gap < b.0 || b.1 + gap < a.0;
        are_apart(self.extent.x, other.extent.x) || are_apart(self.extent.z, other.extent.z)
    }
}

pub(super) struct Cutouts<'a> {
    setout: &'a Setout<'a>,
    depths: Pair,
    corners: SmallVec<[Corner; 64]>,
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

    /// The side that a plane leaves on what lies behind it, or if `is_void` on what lies ahead.
    #[inline]
    pub fn side(&self, plane: &Plane, label: Label, is_void: bool) -> Side {
        side(self.setout, self.depths, plane, label, is_void)
    }

    /// Adds an upright box. It declines one that is about as thin as the tolerance.
    #[inline]
    pub fn add_block(
        &mut self,
        along: [f64; 2],
        heights: [f64; 2],
        across: [f64; 2],
        role: FaceRole,
        lining: Option<usize>,
    ) -> Option<()> {
        let is_thick = |[from, to]: [f64; 2]| to - from > WELD_REACH * self.setout.tolerance;
        (is_thick(along) && is_thick(heights) && is_thick(across)).then_some(())?;
        let first = self.corners.len();
        self.corners.append_array(Corner::block(
            [Pair::both(along[0]), Pair::both(along[1])],
            heights,
            1.0,
            [role; 3],
        ));
        let extent = Extent {
            x: Pair(along[0], along[1]),
            z: Pair(heights[0], heights[1]),
        };
        self.all.push(Cutout {
            corners: first..first + 4,
            extent,
            across,
            back: FaceTag::flat(role),
            lining,
            is_lined: lining.is_none(),
        });
        Some(())
    }

    /// Adds an opening's shape, or else its cells to `cells`.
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

    /// Adds a convex outline that is swept through the wall, if both its ends are clear of the wall or parallel to it.
    fn add_prism(&mut self, outline: &[RingPoint<Label>], sweep: Vec3) -> Option<()> {
        let (depths, tolerance) = (self.depths, self.setout.tolerance);
        (sweep.y.abs() > FACING * sweep.norm() && ring::is_convex(outline, &sweep)).then_some(())?;
        // Seen askew, corners could come closer than the tolerance.
        let up = unit(
            (outline[1].point - outline[0].point).cross(&(outline[2].point - outline[1].point)),
        )?;
        (up.dot(&sweep) > FACING * sweep.norm()).then_some(())?;
        let [near, far] = range_of(outline.iter().map(|corner| corner.point.y));
        let [start, end] = [Pair(near, far), Pair(near + sweep.y, far + sweep.y)];
        let [low, high] = if sweep.y > 0.0 {
            [start, end]
        } else {
            [end, start]
        };
        let is_flat = far - near <= NOISE * tolerance;
        (is_flat || low.1 < depths.0 && high.0 > depths.1).then_some(())?;

        let (drift, first) = (sweep / sweep.y, self.corners.len());
        // It runs anticlockwise about the sweep, and a void does so seen from the least y.
        let (last, is_reversed) = (outline.len() - 1, sweep.y > 0.0);
        let setout = self.setout;
        self.corners.extend_exact((0..outline.len()).map(|index| {
            let from = if is_reversed { last - index } else { index };
            let to = if from == last { 0 } else { from + 1 };
            let face = Face::swept(&outline[from], &outline[to].point, &sweep);
            let point = outline[if is_reversed { to } else { from }].point;
            let run = depths - Pair::both(point.y);
            let [x, z] = [0, 2].map(|axis| Pair::both(point[axis]) + run * Pair::both(drift[axis]));
            Corner::new(
                Point { x, z },
                side(setout, depths, &face.plane, face.label, true),
            )
        }));
        self.add(first, [low.1, high.0], FaceTag::flat(FaceRole::Reveal));
        Some(())
    }

    /// Adds a cell, unless it misses the wall. It declines if the cell's outline changes on the way through.
    pub fn add_cell(&mut self, cell: &Cell, scratch: &mut Elevation) -> Option<()> {
        let (room, tolerance) = (cell.bounds.grown(1.0), self.setout.tolerance);
        let (mut across, mut back) = (THROUGH, FaceTag::flat(FaceRole::Side));
        let (mut along, mut heights) = (
            [room.min.x, room.max.x].map(Pair::both),
            [room.min.z, room.max.z],
        );
        // Upright and level faces give a block at once, and only the others need to trim it.
        let (mut sides, mut others) = ([None; 4], SmallVec::<[&Face; 8]>::new());
        let size = (room.max - room.min).max();
        for face in &cell.faces {
            let Plane { normal, offset } = face.plane;
            let (is_high, is_far) = (normal.z > 0.0, normal.x > 0.0);
            if normal.y.abs() > FACING
                && (normal.x.abs() + normal.z.abs()) * size <= NOISE * tolerance
            {
                let depth = (offset - normal.x * room.min.x - normal.z * room.min.z) / normal.y;
                across = if normal.y > 0.0 {
                    [across[0], across[1].min(depth)]
                } else {
                    [across[0].max(depth), across[1]]
                };
                back = self.side(&face.plane, face.label, true).tag;
            } else if normal.x == 0.0
                && normal.y == 0.0
                && sides[2 * usize::from(is_high)].is_none()
            {
                heights[usize::from(is_high)] = offset / normal.z;
                sides[2 * usize::from(is_high)] = Some(face);
            } else if normal.z == 0.0
                && normal.y.abs() <= FACING
                && sides[3 - 2 * usize::from(is_far)].is_none()
            {
                along[usize::from(is_far)] =
                    Line::of(&face.plane, self.depths).offset / Pair::both(normal.x);
                sides[3 - 2 * usize::from(is_far)] = Some(face);
            } else {
                others.push(face);
            }
        }
        if (along[1] - along[0]).min().min(heights[1] - heights[0]) <= WELD_REACH * tolerance {
            (along, heights) = (
                [room.min.x, room.max.x].map(Pair::both),
                [room.min.z, room.max.z],
            );
            others.extend(std::mem::take(&mut sides).into_iter().flatten());
        }
        let mut block = Corner::block(along, heights, 1.0, [FaceRole::End; 3]);
        for (corner, face) in block.iter_mut().zip(sides) {
            corner.side = face.map_or(corner.side, |face| self.side(&face.plane, face.label, true));
        }
        scratch.clear();
        let mut cursor = scratch.add(block);
        for is_facing in [false, true] {
            for face in others
                .iter()
                .filter(|face| (face.plane.normal.y.abs() > FACING) == is_facing)
            {
                scratch.trim(
                    &mut cursor,
                    &self.side(&face.plane, face.label, true),
                    tolerance,
                )?;
            }
        }
        let first = self.corners.len();
        scratch
            .ring(cursor)
            .for_each(|corner| self.corners.push(*corner));
        if self.corners.len() > first {
            self.add(first, across, back);
        }
        Some(())
    }

    /// Makes a void of the corners from `first` on.
    #[inline]
    fn add(&mut self, first: usize, across: [f64; 2], back: FaceTag) {
        let extent = Extent::of(&self.corners[first..]);
        self.all.push(Cutout {
            corners: first..self.corners.len(),
            extent,
            across,
            back,
            lining: None,
            is_lined: false,
        });
    }

    /// From left to right, as [`take`](Self::take) needs them.
    #[inline]
    pub fn sort(&mut self) {
        if !self.all.is_sorted_by(|a, b| a.extent.x.0 <= b.extent.x.0) {
            self.all
                .sort_by(|a, b| a.extent.x.0.total_cmp(&b.extent.x.0));
        }
    }

    /// Takes some of the voids out of an elevation. They are given by their places, in order.
    #[inline]
    pub fn take(&self, elevation: &mut Elevation, places: &[u32]) -> Option<()> {
        if places.is_empty() {
            return Some(());
        }
        let (mut subtraction, all) = (
            Subtraction::new(elevation, self.setout.tolerance),
            &self.all[..],
        );
        for void in places.iter().map(|&place| &all[place as usize]) {
            subtraction.take(&self.corners[void.corners.clone()], &void.extent)?;
        }
        subtraction.finish()
    }
}

#[inline]
fn side(setout: &Setout, depths: Pair, plane: &Plane, label: Label, is_void: bool) -> Side {
    let outward = if is_void { -plane.normal } else { plane.normal };
    let role = label
        .role
        .unwrap_or_else(|| setout.role_of(&outward, &Vec3::zeros()));
    Side {
        line: Line::of(plane, depths),
        tag: FaceTag {
            role,
            curved: label.curved,
        },
    }
}
