//! Profiles that are given by their dimensions: rectangles, circles and rolled sections.

use super::Lowering;
use crate::geometry::{Corner, Profile, Vec2};
use crate::ifc::step::{Entity, Kind, Parsed};

/// A corner's x and y, and the radius that it is rounded with.
type Rounded = [f64; 3];

impl Lowering<'_> {
    /// The profile about its own origin, or `None` if it has no area.
    pub(super) fn parametric_area(&mut self, profile: Entity) -> Parsed<Option<Profile>> {
        let area = match profile.kind {
            // In R2.0 the dimensions come one place earlier, and a rectangle starts at a corner.
            Kind::RectangleProfileDef if self.context.release_2 => {
                Profile::rectangle([0.0; 2], self.dimensions::<2, 0>(profile, 2)?.0)
            }
            Kind::RectangleProfileDef => {
                let ([x, y], []) = self.dimensions(profile, 3)?;
                Profile::rectangle([-x / 2.0, -y / 2.0], [x / 2.0, y / 2.0])
            }
            Kind::RoundedRectangleProfileDef => {
                let ([x, y], [radius]) = self.dimensions(profile, 3)?;
                rounded_rectangle(x, y, radius)
            }
            Kind::RectangleHollowProfileDef => {
                let ([x, y, wall], [inner, outer]) = self.dimensions(profile, 3)?;
                let hole = (2.0 * wall < x.min(y))
                    .then(|| rounded_rectangle(x - 2.0 * wall, y - 2.0 * wall, inner));
                hole.into_iter()
                    .fold(rounded_rectangle(x, y, outer), Profile::with_hole)
            }
            Kind::CircleProfileDef | Kind::CircleHollowProfileDef => {
                let ([radius], [wall]) =
                    self.dimensions(profile, if self.context.release_2 { 2 } else { 3 })?;
                let hole =
                    (0.0 < wall && wall < radius).then(|| Profile::circle([0.0; 2], radius - wall));
                hole.into_iter()
                    .fold(Profile::circle([0.0; 2], radius), Profile::with_hole)
            }
            Kind::EllipseProfileDef => {
                let (radii, []) = self.dimensions::<2, 0>(profile, 3)?;
                Profile::new(
                    self.ellipse(profile, radii.into())?
                        .ring(self.tolerance.length),
                )
            }
            Kind::TrapeziumProfileDef => {
                let ([bottom, top, y], []) = self.dimensions(profile, 3)?;
                let offset = self.length(profile.get(6))?;
                // It is centred on its bounding box, which an overhanging top widens.
                let (x, y) = (-(offset.min(0.0) + bottom.max(offset + top)) / 2.0, y / 2.0);
                Profile::polygon([
                    [x, -y],
                    [x + bottom, -y],
                    [x + offset + top, y],
                    [x + offset, y],
                ])
            }
            _ => rounded(&self.rolled_section(profile)?),
        };
        Ok((area.area() > 0.0).then_some(area))
    }

    /// Each section is centred on its bounding box, with its depth along y.
    #[rustfmt::skip]
    fn rolled_section(&mut self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let (corners, slopes): (Vec<Rounded>, &[usize]) = match profile.kind {
            Kind::IShapeProfileDef => {
                let ([width, depth, web, flange], [fillet, edge]) = self.dimensions(profile, 3)?;
                (i_section(depth, web, [[width, flange, fillet, edge]; 2]), &[9])
            }
            Kind::AsymmetricIShapeProfileDef => {
                let ([width, depth, web, flange], [fillet, top_width, top_flange, top_fillet]) =
                    self.dimensions(profile, 3)?;
                let top = [top_width, if top_flange > 0.0 { top_flange } else { flange }, top_fillet, 0.0];
                (i_section(depth, web, [[width, flange, fillet, 0.0], top]), &[12, 14])
            }
            Kind::LShapeProfileDef => {
                let ([depth], [width, leg, fillet, edge]) = self.dimensions(profile, 3)?;
                let (x, y) = (if width > 0.0 { width } else { depth } / 2.0, depth / 2.0);
                (vec![[-x, -y, 0.0], [x, -y, 0.0], [x, leg - y, edge], [leg - x, leg - y, fillet], [leg - x, y, edge],
                      [-x, y, 0.0]], &[8])
            }
            Kind::UShapeProfileDef => {
                let ([depth, width, web, flange], [fillet, edge]) = self.dimensions(profile, 3)?;
                let (x, y) = (width / 2.0, depth / 2.0);
                let half = [[-x, -y, 0.0], [x, -y, 0.0], [x, flange - y, edge], [web - x, flange - y, fillet]];
                (mirrored(&half, 1), &[9])
            }
            Kind::CShapeProfileDef => {
                let ([depth, width, wall, lip], [inner]) = self.dimensions(profile, 3)?;
                let (x, y, outer) = (width / 2.0, depth / 2.0, if inner > 0.0 { inner + wall } else { 0.0 });
                let half = [[-x, -y, outer], [x, -y, outer], [x, lip - y, 0.0], [x - wall, lip - y, 0.0],
                            [x - wall, wall - y, inner], [wall - x, wall - y, inner]];
                (mirrored(&half, 1), &[])
            }
            Kind::TShapeProfileDef => {
                let ([depth, width, web, flange], [fillet, edge, web_edge]) = self.dimensions(profile, 3)?;
                let (x, y) = (width / 2.0, depth / 2.0);
                let half = [[web / 2.0, -y, web_edge], [web / 2.0, y - flange, fillet], [x, y - flange, edge],
                            [x, y, 0.0]];
                (mirrored(&half, 0), &[10, 11])
            }
            Kind::ZShapeProfileDef => {
                let ([depth, width, web, flange], [fillet, edge]) = self.dimensions(profile, 3)?;
                let (x, y) = (width - web / 2.0, depth / 2.0);
                let half = [[-web / 2.0, -y, 0.0], [x, -y, 0.0], [x, flange - y, edge],
                            [web / 2.0, flange - y, fillet]];
                (half.into_iter().chain(half.map(|[x, y, radius]| [-x, -y, radius])).collect(), &[])
            }
            _ => return Err(profile.unreadable_as("a profile with an area")),
        };
        if slopes.iter().any(|&index| profile.get(index).real().is_ok_and(|slope| slope != 0.0)) {
            self.warn(profile.flaw("has sloped flanges, which are built parallel at their mean thickness"));
        }
        Ok(corners)
    }

    /// Sizes that must be given, and then sizes that are zero unless given.
    fn dimensions<const N: usize, const M: usize>(
        &self,
        profile: Entity,
        first: usize,
    ) -> Parsed<([f64; N], [f64; M])> {
        let (mut required, mut optional) = ([0.0; N], [0.0; M]);
        for (index, size) in required.iter_mut().enumerate() {
            *size = self.size(profile.get(first + index))?;
        }
        for (index, size) in optional.iter_mut().enumerate() {
            *size = self.size_or_zero(profile.get(first + N + index))?;
        }
        Ok((required, optional))
    }
}

/// Each flange, bottom first, has a width, a thickness, a fillet radius and an edge radius.
fn i_section(depth: f64, web: f64, [bottom, top]: [[f64; 4]; 2]) -> Vec<Rounded> {
    let flange = |[width, thickness, fillet, edge]: [f64; 4], side: f64| {
        let (outer, inner) = (side * depth / 2.0, side * (depth / 2.0 - thickness));
        [
            [width / 2.0, outer, 0.0],
            [width / 2.0, inner, edge],
            [web / 2.0, inner, fillet],
        ]
    };
    mirrored(
        &flange(bottom, -1.0)
            .into_iter()
            .chain(flange(top, 1.0).into_iter().rev())
            .collect::<Vec<_>>(),
        0,
    )
}

/// Half an outline, and then its mirror image with one coordinate negated.
fn mirrored(half: &[Rounded], axis: usize) -> Vec<Rounded> {
    let mut whole: Vec<_> = half.iter().chain(half.iter().rev()).copied().collect();
    whole[half.len()..]
        .iter_mut()
        .for_each(|corner| corner[axis] = -corner[axis]);
    whole
}

fn rounded_rectangle(x: f64, y: f64, radius: f64) -> Profile {
    rounded(&mirrored(
        &[[x / 2.0, -y / 2.0, radius], [x / 2.0, y / 2.0, radius]],
        0,
    ))
}

/// A polygon of right angles with its corners rounded. Radii that do not fit on a side are made smaller.
fn rounded(corners: &[Rounded]) -> Profile {
    let mut outline = Vec::new();
    for (index, &[x, y, radius]) in corners.iter().enumerate() {
        let point = Vec2::new(x, y);
        let [(back, back_room), (ahead, ahead_room)] = [corners.len() - 1, 1].map(|step| {
            let [x, y, other] = corners[(index + step) % corners.len()];
            let side = Vec2::new(x, y) - point;
            (side.normalize(), side.norm() * radius / (radius + other))
        });
        let radius = radius.min(back_room).min(ahead_room);
        if radius > 0.0 {
            let bulge = std::f64::consts::FRAC_PI_8.tan() * ahead.perp(&back);
            outline.extend([
                Corner::arc(point + back * radius, bulge),
                Corner::line(point + ahead * radius),
            ]);
        } else {
            outline.push(Corner::line(point));
        }
    }
    Profile::new(outline)
}
