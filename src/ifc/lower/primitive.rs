//! Boxes, and the primitives of constructive solid geometry.

use std::f64::consts::TAU;

use super::Lowering;
use super::swept::Revolution;
use crate::geometry::{Corner, Frame, Profile, Vec3};
use crate::ifc::step::{Entity, Kind, Parsed};
use crate::solid::Shape;

impl Lowering<'_> {
    pub(super) fn add_primitive(&mut self, solid: Entity, shapes: &mut Vec<Shape>) -> Parsed<()> {
        let (frame, count) = match solid.kind {
            Kind::BoundingBox => (Frame::at(self.point(solid.get(0))?), 3),
            Kind::Block | Kind::RectangularPyramid => (self.frame(solid.get(0))?, 3),
            Kind::Sphere => (self.frame(solid.get(0))?, 1),
            _ => (self.frame(solid.get(0))?, 2),
        };

        let sizes: Vec<_> = (1..=count)
            .map(|index| self.size(solid.get(index)))
            .collect::<Parsed<_>>()?;
        if sizes.contains(&0.0) {
            return self.no_volume(solid, "one of its sizes is zero");
        }

        let upright = |profile, height| Shape::extrusion(profile, Frame::default(), height);
        let shape = match (solid.kind, &sizes[..]) {
            (Kind::RectangularPyramid, &[x, y, z]) => pyramid(x, y, z),
            (_, &[x, y, z]) => upright(Profile::rectangle([0.0; 2], [x, y]), z),
            (Kind::RightCircularCylinder, &[height, radius]) => {
                upright(Profile::circle([0.0; 2], radius), height)
            }
            (_, &[height, radius]) => self.cone(solid, height, radius)?,
            _ => self.sphere(solid, sizes[0])?,
        };
        shapes.push(shape.placed(&frame));
        Ok(())
    }

    fn cone(&self, solid: Entity, height: f64, radius: f64) -> Parsed<Shape> {
        let triangle = Profile::polygon([[0.0; 2], [radius, 0.0], [0.0, height]]);
        self.turned(solid, &triangle)
    }

    fn sphere(&self, solid: Entity, radius: f64) -> Parsed<Shape> {
        let half_disc = Profile::new([
            Corner::arc([0.0, -radius], 1.0),
            Corner::line([0.0, radius]),
        ]);
        self.turned(solid, &half_disc)
    }

    /// The solid about the z axis that has this half section, of radius and height.
    fn turned(&self, solid: Entity, section: &Profile) -> Parsed<Shape> {
        let full_turn = Revolution {
            point: Vec3::zeros(),
            axis: Vec3::y(),
            angle: TAU,
        };
        let about_y = self.revolved(solid, section, None, full_turn)?;
        Ok(about_y.placed(&Frame::new([0.0; 3], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0])))
    }
}

fn pyramid(x: f64, y: f64, z: f64) -> Shape {
    let points = [
        [0.0, 0.0, 0.0],
        [x, 0.0, 0.0],
        [x, y, 0.0],
        [0.0, y, 0.0],
        [x / 2.0, y / 2.0, z],
    ];
    let faces = [
        vec![3, 2, 1, 0],
        vec![0, 1, 4],
        vec![1, 2, 4],
        vec![2, 3, 4],
        vec![3, 0, 4],
    ];
    Shape::polyhedron(points, faces)
}
