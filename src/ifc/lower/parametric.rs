//! Profiles that are given by their dimensions: rectangles, circles and trapezia.

use super::Lowering;
use super::rolled::{Mirror, mirrored, rounded};
use crate::geometry::Profile;
use crate::ifc::step::{Entity, Kind, Parsed};

/// Where the dimensions of a profile start, after its type, its name and its position.
const FIRST_DIMENSION: usize = 3;

/// In R2.0 the dimensions come one place earlier.
const FIRST_DIMENSION_IN_RELEASE_2: usize = 2;

impl Lowering<'_> {
    /// The profile about its own origin, or `None` if it has no area.
    pub(super) fn parametric_area(&mut self, profile: Entity) -> Parsed<Option<Profile>> {
        let area = match profile.kind {
            Kind::RectangleProfileDef => self.rectangle(profile)?,
            Kind::RoundedRectangleProfileDef => {
                let ([x, y], [radius]) = self.dimensions(profile)?;
                rounded_rectangle(x, y, radius)
            }
            Kind::RectangleHollowProfileDef => self.hollow_rectangle(profile)?,

            Kind::CircleProfileDef | Kind::CircleHollowProfileDef => self.disc(profile)?,
            Kind::EllipseProfileDef => {
                let (radii, []) = self.dimensions::<2, 0>(profile)?;
                let path = self.ellipse(profile, radii.into())?;
                Profile::new(path.ring(self.tolerance.length))
            }

            Kind::TrapeziumProfileDef => self.trapezium(profile)?,
            _ => rounded(&self.rolled_section(profile)?),
        };
        Ok((area.area() > 0.0).then_some(area))
    }

    fn rectangle(&self, profile: Entity) -> Parsed<Profile> {
        // In R2.0 a rectangle starts at a corner.
        if self.context.release_2 {
            let ([x, y], []) = self.dimensions_from(profile, FIRST_DIMENSION_IN_RELEASE_2)?;
            return Ok(Profile::rectangle([0.0; 2], [x, y]));
        }

        let ([x, y], []) = self.dimensions(profile)?;
        Ok(Profile::rectangle([-x / 2.0, -y / 2.0], [x / 2.0, y / 2.0]))
    }

    fn hollow_rectangle(&self, profile: Entity) -> Parsed<Profile> {
        let ([x, y, wall], [inner, outer]) = self.dimensions(profile)?;
        let mut area = rounded_rectangle(x, y, outer);
        if 2.0 * wall < x.min(y) {
            area = area.with_hole(rounded_rectangle(x - 2.0 * wall, y - 2.0 * wall, inner));
        }
        Ok(area)
    }

    /// A circle, which is hollow if it has a wall that leaves room for a hole.
    fn disc(&self, profile: Entity) -> Parsed<Profile> {
        let first = match self.context.release_2 {
            true => FIRST_DIMENSION_IN_RELEASE_2,
            false => FIRST_DIMENSION,
        };
        let ([radius], [wall]) = self.dimensions_from(profile, first)?;

        let mut area = Profile::circle([0.0; 2], radius);
        if 0.0 < wall && wall < radius {
            area = area.with_hole(Profile::circle([0.0; 2], radius - wall));
        }
        Ok(area)
    }

    fn trapezium(&self, profile: Entity) -> Parsed<Profile> {
        let ([bottom, top, height], []) = self.dimensions(profile)?;
        let offset = self.length(profile.get(6))?;

        // It is centred on its bounding box, which an overhanging top widens.
        let x = -(offset.min(0.0) + bottom.max(offset + top)) / 2.0;
        let y = height / 2.0;
        Ok(Profile::polygon([
            [x, -y],
            [x + bottom, -y],
            [x + offset + top, y],
            [x + offset, y],
        ]))
    }

    /// Sizes that must be given, and then sizes that are zero unless given.
    pub(super) fn dimensions<const N: usize, const M: usize>(
        &self,
        profile: Entity,
    ) -> Parsed<([f64; N], [f64; M])> {
        self.dimensions_from(profile, FIRST_DIMENSION)
    }

    fn dimensions_from<const N: usize, const M: usize>(
        &self,
        profile: Entity,
        first: usize,
    ) -> Parsed<([f64; N], [f64; M])> {
        let mut required = [0.0; N];
        for (index, size) in required.iter_mut().enumerate() {
            *size = self.size(profile.get(first + index))?;
        }

        let mut optional = [0.0; M];
        for (index, size) in optional.iter_mut().enumerate() {
            *size = self.size_or_zero(profile.get(first + N + index))?;
        }
        Ok((required, optional))
    }
}

fn rounded_rectangle(x: f64, y: f64, radius: f64) -> Profile {
    let right_half = [[x / 2.0, -y / 2.0, radius], [x / 2.0, y / 2.0, radius]];
    rounded(&mirrored(&right_half, Mirror::LeftRight))
}
