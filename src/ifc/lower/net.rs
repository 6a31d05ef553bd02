//! A curved surface as a grid of points on it, fine enough for the chord tolerance.
//! A position on the surface counts cells of the grid in each of the two directions.

use nalgebra::Matrix2;

use crate::geometry::{Vec2, Vec3};
use crate::ifc::step::{Entity, Parsed};

/// The work of comparing a point with one cell.
pub(super) const CELL_WORK: usize = 4;

/// Opposite edges of a net that are nearer than this many metres are one seam.
const SEAM: f64 = 1e-6;

/// How many steps find the nearest point of a cell, which is nearly flat.
const NEAREST_STEPS: usize = 3;

pub(super) struct Net {
    points: Vec<Vec3>,
    /// How many cells there are in each direction.
    pub cells: [usize; 2],
    /// Whether the surface closes on itself in each direction.
    pub periodic: [bool; 2],
}

impl Net {
    pub fn new(
        surface: Entity,
        size: [usize; 2],
        point: impl Fn([usize; 2]) -> Vec3,
    ) -> Parsed<Self> {
        if size[0] < 2 || size[1] < 2 {
            return Err(surface.flaw("has no area"));
        }
        let count = size[0].saturating_mul(size[1]);
        surface.spend(count.saturating_mul(2 * size_of::<Vec3>()))?;

        let nodes = (0..size[0]).flat_map(|i| (0..size[1]).map(move |j| [i, j]));
        let points = nodes.map(point).collect();
        let net = Self {
            points,
            cells: size.map(|count| count - 1),
            periodic: [false; 2],
        };

        let meet = |a, b| (net.node(a) - net.node(b)).norm() < SEAM;
        let [last_i, last_j] = net.cells;
        let periodic = [
            last_i > 2 && (0..=last_j).all(|j| meet([0, j], [last_i, j])),
            last_j > 2 && (0..=last_i).all(|i| meet([i, 0], [i, last_j])),
        ];
        Ok(Self { periodic, ..net })
    }

    fn node(&self, [i, j]: [usize; 2]) -> Vec3 {
        self.points[i * (self.cells[1] + 1) + j]
    }

    /// The point at a position, which may lie any number of turns round a closed surface.
    pub fn point(&self, at: Vec2) -> Vec3 {
        let [(i, u), (j, v)] = [0, 1].map(|axis| {
            let cells = self.cells[axis] as f64;
            let at = if self.periodic[axis] {
                at[axis].rem_euclid(cells)
            } else {
                at[axis]
            };
            let cell = at.floor().clamp(0.0, cells - 1.0);
            (cell as usize, at - cell)
        });

        let across = |j| self.node([i, j]).lerp(&self.node([i + 1, j]), u);
        across(j).lerp(&across(j + 1), v)
    }

    /// Whether the surface is straight in one direction, so that its boundary alone gives its shape.
    pub fn is_ruled(&self) -> bool {
        self.cells.contains(&1)
    }

    /// The position of a point that lies on the surface, and how far it is from the net.
    pub fn locate(&self, point: Vec3) -> (Vec2, f64) {
        let mut position = Vec2::zeros();
        let mut least = f64::INFINITY;
        for i in 0..self.cells[0] {
            for j in 0..self.cells[1] {
                let corners = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]]
                    .map(|node| self.node(node) - point);

                // A cell is no nearer than the box around its corners.
                let is_beyond = |axis: usize| {
                    corners.iter().all(|corner| corner[axis] > least)
                        || corners.iter().all(|corner| corner[axis] < -least)
                };
                if (0..3).any(is_beyond) {
                    continue;
                }

                let (within, distance) = nearest_to_origin(corners);
                if distance < least {
                    position = Vec2::new(i as f64, j as f64) + within;
                    least = distance;
                }
            }
        }
        (position, least)
    }
}

/// Where a bilinear cell is nearest to the origin, by Gauss-Newton steps, and the distance there.
fn nearest_to_origin([a, b, c, d]: [Vec3; 4]) -> (Vec2, f64) {
    let at = |within: Vec2| a.lerp(&b, within.x).lerp(&c.lerp(&d, within.x), within.y);
    let mut within = Vec2::repeat(0.5);
    for _ in 0..NEAREST_STEPS {
        let u = (b - a).lerp(&(d - c), within.y);
        let v = (c - a).lerp(&(d - b), within.x);
        let miss = at(within);

        // A cell that has collapsed to a line, or to a point, has no inverse.
        let metric = Matrix2::new(u.dot(&u), u.dot(&v), u.dot(&v), v.dot(&v));
        let Some(inverse) = metric.try_inverse() else {
            break;
        };
        within = (within - inverse * Vec2::new(u.dot(&miss), v.dot(&miss)))
            .map(|share| share.clamp(0.0, 1.0));
    }
    (within, at(within).norm())
}
