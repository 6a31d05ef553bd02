//! The space that each finish claims: what lies behind it, and within its depth of a [`Borders`] void.

use std::ops::Range;

use super::Setout;
use super::blank::Blank;
use super::borders::{Borders, Reveals};
use super::linings::{Lining, Linings};
use crate::geometry::interval::common;
use crate::geometry::{Bounds, Fault, Plane, Vec3, range_of, ring};
use crate::layout::span;
use crate::solid::{Brep, Cell, Face, FaceRole, Label};

/// The cells of some neighbouring bands that one lining claims.
pub(super) struct LiningClaim {
    pub lining: Lining,
    pub bands: Range<usize>,
    pub cells: Vec<Cell>,
}

/// The part of some bands that a lining may turn into.
#[expect(
    clippy::large_enum_variant,
    reason = "the large one is the usual, and a box would cost an allocation"
)]
enum Reach {
    /// It is convex, and so is what it shares with a room.
    Convex(Cell),
    Other(Brep),
}

/// `blanks` are those of all bands.
pub(super) fn all(
    setout: &Setout,
    blanks: &[Blank],
    borders: &Borders,
) -> Result<Vec<LiningClaim>, Fault> {
    let linings = Linings::of(setout);
    let mut claims = Vec::new();

    for &lining in &linings.all {
        let mut reveals = borders.reveals(&lining);
        claims.extend(through_all_bands(
            setout,
            blanks,
            &linings,
            lining,
            &mut reveals,
        ));

        // A lining goes on only at heights where every layer on its way is there to carry it.
        let mut heights = setout.heights(lining.finish);
        for band in lining.bands_behind(blanks.len()) {
            heights = common(heights, setout.heights(band));
            let blank = &blanks[band];
            if heights[1] - heights[0] <= setout.tolerance || blank.bounds().is_empty() {
                break;
            }

            let ends = borders.ends(band, &lining)?;
            let mut cells = Vec::new();
            for group in &reveals {
                // A free end has no frame.
                let ends = ends.iter().filter(|_| group.frame.is_none());
                let mut rooms = group.rooms.iter().chain(ends).peekable();

                let stop = linings.stop(&lining, group.frame);
                let reach = rooms
                    .peek()
                    .and_then(|_| Reach::of_band(setout, blank, band, heights, lining.side, stop));
                if let Some(reach) = reach {
                    rooms.try_for_each(|room| {
                        reach.add_part_in(room, setout.tolerance, &mut cells)
                    })?;
                }
            }
            claims.push(LiningClaim {
                lining,
                bands: band..band + 1,
                cells,
            });
        }
    }
    Ok(claims)
}

/// Takes out of `reveals` the rooms that are clear of the ends of all bands, and claims each as one cell.
/// `None` unless the wall is straight and upright, and its layers have one height.
fn through_all_bands(
    setout: &Setout,
    blanks: &[Blank],
    linings: &Linings,
    lining: Lining,
    reveals: &mut [Reveals],
) -> Option<LiningClaim> {
    let footprint = setout.footprint;
    let bands = [lining.finish + 1..blanks.len(), 0..lining.finish][lining.side].clone();
    let are_upright = blanks.iter().all(|it| matches!(it, Blank::Upright(_)));
    let is_plain = are_upright && footprint.alignment.bend.is_none() && footprint.is_level();
    (is_plain && !bands.is_empty()).then_some(())?;

    // The stretch that all the bands have.
    let [starts, ends] = [0, 1].map(|end| {
        let extents = bands
            .clone()
            .map(|band| footprint.layer(band).extent_of(end));
        range_of(extents.flatten())
    });
    let is_clear = |room: &mut Cell| starts[1] < room.bounds.min.x && room.bounds.max.x < ends[0];

    let [bottom, top] = setout.heights(lining.finish);
    let mut cells = Vec::new();
    for group in reveals {
        let stop = linings.stop(&lining, group.frame);
        let rooms = group.rooms.extract_if(.., is_clear);
        let Some([right, left]) = depths_reached(setout, bands.clone(), lining.side, stop) else {
            rooms.for_each(drop);
            continue;
        };

        let reach = Cell {
            faces: beside([right, left])
                .into_iter()
                .chain(between([bottom, top]))
                .collect(),
            bounds: Bounds::new([starts[1], right, bottom], [ends[0], left, top]),
        };
        cells.extend(rooms.filter_map(|room| reach.common(&room)));
    }
    Some(LiningClaim {
        lining,
        bands,
        cells,
    })
}

/// From where to where left of the axis a lining from this side runs within some bands. `None` if it stops before them.
fn depths_reached(
    setout: &Setout,
    bands: Range<usize>,
    side: usize,
    stop: Option<f64>,
) -> Option<[f64; 2]> {
    let bands = &setout.layout.bands[bands];
    let mut depths = span(bands);
    if let Some(stop) = stop {
        // Within the tolerance of a face, it stops on that face.
        let mut faces = bands.iter().map(|band| band.low).chain([depths[1]]);
        let on_face = faces.find(|face| (face - stop).abs() <= setout.tolerance);
        depths[1 - side] = on_face.unwrap_or(stop).clamp(depths[0], depths[1]);
    }
    (depths[0] < depths[1]).then_some(depths)
}

impl Reach {
    /// The part of a band between two heights that a lining from this side reaches before it stops, if any.
    fn of_band(
        setout: &Setout,
        blank: &Blank,
        band: usize,
        [bottom, top]: [f64; 2],
        side: usize,
        stop: Option<f64>,
    ) -> Option<Self> {
        let depths = depths_reached(setout, band..band + 1, side, stop)?;
        let stops_within = depths != setout.footprint.across(&(band..band + 1));

        if let Blank::Upright(upright) = blank
            && setout.layout.alignment.bend.is_none()
            && let [outline] = &upright.rings[..]
            && ring::is_convex(outline, &Vec3::z())
        {
            let mut cell = Cell::prism(outline, Vec3::z(), Label::default());
            cell.faces.truncate(outline.len());
            cell.faces.extend(between([bottom, top]));
            cell.faces
                .extend(stops_within.then_some(beside(depths)[1 - side]));
            cell.bounds.min = Vec3::new(cell.bounds.min.x, depths[0], bottom);
            cell.bounds.max = Vec3::new(cell.bounds.max.x, depths[1], top);
            return Some(Self::Convex(cell));
        }

        let mut left = blank.to_brep();
        left.mend(setout.tolerance);
        left.trim(between([bottom, top]), setout.tolerance);
        if stops_within {
            let right = setout
                .leaning()
                .split_off(&mut left, depths[1 - side], setout.tolerance);
            return Some(Self::Other(if side == 0 { right } else { left }));
        }
        Some(Self::Other(left))
    }

    /// Adds the cells of what it has in a convex room.
    fn add_part_in(&self, room: &Cell, tolerance: f64, cells: &mut Vec<Cell>) -> Result<(), Fault> {
        match self {
            Self::Convex(cell) => cells.extend(cell.common(room)),
            Self::Other(brep) => {
                let mut part = brep.clone();
                part.trim(room.faces.iter().copied(), tolerance);
                if !part.is_empty() {
                    cells.append(&mut part.cells(tolerance)?);
                }
            }
        }
        Ok(())
    }
}

fn between([bottom, top]: [f64; 2]) -> [Face; 2] {
    [
        face(Plane::square_to(2, bottom).flipped(), FaceRole::Bottom),
        face(Plane::square_to(2, top), FaceRole::Top),
    ]
}

/// The faces at two distances to the left of a straight axis.
pub(super) fn beside([right, left]: [f64; 2]) -> [Face; 2] {
    [
        face(Plane::square_to(1, right).flipped(), FaceRole::Side),
        face(Plane::square_to(1, left), FaceRole::Side),
    ]
}

fn face(plane: Plane, role: FaceRole) -> Face {
    Face {
        plane,
        label: Label::flat(role),
    }
}
