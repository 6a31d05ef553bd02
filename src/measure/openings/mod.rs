//! What each opening takes from the middle surface, and the faces that it leaves.
//!
//! An opening that is one box through the wall has a [closed form](through_box). Any other is cut out of the gross
//! solids, which are then measured again.

mod through_box;

use std::cell::OnceCell;

use through_box::ThroughBox;

use super::OpeningQuantities;
use super::body::{MovedMesh, UprightBody, area_vector};
use super::measures::{MeasuredWall, Scope};
use super::middle::MiddleSurface;
use crate::build::cuts::add_openings;
use crate::build::{Options, Setout};
use crate::footprint::Footprint;
use crate::geometry::{Bounds, BoxIndex, Frame, Vec3};
use crate::solid::{Brep, Cell, FaceRole, Mesh};
use crate::wall::Opening;

/// Measures a wall's openings in its gross solids, one at a time.
pub(super) struct OpeningGauge<'a> {
    subject: &'a MeasuredWall<'a>,
    gross: &'a UprightBody<'a>,
    middle: &'a MiddleSurface<'a>,
    /// From the wall's own frame to that of `gross`.
    to_body: Frame,
    /// In the wall's order. Joints are none.
    openings: Vec<OpeningCells>,
    /// Only an opening that has no closed form needs these.
    uncut: OnceCell<UncutSolids>,
}

/// An opening with all its items, in the wall's own frame.
struct OpeningCells {
    /// Of its first item, among the wall's openings.
    index: usize,
    cells: Vec<Cell>,
    bounds: Bounds,
}

struct UncutSolids {
    solids: Vec<Brep>,
    areas: OpeningAreas,
}

/// An area in the middle surface, and one of reveals.
#[derive(Clone, Copy, Debug)]
struct OpeningAreas {
    middle: f64,
    reveals: f64,
}

impl<'a> OpeningGauge<'a> {
    pub fn new(
        subject: &'a MeasuredWall,
        gross: &'a UprightBody,
        middle: &'a MiddleSurface,
    ) -> Self {
        let to_body = gross.frame.localise(&subject.layout.frame);
        let is_wanted = subject.scope == Scope::All && !subject.wall.openings.is_empty();
        Self {
            subject,
            gross,
            middle,
            to_body,
            openings: match is_wanted {
                true => cells_of_openings(subject, gross, &to_body),
                false => Vec::new(),
            },
            uncut: OnceCell::new(),
        }
    }

    pub fn quantities(&self) -> Vec<OpeningQuantities> {
        let alone = |opening: &OpeningCells| {
            let taken = self.in_closed_form(opening);
            let taken = taken.unwrap_or_else(|| self.by_cutting(&opening.cells));
            OpeningQuantities {
                id: self.subject.wall.openings[opening.index].id.clone(),
                area: taken.middle,
                reveal_area: Some(taken.reveals),
                own_area: taken.middle,
                index: Some(opening.index),
            }
        };

        let mut found: Vec<OpeningQuantities> = self.openings.iter().map(alone).collect();
        if found.len() > 1 {
            self.share_out_overlaps(&mut found);
        }
        found
    }

    /// The middle of each opening, in the upright body.
    pub fn centres(&self) -> impl Iterator<Item = Vec3> {
        let centres = self
            .openings
            .iter()
            .map(|it| it.bounds.min.lerp(&it.bounds.max, 0.5));
        centres.map(|centre| self.gross.upright(self.to_body.point(centre)))
    }

    /// What two openings share counts for the larger, and of equals for the first.
    fn share_out_overlaps(&self, found: &mut [OpeningQuantities]) {
        let boxes = self.openings.iter().map(|it| it.bounds).enumerate();
        let boxes = boxes.filter(|(_, bounds)| !bounds.is_empty());
        let index = BoxIndex::new(boxes.clone());

        for (place, bounds) in boxes {
            let is_larger =
                |&other: &usize| (found[other].area, place) > (found[place].area, other);
            let larger = index.meeting(&bounds).filter(is_larger);
            let mut cells = Vec::from_iter(larger.flat_map(|it| self.openings[it].cells.clone()));
            if cells.is_empty() {
                continue;
            }

            let by_larger = self.by_cutting(&cells).middle;
            cells.extend_from_slice(&self.openings[place].cells);
            found[place].own_area = (self.by_cutting(&cells).middle - by_larger).max(0.0);
        }
    }

    fn in_closed_form(&self, opening: &OpeningCells) -> Option<OpeningAreas> {
        let [cell] = &opening.cells[..] else {
            return None;
        };
        if !self.gross.is_disjoint || self.middle.is_silhouette {
            return None;
        }

        let run = self.middle.surface.run;
        let tolerance = self.subject.tolerance.length;
        let opening = ThroughBox::of(cell, &self.to_body, run, tolerance)?;
        Some(OpeningAreas {
            reveals: opening.reveal_area(self.gross)?,
            middle: self.middle.mean(|side| opening.area_in(side, self.gross)),
        })
    }

    /// What the cells take from the middle surface, and the reveals that they add.
    fn by_cutting(&self, cells: &[Cell]) -> OpeningAreas {
        let uncut = self.uncut.get_or_init(|| {
            let tolerance = self.subject.tolerance.length;
            let solids = self
                .subject
                .gross
                .breps(&self.subject.layout.frame, tolerance);
            let areas = self.areas_left(&solids, &[]);
            UncutSolids { solids, areas }
        });

        let left = self.areas_left(&uncut.solids, cells);
        OpeningAreas {
            middle: (uncut.areas.middle - left.middle).max(0.0),
            reveals: (left.reveals - uncut.areas.reveals).max(0.0),
        }
    }

    /// The areas that solids have once the cells are cut out of them.
    fn areas_left(&self, solids: &[Brep], cells: &[Cell]) -> OpeningAreas {
        let tolerance = self.subject.tolerance.length;
        let cut = |solid: &Brep| {
            let mut rest = solid.clone();
            rest.subtract(cells, tolerance);
            let mut mesh = Mesh::default();
            rest.mesh(&self.to_body, &|_, _| FaceRole::Side, tolerance, &mut mesh);
            mesh
        };
        let meshes: Vec<Mesh> = solids.iter().map(cut).collect();

        let faces = meshes.iter().flat_map(|it| it.corners().zip(it.roles()));
        let reveals = faces.filter(|(_, role)| *role == FaceRole::Reveal);
        let reveals = reveals.map(|(corners, _)| area_vector(&corners).norm());

        let upright = |mesh: &Mesh| {
            let vertices = mesh.vertices().iter();
            Vec::from_iter(vertices.map(|&vertex| self.gross.upright(vertex.into())))
        };
        let points: Vec<Vec<Vec3>> = meshes.iter().map(upright).collect();
        let moved = meshes.iter().zip(&points).map(|(mesh, points)| MovedMesh {
            points,
            corners: mesh.triangles(),
        });
        OpeningAreas {
            middle: self.middle.area_in(moved, self.gross.is_disjoint),
            reveals: reveals.sum(),
        }
    }
}

fn cells_of_openings(
    subject: &MeasuredWall,
    gross: &UprightBody,
    to_body: &Frame,
) -> Vec<OpeningCells> {
    let wall = subject.wall;
    let options = Options::default().with_tolerance(*subject.tolerance);
    let footprint = Footprint::new(wall, subject.layout, subject.trim);
    let setout = Setout::new(wall, subject.layout, &footprint, &options);

    let in_own_frame = |point: &Vec3| to_body.local_point(gross.leaning(*point));
    let around = Bounds::around(gross.points.iter().map(in_own_frame));

    let mut openings = Vec::new();
    let mut index = 0;
    for items in wall.openings.chunk_by(Opening::is_one_with) {
        if items[0].joint().is_none() {
            let mut cells = Vec::new();
            add_openings(&setout, &mut setout.evaluator(), items, &around, &mut cells);
            let bounds = Bounds::around_all(cells.iter().map(|cell| cell.bounds));
            openings.push(OpeningCells {
                index,
                cells,
                bounds,
            });
        }
        index += items.len();
    }
    openings
}
