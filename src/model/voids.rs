//! Named shapes that are cut out of every wall that they meet.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::build::BuiltWall;
use crate::geometry::tolerance::NECK;
use crate::geometry::{Bounds, BoxIndex, Fault, Frame, Tolerance, Vec3};
use crate::solid::{Brep, Cell, Evaluator, Shape};
use crate::wall::{Opening, Wall};

use super::query::extent;

#[derive(Clone, Debug)]
pub(super) struct NamedVoids {
    /// Each name keeps its number for good.
    numbers: BTreeMap<String, usize>,
    /// By number.
    entries: Vec<Option<NamedVoid>>,
    index: BoxIndex,
    /// By name, the slots of the walls that it cuts, or did before they changed.
    cut: HashMap<String, BTreeSet<usize>>,
}

#[derive(Clone, Debug)]
struct NamedVoid {
    name: String,
    shape: Shape,
    /// Near the shape, so that survey coordinates cost no digits.
    frame: Frame,
    /// In that frame.
    cells: Result<Vec<Cell>, Fault>,
}

impl NamedVoid {
    fn new(name: String, shape: Shape, tolerance: &Tolerance) -> Self {
        let frame = Frame::at(shape.frame.origin);
        let mut evaluator = Evaluator::new(frame, *tolerance);
        let mut cells = Vec::new();
        let outcome = shape
            .check()
            .and_then(|()| evaluator.cells(&shape, None, &mut cells));
        Self {
            name,
            shape,
            frame,
            cells: outcome.map(|()| cells),
        }
    }

    /// In the model.
    fn bounds(&self) -> Option<Bounds> {
        let corners = self
            .cells
            .iter()
            .flatten()
            .flat_map(|it| [it.bounds.min, it.bounds.max]);
        let bounds = Bounds::around(corners.map(|corner| self.frame.point(corner)));
        (!bounds.is_empty()).then_some(bounds)
    }

    /// Whether an edge of a wall's closed solids runs well into the void, which is the quick way to tell that it cuts.
    fn holds_an_edge(&self, built: &BuiltWall, tolerance: f64) -> bool {
        let enters = |cell: &Cell, from: &Vec3, to: &Vec3| {
            // The clipping of Cyrus and Beck.
            let mut within = [0.0_f64, 1.0];
            cell.faces.iter().all(|face| {
                let [start, end] = [from, to].map(|it| face.plane.distance(it) + NECK * tolerance);
                match [start < 0.0, end < 0.0] {
                    [true, true] => {}
                    [false, true] => within[0] = within[0].max(start / (start - end)),
                    [true, false] => within[1] = within[1].min(start / (start - end)),
                    [false, false] => return false,
                }
                within[0] < within[1]
            })
        };

        let closed = built.solids.iter().filter(|solid| solid.closed);
        let mut triangles = closed.flat_map(|solid| solid.mesh.corners());
        triangles.any(|corners| {
            let [a, b, c] = corners.map(|corner| corner - self.frame.origin);
            let mut cells = self.cells.iter().flatten();
            cells.any(|cell| enters(cell, &a, &b) || enters(cell, &b, &c) || enters(cell, &c, &a))
        })
    }

    /// `solids` are in `frame` of the model.
    fn cuts(&self, solids: &[Brep], frame: &Frame, tolerance: f64) -> bool {
        let there = frame.localise(&self.frame);
        let cuts = |cell: &Cell| {
            let cell = cell.placed(&there);
            solids.iter().any(|solid| solid.is_cut_by(&cell, tolerance))
        };
        self.cells.iter().flatten().any(cuts)
    }
}

impl NamedVoids {
    pub fn new(shapes: BTreeMap<String, Shape>, tolerance: &Tolerance) -> Self {
        let numbers = shapes.keys().cloned().zip(0..).collect();
        let entry = |(name, shape)| Some(NamedVoid::new(name, shape, tolerance));
        let entries: Vec<Option<NamedVoid>> = shapes.into_iter().map(entry).collect();
        let boxes = entries
            .iter()
            .enumerate()
            .filter_map(|(number, it)| Some((number, it.as_ref()?.bounds()?)));
        Self {
            numbers,
            index: BoxIndex::new(boxes),
            entries,
            cut: HashMap::new(),
        }
    }

    fn entry(&self, name: &str) -> Option<&NamedVoid> {
        self.entries[*self.numbers.get(name)?].as_ref()
    }

    pub fn get(&self, name: &str) -> Option<&Shape> {
        self.entry(name).map(|entry| &entry.shape)
    }

    /// In the order of their names.
    pub fn all(&self) -> impl Iterator<Item = (&str, &Shape)> {
        let entries = self
            .numbers
            .values()
            .flat_map(|&number| &self.entries[number]);
        entries.map(|entry| (entry.name.as_str(), &entry.shape))
    }

    /// Why a void cuts nothing, if its shape is bad.
    pub fn fault(&self, name: &str) -> Option<&Fault> {
        self.entry(name)?.cells.as_ref().err()
    }

    pub fn bounds(&self, name: &str) -> Option<Bounds> {
        self.entry(name)?.bounds()
    }

    /// Gives the shape that had the name, and the slots of the walls that it cut.
    pub fn replace(
        &mut self,
        name: &str,
        shape: Option<Shape>,
        tolerance: &Tolerance,
    ) -> (Option<Shape>, BTreeSet<usize>) {
        let number = *self
            .numbers
            .entry(name.to_owned())
            .or_insert(self.entries.len());
        self.entries
            .resize(self.entries.len().max(number + 1), None);

        let entry = shape.map(|shape| NamedVoid::new(name.to_owned(), shape, tolerance));
        self.index
            .set(number, entry.as_ref().and_then(NamedVoid::bounds));
        let earlier = std::mem::replace(&mut self.entries[number], entry);
        (
            earlier.map(|it| it.shape),
            self.cut.remove(name).unwrap_or_default(),
        )
    }

    /// Whether the box of any void meets that of a wall. A model without voids is spared the wall's box.
    pub fn may_meet(&self, built: &BuiltWall) -> bool {
        let bounds = (!self.entries.is_empty()).then(|| extent(built)).flatten();
        bounds.is_some_and(|bounds| self.index.meeting(&bounds).next().is_some())
    }

    /// In order, the names of those that take anything from a wall.
    pub fn meeting(&self, built: &BuiltWall, tolerance: f64) -> Vec<&str> {
        let numbers = extent(built)
            .into_iter()
            .flat_map(|bounds| self.index.meeting(&bounds));
        let mut near: Vec<&NamedVoid> = numbers.flat_map(|number| &self.entries[number]).collect();
        if near.is_empty() {
            return Vec::new();
        }
        near.sort_by_key(|entry| &entry.name);

        let solids = LazyCell::new(|| built.breps(&built.frame, tolerance));
        near.retain(|entry| {
            entry.holds_an_edge(built, tolerance) || entry.cuts(&solids, &built.frame, tolerance)
        });
        near.into_iter().map(|entry| entry.name.as_str()).collect()
    }

    /// A void as an opening of a wall.
    pub fn opening(&self, name: &str, wall: &Wall) -> Option<Opening> {
        let to_wall = wall.placement.localise(&Frame::default());
        Some(Opening::shape(self.get(name)?.clone().placed(&to_wall)).with_id(name))
    }

    pub fn note_cut(&mut self, name: &str, slot: usize) {
        self.cut.entry(name.to_owned()).or_default().insert(slot);
    }
}
