//! Closed forms for the commonest junctions of straight, upright walls that nothing else comes near: two ends that
//! meet, and a stem from either side into a wall that passes or into two that go on flush. Several such junctions
//! that are near each other are taken one by one (`parts`), `curved` has the tees of arcs, and `running_on` the ends
//! that go farther above or below their neighbour.
//!
//! Each gives what the general method would, and declines with `None` where it is not sure to.

mod curved;
mod parts;
mod recess;
mod running_on;
mod stem;

use smallvec::SmallVec;

use super::agreement::{agree, are_level};
use super::chain;
use super::contact::{Contact, ContactCause};
use super::graph::JoinGraph;
use super::headroom::Headroom;
use super::member::{Member, outward};
use super::node::{self, ArmMeeting, End, WallNode};
use super::seam::seam_end;
use super::stage::LocalJunction;
use super::thresholds::SHARP;
use super::trim::{JoinedEnd, Notch, Trim};
use crate::JoinAt;
use crate::geometry::interval::{common, meet, range_of};
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Vec2};
use crate::layout::{EndLine, Outline};
use stem::Stem;

/// Two arms, and a stem from either side.
const MOST_PLAIN_ENDS: usize = 4;

/// The junction as the wall that asks sees it.
struct PlainJunction<'a> {
    graph: &'a JoinGraph,
    junction: &'a LocalJunction<'a>,
    own: &'a Member,
    /// The junction in plan, in the own wall's frame.
    bounds: Bounds,
    /// By bottom and top: all its walls follow one surface there.
    is_shared: [bool; 2],
    /// What is left of the own wall's height there.
    room: Headroom,
}

/// A stem of a node, and the heights over which it stands beside the own wall.
struct StandingStem<'a> {
    stem: Stem<'a>,
    end: End,
    heights: [f64; 2],
}

/// Settles a wall's share of a junction, if one of the closed forms serves.
#[inline]
pub(super) fn share(graph: &JoinGraph, junction: &LocalJunction, trim: &mut Trim) -> Option<()> {
    share_alone(graph, junction, trim)
        .or_else(|| chain::share(graph, junction, trim))
        .or_else(|| parts::share(graph, junction, trim))
}

/// The same for a junction that is one node or one crossing.
#[inline]
fn share_alone(graph: &JoinGraph, junction: &LocalJunction, trim: &mut Trim) -> Option<()> {
    let slot = junction.slot;

    // The end whose node this junction is about: the wall's own, or else that of a stem on its path.
    let start = match junction.has_end {
        [true, true] => return None,
        [true, false] => End::new(slot, 0),
        [false, true] => End::new(slot, 1),
        [false, false] => {
            let contact = graph.contact_between(slot, junction.touches[0].slot)?;
            match contact.at {
                [JoinAt::Path, JoinAt::Path] => {
                    return PlainJunction::new(graph, junction).crossing(contact, trim);
                }
                [JoinAt::Path, _] => contact.other_end()?,
                _ => return None,
            }
        }
    };

    let node = WallNode::small(graph, start, MOST_PLAIN_ENDS)?;
    let is_alone = junction.touches.iter().all(|it| node.has_wall(it.slot));
    is_alone.then_some(())?;

    let plain = || PlainJunction::new(graph, junction);
    let are_clear = node.ends.iter().all(|end| is_clear(graph, end.slot));
    if are_clear && plain().node(&node, trim).is_some() {
        return Some(());
    }
    match node.ends.len() {
        1 => plain().curved_tee(&node, trim),
        2 => whole_seam(graph, junction, &node, trim),
        _ => None,
    }
}

/// Whether a wall is plain, joins all that it meets, and is long enough that its ends are clear of each other.
#[inline]
fn is_clear(graph: &JoinGraph, slot: usize) -> bool {
    let links = graph.links(slot);
    links.is_long() && graph.member(slot).is_plain() && links.off.is_empty()
}

/// A corner of two ends alone, at which the own wall ends on their seam at all its heights: the two agree on it, or
/// the other stands wherever this one does. They may be arcs, and each may have its own clips.
fn whole_seam(
    graph: &JoinGraph,
    junction: &LocalJunction,
    node: &WallNode,
    trim: &mut Trim,
) -> Option<()> {
    let pair = node.corner(graph)?;
    let is_own = |end: &End| end.slot == junction.slot && junction.has_end[end.end];
    let side = pair.iter().position(is_own)?;

    // Two walls that meet twice have a second junction, which may run into this one.
    let meets_once = graph.contacts_between(pair[0].slot, pair[1].slot).count() == 1;
    let is_free = |end: &End| {
        let links = graph.links(end.slot);
        let wall = graph.member(end.slot);
        // Beside a layer that is lower than the rest, the other arm may run on.
        links.is_long() && links.off.is_empty() && !wall.has_offsets() && !wall.leans()
    };
    (meets_once && pair.iter().all(is_free)).then_some(())?;

    let arms = node::arms(graph, pair, pair.map(|end| graph.member(end.slot)));
    let seam_of = |side: usize| seam_end(&arms, side, graph.tolerance.length);
    let own = seam_of(side)?;
    let is_covered = || {
        let plain = PlainJunction::new(graph, junction);
        let heights = plain.heights_of(pair[1 - side].slot);
        heights.is_some_and(|heights| plain.covers(heights, plain.room.heights))
    };
    let is_agreed = |theirs: JoinedEnd| {
        let mut seams = [&own, &theirs];
        seams.swap(0, side);
        agree(&arms, seams)
    };

    let is_whole = are_level(arms.each_ref().map(|arm| arm.wall))
        || is_covered()
        || seam_of(1 - side).is_some_and(is_agreed);
    is_whole.then(|| trim.ends[pair[side].end] = Some(own))
}

impl<'a> PlainJunction<'a> {
    #[inline]
    fn new(graph: &'a JoinGraph, junction: &'a LocalJunction<'a>) -> Self {
        let own = graph.member(junction.slot);
        let is_shared = [0, 1].map(|side| {
            let mut walls = junction.touches.iter().map(|it| graph.member(it.slot));
            walls.all(|other| own.shares_surface(other, side, junction.along))
        });
        let corner = |side: usize| Vec2::new(junction.along[side], own.faces()[side]).push(0.0);
        let bounds = match own.is_straight() {
            true => Bounds {
                min: corner(0),
                max: corner(1),
            },
            false => curved::bounds_of_facets(own, junction.along),
        };

        Self {
            graph,
            junction,
            own,
            bounds,
            is_shared,
            room: Headroom::new(own, own, &bounds, is_shared, graph.tolerance.length),
        }
    }

    #[inline]
    fn tolerance(&self) -> f64 {
        self.graph.tolerance.length
    }

    /// Whether a wall [is clear](is_clear), and clear of both its ends over a span of its axis.
    #[inline]
    fn is_clear_over(&self, slot: usize, span: [f64; 2]) -> bool {
        is_clear(self.graph, slot) && common(span, self.graph.links(slot).between_ends()) == span
    }

    /// The heights over which a wall stands [beside](Headroom::beside) the own one, as if it had no clips.
    #[inline]
    fn heights_of(&self, slot: usize) -> Option<[f64; 2]> {
        if slot == self.junction.slot {
            let [bottom, top] = self.room.heights;
            return (top - bottom > self.tolerance()).then_some(self.room.heights);
        }
        let wall = self.graph.member(slot);
        let room = Headroom::new(
            wall,
            self.own,
            &self.bounds,
            self.is_shared,
            self.tolerance(),
        );
        self.room.beside(&room, &self.bounds, self.tolerance())
    }

    /// Whether the first heights hold the second.
    #[inline]
    fn covers(&self, [bottom, top]: [f64; 2], other: [f64; 2]) -> bool {
        bottom <= other[0] + self.tolerance() && top >= other[1] - self.tolerance()
    }

    /// The heights over which a wall takes from the own one: all of them if it is as high in the junction.
    #[inline]
    fn notch_heights(&self, taker: [f64; 2]) -> [f64; 2] {
        let height = |side: usize| {
            let is_level = (self.room.heights[side] - taker[side]).abs() <= self.tolerance();
            match is_level {
                true => self.own.heights[side] - self.own.base,
                false => taker[side],
            }
        };
        [height(0), height(1)]
    }

    /// The wall that is listed first is the host and runs through. The other is two stems, one from either side.
    ///
    /// ```text
    ///            │10│ 90 │10│
    ///   ─────────┴──┤    ├──┴─────────    The host loses the bands that the stems pass.
    ///   forward  40 │    │ 40 backward    The other wall loses what lies between their stops.
    ///   ─────────┬──┤    ├──┬─────────
    ///            │   host   │
    /// ```
    #[inline]
    fn crossing(&self, contact: &Contact, trim: &mut Trim) -> Option<()> {
        let graph = self.graph;
        let own = self.junction.slot;
        let is_alone = self.junction.touches.len() == 1;
        let are_clear = self.is_clear_over(own, contact.spans[0])
            && self.is_clear_over(contact.other, contact.spans[1]);
        (contact.cause == ContactCause::Axes && is_alone && are_clear).then_some(())?;

        let is_host = contact.is_first;
        let [host, crosser] = if is_host {
            [own, contact.other]
        } else {
            [contact.other, own]
        };

        // Above a lower host the other wall runs through.
        let heights = self.notch_heights(self.heights_of(contact.other)?);

        let seen = graph.contact_between(crosser, host);
        let [host, crosser] = [host, crosser].map(|slot| graph.member(slot));
        let forward = Stem::new(crosser, 1.0, host, seen)?;
        let backward = Stem::new(crosser, -1.0, host, seen)?;

        if is_host {
            let takes = |band: usize, own: usize| {
                forward.passes(band).contains(&own) || backward.passes(band).contains(&own)
            };
            forward.notch(host, heights, takes, trim);
        } else {
            add_gaps([&forward, &backward], host, heights, trim);
        }
        Some(())
    }

    /// A corner, a tee, or stems that run into two arms which go on flush.
    #[inline]
    fn node(&self, node: &WallNode, trim: &mut Trim) -> Option<()> {
        let corner = node.corner(self.graph);
        let host = self.host(node, corner)?;
        let host_heights = self.heights_of(host)?;

        let mut stems = SmallVec::<[StandingStem; 2]>::new();
        let is_arm = |end: &End| corner.is_some_and(|pair| pair.contains(end));
        for &end in node.ends.iter().filter(|end| !is_arm(end)) {
            let stem = match corner {
                Some(pair) => self.stem_into_corner(end, pair, host)?,
                None => self.meets(end, host).then(|| self.stem(end, host))??,
            };
            let heights = self.heights_of(end.slot)?;
            if !self.covers(host_heights, heights) {
                (node.ends.len() == 1).then_some(())?;
                return self.stem_runs_on(&stem, end, host, host_heights, trim);
            }

            // Two that meet would have to be ranked.
            let is_apart = stems.iter().all(|known| known.stem.is_apart_from(&stem));
            is_apart.then(|| stems.push(StandingStem { stem, end, heights }))?;
        }

        if let Some(pair) = corner {
            // Stems can take two arms for one host only if they are as one wall.
            (stems.is_empty() || self.is_flush(pair)).then_some(())?;
            let partner = pair[usize::from(pair[0].slot == host)];
            let heights = self.heights_of(partner.slot)?;
            if !self.covers(host_heights, heights) || !self.covers(heights, host_heights) {
                stems.is_empty().then_some(())?;
                return self.arm_runs_on(pair, heights, trim);
            }

            if let Some(side) = pair.iter().position(|end| end.slot == self.junction.slot) {
                trim.ends[pair[side].end] = Some(self.corner_end(pair, side)?);
            }
        }
        for stem in &stems {
            self.settle_stem(stem, host, trim);
        }
        Some(())
    }

    /// The slot of the wall that a node's stems run into. Of a corner's arms that is the own wall, if it is one.
    #[inline]
    fn host(&self, node: &WallNode, corner: Option<[End; 2]>) -> Option<usize> {
        match (corner, &node.passing[..]) {
            (Some([_, second]), _) if second.slot == self.junction.slot => Some(second.slot),
            (Some([first, _]), _) => Some(first.slot),
            (None, [only]) if self.is_clear_over(only.other, only.spans[1]) => Some(only.other),
            _ => None,
        }
    }

    /// An end that is joined only to another stem may stop short of the node's hosts.
    #[inline]
    fn meets(&self, end: End, host: usize) -> bool {
        self.graph.contacts_at(end).any(|it| it.other == host)
    }

    #[inline]
    fn stem(&self, end: End, host: usize) -> Option<Stem<'a>> {
        let graph = self.graph;
        let contact = graph.contacts_at(end).find(|it| it.other == host);
        Stem::new(
            graph.member(end.slot),
            outward(end.end),
            graph.member(host),
            contact,
        )
    }

    /// `host` is one of the two arms.
    #[inline]
    fn stem_into_corner(&self, end: End, pair: [End; 2], host: usize) -> Option<Stem<'a>> {
        // The general method cuts off the tip of so sharp a stem, as it does that of a mitre.
        let graph = self.graph;
        let cosine = graph.member(host).heading_of(graph.member(end.slot)).x;
        let meets_an_arm = pair.iter().any(|arm| self.meets(end, arm.slot));
        (meets_an_arm && cosine.abs() <= SHARP).then_some(())?;
        let stem = self.stem(end, host)?;

        // Explicit joins may take it farther into one arm than into the other.
        if graph.contacts_at(end).any(|it| it.request.is_some()) {
            let other = self.stem(end, pair[usize::from(pair[0].slot == host)].slot)?;
            let goes_as_far = |band: usize| stem.passes(band).len() == other.passes(band).len();
            (0..stem.wall.bands.len()).all(goes_as_far).then_some(())?;
        }
        Some(stem)
    }

    /// The host loses what a stem passes, and the stem ends where it is stopped. Any other wall is left as it is.
    #[inline]
    fn settle_stem(&self, standing: &StandingStem, host: usize, trim: &mut Trim) {
        let StandingStem { stem, end, heights } = standing;
        if host == self.junction.slot {
            let takes = |band: usize, own: usize| stem.passes(band).contains(&own);
            stem.notch(self.own, self.notch_heights(*heights), takes, trim);
        } else if end.slot == self.junction.slot {
            let host = self.graph.member(host);
            let draw = |band: usize, out: &mut EndLine| out.extend(stem.stop(band, host));
            trim.ends[end.end] = Some(JoinedEnd::new(self.own.bands.len(), draw));
        }
    }

    #[inline]
    fn corner_end(&self, pair: [End; 2], side: usize) -> Option<JoinedEnd> {
        let arms = node::arms(
            self.graph,
            pair,
            pair.map(|end| self.graph.member(end.slot)),
        );
        match node::meeting(&arms, side, self.graph.tolerance.length) {
            ArmMeeting::Seam(line) => Some(line),
            ArmMeeting::InLine { point, direction } => {
                // Walls whose layers pass each other get a warning, which the general method gives.
                let other = &arms[1 - side];
                let corner = |left: f64| other.wall.point(other.wall.along(other.end), left);
                let across = other
                    .wall
                    .faces()
                    .map(|left| self.own.station(corner(left)).left);
                meet(range_of(across), self.own.faces())
                    .then(|| node::cut(self.own, point, direction))
            }
            ArmMeeting::NoSeam => None,
        }
    }

    /// Whether two walls go on in line with the same layers, as one wall would.
    #[inline]
    fn is_flush(&self, pair: [End; 2]) -> bool {
        let [first, second] = pair.map(|end| self.graph.member(end.slot));
        let noise = NOISE * self.graph.tolerance.length;
        let offset = first.to_local(second.tips[pair[1].end]).y;
        let heading = first.heading_of(second);

        // Two starts, or two ends, are in line if their walls run opposite ways.
        let is_reversed = heading.x < 0.0;
        let is_in_line = heading.y.abs() <= noise && is_reversed == (pair[0].end == pair[1].end);

        let count = first.bands.len();
        let has_twin = |index: usize| {
            let twin = if is_reversed {
                count - 1 - index
            } else {
                index
            };
            let own = &first.bands[index];
            let theirs = &second.bands[twin];
            let [low, high] =
                range_of([theirs.low, theirs.high].map(|left| offset + left * heading.x));
            let step = (own.low - low).abs().max((own.high - high).abs());
            step <= noise && first.priorities[index] == second.priorities[twin]
        };
        is_in_line && second.bands.len() == count && (0..count).all(has_twin)
    }
}

/// Takes from each band of a wall that crosses `host` what lies between its stops from the two sides.
#[inline]
fn add_gaps([forward, backward]: [&Stem; 2], host: &Member, heights: [f64; 2], trim: &mut Trim) {
    // A band that outranks all of the host's runs through.
    let is_stopped = |&band: &usize| forward.passes(band).len() < host.bands.len();
    for band in (0..forward.wall.bands.len()).filter(is_stopped) {
        let [start_right, start_left] = forward.stop(band, host);
        let [end_right, end_left] = backward.stop(band, host);
        let corners = [start_right, end_right, end_left, start_left];
        let outline = Outline::from_buf(corners.map(|it| Vec2::new(it.along, it.left)));
        trim.notches.push(Notch::taken(outline, heights));
    }
}
