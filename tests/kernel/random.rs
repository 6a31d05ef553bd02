//! Random walls, described apart from their pose so that one wall can be built in many places.

use std::f64::consts::TAU;

use fastrand::Rng;
use wythe::{Axis, Clip, Frame, Opening, Profile, Shape, Wall};

use crate::support::layers;

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

#[derive(Clone, Debug)]
pub enum Cut {
    Plane {
        point: [f64; 3],
        normal: [f64; 3],
        boundary: Option<Vec<[f64; 2]>>,
    },
    /// A profile in x and z at `front`, moved `depth` towards -y and sheared by `skew`.
    Prism {
        profile: Vec<[f64; 2]>,
        front: f64,
        depth: f64,
        skew: [f64; 2],
    },
}

/// A wall 3 high that starts at the origin and ends on the x axis.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub length: f64,
    /// How far the middle of the axis lies to the left.
    pub bow: f64,
    pub thicknesses: Vec<f64>,
    pub cuts: Vec<Cut>,
}

fn star(rng: &mut Rng, [x, y]: [f64; 2], size: f64) -> Vec<[f64; 2]> {
    let count = rng.usize(4..9);
    let corner = |index: usize| {
        let (angle, radius) = (
            (index as f64 + 0.8 * rng.f64()) * TAU / count as f64,
            size * between(rng, 0.25, 1.0),
        );
        [x + radius * angle.cos(), y + radius * angle.sin()]
    };
    (0..count).map(corner).collect()
}

impl Sketch {
    /// Nothing touches anything else exactly.
    pub fn loose(rng: &mut Rng) -> Self {
        let length = between(rng, 3.0, 8.0);
        let cut = |rng: &mut Rng| {
            let (x, tilt) = (
                between(rng, 0.0, length),
                [between(rng, -0.7, 0.7), between(rng, -0.7, 0.7)],
            );
            let z = between(rng, 1.5, 3.0);
            match rng.u8(..4) {
                0 => Cut::Plane {
                    point: [x, 0.0, z],
                    normal: [tilt[0], tilt[1], 1.0],
                    boundary: None,
                },
                1 => Cut::Plane {
                    point: [x, 0.0, z],
                    normal: [tilt[0], tilt[1], 1.0],
                    boundary: Some(star(rng, [x, 0.0], 1.5)),
                },
                2 => Cut::Prism {
                    profile: star(rng, [x, z - 1.0], 0.8),
                    front: 1.5,
                    depth: 3.0,
                    skew: [0.0; 2],
                },
                _ => Cut::Prism {
                    profile: star(rng, [x, z - 1.0], 0.8),
                    front: 1.0,
                    depth: between(rng, 0.7, 2.0),
                    skew: tilt,
                },
            }
        };
        let bow = if rng.u8(..4) == 0 {
            between(rng, -1.0, 1.0)
        } else {
            0.0
        };
        let thicknesses = (0..rng.u8(1..4))
            .map(|_| between(rng, 0.003, 0.14))
            .collect();
        Self {
            length,
            bow,
            thicknesses,
            cuts: (0..rng.u8(1..6)).map(|_| cut(rng)).collect(),
        }
    }

    /// Every cut lies on faces, edges and corners of the wall and of the other cuts.
    pub fn flush(rng: &mut Rng) -> Self {
        let thicknesses: Vec<f64> = (0..rng.u8(1..4))
            .map(|_| f64::from(rng.u8(1..6)) / 32.0)
            .collect();
        let faces: Vec<f64> = (0..=thicknesses.len())
            .map(|count| thicknesses[..count].iter().sum())
            .collect();
        let cut = |rng: &mut Rng| {
            let [x, z, width, height] =
                [0..7, 0..5, 1..4, 1..4].map(|range| f64::from(rng.u8(range)) / 2.0);
            let first = rng.usize(..faces.len() - 1);
            let spans = [
                [0.0, faces[faces.len() - 1]],
                [-1.0, 1.0],
                [faces[first], faces[rng.usize(first + 1..faces.len())]],
            ];
            let [back, front] = spans[rng.usize(..3)];
            let (x1, z1) = (x + width, z + height);
            let point = [
                f64::from(rng.u8(..9)) / 2.0,
                faces[first],
                f64::from(rng.u8(4..7)) / 2.0,
            ];
            let normal = [
                f64::from(rng.i8(-2..3)) / 2.0,
                f64::from(rng.u8(..4) / 3),
                1.0,
            ];
            let prism = |profile: &[[f64; 2]]| Cut::Prism {
                profile: profile.to_vec(),
                front,
                depth: front - back,
                skew: [0.0; 2],
            };
            match rng.u8(..8) {
                0 => Cut::Plane {
                    point,
                    normal,
                    boundary: None,
                },
                1 | 2 => Cut::Plane {
                    point,
                    normal,
                    boundary: Some(vec![[x, back], [x1, back], [x1, front], [x, front]]),
                },
                3 => prism(&[[x, z], [x1, z], [x + width / 2.0, z1]]),
                4 => prism(&[
                    [x, z],
                    [x1 + 0.5, z],
                    [x1 + 0.5, z1],
                    [x1, z1],
                    [x1, z1 + 0.5],
                    [x, z1 + 0.5],
                ]),
                _ => prism(&[[x, z], [x1, z], [x1, z1], [x, z1]]),
            }
        };
        Self {
            length: 4.0,
            bow: 0.0,
            cuts: (0..rng.u8(2..9)).map(|_| cut(rng)).collect(),
            thicknesses,
        }
    }

    pub fn wall(&self) -> Wall {
        self.posed(0.0, [0.0; 2], 0.0, &mut Rng::with_seed(0))
    }

    /// Turned about the origin, shifted, and with every number off by up to `noise`.
    pub fn posed(&self, angle: f64, shift: [f64; 2], noise: f64, rng: &mut Rng) -> Wall {
        let rng = std::cell::RefCell::new(rng);
        let shake = |value: f64| value + between(&mut rng.borrow_mut(), -noise, noise);
        let (sin, cos) = angle.sin_cos();
        let turn = |[x, y, z]: [f64; 3]| [x * cos - y * sin, x * sin + y * cos, z];
        let direction = |vector: [f64; 3]| turn(vector).map(|c| c + shake(0.0) / 10.0);
        let plan =
            |[x, y]: [f64; 2]| [0, 1].map(|axis| shake(turn([x, y, 0.0])[axis] + shift[axis]));
        let place = |[x, y, z]: [f64; 3]| [plan([x, y])[0], plan([x, y])[1], shake(z)];
        let (start, end) = (plan([0.0; 2]), plan([self.length, 0.0]));
        let axis = if self.bow == 0.0 {
            Axis::line(start, end)
        } else {
            Axis::arc(start, plan([self.length / 2.0, self.bow]), end)
        };
        let thicknesses: Vec<f64> = self
            .thicknesses
            .iter()
            .map(|&thickness| shake(thickness))
            .collect();
        self.cuts.iter().fold(
            Wall::new("w", axis, layers(&thicknesses), shake(3.0)),
            |wall, cut| match cut {
                Cut::Plane {
                    point,
                    normal,
                    boundary,
                } => {
                    let clip = Clip::plane(place(*point), direction(*normal));
                    let boundary = boundary
                        .as_ref()
                        .map(|points| Profile::polygon(points.iter().map(|&point| plan(point))));
                    wall.with_clip(boundary.into_iter().fold(clip, Clip::within))
                }
                Cut::Prism {
                    profile,
                    front,
                    depth,
                    skew,
                } => {
                    let frame = Frame::new(
                        place([0.0, *front, 0.0]),
                        direction([1.0, 0.0, 0.0]),
                        direction([0.0, -1.0, 0.0]),
                    );
                    let profile = Profile::polygon(profile.iter().map(|point| point.map(shake)));
                    let length = depth * (1.0 + skew[0] * skew[0] + skew[1] * skew[1]).sqrt();
                    wall.with_opening(Opening::shape(Shape::slanted_extrusion(
                        profile,
                        frame,
                        [skew[0], skew[1], 1.0],
                        shake(length),
                    )))
                }
            },
        )
    }

    /// Whether any cut removes a point. This shares no code with the kernel.
    pub fn removes(&self, [x, y, z]: [f64; 3]) -> bool {
        let inside = |polygon: &[[f64; 2]], [u, v]: [f64; 2]| {
            let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
            let crosses = |(a, b): &(&[f64; 2], &[f64; 2])| {
                (a[1] > v) != (b[1] > v) && u < a[0] + (v - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            };
            sides.filter(crosses).count() % 2 == 1
        };
        self.cuts.iter().any(|cut| match cut {
            Cut::Plane {
                point,
                normal,
                boundary,
            } => {
                let height = (x - point[0]) * normal[0]
                    + (y - point[1]) * normal[1]
                    + (z - point[2]) * normal[2];
                height > 0.0
                    && boundary
                        .as_ref()
                        .is_none_or(|boundary| inside(boundary, [x, y]))
            }
            Cut::Prism {
                profile,
                front,
                depth,
                skew,
            } => {
                let travel = front - y;
                (0.0..*depth).contains(&travel)
                    && inside(profile, [x - skew[0] * travel, z - skew[1] * travel])
            }
        })
    }
}
