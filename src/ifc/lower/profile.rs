//! Profiles that are drawn with curves or made from other profiles.

use smallvec::{SmallVec, smallvec};

use super::curve::SMALL_GAP;
use super::path::PathLink;
use super::{Lowering, SpacePath};
use crate::geometry::tolerance::FAITHFUL;
use crate::geometry::{Corner, Frame, Profile};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::untangle;

/// A map keeps arcs round if its two squared scales differ by no more than this share.
const EVEN_SCALES: f64 = 1e-9;

/// The work of untangling any profile, beside that for each pair of its corners.
const UNTANGLING_WORK: usize = 4096;

/// The areas of one profile definition. It has none if it is too thin to have corners.
pub(super) type Areas = SmallVec<[Profile; 1]>;

impl Lowering<'_> {
    pub(super) fn areas(&mut self, value: Value) -> Parsed<Areas> {
        let profile = value.entity()?;
        self.nested(profile, |this| match profile.kind {
            Kind::ArbitraryClosedProfileDef | Kind::ArbitraryProfileDefWithVoids => {
                this.drawn_areas(profile)
            }
            Kind::ArbitraryProfileDef => {
                let area = this.area_within(profile.get(2))?;
                this.positioned(profile, area, 0)
            }

            Kind::CompositeProfileDef => this.composite_areas(profile),
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => this.derived_areas(profile),
            Kind::CenterLineProfileDef => Ok(smallvec![this.centre_line_area(profile)?]),
            _ => {
                let area = this.parametric_area(profile)?;
                this.positioned(profile, area, if this.context.release_2 { 0 } else { 2 })
            }
        })
    }

    fn drawn_areas(&mut self, profile: Entity) -> Parsed<Areas> {
        let Some(mut area) = self.area_within(profile.get(2))? else {
            return Ok(Areas::new());
        };
        for inner in profile.get(3).list_or_empty()? {
            let hole = self.area_within(inner)?;
            area.holes.extend(hole.map(|hole| hole.outline.into_vec()));
        }
        self.untangled(profile, area)
    }

    fn composite_areas(&mut self, profile: Entity) -> Parsed<Areas> {
        let mut areas = Areas::new();
        for part in profile.get(2).list()? {
            areas.extend(self.areas(part)?);
        }
        Ok(areas)
    }

    fn derived_areas(&mut self, profile: Entity) -> Parsed<Areas> {
        let mut operator = Frame::default();
        match profile.kind {
            Kind::MirroredProfileDef => operator.axes[(0, 0)] = -1.0,
            _ => operator = self.operator(profile.get(3))?,
        }

        let parents = self.areas(profile.get(2))?.into_iter();
        parents
            .map(|area| self.transformed(profile, area, &operator))
            .collect()
    }

    fn centre_line_area(&mut self, profile: Entity) -> Parsed<Profile> {
        let path = self.open_path(profile.get(2).entity()?)?;
        let half = self.size(profile.get(3))? / 2.0;
        band(&path, [-half, half], self.tolerance.length)
            .ok_or_else(|| profile.flaw("is too thick for the bends of its centre line"))
    }

    /// An area, moved to the position that the profile has in this attribute.
    fn positioned(
        &mut self,
        profile: Entity,
        area: Option<Profile>,
        attribute: usize,
    ) -> Parsed<Areas> {
        let position = self.frame(profile.get(attribute))?;
        area.into_iter()
            .map(|area| self.transformed(profile, area, &position))
            .collect()
    }

    /// What is within the outline and in no void, where the sides of a drawn area cross.
    pub(super) fn untangled(&mut self, owner: Entity, area: Profile) -> Parsed<Areas> {
        if is_convex_polygon(&area) {
            return Ok(smallvec![area]);
        }
        let Some(areas) = untangle(&area, self.tolerance) else {
            return Ok(smallvec![area]);
        };

        self.warn(
            owner.flaw("has sides that cross: loops, and voids beyond the outline, are dropped"),
        );
        let corners = area.rings().map(<[Corner]>::len).sum::<usize>();
        owner.spend(corners.saturating_pow(2) + UNTANGLING_WORK)?;
        Ok(areas.into())
    }

    /// The area inside a closed curve, if there is any.
    pub(super) fn area_within(&mut self, curve: Value) -> Parsed<Option<Profile>> {
        let curve = curve.entity()?;
        // Only the ends of computed segments are imprecise. A polyline may well have a very short last side.
        let drawn = matches!(curve.kind, Kind::Polyline | Kind::IndexedPolyCurve);
        let path = self.closed_path(curve)?;
        let gap = if drawn {
            self.tolerance.length
        } else {
            SMALL_GAP
        };
        let outline = path.ring(gap);

        if path.nodes.iter().any(|node| node.point.z.abs() > SMALL_GAP) {
            if Profile::new(outline.clone()).area() <= self.tolerance.length * path.rough_length() {
                return Err(curve.flaw("must lie in the xy plane, and stands square to it"));
            }
            self.warn(curve.flaw("must lie in the xy plane, and is projected onto it"));
        }

        let encloses = outline.len() > 2
            || outline.len() == 2 && outline.iter().any(|corner| corner.bulge != 0.0);
        Ok(encloses.then_some(Profile {
            outline,
            holes: Vec::new(),
        }))
    }

    /// Maps a profile within its plane. Arcs that the map would squash are cut into facets.
    fn transformed(&self, owner: Entity, mut profile: Profile, map: &Frame) -> Parsed<Profile> {
        let x = map.axis(0).xy();
        let y = map.axis(1).xy();
        if (x.norm_squared() - y.norm_squared()).abs() > EVEN_SCALES * x.norm_squared() {
            profile = self.faceted_profile(owner, &profile, x.norm().max(y.norm()))?;
        }

        // A map that mirrors turns each arc the other way.
        let turn = x.perp(&y).signum();
        let holes = profile.holes.iter_mut().flatten();
        for corner in profile.outline.iter_mut().chain(holes) {
            *corner = Corner::arc(map.point(corner.point.push(0.0)).xy(), corner.bulge * turn);
        }
        Ok(profile)
    }

    /// A profile with facets for arcs, fine enough to be scaled by `stretch`.
    fn faceted_profile(&self, owner: Entity, profile: &Profile, stretch: f64) -> Parsed<Profile> {
        let facets = |ring: &[Corner]| {
            let stretched = SpacePath::around(ring).mapped(|point| point * stretch);
            let counts = self.facet_counts(owner, &stretched)?;
            Ok(SpacePath::around(ring)
                .divided(&counts)
                .ring(self.tolerance.length))
        };

        let holes = profile
            .holes()
            .map(|hole| Ok(facets(hole)?.into_vec()))
            .collect::<Parsed<_>>()?;
        Ok(Profile {
            outline: facets(profile.outline())?,
            holes,
        })
    }
}

/// A quick test for the profiles that nearly all walls have. No star has fewer than five corners.
fn is_convex_polygon(area: &Profile) -> bool {
    let [a, b, c, d] = area.outline() else {
        return false;
    };
    let turns = [[a, b, c], [b, c, d], [c, d, a], [d, a, b]];
    let turns = turns.map(|[from, at, to]| (at.point - from.point).perp(&(to.point - at.point)));
    area.holes.is_empty()
        && [a, b, c, d].iter().all(|corner| corner.bulge == 0.0)
        && turns.iter().all(|turn| turn * turns[0] > 0.0)
}

/// The area between two distances to the left of a path.
pub(super) fn band(path: &SpacePath, distances: [f64; 2], tolerance: f64) -> Option<Profile> {
    let closed = path.is_closed(tolerance);
    let mut first = path.offset(distances[0], closed)?;
    let second = path.offset(distances[1], closed)?;

    if closed {
        let [a, b] = [first, second].map(|side| Profile::new(side.ring(tolerance)));
        return Some(if a.area() > b.area() {
            a.with_hole(b)
        } else {
            b.with_hole(a)
        });
    }

    first.nodes.last_mut()?.link = PathLink::Line;
    first.nodes.extend(second.directed(false).nodes);
    Some(Profile::new(first.ring(0.0)))
}

/// The least and the greatest corner of a profile that is a rectangle with its sides along the axes.
/// `coordinates` says what the axes are.
pub(super) fn as_rectangle(
    profile: &Profile,
    coordinates: impl Fn(&Corner) -> [f64; 2],
    tolerance: f64,
) -> Option<[[f64; 2]; 2]> {
    let corners: &[Corner; 4] = profile.outline().try_into().ok()?;
    let points = corners.each_ref().map(coordinates);
    let bound =
        |pick: fn(f64, f64) -> f64| [0, 1].map(|axis| pick(points[0][axis], points[2][axis]));
    let [low, high] = [bound(f64::min), bound(f64::max)];

    let is_at = |point: [f64; 2], x: f64, y: f64| {
        (point[0] - x).abs().max((point[1] - y).abs()) <= FAITHFUL * tolerance
    };
    // The other two corners may come in either order.
    let square = [(1, 3), (3, 1)].into_iter().any(|(one, other)| {
        is_at(points[one], points[0][0], points[2][1])
            && is_at(points[other], points[2][0], points[0][1])
    });
    (square && profile.holes.is_empty() && corners.iter().all(|corner| corner.bulge == 0.0))
        .then_some([low, high])
}
