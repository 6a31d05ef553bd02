//! Walls of each shape with a window and a door, as they are described and as bare triangles.

use std::f64::consts::TAU;

use fastrand::Rng;
use nalgebra::{Isometry3, Point3, Vector3};
use wythe::{Axis, Clip, Frame, Opening, Profile, Shape, Wall};

use super::figures::{Figures, GrossAndNet, first_difference, quantities};
use crate::random::between;
use crate::support::{above, assert_near, block, for_seeds, for_seeds_and, layers, sound};

/// The wall's solids as bare triangles, turned, moved and perhaps mirrored, in a placement that may lie on its side.
fn as_triangles(wall: &Wall, rng: &mut Rng) -> Wall {
    let shift = Vector3::new(
        between(rng, -50.0, 50.0),
        between(rng, -50.0, 50.0),
        between(rng, -5.0, 5.0),
    );
    let motion = Isometry3::new(shift, Vector3::z() * rng.f64() * TAU);
    let mirror = if rng.bool() { 1.0 } else { -1.0 };

    let up = [
        [0.0, 0.0, 1.0],
        [0.0, -1.0, 0.0],
        [0.0, 0.0, -1.0],
        [0.0, 0.6, 0.8],
    ][rng.usize(..4)];
    let placement = Frame::new(
        [[0.0; 3], [5e5, 5e6, 300.0]][rng.usize(..2)],
        [1.0, 0.0, 0.0],
        up,
    );

    let local = |&[x, y, z]: &[f64; 3]| {
        let point = motion * Point3::new(x, y * mirror, z);
        placement
            .axes()
            .map(|axis| Vector3::from(axis).dot(&point.coords))
    };
    let built = sound(wall);
    let mut items = built.solids().iter().map(|solid| {
        Shape::polyhedron(
            solid.mesh().vertices().iter().map(local),
            solid.mesh().triangles().iter().copied(),
        )
    });
    let first = Wall::from_body("w", items.next().unwrap());
    items.fold(first, Wall::with_body).with_placement(placement)
}

/// Random dimensions, with a window and a door in the first 3 m along x.
#[derive(Clone, Copy)]
struct Sample {
    length: f64,
    width: f64,
    height: f64,
    window: Aperture,
    door: Aperture,
}

#[derive(Clone, Copy)]
struct Aperture {
    start: f64,
    sill: f64,
    width: f64,
    height: f64,
}

impl Aperture {
    fn area(&self) -> f64 {
        self.width * self.height
    }

    /// It reaches no other leg of the wall.
    fn opening(self) -> Opening {
        let along = [self.start, self.start + self.width];
        Opening::shape(block(
            along,
            [-1.0, 1.2],
            [self.sill, self.sill + self.height],
        ))
    }

    /// What it takes from a wall whose thickness is linear in x and z.
    fn volume(&self, thickness: impl Fn(f64, f64) -> f64) -> f64 {
        self.area() * thickness(self.start + self.width / 2.0, self.sill + self.height / 2.0)
    }
}

impl Sample {
    fn new(rng: &mut Rng) -> Self {
        let mut any = |low, high| between(rng, low, high);
        let window = Aperture {
            start: 1.0,
            sill: 1.0,
            width: any(0.3, 0.8),
            height: any(0.3, 1.0),
        };
        let door = Aperture {
            start: 2.0,
            sill: 0.0,
            width: any(0.6, 0.9),
            height: any(1.8, 2.1),
        };
        Self {
            length: any(4.0, 9.0),
            width: any(0.1, 0.4),
            height: any(2.6, 4.0),
            window,
            door,
        }
    }

    fn slab(&self) -> Wall {
        let axis = Axis::line([0.0, 0.0], [self.length, 0.0]);
        let layers = layers(&[0.3 * self.width, 0.7 * self.width]);
        Wall::new("w", axis, layers, self.height)
    }

    fn body(&self, plan: Profile) -> Wall {
        Wall::from_body("w", Shape::extrusion(plan, Frame::default(), self.height))
    }

    fn plan(&self) -> Profile {
        Profile::rectangle([0.0, 0.0], [self.length, self.width])
    }

    /// Those of a pierced wall of one section and this length.
    fn figures(&self, length: f64) -> Figures {
        let holes = self.window.area() + self.door.area();
        let mut figures = Figures::of_box(length, self.width, self.height);
        figures.footprint.net -= self.door.width * self.width;
        figures.side.net -= holes;
        figures.volume.net -= holes * self.width;
        figures
    }

    /// Those of a pierced wall whose thickness is linear in x and z.
    fn figures_of_wedge(&self, thickness: impl Fn(f64, f64) -> f64) -> Figures {
        let Self {
            length,
            height,
            window,
            door,
            ..
        } = *self;
        let plan = length * thickness(length / 2.0, 0.0);
        let threshold = door.width * thickness(door.start + door.width / 2.0, 0.0);
        let volume = length * height * thickness(length / 2.0, height / 2.0);
        let holes = window.volume(&thickness) + door.volume(&thickness);

        Figures {
            width: None,
            footprint: GrossAndNet::new(plan, plan - threshold),
            volume: GrossAndNet::new(volume, volume - holes),
            ..self.figures(length)
        }
    }
}

/// The figures are as expected, both of the wall and of its triangles without an axis or any opening listed.
fn holds(make: impl Fn(Sample, &mut Rng) -> (Wall, Figures)) {
    for_seeds_and(48, &[270, 890, 1136], |rng| {
        let sample = Sample::new(rng);
        let (wall, expected) = make(sample, rng);
        let wall = wall.with_openings([sample.window, sample.door].map(Aperture::opening));

        let difference = |wall: &Wall| expected.difference(&quantities(wall), 1e-6);
        difference(&wall).or_else(|| {
            let why = difference(&as_triangles(&wall, rng))?;
            Some(format!("as triangles, {why}"))
        })
    });
}

#[test]
fn a_straight_wall() {
    holds(|sample, _| (sample.slab(), sample.figures(sample.length)));
}

#[test]
fn a_gable() {
    holds(|sample, rng| {
        let Sample { length, height, .. } = sample;
        let slope = between(rng, 0.2, 2.0);
        let roof = [above(height, slope), above(height + slope * length, -slope)];

        let gable = slope * length * length / 4.0;
        let mut figures = sample.figures(length);
        figures.height = None;
        figures.side.add(gable);
        figures.volume.add(gable * sample.width);
        (sample.slab().with_height(20.0).with_clips(roof), figures)
    });
}

#[test]
fn a_leaning_wall_with_raked_ends() {
    holds(|sample, rng| {
        let lean = Vector3::new(between(rng, -0.2, 0.2), between(rng, -0.3, 0.3), 1.0);
        let depth = sample.height * lean.norm();
        let body = Shape::slanted_extrusion(sample.plan(), Frame::default(), lean, depth);

        let secant = lean.y.hypot(1.0);
        let mut figures = sample.figures(sample.length);
        figures.width = Some(sample.width / secant);
        figures.side.gross *= secant;
        figures.side.net *= secant;
        (Wall::from_body("w", body), figures)
    });
}

#[test]
fn a_wall_round_a_corner_of_any_angle() {
    holds(|sample, rng| {
        let Sample { length, width, .. } = sample;
        let turn = between(rng, 0.1, 1.7) * if rng.bool() { 1.0 } else { -1.0 };
        let leg = between(rng, 1.0, 3.0);

        let (sin, cos) = turn.sin_cos();
        let side = |left: f64| {
            let corner = [length - left * (turn / 2.0).tan(), left];
            let end = [length + leg * cos - left * sin, leg * sin + left * cos];
            [[0.0, left], corner, end].into_iter()
        };
        let plan = Profile::polygon(side(-width / 2.0).chain(side(width / 2.0).rev()));
        (sample.body(plan), sample.figures(length + leg))
    });
}

#[test]
fn a_wall_round_a_room() {
    holds(|sample, _| {
        let Sample { length, width, .. } = sample;
        let inside = Profile::rectangle([width, width], [length - width, 3.0 - width]);
        let plan = Profile::rectangle([0.0, 0.0], [length, 3.0]).with_hole(inside);
        (
            sample.body(plan),
            sample.figures(2.0 * (length + 3.0) - 4.0 * width),
        )
    });
}

#[test]
fn a_wall_with_a_branch() {
    holds(|sample, _| {
        let width = sample.width;
        let branch = block([3.0, 3.0 + width], [width, 3.0], [0.0, sample.height]);
        let wall = sample.body(sample.plan()).with_body(branch);
        (wall, sample.figures(sample.length + 3.0 - width))
    });
}

#[test]
fn a_wall_in_items_that_meet_at_its_openings() {
    holds(|sample, _| {
        let Sample { length, height, .. } = sample;
        let item = |x, z| block(x, [0.0, sample.width], z);
        let wall = Wall::from_body("w", item([0.0, 1.2], [0.0, height]))
            .with_body(item([1.2, length], [0.0, 1.1]))
            .with_body(item([1.2, length], [1.1, height]));
        (wall, sample.figures(length))
    });
}

#[test]
fn a_cornice_adds_only_volume() {
    holds(|sample, rng| {
        let Sample { length, height, .. } = sample;
        let reach = between(rng, 0.05, 0.5);
        let cornice = block([0.0, length], [-reach, 0.0], [height - 0.3, height]);

        let mut figures = sample.figures(length);
        figures.width = None;
        figures.volume.add(length * reach * 0.3);
        (sample.body(sample.plan()).with_body(cornice), figures)
    });
}

#[test]
fn a_stepped_plan_has_no_width() {
    holds(|sample, rng| {
        let Sample { length, width, .. } = sample;
        let step = between(rng, 3.0, length - 0.5);
        let thin = width * between(rng, 0.2, 0.8);
        let plan = [
            [0.0, 0.0],
            [length, 0.0],
            [length, thin],
            [step, thin],
            [step, width],
            [0.0, width],
        ];

        let lost = (length - step) * (width - thin);
        let mut figures = sample.figures(length);
        figures.width = None;
        figures.footprint.add(-lost);
        figures.volume.add(-lost * sample.height);
        (sample.body(Profile::polygon(plan)), figures)
    });
}

#[test]
fn a_tapered_plan_has_no_width() {
    holds(|sample, rng| {
        let Sample { length, width, .. } = sample;
        let thin = width * between(rng, 0.2, 0.8);
        let plan = Profile::polygon([[0.0, 0.0], [length, 0.0], [length, thin], [0.0, width]]);

        let figures = sample.figures_of_wedge(|x, _| width + (thin - width) * x / length);
        (sample.body(plan), figures)
    });
}

#[test]
fn a_battered_wall_has_no_width() {
    holds(|sample, rng| {
        let batter = sample.width * between(rng, 0.2, 0.8) / sample.height;
        let face = Clip::plane([0.0, sample.width, 0.0], [0.0, 1.0, batter]);

        let figures = sample.figures_of_wedge(|_, z| sample.width - batter * z);
        (sample.slab().with_clip(face), figures)
    });
}

#[test]
fn an_arc_and_a_ring_are_the_same_as_triangles() {
    for_seeds(16, |rng| {
        let sample = Sample::new(rng);
        let radius = between(rng, 2.0, 6.0);
        let sweep = if rng.bool() {
            TAU
        } else {
            between(rng, 1.5, 6.0)
        };

        let at = |angle: f64| [radius * angle.cos(), radius * angle.sin()];
        let axis = Axis::arc(at(0.0), at(sweep / 2.0), at(sweep));
        let window = Opening::rectangle(between(rng, 1.0, radius * sweep - 1.0), 0.8, 1.0, 1.0);
        let arc = sample.slab().with_axis(axis).with_opening(window);

        let expected = quantities(&arc);
        let length = (radius - sample.width / 2.0) * sweep;
        assert_near(expected.length.unwrap(), length, 1e-3 * length);
        first_difference(&quantities(&as_triangles(&arc, rng)), &expected, 2e-3)
    });
}
