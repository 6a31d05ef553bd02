//! Where a sweep ends: on the mitre with its twin, against the wall that it runs into, or square.

use std::f64::consts::TAU;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Carrier;
use crate::footprint::Footprint;
use crate::geometry::interval::{range_of, scaled};
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Corner, Frame, Plane, Profile, Tolerance, Vec2, Vec3, left_of};
use crate::join::{JoinAt, LEAST_SINE, SHARP, SNAP};
use crate::layout::{Layout, Station};

/// The sine of about 6°. A wall that is more nearly in line is met square.
const SQUARE_SINE: f64 = 0.1;

/// How far, in metres, a sweep runs into a curved wall past the tangent that stands in for its face.
const INTO_A_CURVE: f64 = 0.02;

/// Corners of two profiles that are nearer than this, in metres, are one.
const SAME_CORNER: f64 = AGREEMENT / 10.0;

/// A wall with its sweeps set out in its own frame.
pub(super) struct Profiled<'a> {
    pub carrier: Carrier<'a>,
    pub layout: Layout,
    /// By sweep, with heights up from the frame.
    pub profiles: Vec<Profile>,
    /// The outer faces of its layers, or without any of its sweeps.
    pub faces: [f64; 2],
}

impl<'a> Profiled<'a> {
    pub fn new(carrier: Carrier<'a>, tolerance: &Tolerance) -> Option<Self> {
        let described = carrier.described;
        let layout = Layout::new(carrier.fitted, tolerance).ok()?;
        let top = match std::ptr::eq(described, carrier.fitted) && described.is_layered() {
            true => layout.rise.z,
            false => Layout::of_frame(described, tolerance)?.rise.z,
        };

        // A wall that follows the ground is built from another base.
        let base = described.base - carrier.fitted.base;
        let set_out = |sweep: &crate::wall::Sweep| {
            let datum = base + if sweep.is_from_top { top } else { 0.0 };
            sweep.profile.moved(Vec2::y() * datum)
        };
        let faces = match layout.bands.is_empty() {
            true => described.with_sweeps_across([f64::MAX, f64::MIN]),
            false => layout.across(),
        };
        Some(Self {
            carrier,
            profiles: described.sweeps.iter().map(set_out).collect(),
            faces: if faces[0] <= faces[1] {
                faces
            } else {
                [0.0; 2]
            },
            layout,
        })
    }

    /// Whether it is upright layers alone, each of which keeps between its own faces.
    pub fn is_plain(&self) -> bool {
        let Carrier { fitted, trim, .. } = self.carrier;
        fitted.is_layered()
            && fitted.slant.is_none()
            && fitted.projections.is_empty()
            && trim.infills.is_empty()
            && fitted.usage.layers.iter().all(|layer| !layer.wraps)
    }

    pub fn footprint(&self) -> Footprint<'_> {
        Footprint::new(self.carrier.fitted, &self.layout, self.carrier.trim)
    }

    /// How far the wall moves in plan for each unit of height.
    pub fn lean(&self) -> Vec2 {
        match self.layout.rise.z {
            0.0 => Vec2::zeros(),
            height => self.layout.rise.xy() / height,
        }
    }
}

/// A sweep of another wall that one is mitred with.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Twin {
    pub carrier: usize,
    pub sweep: usize,
    /// It ends there too. Otherwise its wall passes, and the mitre is in the angle of a tee.
    pub is_at_corner: bool,
}

/// One end of a sweep.
pub(super) struct SweepStop {
    /// How far along the axis it is made.
    pub along: f64,
    /// It is kept behind these.
    pub planes: SmallVec<[Plane; 2]>,
    /// Up to here along the axis, coming from the wall, no plane cuts it.
    pub clear: f64,
    pub twin: Option<Twin>,
}

/// A wall as it leaves a junction. Its left and right are as seen from there.
struct SweepArm<'a> {
    carrier: usize,
    section: &'a Profiled<'a>,
    /// On its axis at its base. These are in the frame of the wall that asks.
    tip: Vec3,
    away: Vec2,
    lean: Vec2,
    /// 1 if it leaves the way that its axis runs, else -1.
    way: f64,
    /// The wall goes on through the junction.
    passes: bool,
}

impl<'a> SweepArm<'a> {
    fn new(carrier: usize, section: &'a Profiled<'a>, frame: &Frame, along: f64, way: f64) -> Self {
        let (point, heading) = section.layout.alignment.at(along);
        Self {
            carrier,
            section,
            tip: frame.point(point.push(0.0)),
            away: frame.vector(heading.push(0.0)).xy() * way,
            lean: frame.vector(section.lean().push(0.0)).xy(),
            way,
            passes: false,
        }
    }

    /// The plane of its axis. Its "distance" is how far to the left a point is, in plan, so its normal is no unit vector.
    fn axis_plane(&self) -> Plane {
        let left = left_of(self.away);
        let normal = left.push(-left.dot(&self.lean));
        Plane {
            normal,
            offset: normal.dot(&self.tip),
        }
    }

    /// A profile as it is seen from the junction, at its true height. With `-1` for `hand` it is seen from the far end.
    fn seen(&self, sweep: usize, hand: f64) -> Profile {
        let sign = self.way * hand;
        let place = |it: &Corner| {
            Corner::arc(
                [sign * it.point.x, it.point.y + self.tip.z],
                sign * it.bulge,
            )
        };
        self.section.profiles[sweep].mapped(place)
    }

    fn faces(&self, hand: f64) -> [f64; 2] {
        scaled(self.section.faces, self.way * hand)
    }
}

/// One end of a wall, and the other walls there.
pub(super) struct SweepJunction<'a> {
    own: SweepArm<'a>,
    end: usize,
    /// Anticlockwise from the wall itself.
    others: SmallVec<[SweepArm<'a>; 2]>,
}

/// A wall that an end joins.
pub(super) struct JoinedCarrier<'a> {
    pub number: usize,
    /// The place on that wall.
    pub at: JoinAt,
    pub section: Arc<Profiled<'a>>,
}

impl<'a> SweepJunction<'a> {
    pub fn new(
        number: usize,
        section: &'a Profiled<'a>,
        end: usize,
        partners: &'a [JoinedCarrier<'a>],
    ) -> Self {
        let at_end = |carrier: usize, section: &'a Profiled<'a>, frame: &Frame, end: usize| {
            let along = section.layout.alignment.length * end as f64;
            SweepArm::new(carrier, section, frame, along, [1.0, -1.0][end])
        };
        let own = at_end(number, section, &Frame::default(), end);

        let mut others = SmallVec::new();
        for JoinedCarrier {
            number: carrier,
            at,
            section: theirs,
        } in partners
        {
            let frame = section.layout.frame.localise(&theirs.layout.frame);
            if let Some(end) = at.end() {
                others.push(at_end(*carrier, theirs, &frame, end));
                continue;
            }

            // A wall that passes leaves the junction both ways.
            let along = theirs
                .layout
                .alignment
                .station(frame.local_point(own.tip).xy())
                .along;
            others.extend([1.0, -1.0].map(|way| SweepArm {
                passes: true,
                ..SweepArm::new(*carrier, theirs, &frame, along, way)
            }));
        }

        let angle = |arm: &SweepArm| {
            own.away
                .perp(&arm.away)
                .atan2(own.away.dot(&arm.away))
                .rem_euclid(TAU)
        };
        others.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        Self { own, end, others }
    }

    /// A sweep on one side of its wall looks to the next wall on that side. One that lies across its wall, as a coping
    /// does, is mitred only if just one wall has its twin.
    ///
    /// ```text
    ///            |  |:
    ///            |  |:            The skirting on the left of the stem meets
    ///     ·······|  |'·····       that on the right of the next arm, anticlockwise.
    ///     -------+  +------
    /// ```
    pub fn stop(&self, sweep: usize) -> SweepStop {
        let [from, to] = scaled(self.own.section.profiles[sweep].ranges()[0], self.own.way);
        let middle = self.own.faces(1.0).iter().sum::<f64>() / 2.0;
        let facing = match (from >= middle, to <= middle) {
            (true, _) => self.others.first(),
            (_, true) => self.others.last(),
            _ => None,
        };

        let mitre = match facing {
            Some(arm) => self.mitre(sweep, arm),
            None if self.others.iter().any(|arm| arm.passes) => None,
            None => {
                let mut mitres = self.others.iter().filter_map(|arm| self.mitre(sweep, arm));
                mitres.next().filter(|_| mitres.next().is_none())
            }
        };

        let passing = self.others.iter().find(|arm| arm.passes);
        match (mitre, passing.or(facing).or(self.others.first())) {
            (Some((plane, twin)), _) => SweepStop {
                twin: Some(twin),
                ..self.behind(sweep, plane, None)
            },
            (None, Some(arm)) => self.against(sweep, arm),
            (None, None) => self.square(self.free_end()),
        }
    }

    /// The plane in which a sweep and its twin in another arm have one section. It faces away from the wall.
    fn mitre(&self, sweep: usize, other: &SweepArm<'a>) -> Option<(Plane, Twin)> {
        let own = &self.own;
        (own.away.dot(&other.away) < SHARP).then_some(())?;
        let (theirs, shift) = self.twin_in(sweep, other)?;

        let [first, second] = [own.axis_plane(), other.axis_plane()];
        let normal = first.normal + second.normal;
        let is_in_line = normal.xy().norm() < LEAST_SINE;
        let is_plain =
            shift == 0.0 && own.lean == other.lean && (own.tip - other.tip).xy().norm() <= SNAP;

        let plane = if is_plain || is_in_line && shift == 0.0 {
            // The bisector. For walls that are nearly in line, the other way would lose all its digits.
            let across = other.away - own.away;
            let tips = own.tip.xy() + other.tip.xy() - other.lean * other.tip.z;
            Plane::through(
                (tips / 2.0).push(0.0),
                across.push(-across.dot(&own.lean)).normalize(),
            )
        } else if is_in_line {
            return None;
        } else {
            let scale = -normal.xy().dot(&own.away).signum() / normal.norm();
            Plane {
                normal: normal * scale,
                offset: (first.offset + second.offset + shift) * scale,
            }
        };

        let twin = Twin {
            carrier: other.carrier,
            sweep: theirs,
            is_at_corner: !other.passes,
        };
        Some((plane, twin))
    }

    /// A twin has the same material, and the same profile at the same height. It is as far from the axis or from one
    /// of the faces. Also gives how much farther to the left the wall's own is.
    fn twin_in(&self, sweep: usize, other: &SweepArm<'a>) -> Option<(usize, f64)> {
        let material = |arm: &SweepArm<'a>, sweep: usize| {
            let material = arm.section.carrier.described.sweeps[sweep].material();
            material.map(|material| material.name())
        };
        let own = self.own.seen(sweep, 1.0);
        let own_faces = self.own.faces(1.0);
        let their_faces = other.faces(-1.0);
        let shifts = [
            0.0,
            own_faces[0] - their_faces[0],
            own_faces[1] - their_faces[1],
        ];

        let twin = |theirs: usize| {
            (material(&self.own, sweep) == material(other, theirs)).then_some(())?;
            let profile = other.seen(theirs, -1.0);
            let is_same = |&shift: &f64| are_congruent(&own, &profile, shift);
            Some((theirs, shifts.into_iter().find(is_same)?))
        };
        // Most often the two walls list the same sweeps.
        let count = other.section.profiles.len();
        (sweep.min(count)..count)
            .chain(0..sweep.min(count))
            .find_map(twin)
    }

    /// It goes as deep into the other wall as its own layers do. What stands there is taken from it later.
    fn against(&self, sweep: usize, other: &SweepArm) -> SweepStop {
        let section = self.own.section;
        let outward = -self.own.way;
        let stations = self.stations();
        let farthest = outward * range_of(stations.iter().map(|it| outward * it.along))[1];

        let sine = self.own.away.perp(&other.away);
        if sine.abs() < SQUARE_SINE {
            return self.square(farthest);
        }
        let mut plane = other.axis_plane();
        if plane.normal.xy().dot(&self.own.away) > 0.0 {
            plane = plane.flipped();
        }

        let alignment = &section.layout.alignment;
        let depths = stations
            .iter()
            .map(|&it| plane.distance(&alignment.point(it).push(0.0)));
        let [shallowest, deepest] = range_of(depths);
        let is_groove = section.carrier.described.sweeps[sweep].material.is_none();
        let has_no_layers = section.layout.bands.is_empty();
        plane.offset += match (other.passes, is_groove) {
            (true, true) => shallowest,
            (false, _) if has_no_layers => other.faces(sine.signum())[1],
            (_, false) if other.section.layout.alignment.bend.is_some() => deepest + INTO_A_CURVE,
            _ => deepest,
        };

        let length = plane.normal.norm();
        plane = Plane {
            normal: plane.normal / length,
            offset: plane.offset / length,
        };

        let is_flat_corner = !other.passes && self.own.away.dot(&other.away) < 0.0;
        let limit = (is_flat_corner && !has_no_layers)
            .then(|| farthest + outward * self.overrun(sweep, other));
        self.behind(sweep, plane, limit)
    }

    /// How far a sweep may run past the layers at a flat corner. There the plane that it stops on runs far along the
    /// other wall, and a coping would follow it.
    fn overrun(&self, sweep: usize, other: &SweepArm) -> f64 {
        let section = self.own.section;
        let [right, left] = section.profiles[sweep].ranges()[0];
        let protrusion = (section.faces[0] - right)
            .max(left - section.faces[1])
            .max(0.0);

        let cotangent = self.own.away.dot(&other.away) / self.own.away.perp(&other.away);
        protrusion * cotangent.abs() + INTO_A_CURVE
    }

    /// Where its layers end.
    fn stations(&self) -> Vec<Station> {
        let section = self.own.section;
        match &section.carrier.trim.ends[self.end] {
            Some(joined) => joined.stations().to_vec(),
            None => {
                let along = self.free_end();
                section.faces.map(|left| Station { along, left }).into()
            }
        }
    }

    /// An end offset that all layers share says where the wall ends.
    fn free_end(&self) -> f64 {
        let section = self.own.section;
        let layers = section.carrier.described.usage.layers.iter();
        let [least, most] = range_of(layers.map(|layer| layer.end_offsets[self.end]));
        section.layout.alignment.length * self.end as f64 + if least == most { least } else { 0.0 }
    }

    fn square(&self, along: f64) -> SweepStop {
        SweepStop {
            along,
            planes: SmallVec::new(),
            clear: along,
            twin: None,
        }
    }

    /// Long enough to reach a plane with all of its profile, but not past `limit`.
    fn behind(&self, sweep: usize, plane: Plane, limit: Option<f64>) -> SweepStop {
        let own = &self.own;
        let [across, heights] = own.section.profiles[sweep].ranges();
        let beyond_tip = |left: f64, z: f64| {
            let foot = own.tip.xy() + left_of(own.away) * (left * own.way) + own.lean * z;
            plane.distance(&foot.push(z)) / plane.normal.xy().dot(&own.away)
        };
        let corners = across
            .into_iter()
            .flat_map(|left| heights.map(|z| beyond_tip(left, z)));
        let [least, most] = range_of(corners);

        // That is on the tangent. An arc comes to the plane sooner or later.
        let spare = match own.section.layout.alignment.bend {
            Some(_) => least.abs().max(most.abs()) + INTO_A_CURVE,
            None => INTO_A_CURVE,
        };
        let tip = own.section.layout.alignment.length * self.end as f64;
        let beyond = limit.map_or(f64::MAX, |limit| (tip - limit) * own.way);
        SweepStop {
            along: tip - own.way * beyond.min(most + spare),
            planes: SmallVec::from_elem(plane, 1),
            clear: tip - own.way * (least - spare),
            twin: None,
        }
    }
}

/// Whether two profiles have the same corners and the same area, in whatever order they were given, once the second
/// is moved to the left by `shift`.
fn are_congruent(first: &Profile, second: &Profile, shift: f64) -> bool {
    let count = |profile: &Profile| profile.rings().map(<[_]>::len).sum::<usize>();
    let is_shared = |corner: &Corner| {
        let wanted = corner.point - Vec2::x() * shift;
        let is_there = |it: &Corner| (it.point - wanted).norm_squared() < SAME_CORNER.powi(2);
        second.rings().any(|ring| ring.iter().any(is_there))
    };
    let have_one_area = || {
        let area = first.area();
        (area - second.area()).abs() <= AGREEMENT * area
    };

    count(first) == count(second)
        && first.rings().all(|ring| ring.iter().all(is_shared))
        && have_one_area()
}
