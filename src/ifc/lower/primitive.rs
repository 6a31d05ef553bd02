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
        let shape = match (solid.kind, &sizes[..]) {
            (Kind::RectangularPyramid, &[x, y, z]) => Shape::polyhedron(
                [
                    [0.0, 0.0, 0.0],
                    [x, 0.0, 0.0],
                    [x, y, 0.0],
                    [0.0, y, 0.0],
                    [x / 2.0, y / 2.0, z],
                ],
                [
                    vec![3, 2, 1, 0],
                    vec![0, 1, 4],
                    vec![1, 2, 4],
                    vec![2, 3, 4],
                    vec![3, 0, 4],
                ],
            ),
            (_, &[x, y, z]) => {
                Shape::extrusion(Profile::rectangle([0.0; 2], [x, y]), Frame::default(), z)
            }
            (Kind::RightCircularCylinder, &[height, radius]) => {
                Shape::extrusion(Profile::circle([0.0; 2], radius), Frame::default(), height)
            }
            (_, &[height, radius]) => self.turned(
                solid,
                &Profile::polygon([[0.0; 2], [radius, 0.0], [0.0, height]]),
            )?,
            _ => self.turned(
                solid,
                &Profile::new([
                    Corner::arc([0.0, -sizes[0]], 1.0),
                    Corner::line([0.0, sizes[0]]),
                ]),
            )?,
        };
        shapes.push(shape.placed(&frame));
        Ok(())
    }

    /// The solid about the z axis that has this half section, of radius and height.
    fn turned(&self, solid: Entity, section: &Profile) -> Parsed<Shape> {
        let about_y = self.revolved(
            solid,
            section,
            None,
            Revolution {
                point: Vec3::zeros(),
                axis: Vec3::y(),
                angle: TAU,
            },
        )?;
        Ok(about_y.placed(&Frame::new([0.0; 3], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0])))
    }
}
