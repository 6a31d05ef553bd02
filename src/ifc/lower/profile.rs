//! Profiles that are drawn with curves or made from other profiles.

use smallvec::{SmallVec, smallvec};

use super::curve::SMALL_GAP;
use super::path::Link;
use super::{Lowering, Path};
use crate::geometry::tolerance::FAITHFUL;
use crate::geometry::{Corner, Frame, Profile};
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::solid::untangle;

/// The areas of one profile definition. It has none if it is too thin to have corners.
pub(super) type Areas = SmallVec<[Profile; 1]>;

impl Lowering<'_> {
    pub(super) fn areas(&mut self, value: Value) -> Parsed<Areas> {
        let profile = value.entity()?;
        self.nested(profile, |this| match profile.kind {
            Kind::ArbitraryClosedProfileDef | Kind::ArbitraryProfileDefWithVoids => {
                let Some(mut area) = this.area_within(profile.get(2))? else {
                    return Ok(Areas::new());
                };
                for inner in profile.get(3).list_or_empty()? {
                    area.holes
                        .extend(this.area_within(inner)?.map(|hole| hole.outline.into_vec()));
                }
                this.untangled(profile, area)
            }
            Kind::ArbitraryProfileDef => {
                let (area, position) = (
                    this.area_within(profile.get(2))?,
                    this.frame(profile.get(0))?,
                );
                area.into_iter()
                    .map(|area| this.transformed(profile, area, &position))
                    .collect()
            }
            Kind::CompositeProfileDef => {
                let mut areas = Areas::new();
                for part in profile.get(2).list()? {
                    areas.extend(this.areas(part)?);
                }
                Ok(areas)
            }
            Kind::DerivedProfileDef | Kind::MirroredProfileDef => {
                let mut operator = Frame::default();
                match profile.kind {
                    Kind::MirroredProfileDef => operator.axes[(0, 0)] = -1.0,
                    _ => operator = this.operator(profile.get(3))?,
                }
                this.areas(profile.get(2))?
                    .into_iter()
                    .map(|area| this.transformed(profile, area, &operator))
                    .collect()
            }
            Kind::CenterLineProfileDef => {
                let (path, half) = (
                    this.open_path(profile.get(2).entity()?)?,
                    this.size(profile.get(3))? / 2.0,
                );
                let band = band(&path, [-half, half], this.tolerance.length);
                Ok(smallvec![band.ok_or_else(|| {
                    profile.flaw("is too thick for the bends of its centre line")
                })?])
            }
            _ => {
                let area = this.parametric_area(profile)?;
                let position =
                    this.frame(profile.get(if this.context.release_2 { 0 } else { 2 }))?;
                area.into_iter()
                    .map(|area| this.transformed(profile, area, &position))
                    .collect()
            }
        })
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
        owner
            .spend(corners.saturating_pow(2) + 4096)
            .map(|()| areas.into())
    }

    /// The area inside a closed curve, if there is any.
    pub(super) fn area_within(&mut self, curve: Value) -> Parsed<Option<Profile>> {
        let curve = curve.entity()?;
        // Only the ends of computed segments are imprecise. A polyline may well have a very short last side.
        let drawn = matches!(curve.kind, Kind::Polyline | Kind::IndexedPolyCurve);
        let path = self.closed_path(curve)?;
        let outline = path.ring(if drawn {
            self.tolerance.length
        } else {
            SMALL_GAP
        });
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
        let (x, y) = (map.axis(0).xy(), map.axis(1).xy());
        if (x.norm_squared() - y.norm_squared()).abs() > 1e-9 * x.norm_squared() {
            let stretch = x.norm().max(y.norm());
            let facets = |ring: &[Corner]| {
                let stretched = Path::around(ring).mapped(|point| point * stretch);
                let counts = self.facet_counts(owner, &stretched)?;
                Ok(Path::around(ring)
                    .divided(&counts)
                    .ring(self.tolerance.length))
            };
            let holes = profile
                .holes()
                .map(|hole| Ok(facets(hole)?.into_vec()))
                .collect::<Parsed<_>>()?;
            profile = Profile {
                outline: facets(profile.outline())?,
                holes,
            };
        }
        let turn = x.perp(&y).signum();
        for corner in profile
            .outline
            .iter_mut()
            .chain(profile.holes.iter_mut().flatten())
        {
            *corner = Corner::arc(map.point(corner.point.push(0.0)).xy(), corner.bulge * turn);
        }
        Ok(profile)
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
pub(super) fn band(path: &Path, distances: [f64; 2], tolerance: f64) -> Option<Profile> {
    let closed = path.is_closed(tolerance);
    let (mut first, second) = (
        path.offset(distances[0], closed)?,
        path.offset(distances[1], closed)?,
    );
    if closed {
        let [a, b] = [first, second].map(|side| Profile::new(side.ring(tolerance)));
        return Some(if a.area() > b.area() {
            a.with_hole(b)
        } else {
            b.with_hole(a)
        });
    }
    first.nodes.last_mut()?.link = Link::Line;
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
    let square = [(1, 3), (3, 1)].into_iter().any(|(one, other)| {
        is_at(points[one], points[0][0], points[2][1])
            && is_at(points[other], points[2][0], points[0][1])
    });
    (square && profile.holes.is_empty() && corners.iter().all(|corner| corner.bulge == 0.0))
        .then_some([low, high])
}
