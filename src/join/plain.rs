//! Closed forms for the commonest junctions of straight, upright walls that nothing else comes near: two ends that
//! meet, and a stem from either side into a wall that passes or into two that go on flush.
//!
//! Each gives what the general method would, and declines where it is not sure to.

use smallvec::SmallVec;

use super::chain;
use super::contact::{Cause, Contact, priorities};
use super::graph::JoinGraph;
use super::headroom::Headroom;
use super::member::{Member, outward};
use super::node::{self, End, Meeting, Node};
use super::stage::Junction;
use super::thresholds::{LEAST_SINE, SHARP};
use super::trim::{JoinedEnd, Notch, Trim};
use crate::JoinAt;
use crate::geometry::interval::{common, meet, ordered, range_of};
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Vec2};
use crate::layout::{EndLine, Outline, Station};

/// A wall that runs into a host.
struct Stem<'a> {
    slot: usize,
    wall: &'a Member,
    /// 1 if it runs the way of its own axis, else -1.
    way: f64,
    /// By band: the host's face at which it stops, counted from the host's right.
    stops: SmallVec<[usize; 8]>,
    /// The face at which it arrives.
    entry: usize,
}

impl<'a> Stem<'a> {
    #[inline]
    fn new(
        graph: &'a JoinGraph,
        slot: usize,
        way: f64,
        host: &Member,
        contact: Option<&Contact>,
    ) -> Option<Self> {
        let (wall, count) = (graph.member(slot), host.bands.len());
        let leftward = host.turn_back(wall.turn(Vec2::x())).y * way;
        (leftward.abs() >= LEAST_SINE).then_some(())?;
        let ([own, theirs], mut stops) = (priorities([wall, host], contact), SmallVec::new());
        for &priority in &own {
            stops.push(match leftward > 0.0 {
                true => theirs
                    .iter()
                    .position(|&other| other >= priority)
                    .unwrap_or(count),
                false => theirs
                    .iter()
                    .rposition(|&other| other >= priority)
                    .map_or(0, |band| band + 1),
            });
        }
        Some(Self {
            slot,
            wall,
            way,
            stops,
            entry: if leftward > 0.0 { 0 } else { count },
        })
    }

    /// The host's bands that a band passes.
    #[inline]
    fn passes(&self, band: usize) -> std::ops::Range<usize> {
        self.entry.min(self.stops[band])..self.entry.max(self.stops[band])
    }

    /// The ends of the line on which a band stops.
    #[inline]
    fn stop(&self, band: usize, host: &Member) -> [Station; 2] {
        let face = host
            .bands
            .get(self.stops[band])
            .map_or(host.faces()[1], |band| band.low);
        let (point, heading) = (
            self.wall.to_local(host.point(0.0, face)),
            self.wall.turn_back(host.turn(Vec2::x())),
        );
        let own = &self.wall.bands[band];
        [own.low, own.high].map(|left| Station {
            along: point.x + (left - point.y) * (heading.x / heading.y),
            left,
        })
    }

    /// Takes from each band of `own` the runs of this wall's bands that `takes` it.
    #[inline]
    fn notch(
        &self,
        own: &Member,
        heights: [f64; 2],
        takes: impl Fn(usize, usize) -> bool,
        trim: &mut Trim,
    ) {
        let (start, heading) = (
            own.to_local(self.wall.tips[0]),
            own.turn_back(self.wall.turn(Vec2::x())),
        );
        let bands = &self.wall.bands[..];
        // Where the face at `left` of this wall's axis is at `y` of the other's.
        let (slope, spread) = (heading.x / heading.y, 1.0 / heading.y);
        let along = |left: f64, y: f64| start.x + (y - start.y) * slope - left * spread;
        for (index, band) in own.bands.iter().enumerate() {
            let mut first = 0;
            while let Some(start) = (first..bands.len()).find(|&theirs| takes(theirs, index)) {
                first = (start..bands.len())
                    .find(|&theirs| !takes(theirs, index))
                    .unwrap_or(bands.len());
                let at =
                    |y: f64| ordered(along(bands[start].low, y), along(bands[first - 1].high, y));
                let ([a, b], [d, c]) = (at(band.low), at(band.high));
                let corners = [
                    Vec2::new(a, band.low),
                    Vec2::new(b, band.low),
                    Vec2::new(c, band.high),
                    Vec2::new(d, band.high),
                ];
                trim.notches
                    .push(Notch::taken(Outline::from_buf(corners), heights));
            }
        }
    }
}

/// The junction as the wall that asks sees it.
struct View<'a> {
    graph: &'a JoinGraph,
    junction: &'a Junction<'a>,
    own: &'a Member,
    bounds: Bounds,
    /// By bottom and top: all its walls follow one surface there.
    is_shared: [bool; 2],
}

#[inline]
pub(super) fn share(graph: &JoinGraph, junction: &Junction, trim: &mut Trim) -> Option<()> {
    let (slot, own) = (junction.slot, graph.member(junction.slot));
    let [min, max] =
        [0, 1].map(|side| Vec2::new(junction.along[side], own.faces()[side]).push(0.0));
    let is_shared = [0, 1].map(|side| {
        let mut walls = junction.touches.iter().map(|it| graph.member(it.slot));
        walls.all(|other| own.shares_surface(other, side, junction.along))
    });
    let view = View {
        graph,
        junction,
        own,
        bounds: Bounds { min, max },
        is_shared,
    };
    let start = match junction.has_end {
        [true, true] => return chain::share(graph, junction, trim),
        [true, false] => (slot, 0),
        [false, true] => (slot, 1),
        [false, false] => {
            let contact = graph
                .contacts_between(slot, junction.touches[0].slot)
                .next()?;
            match contact.at {
                [JoinAt::Path, JoinAt::Path] => return view.crossing(contact, trim),
                [JoinAt::Path, theirs] => (contact.other, theirs.end()?),
                _ => return None,
            }
        }
    };
    let node = Node::at(graph, start, |_| true);
    view.node(&node, trim)
        .or_else(|| view.agreed_corner(&node, start, trim))
        .or_else(|| chain::share(graph, junction, trim))
}

impl View<'_> {
    /// Whether a wall is plain, and long enough that its ends are clear of each other and of the part `passing`.
    #[inline]
    fn is_clear(&self, slot: usize, passing: Option<[f64; 2]>) -> bool {
        let links = self.graph.links(slot);
        let between = [links.end_ranges[0][1], links.end_ranges[1][0]];
        let is_long =
            between[0] < between[1] && passing.is_none_or(|span| common(span, between) == span);
        is_long && self.graph.member(slot).is_plain() && links.off.is_empty()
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

    #[inline]
    fn crossing(&self, contact: &Contact, trim: &mut Trim) -> Option<()> {
        let (graph, slots) = (self.graph, [self.junction.slot, contact.other]);
        let is_clear = (0..2).all(|side| self.is_clear(slots[side], Some(contact.spans[side])));
        (contact.cause == Cause::Axes && self.junction.touches.len() == 1 && is_clear)
            .then_some(())?;
        let [host, slot] = if contact.is_first {
            slots
        } else {
            [slots[1], slots[0]]
        };
        let (host_room, room) = (self.headroom(host), self.headroom(slot));
        self.covers(&host_room, &room).then_some(())?;
        let (seen, host) = (
            graph.contacts_between(slot, host).next(),
            graph.member(host),
        );
        let [forward, backward] = [
            Stem::new(graph, slot, 1.0, host, seen)?,
            Stem::new(graph, slot, -1.0, host, seen)?,
        ];
        if contact.is_first {
            let takes = |band: usize, own: usize| {
                forward.passes(band).contains(&own) || backward.passes(band).contains(&own)
            };
            forward.notch(host, self.notch_heights(&host_room, &room), takes, trim);
            return Some(());
        }
        for band in
            (0..self.own.bands.len()).filter(|&band| forward.passes(band).len() < host.bands.len())
        {
            let ([a, d], [b, c]) = (forward.stop(band, host), backward.stop(band, host));
            let outline = Outline::from_buf(
                [a, b, c, d].map(|station| Vec2::new(station.along, station.left)),
            );
            trim.notches
                .push(Notch::taken(outline, self.notch_heights(&room, &room)));
        }
        Some(())
    }

    #[inline]
    fn node(&self, node: &Node, trim: &mut Trim) -> Option<()> {
        let (graph, slot) = (self.graph, self.junction.slot);
        let is_in_node = |slot: usize| {
            node.ends.iter().any(|end| end.0 == slot)
                || node.passing.iter().any(|it| it.other == slot)
        };
        let is_alone = self
            .junction
            .touches
            .iter()
            .all(|touch| is_in_node(touch.slot));
        (is_alone
            && node.ends.len() <= 4
            && node.ends.iter().all(|end| self.is_clear(end.0, None)))
        .then_some(())?;
        let corner = node.corner(graph);
        let host = match (corner, &node.passing[..]) {
            (Some(pair), _) => {
                pair.into_iter()
                    .find(|end| end.0 == slot)
                    .unwrap_or(pair[0])
                    .0
            }
            (None, [contact]) if self.is_clear(contact.other, Some(contact.spans[1])) => {
                contact.other
            }
            _ => return None,
        };
        let (room, mut stems) = (
            self.headroom(host),
            SmallVec::<[(Stem, Headroom); 2]>::new(),
        );
        for &(other, end) in node
            .ends
            .iter()
            .filter(|end| corner.is_none_or(|pair| !pair.contains(end)))
        {
            let contact = graph
                .contacts_at((other, end))
                .find(|contact| contact.other == host)?;
            // The two walls of a flush pair might be joined to it differently.
            (corner.is_none()
                || graph
                    .contacts_at((other, end))
                    .all(|it| it.request.is_none()))
            .then_some(())?;
            // The general method cuts off the tip of so sharp a stem, as it does that of a mitre.
            let cosine = graph
                .member(host)
                .turn_back(graph.member(other).turn(Vec2::x()))
                .x;
            (corner.is_none() || cosine.abs() <= SHARP).then_some(())?;
            let (stem, own_room) = (
                Stem::new(
                    graph,
                    other,
                    outward(end),
                    graph.member(host),
                    Some(contact),
                )?,
                self.headroom(other),
            );
            (self.covers(&room, &own_room)
                && stems.iter().all(|(known, _)| are_apart(known, &stem)))
            .then_some(())?;
            stems.push((stem, own_room));
        }
        if let Some(pair) = corner {
            let other = self.headroom(if pair[0].0 == host {
                pair[1].0
            } else {
                pair[0].0
            });
            (self.covers(&room, &other) && self.covers(&other, &room)).then_some(())?;
            (stems.is_empty() || self.is_flush(pair)).then_some(())?;
            if let Some(side) = pair.iter().position(|end| end.0 == slot) {
                trim.ends[pair[side].1] = Some(self.corner_end(pair, side)?);
            }
        }
        for (stem, own_room) in &stems {
            if host == slot {
                stem.notch(
                    self.own,
                    self.notch_heights(&room, own_room),
                    |band, own| stem.passes(band).contains(&own),
                    trim,
                );
            } else if stem.slot == slot {
                let draw = |band: usize, out: &mut EndLine| {
                    out.extend(stem.stop(band, graph.member(host)))
                };
                trim.ends[usize::from(stem.way > 0.0)] =
                    Some(JoinedEnd::new(self.own.bands.len(), draw));
            }
        }
        Some(())
    }

    /// A corner of two ends alone that agree on their seam. They may be arcs, and each may have its own clips.
    fn agreed_corner(&self, node: &Node, own: End, trim: &mut Trim) -> Option<()> {
        let graph = self.graph;
        let pair = node.corner(graph).filter(|_| node.ends.len() == 2)?;
        let is_arm = |slot: usize| pair.iter().any(|end| end.0 == slot);
        let is_alone = self.junction.touches.iter().all(|it| is_arm(it.slot));

        // Two walls that meet twice have a second junction, which may run into this one.
        let meets_once = graph.contacts_between(pair[0].0, pair[1].0).count() == 1;
        let is_free = |&(slot, _): &End| {
            let links = graph.links(slot);
            let is_long = links.end_ranges[0][1] < links.end_ranges[1][0];
            // Beside a layer that is lower than the rest, the other arm may run on.
            is_long && links.off.is_empty() && !graph.member(slot).has_offsets()
        };
        (own.0 == self.junction.slot && is_alone && meets_once && pair.iter().all(is_free))
            .then_some(())?;

        let [first, second] = node::agreed_seams(graph, pair)?;
        trim.ends[own.1] = Some(if pair[0] == own { first } else { second });
        Some(())
    }

    #[inline]
    fn corner_end(&self, pair: [End; 2], side: usize) -> Option<JoinedEnd> {
        let arms = node::arms(self.graph, pair, pair.map(|end| self.graph.member(end.0)));
        match node::meeting(&arms, side, self.graph.tolerance.length) {
            Meeting::Seam(line) => Some(line),
            Meeting::InLine(point, direction) => {
                let other = &arms[1 - side];
                let across = other.wall.faces().map(|left| {
                    self.own
                        .station(other.wall.point(other.wall.along(other.end), left))
                        .left
                });
                meet(range_of(across), self.own.faces())
                    .then(|| node::cut(self.own, point, direction))
            }
            Meeting::Butt => None,
        }
    }

    /// Whether two walls go on in line with the same layers, as one wall would.
    #[inline]
    fn is_flush(&self, pair: [End; 2]) -> bool {
        let ([first, second], noise) = (
            pair.map(|end| self.graph.member(end.0)),
            NOISE * self.graph.tolerance.length,
        );
        let (offset, heading) = (
            first.to_local(second.tips[pair[1].1]).y,
            first.turn_back(second.turn(Vec2::x())),
        );
        let (count, is_reversed) = (first.bands.len(), heading.x < 0.0);
        let is_twin = |index: usize| {
            let twin = if is_reversed {
                count - 1 - index
            } else {
                index
            };
            let [low, high] = range_of(
                [second.bands[twin].low, second.bands[twin].high]
                    .map(|left| offset + left * heading.x),
            );
            let own = &first.bands[index];
            (own.low - low).abs().max((own.high - high).abs()) <= noise
                && first.priorities[index] == second.priorities[twin]
        };
        heading.y.abs() <= noise
            && is_reversed == (pair[0].1 == pair[1].1)
            && second.bands.len() == count
            && (0..count).all(is_twin)
    }
}

/// Whether two stems come from opposite sides, and stop before they could meet.
#[inline]
fn are_apart(first: &Stem, second: &Stem) -> bool {
    let (right, left) = if first.entry == 0 {
        (first, second)
    } else {
        (second, first)
    };
    right.entry == 0 && left.entry != 0 && right.stops.iter().max() <= left.stops.iter().min()
}
