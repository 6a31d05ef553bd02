//! A tee whose stem or host is an arc. The rule is that of [`stem`](super::stem), and each line follows the facets.
//!
//! ```text
//!            │10│ 90 │10│
//!        __.─┴──┤    ├──┴─.__
//!     .-'  __.──┴────┴──.__  `-.
//!       .-'                `-.
//! ```

use super::PlainJunction;
use super::stem::Stem;
use crate::JoinAt;
use crate::geometry::Bounds;
use crate::geometry::interval::{common, meet, widened};
use crate::geometry::tolerance::NOISE;
use crate::join::arrangement::Window;
use crate::join::axes::turning_places;
use crate::join::contact::Contact;
use crate::join::front::{Front, Rays};
use crate::join::line::{self, Line};
use crate::join::member::{Member, outward};
use crate::join::node::{End, WallNode};
use crate::join::overlap::curved_spans;
use crate::join::sectors::for_pieces;
use crate::join::thresholds::SNAP;
use crate::join::trim::{JoinedEnd, Notch, Trim};
use crate::layout::{Band, Station};

/// Two walls where they overlap. Each pair is the own wall's, then the other's.
struct CurvedOverlap<'a> {
    walls: [&'a Member; 2],
    spans: [[f64; 2]; 2],
    tolerance: f64,
}

impl PlainJunction<'_> {
    /// One stem and the host that passes it, whose faces all cross clearly.
    pub(super) fn curved_tee(&self, node: &WallNode, trim: &mut Trim) -> Option<()> {
        let (&[end], &[contact]) = (&node.ends[..], &node.passing[..]) else {
            return None;
        };
        let graph = self.graph;
        let [wall, host] = [end.slot, contact.other].map(|slot| graph.member(slot));
        let is_curved = !wall.is_straight() || !host.is_straight();
        (is_curved && self.is_clear_tee(end, contact)).then_some(())?;

        // Above a lower host a stem would end otherwise.
        let heights = self.heights_of(end.slot)?;
        self.covers(self.heights_of(contact.other)?, heights)
            .then_some(())?;

        let heading = wall.axis_heading(contact.along[0]) * outward(end.end);
        let leftward = host.axis_heading(contact.along[1]).perp(&heading);
        let stem = Stem::arriving(wall, leftward, host, Some(contact))?;

        let mut overlap = CurvedOverlap {
            walls: [wall, host],
            spans: contact.spans,
            tolerance: graph.tolerance.length,
        };
        if end.slot == self.junction.slot {
            trim.ends[end.end] = Some(overlap.end_of(&stem)?);
        } else {
            overlap.walls.reverse();
            overlap.spans.reverse();
            let heights = self.notch_heights(heights);
            trim.notches.extend(overlap.notches(&stem, heights)?);
        }
        Some(())
    }

    /// Whether a stem and its host overlap here just once, well clear of their other ends.
    fn is_clear_tee(&self, end: End, contact: &Contact) -> bool {
        let graph = self.graph;
        let slots = [end.slot, contact.other];
        let is_free = |slot: usize| {
            let links = graph.links(slot);
            let wall = graph.member(slot);
            let is_layered = wall.body().is_none() && !wall.leans() && !wall.has_offsets();
            is_layered && links.is_long() && links.off.is_empty() && !wall.alignment.is_closed()
        };
        let span = contact.spans[1];
        let passes = contact.at[1] == JoinAt::Path
            && common(span, graph.links(contact.other).between_ends()) == span;
        if !passes
            || !slots.into_iter().all(is_free)
            || graph.contacts_between(slots[0], slots[1]).count() > 1
        {
            return false;
        }

        // Past a place where the two run side by side, they may overlap again.
        let walls = slots.map(|slot| graph.member(slot));
        let own = usize::from(slots[1] == self.junction.slot);
        let turns = turning_places(walls[1 - own], walls[own], contact.along[own]);
        let is_here = |&place: &f64| meet([place; 2], self.junction.along);
        !turns.iter().flatten().any(is_here) && curved_spans(walls, contact.along).is_some()
    }
}

/// The box in plan about a part of an arc, in its own frame.
pub(super) fn bounds_of_facets(wall: &Member, [from, to]: [f64; 2]) -> Bounds {
    let alignment = wall.alignment;
    let corners = wall.faces().into_iter().flat_map(|left| {
        let ends = [from, to].map(|along| alignment.point(Station { along, left }));
        alignment.corners_between(from, to, left).chain(ends)
    });
    Bounds::around(corners.map(|corner| corner.push(0.0)))
}

impl CurvedOverlap<'_> {
    /// The end of the own wall, which is the stem.
    fn end_of(&self, stem: &Stem) -> Option<JoinedEnd> {
        let [own, host] = self.walls;
        let stop = |(index, band)| self.face_across(band, stem.stopping_face(index, host));
        let lines: Vec<Line> = own
            .bands
            .iter()
            .enumerate()
            .map(stop)
            .collect::<Option<_>>()?;
        Some(JoinedEnd::new(lines.len(), |band, out| {
            out.extend_from_slice(&lines[band])
        }))
    }

    /// What the own wall, which is the host, loses.
    fn notches(&self, stem: &Stem, heights: [f64; 2]) -> Option<Vec<Notch>> {
        let own = self.walls[0];
        let mut notches = Vec::new();
        for (index, band) in own.bands.iter().enumerate() {
            for [right, left] in stem.runs(|taker| stem.passes(taker).contains(&index)) {
                let mut sides = [
                    self.face_across(band, right)?,
                    self.face_across(band, left)?,
                ];
                sides.sort_by(|a, b| a[0].along.total_cmp(&b[0].along));
                let outline = own
                    .alignment
                    .polygon([&sides[0], &sides[1]], self.tolerance);
                notches.extend((!outline.is_empty()).then(|| Notch::taken(outline, heights)));
            }
        }
        Some(notches)
    }

    /// The line on which the other wall's face at `left` of its axis crosses a band, if it runs right across.
    fn face_across(&self, band: &Band, left: f64) -> Option<Line> {
        let [own, other] = self.walls;
        let noise = NOISE * self.tolerance;
        let window = Window {
            along: widened(self.spans[0], SNAP),
            across: [band.low, band.high],
        };
        let rays = Rays {
            alignment: &own.alignment,
            way: 1.0,
            tolerance: self.tolerance,
        };

        let mut front = Front::default();
        line::for_face(other, left, widened(self.spans[1], SNAP), |facet| {
            for_pieces(own, facet, &window, noise, |piece, _| {
                if let Some(part) = rays.within(piece, window.across) {
                    front.add(rays, part);
                }
            });
        });

        let width: f64 = front.pieces().map(|[from, to]| to.left - from.left).sum();
        (band.high - band.low - width <= noise).then(|| front.line(rays, window.across))
    }
}
