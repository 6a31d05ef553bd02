//! What cuts a straight wall, as convex outlines in elevation that each hold over a range of depths.

use std::ops::Range;

use smallvec::SmallVec;

use super::Setout;
use crate::elevation::{Corner, Elevation, Line, Pair, Side, Subtraction};
use crate::geometry::tolerance::{NOISE, WELD_REACH};
use crate::geometry::{Plane, Vec3};
use crate::solid::{Cell, FaceRole, FaceTag, Label};

pub(super) const THROUGH: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A face that is nearer than this cosine to a side of the wall is likely a cutter's far end, and is applied last.
const FACING: f64 = 0.7;

pub(super) struct Void {
    corners: Range<usize>,
    /// The least x.
    from: f64,
    /// The distances from the axis between which it cuts.
    pub across: [f64; 2],
    /// Of its back, where it stops within a layer.
    pub back: FaceTag,
    /// It is the room that the finish of this side takes.
    pub lining: Option<usize>,
}

pub(super) struct Voids<'a> {
    setout: &'a Setout<'a>,
    depths: Pair,
    corners: SmallVec<[Corner; 64]>,
    pub all: SmallVec<[Void; 16]>,
}

impl<'a> Voids<'a> {
    #[inline]
    pub fn new(setout: &'a Setout<'a>, depths: Pair) -> Self {
        Self { setout, depths, corners: SmallVec::new(), all: SmallVec::new() }
    }

    /// The side that a plane leaves on what lies behind it, or if `is_void` on what lies ahead.
    #[inline]
    pub fn side(&self, plane: &Plane, label: Label, is_void: bool) -> Side {
        let outward = if is_void { -plane.normal } else { plane.normal };
        let role = label.role.unwrap_or_else(|| self.setout.role_of(&outward, &Vec3::zeros()));
        Side { line: Line::of(plane, self.depths), tag: FaceTag { role, curved: label.curved } }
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
        let least = [along, heights, across].map(|[from, to]| to - from).into_iter().fold(f64::INFINITY, f64::min);
        (least > WELD_REACH * self.setout.tolerance).then_some(())?;
        let first = self.corners.len();
        self.corners.extend_from_slice(&Corner::block(along.map(Pair::both), heights, 1.0, [role; 3]));
        self.all.push(Void { corners: first..first + 4, from: along[0], across, back: FaceTag::flat(role), lining });
        Some(())
    }

    /// Adds a cell, unless it misses the wall. It declines if the cell's outline changes on the way through.
    pub fn add_cell(&mut self, cell: &Cell, scratch: &mut Elevation) -> Option<()> {
        let (room, tolerance) = (cell.bounds.grown(1.0), self.setout.tolerance);
        let (mut across, mut back) = (THROUGH, FaceTag::flat(FaceRole::Side));
        scratch.clear();
        let block =
            Corner::block([room.min.x, room.max.x].map(Pair::both), [room.min.z, room.max.z], 1.0, [FaceRole::End; 3]);
        let mut cursor = scratch.add(block);
        let is_flat =
            |normal: Vec3| (normal.x.abs() + normal.z.abs()) * (room.max - room.min).max() <= NOISE * tolerance;
        for is_facing in [false, true] {
            for face in cell.faces.iter().filter(|face| (face.plane.normal.y.abs() > FACING) == is_facing) {
                let (normal, side) = (face.plane.normal, self.side(&face.plane, face.label, true));
                if !(is_facing && is_flat(normal)) {
                    scratch.trim(&mut cursor, &side, tolerance)?;
                    continue;
                }
                let depth = (face.plane.offset - normal.x * room.min.x - normal.z * room.min.z) / normal.y;
                across =
                    if normal.y > 0.0 { [across[0], across[1].min(depth)] } else { [across[0].max(depth), across[1]] };
                back = side.tag;
            }
        }
        let first = self.corners.len();
        self.corners.extend(scratch.ring(cursor).copied());
        if self.corners.len() > first {
            let from = self.corners[first..].iter().map(|corner| corner.at.x.min()).fold(f64::INFINITY, f64::min);
            self.all.push(Void { corners: first..self.corners.len(), from, across, back, lining: None });
        }
        Some(())
    }

    /// From left to right, as [`take`](Self::take) needs them.
    #[inline]
    pub fn sort(&mut self) {
        if !self.all.is_sorted_by(|a, b| a.from <= b.from) {
            self.all.sort_by(|a, b| a.from.total_cmp(&b.from));
        }
    }

    /// Takes some of the voids out of an elevation, and tells whether any met it.
    #[inline]
    pub fn take(&self, elevation: &mut Elevation, is_wanted: impl Fn(&Void) -> bool) -> Option<bool> {
        let (mut wanted, mut is_met) = (self.all.iter().filter(|void| is_wanted(void)).peekable(), false);
        if wanted.peek().is_some() {
            let mut subtraction = Subtraction::new(elevation, self.setout.tolerance);
            for void in wanted {
                is_met |= subtraction.take(&self.corners[void.corners.clone()], void.from)?;
            }
            subtraction.finish()?;
        }
        Some(is_met)
    }
}
