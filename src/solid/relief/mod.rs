//! A fast way to cut an upright prism with any convex cells, in which faces that touch need no mending.
//!
//! The plan is parted into **plots**. Over each plot the solid is a **pile** of surfaces that do not cross there: a
//! bottom, a top, a bottom, and so on. This is a vertical decomposition.
//!
//! ```text
//!            ╱‾‾‾‾┊‾‾‾‾‾‾┊‾‾╲       top
//!   In      ╱     ┌──────┐   ╲      bottom
//!   section │     │      │   │
//!           │     └──────┘   │      top
//!           └─────┊──────┊───┘      bottom
//!             plot  plot  plot
//! ```
//!
//! 1. A cell parts the plots that its upright faces cross, or over which two surfaces cross (`plots`).
//! 2. Each plot then lies beside it or within it, and there it only changes a stretch of the pile (`cutting`).
//! 3. The solid's edges lie where the piles of neighbouring plots differ (`boundary`).
//!
//! Two things are either one but for rounding, or too far apart to be welded. Anything between leaves the relief in
//! doubt, and the caller then cuts a [`Brep`].

mod boundary;
mod cutting;
mod margins;
mod merging;
mod plots;
mod sweeping;
#[cfg(test)]
mod tests;

use super::{Brep, Cell, Face, Label, NONE, Workpiece};
use crate::geometry::ring::{Ring, RingPoint};
use crate::geometry::{Bounds, Linear, Plane, Vec3, left_of};
use cutting::{Boolean, SortedCell};
use margins::Margins;
use plots::{Pile, PlotMap};

/// How far, in metres, the empty plots about the prism reach past what is first added to it.
const ROOM: f64 = 1.0;

/// How many corners, surfaces and plots may be looked at for each face. Past that the work is no longer near linear.
const VISITS_PER_FACE: usize = 2_000;

pub(crate) struct Relief {
    map: PlotMap,
    /// As they look out of the solid. Piles and claims name them by number.
    faces: Vec<Face>,
    /// By face.
    graphs: Vec<Graph>,
    /// All piles, one after another. None is ever changed, so plots may share one.
    surfaces: Vec<u32>,
    claims: Vec<SideClaim>,
    /// It holds the solid.
    bounds: Bounds,
    /// What the plots cover in plan, once there are any about the prism.
    room: Option<Bounds>,
    has_hole: bool,
    margins: Margins,
    visits: usize,
    is_in_doubt: bool,
}

/// A face as a function over the plan: its height, or if it is upright the distance outside the cell that it bounds.
#[derive(Clone, Copy)]
struct Graph {
    value: Linear,
    /// How much that changes for each unit square to the face.
    steepness: f64,
}

/// An upright face that may stand on the side of a plot, between two surfaces.
#[derive(Clone, Copy)]
struct SideClaim {
    face: u32,
    /// Its floor and its lid. Either may be `NONE`.
    between: [u32; 2],
    /// Another claim to the same side.
    earlier: u32,
    /// An earlier one has another label.
    is_disputed: bool,
}

impl Relief {
    /// The prism between two heights over a simple, level outline that runs anticlockwise. A second of `rings` is the
    /// hole of a round wall: it has its corners on the same spokes, and runs back from the first of them.
    pub fn prism(
        rings: &[Ring<Label>],
        [bottom, top]: [f64; 2],
        caps: [Label; 2],
        tolerance: f64,
    ) -> Self {
        let mut bounds = Bounds::around(rings[0].iter().map(|corner| corner.point));
        bounds.min.z = bottom;
        bounds.max.z = top;
        let margins = Margins::new(tolerance);

        // With room for a few cells. The caps are the faces 0 and 1, and side `n` has claim `n`.
        let room = rings.len() * rings[0].len() + 20;
        let mut relief = Self {
            map: PlotMap::new(rings, Pile { start: 0, end: 2 }, margins),
            faces: Vec::with_capacity(room),
            graphs: Vec::with_capacity(room),
            surfaces: Vec::with_capacity(room),
            claims: Vec::with_capacity(room),
            bounds,
            room: None,
            has_hole: rings.len() > 1,
            margins,
            visits: 0,
            is_in_doubt: top - bottom < margins.clear,
        };

        let planes = [
            Plane::square_to(2, bottom).flipped(),
            Plane::square_to(2, top),
        ];
        for (plane, label) in planes.into_iter().zip(caps) {
            let surface = relief.add_face(Face { plane, label }, Graph::of_surface(&plane));
            relief.surfaces.push(surface);
        }
        for ring in rings {
            for (index, corner) in ring.iter().enumerate() {
                relief.add_side(corner, ring.get(index + 1).unwrap_or(&ring[0]).point);
            }
        }
        relief
    }

    /// Adds the face on a side of the prism, and its claim.
    #[inline]
    fn add_side(&mut self, from: &RingPoint<Label>, to: Vec3) {
        let backward = (from.point - to).xy();
        let length = backward.norm();
        self.is_in_doubt |= length < self.margins.clear;

        let plane = Plane::through(from.point, (left_of(backward) / length).push(0.0));
        let label = from.side;
        let face = self.add_face(Face { plane, label }, Graph::of_upright(&plane));
        self.claims.push(SideClaim {
            face,
            between: [0, 1],
            earlier: NONE,
            is_disputed: false,
        });
    }

    #[inline]
    fn add_face(&mut self, face: Face, graph: Graph) -> u32 {
        self.faces.push(face);
        self.graphs.push(graph);
        self.faces.len() as u32 - 1
    }

    /// The solid, which needs no mending. `None` if it is in doubt.
    pub fn into_brep(self) -> Option<Brep> {
        (!self.is_in_doubt).then_some(())?;

        let margins = self.margins;
        let least_angle = self.least_angle();
        let mut brep = boundary::trace(self)?;
        merging::merge_coplanar(&mut brep, least_angle, margins.clear)?;
        brep.straighten(margins.tolerance);
        Some(brep)
    }

    /// Two planes at no greater angle are flush all over the solid if they are anywhere.
    #[inline]
    fn least_angle(&self) -> f64 {
        let reach = self.bounds.min.abs().sup(&self.bounds.max.abs());
        self.margins.flush / (2.0 * reach.sum())
    }

    #[inline]
    fn lies_behind(&self, plane: &Plane) -> bool {
        let Bounds { min, max } = &self.bounds;
        let farthest = |axis: usize| {
            if plane.normal[axis] > 0.0 {
                max[axis]
            } else {
                min[axis]
            }
        };
        plane.distance(&Vec3::new(farthest(0), farthest(1), farthest(2))) <= self.margins.flush
    }

    /// Runs a step, unless the relief is in doubt already. A step that gives `None` leaves it so.
    #[inline]
    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Option<()>) {
        self.is_in_doubt = self.is_in_doubt || step(self).is_none();
    }

    /// Counts work, and gives `None` if there has been too much.
    #[inline]
    fn spend(&mut self, visits: usize) -> Option<()> {
        self.visits += visits;
        (self.visits <= VISITS_PER_FACE * self.faces.len()).then_some(())
    }

    /// Sees that there are plots all over a box. It declines if the prism has a hole, which gets none.
    fn make_room_for(&mut self, added: &Bounds) -> Option<()> {
        (!self.has_hole).then_some(())?;
        self.bounds = self.bounds.union(added);
        let Some(room) = self.room else {
            let room = self.bounds.grown(ROOM);
            self.room = Some(room);
            self.map.surround(&room);
            return Some(());
        };

        let wanted = added.grown(self.margins.clear);
        let holds =
            |axis: usize| room.min[axis] < wanted.min[axis] && wanted.max[axis] < room.max[axis];
        (holds(0) && holds(1)).then_some(())
    }
}

impl Workpiece for Relief {
    fn trim(&mut self, caps: &[Face], _: f64) {
        for cap in caps {
            let ahead = Face {
                plane: cap.plane.flipped(),
                ..*cap
            };
            self.attempt(|relief| {
                let mut cutter = SortedCell::new(relief, &[ahead], Boolean::Subtract)?;
                let mut plots = relief.map.all_plots().collect();
                relief.apply(&mut cutter, &mut plots)
            });
        }
    }

    fn subtract(&mut self, cells: &[Cell], _: f64) {
        if !cells.is_empty() {
            self.attempt(|relief| relief.sweep(cells, Boolean::Subtract));
        }
    }

    fn unite(&mut self, cells: &[Cell], _: f64) {
        if !cells.is_empty() {
            self.attempt(|relief| {
                relief.make_room_for(&Bounds::around_all(cells.iter().map(|cell| cell.bounds)))?;
                relief.sweep(cells, Boolean::Unite)
            });
        }
    }

    /// No cut grazes a relief.
    fn mend(&mut self, _: f64) {}
}

impl Graph {
    #[inline]
    fn of_surface(plane: &Plane) -> Self {
        let scale = 1.0 / plane.normal.z;
        let value = Linear {
            gradient: plane.normal.xy() * -scale,
            constant: plane.offset * scale,
        };
        Self {
            value,
            steepness: scale.abs(),
        }
    }

    #[inline]
    fn of_upright(plane: &Plane) -> Self {
        let value = Linear {
            gradient: plane.normal.xy(),
            constant: -plane.offset,
        };
        Self {
            value,
            steepness: 1.0,
        }
    }
}
