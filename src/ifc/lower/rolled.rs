//! Rolled sections, such as I and L: outlines of right angles, some of them rounded.
//!
//! Each is centred on its bounding box, with its depth along y.
//!
//! ```text
//!   ┌───────────────┐
//!   ╰─────╮   ╭─────╯ ← edge radius
//!         │web│
//!   ╭─────╯   ╰─────╮   The fillets are the corners between the web and a flange.
//!   └──── flange ───┘
//! ```

use std::f64::consts::FRAC_PI_8;

use super::Lowering;
use crate::geometry::{Corner, Profile, Vec2};
use crate::ifc::step::{Entity, Kind, Parsed};

/// A corner's x and y, and the radius that it is rounded with.
type Rounded = [f64; 3];

/// Which way half an outline is mirrored.
#[derive(Clone, Copy)]
pub(super) enum Mirror {
    LeftRight,
    TopBottom,
}

/// One flange of an I section.
#[derive(Clone, Copy)]
struct Flange {
    width: f64,
    thickness: f64,
    fillet: f64,
    edge: f64,
}

impl Lowering<'_> {
    pub(super) fn rolled_section(&mut self, profile: Entity) -> Parsed<Vec<Rounded>> {
        // Beside the corners: which attributes are slopes.
        let (corners, slopes): (Vec<Rounded>, &[usize]) = match profile.kind {
            Kind::IShapeProfileDef => (self.i_shape(profile)?, &[9]),
            Kind::AsymmetricIShapeProfileDef => (self.uneven_i_shape(profile)?, &[12, 14]),
            Kind::LShapeProfileDef => (self.l_shape(profile)?, &[8]),
            Kind::UShapeProfileDef => (self.u_shape(profile)?, &[9]),
            Kind::CShapeProfileDef => (self.c_shape(profile)?, &[]),
            Kind::TShapeProfileDef => (self.t_shape(profile)?, &[10, 11]),
            Kind::ZShapeProfileDef => (self.z_shape(profile)?, &[]),
            _ => return Err(profile.unreadable_as("a profile with an area")),
        };

        let is_sloped = |&index: &usize| profile.get(index).real().is_ok_and(|slope| slope != 0.0);
        if slopes.iter().any(is_sloped) {
            let cause = "has sloped flanges, which are built parallel at their mean thickness";
            self.warn(profile.flaw(cause));
        }
        Ok(corners)
    }

    fn i_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([width, depth, web, thickness], [fillet, edge]) = self.dimensions(profile)?;
        let flange = Flange {
            width,
            thickness,
            fillet,
            edge,
        };
        Ok(i_section(depth, web, flange, flange))
    }

    fn uneven_i_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([width, depth, web, thickness], [fillet, top_width, top_thickness, top_fillet]) =
            self.dimensions(profile)?;
        let bottom = Flange {
            width,
            thickness,
            fillet,
            edge: 0.0,
        };
        let top = Flange {
            width: top_width,
            thickness: if top_thickness > 0.0 {
                top_thickness
            } else {
                thickness
            },
            fillet: top_fillet,
            edge: 0.0,
        };
        Ok(i_section(depth, web, bottom, top))
    }

    fn l_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([depth], [width, leg, fillet, edge]) = self.dimensions(profile)?;
        let width = if width > 0.0 { width } else { depth };
        let x = width / 2.0;
        let y = depth / 2.0;

        Ok(vec![
            [-x, -y, 0.0],
            [x, -y, 0.0],
            [x, leg - y, edge],
            [leg - x, leg - y, fillet],
            [leg - x, y, edge],
            [-x, y, 0.0],
        ])
    }

    fn u_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([depth, width, web, flange], [fillet, edge]) = self.dimensions(profile)?;
        let x = width / 2.0;
        let y = depth / 2.0;

        let half = [
            [-x, -y, 0.0],
            [x, -y, 0.0],
            [x, flange - y, edge],
            [web - x, flange - y, fillet],
        ];
        Ok(mirrored(&half, Mirror::TopBottom))
    }

    fn c_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([depth, width, wall, lip], [inner]) = self.dimensions(profile)?;
        let x = width / 2.0;
        let y = depth / 2.0;
        let outer = if inner > 0.0 { inner + wall } else { 0.0 };

        let half = [
            [-x, -y, outer],
            [x, -y, outer],
            [x, lip - y, 0.0],
            [x - wall, lip - y, 0.0],
            [x - wall, wall - y, inner],
            [wall - x, wall - y, inner],
        ];
        Ok(mirrored(&half, Mirror::TopBottom))
    }

    fn t_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([depth, width, web, flange], [fillet, edge, web_edge]) = self.dimensions(profile)?;
        let x = width / 2.0;
        let y = depth / 2.0;

        let half = [
            [web / 2.0, -y, web_edge],
            [web / 2.0, y - flange, fillet],
            [x, y - flange, edge],
            [x, y, 0.0],
        ];
        Ok(mirrored(&half, Mirror::LeftRight))
    }

    fn z_shape(&self, profile: Entity) -> Parsed<Vec<Rounded>> {
        let ([depth, width, web, flange], [fillet, edge]) = self.dimensions(profile)?;
        let x = width - web / 2.0;
        let y = depth / 2.0;

        let half = [
            [-web / 2.0, -y, 0.0],
            [x, -y, 0.0],
            [x, flange - y, edge],
            [web / 2.0, flange - y, fillet],
        ];
        let half_turned = half.map(|[x, y, radius]| [-x, -y, radius]);
        Ok([half, half_turned].concat())
    }
}

fn i_section(depth: f64, web: f64, bottom: Flange, top: Flange) -> Vec<Rounded> {
    let corners = |flange: Flange, side: f64| {
        let outer = side * depth / 2.0;
        let inner = side * (depth / 2.0 - flange.thickness);
        [
            [flange.width / 2.0, outer, 0.0],
            [flange.width / 2.0, inner, flange.edge],
            [web / 2.0, inner, flange.fillet],
        ]
    };

    let lower = corners(bottom, -1.0);
    let mut upper = corners(top, 1.0);
    upper.reverse();
    mirrored([lower, upper].as_flattened(), Mirror::LeftRight)
}

/// Half an outline, and then its mirror image.
pub(super) fn mirrored(half: &[Rounded], mirror: Mirror) -> Vec<Rounded> {
    let image = |&[x, y, radius]: &Rounded| match mirror {
        Mirror::LeftRight => [-x, y, radius],
        Mirror::TopBottom => [x, -y, radius],
    };
    let other_half = half.iter().rev().map(image);
    half.iter().copied().chain(other_half).collect()
}

/// A polygon of right angles with its corners rounded. Radii that do not fit on a side are made smaller.
pub(super) fn rounded(corners: &[Rounded]) -> Profile {
    let mut outline = Vec::new();
    for (index, &[x, y, radius]) in corners.iter().enumerate() {
        let point = Vec2::new(x, y);

        // The two corners of a side share its length in the ratio of their radii.
        let [(back, back_room), (ahead, ahead_room)] = [corners.len() - 1, 1].map(|step| {
            let [x, y, other] = corners[(index + step) % corners.len()];
            let side = Vec2::new(x, y) - point;
            (side.normalize(), side.norm() * radius / (radius + other))
        });
        let radius = radius.min(back_room).min(ahead_room);

        if radius > 0.0 {
            // The bulge of a quarter circle, with the sign of the turn.
            let bulge = FRAC_PI_8.tan() * ahead.perp(&back);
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
