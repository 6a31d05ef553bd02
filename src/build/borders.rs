//! The voids that finishes turn into: openings that go right through a wall, and the air at its free ends.

use std::cell::LazyCell;

use smallvec::SmallVec;

use super::Setout;
use super::blocks::block_cell;
use super::extrusion::{extent, prism};
use super::linings::Lining;
use super::openings::Cutter;
use crate::geometry::interval::{common, ordered, union, widened};
use crate::geometry::tolerance::{AGREEMENT, WELD_REACH};
use crate::geometry::{Bounds, Fault, Vec2, left_of, range_of};
use crate::layout::{Band, EndLine, Station};
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label};
use crate::wall::{Opening, OpeningBox};

/// The room around a corner is cut off this many depths from it. A sharp one would else grow into a long spike.
const LONGEST_MITRE: f64 = 2.0;

pub(super) struct Borders<'a> {
    setout: &'a Setout<'a>,
    bounds: Bounds,
    /// The first group has no frame, and may be empty.
    groups: Vec<OpeningGroup>,
}

/// The openings whose frames stand between the same distances from the axis.
#[derive(Default)]
struct OpeningGroup {
    frame: Option<[f64; 2]>,
    blocks: Vec<OpeningBox>,
    shaped: Vec<Cell>,
}

/// The same openings, each with the room of a lining around it.
pub(super) struct Reveals {
    pub frame: Option<[f64; 2]>,
    pub rooms: Vec<Cell>,
}

impl<'a> Borders<'a> {
    /// Those of a wall that lies within `bounds`.
    pub fn new(setout: &'a Setout<'a>, evaluator: &mut Evaluator, bounds: &Bounds) -> Self {
        let mut borders = Self {
            setout,
            bounds: *bounds,
            groups: vec![OpeningGroup::default()],
        };
        let envelope = LazyCell::new(|| envelope(setout, bounds));

        for opening in &setout.wall.openings {
            // On a path, an opening that lies just past a leg is still lined in it.
            let is_through = opening.extent().is_some_and(|it| it.across.is_none());
            let group = borders.group_of(opening);

            match Cutter::of(setout, opening, || *bounds) {
                Cutter::Block(block) => {
                    let cell = || [block_cell(setout, &block, bounds, FaceRole::Reveal)];
                    if is_through || goes_through(setout, &envelope, &cell()) {
                        group.blocks.push(OpeningBox {
                            across: None,
                            ..block
                        });
                    }
                }
                Cutter::Shapes(shapes) => {
                    // An opening that cannot be evaluated is reported when it is cut.
                    let mut cells = Vec::new();
                    for shape in shapes.iter() {
                        _ = evaluator.cells(shape, Some(FaceRole::Reveal), &mut cells);
                    }
                    if is_through || goes_through(setout, &envelope, &cells) {
                        group.shaped.append(&mut cells);
                    }
                }
            }
        }
        borders
    }

    fn group_of(&mut self, opening: &Opening) -> &mut OpeningGroup {
        let frame = opening.wrap_to.map(|[a, b]| ordered(a, b));
        let known = self.groups.iter().position(|group| group.frame == frame);
        let place = known.unwrap_or_else(|| {
            self.groups.push(OpeningGroup {
                frame,
                ..OpeningGroup::default()
            });
            self.groups.len() - 1
        });
        &mut self.groups[place]
    }

    /// The openings, larger by the depth of a lining on every side.
    pub fn reveals(&self, lining: &Lining) -> Vec<Reveals> {
        let around_block = |block| {
            block_cell(
                self.setout,
                &lining.around(block),
                &self.bounds,
                FaceRole::Reveal,
            )
        };
        let around_cell = |cell: &Cell| {
            let bounds = cell.bounds.grown(LONGEST_MITRE * lining.depth);
            let mut faces = cell.faces.clone();
            faces
                .iter_mut()
                .for_each(|face| face.plane.offset += lining.depth);
            faces.extend(Cell::cuboid(&bounds, Label::flat(FaceRole::Reveal)).faces);
            Cell { faces, bounds }
        };

        let mut reveals = Vec::new();
        for group in &self.groups {
            let blocks = group.blocks.iter().map(around_block);
            reveals.push(Reveals {
                frame: group.frame,
                rooms: blocks.chain(group.shaped.iter().map(around_cell)).collect(),
            });
        }
        reveals
    }

    /// What of a band lies within a lining's depth of the air at the free ends: its own ends, and its sides where it
    /// runs on past another band.
    ///
    /// ```text
    ///   ──────────────────┬─┐
    ///    band       ┌─────┘ │
    ///   ────────────┴─┬─────┘
    ///    other        │  air
    /// ```
    pub fn ends(&self, band: usize, lining: &Lining) -> Result<Vec<Cell>, Fault> {
        let setout = self.setout;
        let own = &setout.footprint.layer(band);
        let mut cells = Vec::new();

        for end in (0..2).filter(|_| !setout.layout.alignment.is_closed()) {
            let Some(stop) = own.ends[end].free() else {
                continue;
            };
            let outward = [-1.0, 1.0][end];
            cells.push(self.end_plate(&own.band, stop, outward, lining.depth));

            for other in setout.footprint.layers() {
                let stops_short = |along: &f64| (stop - along) * outward > setout.tolerance;
                let Some(shorter) = other.ends[end].free().filter(stops_short) else {
                    continue;
                };

                let beside_other = widened([other.band.low, other.band.high], lining.depth);
                let across = common([own.band.low, own.band.high], beside_other);
                if across[1] - across[0] > setout.tolerance {
                    let along = union(lining.inside_end(end, shorter), [stop; 2]);
                    let room = prism(setout, &square_ends(along, across), own.heights);
                    cells.append(&mut room.cells(setout.tolerance)?);
                }
            }
        }
        Ok(cells)
    }

    /// A plate, `depth` thick, against the inside of a band's end. It leans with the wall, and reaches little beyond
    /// that end, so that it meets no other stretch of an arc.
    fn end_plate(&self, band: &Band, along: f64, outward: f64, depth: f64) -> Cell {
        let alignment = &self.setout.layout.alignment;
        let [right, left] =
            [band.low, band.high].map(|left| alignment.point(Station { along, left }));
        let across = (left - right).normalize();
        let out = -left_of(across) * outward;

        let parallels = self.setout.leaning();
        let face = |point: Vec2, normal: Vec2, distance: f64| {
            let mut plane = parallels.plane(point, normal);
            plane.offset += distance;
            Face {
                plane,
                label: Label::flat(FaceRole::End),
            }
        };
        let faces = [
            face(right, -out, depth),
            face(right, out, AGREEMENT),
            face(right, -across, LONGEST_MITRE * depth),
            face(left, across, LONGEST_MITRE * depth),
        ];
        Cell {
            faces: SmallVec::from_slice(&faces),
            bounds: self.bounds,
        }
    }
}

fn square_ends(along: [f64; 2], across: [f64; 2]) -> [EndLine; 2] {
    along.map(|along| across.iter().map(|&left| Station { along, left }).collect())
}

/// The wall as it would be if every layer had the greatest length and height.
fn envelope(setout: &Setout, bounds: &Bounds) -> Brep {
    let [start, end] = setout.footprint.end_lines(setout.footprint.all());
    let ends = square_ends([extent(&start)[0], extent(&end)[1]], setout.layout.across());
    prism(setout, &ends, [bounds.min.z, bounds.max.z])
}

/// Whether the cells reach both faces of the wall.
fn goes_through(setout: &Setout, envelope: &Brep, cells: &[Cell]) -> bool {
    let parallels = setout.leaning();
    let depths_in = |cell: &Cell| {
        let mut cut = envelope.clone();
        cut.trim(cell.faces.iter().copied(), setout.tolerance);
        range_of(cut.vertices().map(|point| parallels.facet_depth(&point)))
    };
    let [least, greatest] = cells.iter().map(depths_in).fold(range_of([]), union);

    let [right, left] = setout.layout.across();
    let slack = WELD_REACH * setout.tolerance;
    least <= right + slack && greatest >= left - slack
}
