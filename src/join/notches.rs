//! What a wall loses to the layers of other walls that reach into it.

use smallvec::SmallVec;

use super::Joinery;
use super::member::Member;
use super::tee::Tongue;
use crate::footprint::{Alignment, Notch, Outline, Trim};
use crate::geometry::{Bounds, Vec2, Vec3};

impl Joinery {
    /// Everything that its junctions do to a wall.
    pub fn trim(&self, wall: usize) -> Trim {
        let mut trim = Trim { omissions: self.links[wall].omissions.clone(), ..Trim::default() };
        if self.is_fixed(wall) || self.contacts(wall).next().is_none() {
            return trim;
        }
        let endings = [0, 1].map(|end| self.ending((wall, end)));
        trim.ends = endings.map(|ending| ending.line.clone());
        trim.notches.clone_from(&self.crossings(wall).gaps);
        if endings.iter().any(|ending| ending.is_crowded) {
            trim.omissions.push("an end was not joined: too many walls meet there".to_owned());
        }
        let crowders = self.crowders(wall);
        crowders.iter().for_each(|crowder| self.yield_to(wall, crowder, &mut trim.notches));
        // A tongue may also reach a wall that has a corner with its host, or another tongue in that host.
        let (mut piercers, mut plan) = (SmallVec::<[usize; 16]>::new(), None);
        self.within_two_steps(wall).for_each(|other| {
            if let Some(reach) = self.reach_of_tongues(other).filter(|_| other != wall)
                && reach.meets(&plan.get_or_insert_with(|| self.plan(wall, &trim))[1])
                && !piercers.contains(&other)
                && crowders.iter().all(|crowder| crowder.slot != other)
            {
                piercers.push(other);
            }
        });
        let Some([local, in_model]) = plan else { return trim };
        piercers.sort_unstable();
        for &other in piercers.iter().filter(|&&other| !self.is_off(wall, other)) {
            for tongue in self.tongues(other).filter(|tongue| tongue.bounds.meets(&in_model)) {
                self.add_notch(wall, &local, other, tongue, &mut trim.notches);
            }
        }
        trim
    }

    fn tongues(&self, wall: usize) -> impl Iterator<Item = &Tongue> {
        [&self.ending((wall, 0)).tongues, &self.ending((wall, 1)).tongues, &self.crossings(wall).tongues]
            .into_iter()
            .flatten()
    }

    /// The box around a wall's tongues, if it has any.
    #[inline]
    pub(super) fn reach_of_tongues(&self, wall: usize) -> Option<&Bounds> {
        let around = || self.tongues(wall).map(|tongue| tongue.bounds).reduce(|all, bounds| all.union(&bounds));
        self.shapings[wall].reach.get_or_init(|| if self.is_fixed(wall) { None } else { around() }).as_ref()
    }

    /// Boxes of endless height that hold a wall: in its own frame, and in the model. An arc's hold everything.
    fn plan(&self, wall: usize, trim: &Trim) -> [Bounds; 2] {
        let wall = self.member(wall);
        let all = Bounds { min: Vec3::repeat(f64::NEG_INFINITY), max: Vec3::repeat(f64::INFINITY) };
        if wall.alignment.bend.is_some() {
            return [all; 2];
        }
        let mut local = Bounds::new(
            [0.0, wall.bands[0].low, 0.0],
            [wall.alignment.length, wall.bands[wall.bands.len() - 1].high, 0.0],
        );
        for station in trim.ends.iter().flatten().flat_map(|end| end.line(0..wall.bands.len())) {
            (local.min.x, local.max.x) = (local.min.x.min(station.along), local.max.x.max(station.along));
        }
        let in_model = Bounds::around(local.corners()[..4].iter().map(|corner| wall.to_model(corner.xy()).push(0.0)));
        [local, in_model]
            .map(|Bounds { min, max }| Bounds { min: min.xy().push(all.min.z), max: max.xy().push(all.max.z) })
    }

    pub(super) fn within_two_steps(&self, wall: usize) -> impl Iterator<Item = usize> {
        let onward = |near: usize| self.contacts(near).map(|contact| contact.other).chain([near]);
        self.contacts(wall).flat_map(move |contact| onward(contact.other))
    }

    fn add_notch(&self, index: usize, plan: &Bounds, other: usize, tongue: &Tongue, notches: &mut Vec<Notch>) {
        let (wall, mut outline) = (self.member(index), Outline::from_slice(&tongue.outline));
        outline.iter_mut().for_each(|point| *point = wall.to_local(*point));
        if !Bounds::around(outline.iter().map(|point| point.push(0.0))).meets(plan) {
            return;
        }
        let overlaps = |own: &Bounds| own.grown(-self.tolerance.length).meets(&tongue.bounds);
        let heights = [tongue.bounds.min.z, tongue.bounds.max.z].map(|z| z - wall.heights[0]);
        // Where two tongues meet, the higher priority stays, and of equals that of the wall listed first.
        let rank = (self.member(other).priorities[tongue.band], index);
        let holds = |own: &Tongue| (wall.priorities[own.band], other) > rank && overlaps(&own.bounds);
        if self.reach_of_tongues(index).is_none() || !self.tongues(index).any(holds) {
            return notches.push(Notch::taken(outline, heights));
        }
        let yields = |band: usize| !self.tongues(index).any(|own| own.band == band && holds(own));
        notch_bands(wall, Notch::taken(outline, heights), yields, notches);
    }
}

/// Adds the parts of a notch that lie in the bands that yield to it.
pub(super) fn notch_bands(wall: &Member, notch: Notch, yields: impl Fn(usize) -> bool, notches: &mut Vec<Notch>) {
    if (0..wall.bands.len()).all(&yields) {
        return notches.push(notch);
    }
    for band in (0..wall.bands.len()).filter(|&band| yields(band)).map(|band| &wall.bands[band]) {
        let outline = beside(&wall.alignment, &beside(&wall.alignment, &notch.outline, band.low, 1.0), band.high, -1.0);
        notches.extend((outline.len() >= 3).then(|| Notch::taken(outline.into(), notch.heights)));
    }
}

/// The part of a polygon to the left (`side` 1) or the right (-1) of the faceted line at `left` of the axis.
fn beside(alignment: &Alignment, outline: &[Vec2], left: f64, side: f64) -> Vec<Vec2> {
    let sides = |ring: &[Vec2]| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)).collect::<Vec<_>>();
    let within_sectors = |(from, to)| std::iter::once(from).chain(alignment.sector_crossings(from, to));
    let mut ring: Vec<Vec2> = sides(outline).into_iter().flat_map(within_sectors).collect();
    let depth = |point: Vec2| (alignment.station(point).left - left) * side;
    let Some(inside) = ring.iter().position(|&point| depth(point) >= 0.0) else { return Vec::new() };
    ring.rotate_left(inside);
    let mut kept: Vec<Vec2> = Vec::new();
    for (from, to) in sides(&ring) {
        let (before, after) = (depth(from), depth(to));
        kept.extend((before >= 0.0).then_some(from));
        if (before >= 0.0) != (after >= 0.0) {
            let crossing = from.lerp(&to, before / (before - after));
            if let Some(&exit) = kept.last().filter(|_| after >= 0.0) {
                kept.extend(alignment.corners_between(
                    alignment.station(exit).along,
                    alignment.station(crossing).along,
                    left,
                ));
            }
            kept.push(crossing);
        }
    }
    kept
}
