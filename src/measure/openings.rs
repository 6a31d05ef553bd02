//! What each opening takes from the middle surface, and the faces that it leaves.

use super::OpeningQuantities;
use super::elevation::Elevation;
use super::limits::AGREEMENT;
use super::region::Region;
use super::voids::Void;
use crate::build::cuts::add_openings;
use crate::build::{BuiltWall, Options, Setout};
use crate::footprint::Footprint;
use crate::geometry::interval::meet;
use crate::geometry::{Bounds, BoxIndex, Frame, Tolerance, Vec2, Vec3};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::{Brep, Cell, FaceRole, Mesh};
use crate::wall::{Opening, Wall};

/// Cuts openings out of a wall's gross solids, one at a time.
pub(super) struct Gauge<'a> {
    wall: &'a Wall,
    trim: &'a Trim,
    options: Options,
    /// In which the elevation is measured, once the wall is set upright by `lean`.
    frame: &'a Frame,
    lean: Vec2,
}

#[derive(Clone, Copy, Default)]
struct Reading {
    middle: f64,
    reveals: f64,
}

/// An opening with all its items.
struct Listed {
    index: usize,
    cells: Vec<Cell>,
    bounds: Bounds,
}

impl<'a> Gauge<'a> {
    pub fn new(
        wall: &'a Wall,
        trim: &'a Trim,
        tolerance: &Tolerance,
        frame: &'a Frame,
        lean: Vec2,
    ) -> Self {
        Self {
            wall,
            trim,
            options: Options::default().with_tolerance(*tolerance),
            frame,
            lean,
        }
    }

    /// In the wall's order, and then those that its body has already.
    pub fn list(&self, gross: &BuiltWall, elevation: &Elevation) -> Vec<OpeningQuantities> {
        let layout = (!self.wall.openings.is_empty())
            .then(|| Layout::new(self.wall, &self.options.tolerance).ok());
        let mut found = Vec::new();
        let mut places = Vec::new();
        if let Some(layout) = layout.flatten() {
            let to_frame = self.frame.localise(&layout.frame);
            let solids = gross.breps(&layout.frame, self.options.tolerance.length);

            let listed = self.listed(&layout, &solids);
            found = self.measured(&listed, &solids, &to_frame, elevation);
            let middle =
                |it: &Listed| self.upright(to_frame.point((it.bounds.min + it.bounds.max) / 2.0));
            places.extend(
                listed
                    .iter()
                    .map(|it| elevation.middle.parallel.locate(&middle(it))),
            );
        }

        for hole in self.holes(elevation) {
            let area = elevation.middle.parallel.area_of(&hole);
            // A file may list an opening that its body has already.
            let listed = places.iter().position(|&place| hole.contains(place));
            let place = listed.unwrap_or(found.len());
            found.extend(listed.is_none().then(OpeningQuantities::default));
            found[place].area += area;
            found[place].own_area += area;
            found[place].reveal_area = None;
        }
        found
    }

    fn listed(&self, layout: &Layout, solids: &[Brep]) -> Vec<Listed> {
        let footprint = Footprint::new(self.wall, layout, self.trim);
        let setout = Setout::new(self.wall, layout, &footprint, &self.options);
        let around = solids
            .iter()
            .fold(Bounds::EMPTY, |all, it| all.union(&it.bounds()));

        let mut listed = Vec::new();
        let mut index = 0;
        for items in self.wall.openings.chunk_by(Opening::is_one_with) {
            if items[0].joint().is_some() {
                index += items.len();
                continue;
            }
            let mut cells = Vec::new();
            add_openings(&setout, &mut setout.evaluator(), items, &around, &mut cells);
            let bounds = cells
                .iter()
                .fold(Bounds::EMPTY, |all, it| all.union(&it.bounds));
            listed.push(Listed {
                index,
                cells,
                bounds,
            });
            index += items.len();
        }
        listed
    }

    fn measured(
        &self,
        listed: &[Listed],
        solids: &[Brep],
        to_frame: &Frame,
        elevation: &Elevation,
    ) -> Vec<OpeningQuantities> {
        let read = |cells: &[Cell]| self.read(solids, cells, to_frame, elevation);
        let uncut = read(&[]);
        let alone = |opening: &Listed| {
            let cut = read(&opening.cells);
            let area = (uncut.middle - cut.middle).max(0.0);
            OpeningQuantities {
                id: self.wall.openings[opening.index].id.clone(),
                area,
                reveal_area: Some((cut.reveals - uncut.reveals).max(0.0)),
                own_area: area,
                index: Some(opening.index),
            }
        };
        let mut found: Vec<OpeningQuantities> = listed.iter().map(alone).collect();

        // What two openings share counts for the larger.
        let boxes = listed.iter().map(|it| it.bounds).enumerate();
        let index = BoxIndex::new(boxes.filter(|(_, bounds)| !bounds.is_empty()));
        for (place, opening) in listed
            .iter()
            .enumerate()
            .filter(|(_, it)| !it.bounds.is_empty())
        {
            let is_larger =
                |&other: &usize| (found[other].area, place) > (found[place].area, other);
            let larger = index.meeting(&opening.bounds).filter(is_larger);
            let cells: Vec<Cell> = larger
                .flat_map(|other| listed[other].cells.clone())
                .collect();
            if !cells.is_empty() {
                let with_it = read(&[&cells[..], &opening.cells].concat());
                found[place].own_area = (read(&cells).middle - with_it.middle).max(0.0);
            }
        }
        found
    }

    fn read(
        &self,
        solids: &[Brep],
        cells: &[Cell],
        to_frame: &Frame,
        elevation: &Elevation,
    ) -> Reading {
        let tolerance = self.options.tolerance.length;
        let mut reveals = 0.0;
        let mut triangles = Vec::new();
        let mut mesh = Mesh::default();

        for solid in solids {
            let mut rest = solid.clone();
            rest.subtract(cells, tolerance);
            rest.mesh(to_frame, &|_, _| FaceRole::Side, tolerance, &mut mesh);
            for (corners, role) in mesh.corners().zip(mesh.roles()) {
                if role == FaceRole::Reveal {
                    reveals += super::body::area_vector(&corners).norm();
                }
                triangles.push(corners.map(|corner| self.upright(corner)));
            }
        }

        let are_disjoint = self.wall.is_parametric() || self.wall.body.len() == 1;
        Reading {
            middle: elevation.area_in(triangles.into_iter(), are_disjoint),
            reveals,
        }
    }

    fn upright(&self, point: Vec3) -> Vec3 {
        point - self.lean.push(0.0) * point.z
    }

    /// The holes that the body has already. Each is found as strips, from left to right.
    fn holes(&self, elevation: &Elevation) -> Vec<Region> {
        let mut holes: Vec<Vec<&Void>> = Vec::new();
        for void in elevation.middle.voids.iter().filter(|void| void.is_opening) {
            let touches = |other: &&Void| {
                let [own, theirs] = [&void.shape, &other.shape];
                own.x[0] - theirs.x[1] <= 2.0 * AGREEMENT
                    && meet([own.low[0], own.high[0]], [theirs.low[1], theirs.high[1]])
            };
            match holes
                .iter_mut()
                .rev()
                .find(|hole| hole.iter().rev().any(touches))
            {
                Some(hole) => hole.push(void),
                None => holes.push(vec![void]),
            }
        }

        let tolerance = self.options.tolerance.length;
        let region =
            |hole: Vec<&Void>| Region::default().with(hole.iter().map(|it| &it.shape), tolerance);
        holes.into_iter().map(region).collect()
    }
}

/// Of the openings as they are on the two sides of a step.
pub(super) fn mean(
    mut right: Vec<OpeningQuantities>,
    left: Vec<OpeningQuantities>,
) -> Vec<OpeningQuantities> {
    for (own, other) in right
        .iter_mut()
        .zip(left)
        .filter(|(a, b)| a.index == b.index)
    {
        own.area = (own.area + other.area) / 2.0;
        own.own_area = (own.own_area + other.own_area) / 2.0;
    }
    right
}
