//! Slices a solid into layers, between surfaces parallel to the axis.

use smallvec::SmallVec;

use super::{Identity, Setout, Solids};
use crate::geometry::{Bounds, Plane, Vec2, Vec3};
use crate::layout::{Alignment, Band};
use crate::solid::{Brep, Cell, Face, FaceRole, Label, Prismoid};

/// The family of surfaces at each distance from the axis.
pub(crate) struct Parallels {
    pub alignment: Alignment,
    /// How far the wall's faces move in plan for each unit of height.
    pub lean: Vec2,
}

impl Parallels {
    /// Where in plan a point would be if the wall stood upright.
    #[inline]
    pub fn foot_of(&self, point: &Vec3) -> Vec2 {
        point.xy() - self.lean * point.z
    }

    /// The plane that leans with the wall, through a point at its foot and with this normal in plan.
    pub fn plane(&self, point: Vec2, normal: Vec2) -> Plane {
        Plane::through(
            point.push(0.0),
            normal.push(-normal.dot(&self.lean)).normalize(),
        )
    }

    #[inline]
    pub fn left_of(&self, point: &Vec3) -> f64 {
        self.alignment.left_of(self.foot_of(point))
    }

    /// The least and the greatest distance from the axis.
    pub fn span(&self, points: impl Iterator<Item = Vec3>) -> [f64; 2] {
        let widen = |[min, max]: [f64; 2], left: f64| {
            [
                if left < min { left } else { min },
                if left > max { left } else { max },
            ]
        };
        points
            .map(|point| self.left_of(&point))
            .fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// Takes from `brep` the part to the right of the surface at `left`, and gives it.
    pub fn split_off(&self, brep: &mut Brep, left: f64, tolerance: f64) -> Brep {
        let label = Label {
            role: Some(FaceRole::Side),
            curved: self.alignment.bend.is_some(),
        };
        let Some(bend) = self.alignment.bend else {
            let plane = self.plane(Vec2::y() * left, Vec2::y());
            let right = brep.behind(plane, label, tolerance);
            brep.trim(
                [Face {
                    plane: plane.flipped(),
                    label,
                }],
                tolerance,
            );
            return right;
        };
        let (step, mut faces) = (bend.step(), SmallVec::new());
        let angles = brep
            .vertices()
            .map(|vertex| bend.angle_of(self.foot_of(&vertex)) / step);
        let (first, last) = angles.fold((0.0_f64, bend.facets as f64), |(min, max), angle| {
            (min.min(angle), max.max(angle))
        });
        let inradius = bend.radius_at(left) * (step / 2.0).cos();
        for facet in (first + 1e-6).floor() as i64..(last - 1e-6).ceil().min(first + 1e5) as i64 {
            let normal = bend.spoke((facet as f64 + 0.5) * step);
            faces.push(Face {
                plane: self.plane(bend.centre() + normal * inradius, normal),
                label,
            });
        }
        let cylinder = Cell {
            faces,
            bounds: brep.bounds().union(&Bounds::new([0.0; 3], [0.0; 3])),
        };
        let mut inner = brep.clone();
        inner.trim(cylinder.faces.iter().copied(), tolerance);
        brep.subtract(&[cylinder], tolerance);
        brep.mend(tolerance);
        inner.mend(tolerance);
        if bend.turn > 0.0 {
            std::mem::replace(brep, inner)
        } else {
            inner
        }
    }
}

/// Adds the slices of a mended solid that spans no more than `across`. The outer bands take what lies beyond them.
pub(super) fn slice(
    setout: &Setout,
    solids: &mut Solids,
    mut brep: Brep,
    bands: &[Band],
    across: [f64; 2],
    parallels: &Parallels,
) {
    let tolerance = setout.tolerance;
    let bands = if setout.options.whole { &[] } else { bands };
    if parallels.alignment.bend.is_none()
        && parallels.lean.y == 0.0
        && !setout.options.general_only
        && !brep.is_empty()
    {
        let across = if bands.len() == 1 {
            parallels.span(brep.vertices())
        } else {
            across
        };
        let cuts: SmallVec<[f64; 6]> = bands
            .iter()
            .skip(1)
            .map(|band| band.low.clamp(across[0], across[1]))
            .collect();
        if let Some(prismoid) = Prismoid::of(
            &brep,
            across,
            &cuts,
            &|normal, point| setout.role_of(normal, point),
            tolerance,
        ) {
            return solids.emit_slices(&prismoid, bands, across);
        }
    }
    let Some((last, others)) = bands.split_last() else {
        return solids.emit(Identity::Whole, brep);
    };
    for band in others {
        let slice = parallels.split_off(&mut brep, band.high, tolerance);
        solids.emit(Identity::Layer(band.layer), slice);
    }
    solids.emit(Identity::Layer(last.layer), brep);
}
