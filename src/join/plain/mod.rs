//! Closed forms for the commonest junctions of straight, upright walls that nothing else comes near: two ends that
//! meet, and a stem from either side into a wall that passes or into two that go on flush. Several such junctions
//! that are near each other are taken one by one (`parts`), and `curved` has the tees of arcs.
//!
//! Each gives what the general method would, and declines with `None` where it is not sure to.

mod curved;
mod parts;
mod recess;
mod stem;

use smallvec::SmallVec;

use super::chain;
use super::contact::{Contact, ContactCause};
use super::graph::JoinGraph;
use super::headroom::Headroom;
use super::member::{Member, outward};
use super::node::{self, ArmMeeting, End, WallNode};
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
    /// The junction in plan, in the own wall's frame, if that wall is straight.
    bounds: Bounds,
    /// By bottom and top: all its walls follow one surface there.
    is_shared: [bool; 2],
}

/// A stem of a node, and the heights over which it stands there.
struct StandingStem<'a> {
    stem: Stem<'a>,
    end: End,
    room: Headroom,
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
    let plain = PlainJunction::new(graph, junction);

    // The end whose node this junction is about: the wall's own, or else that of a stem on its path.
    let start = match junction.has_end {
        [true, true] => return None,
        [true, false] => End::new(slot, 0),
        [false, true] => End::new(slot, 1),
        [false, false] => {
            let contact = graph.contact_between(slot, junction.touches[0].slot)?;
            match contact.at {
                [JoinAt::Path, JoinAt::Path] => return plain.crossing(contact, trim),
                [JoinAt::Path, _] => contact.other_end()?,
                _ => return None,
            }
        }
    };

    let node = WallNode::at(graph, start, |_| true);
    plain
        .node(&node, trim)
        .or_else(|| plain.curved_tee(&node, trim))
        .or_else(|| plain.agreed_corner(&node, start, trim))
}

impl<'a> PlainJunction<'a> {
    #[inline]
    fn new(graph: &'a JoinGraph, junction: &'a LocalJunction<'a>) -> Self {
        let own = graph.member(junction.slot);
        let corner = |side: usize| Vec2::new(junction.along[side], own.faces()[side]).push(0.0);
        let is_shared = [0, 1].map(|side| {
            let mut walls = junction.touches.iter().map(|it| graph.member(it.slot));
            walls.all(|other| own.shares_surface(other, side, junction.along))
        });

        Self {
            graph,
            junction,
            own,
            bounds: Bounds {
                min: corner(0),
                max: corner(1),
            },
            is_shared,
        }
    }

    /// Whether a wall is plain, joins all that it meets, and is long enough that its ends are clear of each other.
    #[inline]
    fn is_clear(&self, slot: usize) -> bool {
        let links = self.graph.links(slot);
        links.is_long() && self.graph.member(slot).is_plain() && links.off.is_empty()
    }

    /// Whether it is also clear of both its ends over a span of its axis.
    #[inline]
    fn is_clear_over(&self, slot: usize, span: [f64; 2]) -> bool {
        self.is_clear(slot) && common(span, self.graph.links(slot).between_ends()) == span
    }

    #[inline]
    fn headroom(&self, slot: usize) -> Headroom {
        Headroom::new(
            self.graph.member(slot),
            self.own,
            &self.bounds,
            self.is_shared,
            self.graph.tolerance.length,
        )
    }

    #[inline]
    fn covers(&self, first: &Headroom, second: &Headroom) -> bool {
        first.covers(second, &self.bounds, self.graph.tolerance.length)
    }

    /// The heights over which a wall takes from the own one: all of them if it is as high in the junction.
    #[inline]
    fn notch_heights(&self, own: &Headroom, taker: &Headroom) -> [f64; 2] {
        let is_level = |side: usize| {
            (own.heights[side] - taker.heights[side]).abs() <= self.graph.tolerance.length
        };
        [0, 1].map(|side| {
            if is_level(side) {
                self.own.heights[side] - self.own.base
            } else {
                taker.heights[side]
            }
        })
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

        // Above a lower host the other wall would run through.
        let is_host = contact.is_first;
        let [host, crosser] = if is_host {
            [own, contact.other]
        } else {
            [contact.other, own]
        };
        let host_room = self.headroom(host);
        let room = self.headroom(crosser);
        self.covers(&host_room, &room).then_some(())?;

        let seen = graph.contact_between(crosser, host);
        let [host, crosser] = [host, crosser].map(|slot| graph.member(slot));
        let forward = Stem::new(crosser, 1.0, host, seen)?;
        let backward = Stem::new(crosser, -1.0, host, seen)?;

        if is_host {
            let takes = |band: usize, own: usize| {
                forward.passes(band).contains(&own) || backward.passes(band).contains(&own)
            };
            forward.notch(host, self.notch_heights(&host_room, &room), takes, trim);
        } else {
            let heights = self.notch_heights(&room, &room);
            add_gaps([&forward, &backward], host, heights, trim);
        }
        Some(())
    }

    /// A corner, a tee, or stems that run into two arms which go on flush.
    #[inline]
    fn node(&self, node: &WallNode, trim: &mut Trim) -> Option<()> {
        let is_alone = self
            .junction
            .touches
            .iter()
            .all(|it| node.has_wall(it.slot));
        let is_plain = is_alone
            && node.ends.len() <= MOST_PLAIN_ENDS
            && node.ends.iter().all(|end| self.is_clear(end.slot));
        is_plain.then_some(())?;

        let corner = node.corner(self.graph);
        let host = self.host(node, corner)?;
        let host_room = self.headroom(host);

        let mut stems = SmallVec::<[StandingStem; 2]>::new();
        let is_arm = |end: &End| corner.is_some_and(|pair| pair.contains(end));
        for &end in node.ends.iter().filter(|end| !is_arm(end)) {
            let stem = match corner {
                Some(_) => self.stem_into_corner(end, host)?,
                None => self.stem(end, host)?,
            };
            // Above a lower host a stem would end otherwise, and two that meet would have to be ranked.
            let room = self.headroom(end.slot);
            let is_apart = stems.iter().all(|known| known.stem.is_apart_from(&stem));
            (self.covers(&host_room, &room) && is_apart).then_some(())?;
            stems.push(StandingStem { stem, end, room });
        }

        if let Some(pair) = corner {
            // Stems can take two arms for one host only if they are as one wall.
            (stems.is_empty() || self.is_flush(pair)).then_some(())?;
            self.settle_corner(pair, host, &host_room, trim)?;
        }
        for stem in &stems {
            self.settle_stem(stem, host, &host_room, trim);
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

    #[inline]
    fn stem(&self, end: End, host: usize) -> Option<Stem<'a>> {
        let graph = self.graph;
        let contact = graph.contacts_at(end).find(|it| it.other == host)?;
        Stem::new(
            graph.member(end.slot),
            outward(end.end),
            graph.member(host),
            Some(contact),
        )
    }

    #[inline]
    fn stem_into_corner(&self, end: End, arm: usize) -> Option<Stem<'a>> {
        let graph = self.graph;
        // The two walls of a flush pair might be joined to it differently.
        let is_automatic = graph.contacts_at(end).all(|it| it.request.is_none());

        // The general method cuts off the tip of so sharp a stem, as it does that of a mitre.
        let cosine = graph.member(arm).heading_of(graph.member(end.slot)).x;
        (is_automatic && cosine.abs() <= SHARP).then_some(())?;
        self.stem(end, arm)
    }

    /// Ends the own wall on the other arm, if it is an arm itself. `host` is one of the two.
    #[inline]
    fn settle_corner(
        &self,
        pair: [End; 2],
        host: usize,
        host_room: &Headroom,
        trim: &mut Trim,
    ) -> Option<()> {
        // Above or below its partner, an arm would run on.
        let partner = pair[usize::from(pair[0].slot == host)];
        let room = self.headroom(partner.slot);
        (self.covers(host_room, &room) && self.covers(&room, host_room)).then_some(())?;

        if let Some(side) = pair.iter().position(|end| end.slot == self.junction.slot) {
            trim.ends[pair[side].end] = Some(self.corner_end(pair, side)?);
        }
        Some(())
    }

    /// The host loses what a stem passes, and the stem ends where it is stopped. Any other wall is left as it is.
    #[inline]
    fn settle_stem(
        &self,
        standing: &StandingStem,
        host: usize,
        host_room: &Headroom,
        trim: &mut Trim,
    ) {
        let StandingStem { stem, end, room } = standing;
        if host == self.junction.slot {
            let takes = |band: usize, own: usize| stem.passes(band).contains(&own);
            stem.notch(self.own, self.notch_heights(host_room, room), takes, trim);
        } else if end.slot == self.junction.slot {
            let host = self.graph.member(host);
            let draw = |band: usize, out: &mut EndLine| out.extend(stem.stop(band, host));
            trim.ends[end.end] = Some(JoinedEnd::new(self.own.bands.len(), draw));
        }
    }

    /// A corner of two ends alone that agree on their seam. They may be arcs, and each may have its own clips.
    fn agreed_corner(&self, node: &WallNode, own: End, trim: &mut Trim) -> Option<()> {
        let graph = self.graph;
        let pair = node.corner(graph).filter(|_| node.ends.len() == 2)?;
        let is_arm = |slot: usize| pair.iter().any(|end| end.slot == slot);
        let is_alone = self.junction.touches.iter().all(|it| is_arm(it.slot));

        // Two walls that meet twice have a second junction, which may run into this one.
        let meets_once = graph.contacts_between(pair[0].slot, pair[1].slot).count() == 1;
        let is_free = |end: &End| {
            let links = graph.links(end.slot);
            // Beside a layer that is lower than the rest, the other arm may run on.
            links.is_long() && links.off.is_empty() && !graph.member(end.slot).has_offsets()
        };
        let is_own = own.slot == self.junction.slot;
        (is_own && is_alone && meets_once && pair.iter().all(is_free)).then_some(())?;

        let [first, second] = node::agreed_seams(graph, pair)?;
        trim.ends[own.end] = Some(if pair[0] == own { first } else { second });
        Some(())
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
