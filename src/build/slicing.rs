//! Slices a solid into layers, between surfaces parallel to the axis.

use std::f64::consts::{FRAC_PI_3, TAU};

use smallvec::SmallVec;

use super::{Identity, Setout, Solids};
use crate::geometry::interval::range_of;
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Bounds, Plane, Vec2, Vec3};
use crate::layout::{Alignment, Band, Bend};
use crate::solid::{Brep, Cell, Face, FaceRole, Label, Prismoid};

/// A corner of a stored facet is this near to the arc, in metres. Files round to the millimetre.
const ON_THE_ARC: f64 = 2e-3;
/// Facets up to this many times as wide as the arc's own are taken to be those.
const COARSER: f64 = 1.1;
/// A wider angle between two corners is no facet, but a stretch of which the corners were not found.
const MOST_STEP: f64 = FRAC_PI_3;
/// A solid that passes a spoke by less than this share of a facet does not reach the next facet.
const ON_A_SPOKE: f64 = 1e-6;
/// No solid is sliced by more facets than this.
const MOST_FACETS: f64 = 1e5;

/// A place in plan, as seen from the centre of an arc.
struct Polar {
    angle: f64,
    radius: f64,
}

/// The family of surfaces at each distance from the axis.
pub(crate) struct Parallels {
    pub alignment: Alignment,
    /// How far the wall's faces move in plan for each unit of height.
    pub lean: Vec2,
    /// In order, the angles at which a stored body passes from facet to facet, if those are coarser than the arc's.
    pub spokes: Vec<f64>,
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

    /// How far a point lies to the left of the axis's facets.
    pub fn facet_depth(&self, point: &Vec3) -> f64 {
        self.alignment.station(self.foot_of(point)).left
    }

    /// The least and the greatest distance from the axis.
    pub fn span(&self, points: impl Iterator<Item = Vec3>) -> [f64; 2] {
        range_of(points.map(|point| self.left_of(&point)))
    }

    /// Takes on the facets of a stored body, if it has coarse ones. Layers cut by true cylinders would bulge into
    /// each of them, and a thin finish would gain or lose half its volume.
    ///
    /// ```text
    ///        _.--._
    ///      .'------`.      the body's outer face is the chord, and not the arc
    /// ```
    pub fn follow_facets(&mut self, vertices: impl Iterator<Item = Vec3>, across: [f64; 2]) {
        let Some(bend) = self.alignment.bend else {
            return;
        };
        let outer_radius = bend.radius_at(across[usize::from(bend.turn < 0.0)]);
        let polar = |vertex: Vec3| Polar {
            angle: bend.angle_of(self.foot_of(&vertex)),
            radius: bend.radius_at(self.left_of(&vertex)),
        };
        let places: Vec<Polar> = vertices.map(polar).collect();

        let corners = places
            .iter()
            .filter(|it| outer_radius - it.radius <= ON_THE_ARC);
        let mut spokes: Vec<f64> = corners.map(|it| it.angle).collect();
        spokes.sort_by(f64::total_cmp);
        spokes.dedup_by(|later, earlier| (*later - *earlier) * bend.radius <= AGREEMENT);

        // The median, since a door or an end makes steps that are no facets.
        let mut steps: Vec<f64> = spokes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_by(f64::total_cmp);
        let [_, .., widest] = steps[..] else {
            return;
        };
        let step = steps[steps.len() / 2];
        let sag = bend.radius * (1.0 - (step / 2.0).cos());
        if step <= COARSER * bend.step() || sag <= AGREEMENT || widest > MOST_STEP {
            return;
        }

        // A vertex between a chord and the arc shows that the chord is no face of the body.
        let is_beyond_its_chord = |&Polar { angle, radius }: &Polar| {
            let next = spokes.partition_point(|&spoke| spoke < angle);
            let Some(&[from, to]) = spokes.get(next.max(1) - 1..=next) else {
                return false;
            };
            let inradius = outer_radius * ((to - from) / 2.0).cos();
            radius * (angle - (from + to) / 2.0).cos() > inradius + ON_THE_ARC
        };
        if places.iter().any(is_beyond_its_chord) {
            return;
        }

        let [first, last] = [spokes[0], spokes[spokes.len() - 1]];
        if self.alignment.is_closed() && first + TAU - last <= COARSER * widest {
            spokes.push(first + TAU);
        } else {
            // A join or an opening may have taken the corners at either end.
            let [least, most] = range_of(places.iter().map(|it| it.angle));
            let missing = [first - least, most - last].map(|it| (it / step).ceil() as u32);
            let before = (1..=missing[0])
                .rev()
                .map(|it| first - step * f64::from(it));
            spokes.splice(..0, before);
            spokes.extend((1..=missing[1]).map(|it| last + step * f64::from(it)));
        }
        self.spokes = spokes;
    }

    /// From which angle to which each facet runs that a solid may reach.
    fn facets(&self, bend: &Bend, brep: &Brep) -> Vec<[f64; 2]> {
        if !self.spokes.is_empty() {
            return self.spokes.windows(2).map(|it| [it[0], it[1]]).collect();
        }

        let step = bend.step();
        let angles = brep
            .vertices()
            .map(|vertex| bend.angle_of(self.foot_of(&vertex)) / step);
        let [first, last] = range_of(angles.chain([0.0, bend.facets as f64]));
        let end = (last - ON_A_SPOKE).ceil().min(first + MOST_FACETS);
        let numbers = (first + ON_A_SPOKE).floor() as i64..end as i64;
        numbers
            .map(|facet| [facet as f64 * step, (facet + 1) as f64 * step])
            .collect()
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

        // On an arc the surface is that of a prism about the centre, which is convex.
        let mut faces = SmallVec::new();
        for [from, to] in self.facets(&bend, brep) {
            let normal = bend.spoke((from + to) / 2.0);
            let inradius = bend.radius_at(left) * ((to - from) / 2.0).cos();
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

        // In a turn to the left, the right is the outside.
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

    // A solid whose edges all run straight from face to face is sliced with no cut at all.
    let has_flat_faces = parallels.alignment.bend.is_none() && parallels.lean.y == 0.0;
    if has_flat_faces && !setout.options.general_only && !brep.is_empty() {
        let across = match bands.len() {
            1 => parallels.span(brep.vertices()),
            _ => across,
        };
        let start = |band: &Band| band.low.clamp(across[0], across[1]);
        let cuts: SmallVec<[f64; 6]> = bands.iter().skip(1).map(start).collect();
        let role_of = |normal: &Vec3, point: &Vec3| setout.role_of(normal, point);
        if let Some(prismoid) = Prismoid::of(&brep, across, &cuts, &role_of, tolerance) {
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
