//! The voids that finishes turn into: openings that go right through a wall, and the air at its free ends.

use smallvec::SmallVec;

use super::Setout;
use super::cuts::block_cell;
use super::extrusion::{extent, prism};
use super::openings::Cutter;
use crate::geometry::interval::{ordered, widened};
use crate::geometry::tolerance::{AGREEMENT, WELD_REACH};
use crate::geometry::{Bounds, Fault, Vec2, left_of};
use crate::layout::{Band, EndLine, Station};
use crate::solid::{Brep, Cell, Evaluator, Face, FaceRole, Label};
use crate::wall::OpeningBox;

pub(super) struct Borders<'a> {
    setout: &'a Setout<'a>,
    bounds: Bounds,
    /// The openings, grouped by where their frames stand. The first group has none.
    pub groups: Vec<Reveals>,
}

#[derive(Default)]
pub(super) struct Reveals {
    pub frame: Option<[f64; 2]>,
    blocks: Vec<OpeningBox>,
    shaped: Vec<Cell>,
}

impl<'a> Borders<'a> {
    /// Those of a wall that lies within `bounds`.
    pub fn new(setout: &'a Setout<'a>, evaluator: &mut Evaluator, bounds: &Bounds) -> Self {
        let envelope = std::cell::LazyCell::new(|| envelope(setout, bounds));
        let mut groups = vec![Reveals::default()];

        for opening in &setout.wall.openings {
            let frame = opening.wrap_to.map(|[a, b]| ordered(a, b));
            let place = groups.iter().position(|group| group.frame == frame);
            let place = place.unwrap_or(groups.len());
            if place == groups.len() {
                groups.push(Reveals {
                    frame,
                    ..Reveals::default()
                });
            }

            // On a path, an opening that lies just past a leg is still lined in it.
            let is_through = opening.extent().is_some_and(|it| it.across.is_none());
            match Cutter::of(setout, opening, || *bounds) {
                Cutter::Block(block) => {
                    let cell = || [block_cell(setout, &block, bounds, FaceRole::Reveal)];
                    if is_through || goes_through(setout, &envelope, &cell()) {
                        groups[place].blocks.push(OpeningBox {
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
                        groups[place].shaped.append(&mut cells);
                    }
                }
            }
        }
        Self {
            setout,
            bounds: *bounds,
            groups,
        }
    }

    /// The openings of a group, larger by `depth` on every side.
    pub fn reveals(&self, group: &Reveals, depth: f64) -> Vec<Cell> {
        let blocks = group.blocks.iter().map(|block| {
            let block = OpeningBox {
                along: widened(block.along, depth),
                heights: widened(block.heights, depth),
                ..*block
            };
            block_cell(self.setout, &block, &self.bounds, FaceRole::Reveal)
        });
        let shaped = group.shaped.iter().map(|cell| {
            let mut faces = cell.faces.clone();
            faces.iter_mut().for_each(|face| face.plane.offset += depth);
            // Without these, a sharp corner would grow into a long spike.
            let bounds = cell.bounds.grown(2.0 * depth);
            faces.extend(Cell::cuboid(&bounds, Label::flat(FaceRole::Reveal)).faces);
            Cell { faces, bounds }
        });
        blocks.chain(shaped).collect()
    }

    /// What of a band lies within `depth` of the air at the free ends: its own ends, and its sides where it runs on
    /// past another band.
    pub fn ends(&self, band: usize, depth: f64) -> Result<Vec<Cell>, Fault> {
        let (setout, mut cells) = (self.setout, Vec::new());
        let (alignment, bands) = (&setout.layout.alignment, &setout.layout.bands);
        for end in (0..2).filter(|&end| setout.trim.ends[end].is_none() && !alignment.is_closed()) {
            let outward = 2.0 * end as f64 - 1.0;
            let stop = |band: &Band| {
                alignment.length * end as f64
                    + setout.wall.usage.layers[band.layer].end_offsets[end]
            };
            let own = &bands[band];
            cells.push(self.end_bundle(own, stop(own), outward, depth));
            for other in bands
                .iter()
                .filter(|other| (stop(own) - stop(other)) * outward > setout.tolerance)
            {
                let across = [
                    own.low.max(other.low - depth),
                    own.high.min(other.high + depth),
                ];
                if across[1] - across[0] > setout.tolerance {
                    let (from, to) = (stop(other) - outward * depth, stop(own));
                    let ends = square_ends([from.min(to), from.max(to)], across);
                    cells.append(
                        &mut prism(setout, &ends, setout.heights(own)).cells(setout.tolerance)?,
                    );
                }
            }
        }
        Ok(cells)
    }

    /// A plate, `depth` thick, against the inside of a band's end. It leans with the wall, and reaches little beyond
    /// that end, so that it meets no other stretch of an arc.
    fn end_bundle(&self, band: &Band, along: f64, outward: f64, depth: f64) -> Cell {
        let (alignment, parallels) = (&self.setout.layout.alignment, self.setout.leaning());
        let [right, left] =
            [band.low, band.high].map(|left| alignment.point(Station { along, left }));
        let across = (left - right).normalize();
        let out = -left_of(across) * outward;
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
            face(right, -across, 2.0 * depth),
            face(left, across, 2.0 * depth),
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
    let [start, end] =
        setout
            .layout
            .end_lines(setout.wall, setout.trim, 0..setout.layout.bands.len());
    let ends = square_ends([extent(&start)[0], extent(&end)[1]], setout.layout.across());
    prism(setout, &ends, [bounds.min.z, bounds.max.z])
}

/// Whether the cells reach both faces of the wall.
fn goes_through(setout: &Setout, envelope: &Brep, cells: &[Cell]) -> bool {
    let (parallels, [right, left]) = (setout.leaning(), setout.layout.across());
    let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
    for cell in cells {
        let mut cut = envelope.clone();
        cut.trim(cell.faces.iter().copied(), setout.tolerance);
        for point in cut.vertices() {
            let left = parallels.alignment.station(parallels.foot_of(&point)).left;
            (least, greatest) = (least.min(left), greatest.max(left));
        }
    }
    let slack = WELD_REACH * setout.tolerance;
    least <= right + slack && greatest >= left - slack
}
