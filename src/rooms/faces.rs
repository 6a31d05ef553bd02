//! Which face of which wall each side of a room runs along.

use std::collections::BTreeMap;

use super::outline::SteepFaces;
use super::spaces::GAP;
use super::{Outline, RoomFace};
use crate::geometry::interval::{common, range_of};
use crate::geometry::{Bounds, BoxIndex, Vec2, Vec3, left_of, ring};
use crate::wall::Side;

/// The cosine of about 2°, within which two edges lie along each other.
const PARALLEL: f64 = 0.9994;

/// Corners that are this near along a border, in metres, are at one place.
const SAME_BREAK: f64 = GAP * GAP;

/// The ends of a wall come after its two sides among the faces of a room.
const END_ORDER: u8 = 2;

/// The edges of the cuts of all walls.
pub(super) struct Boundaries<'a> {
    outlines: &'a [Outline<'a>],
    /// Each with the number of its outline.
    edges: Vec<(usize, [Vec2; 2])>,
    index: BoxIndex,
}

/// A side of a space. Its wall is to its right.
#[derive(Clone, Copy)]
struct SpaceBorder {
    start: Vec2,
    along: Vec2,
}

/// The part of a border that one wall bounds.
struct BorderContact {
    outline: usize,
    side: Option<Side>,
    range: [f64; 2],
}

fn around(points: [Vec2; 2]) -> Bounds {
    Bounds::around(points.map(|point| point.push(0.0))).grown(GAP)
}

impl<'a> Boundaries<'a> {
    pub fn new(outlines: &'a [Outline<'a>]) -> Self {
        let mut edges = Vec::new();
        for (number, outline) in outlines.iter().enumerate() {
            let own = outline.rings.iter().flat_map(|it| ring::edges(it));
            edges.extend(
                own.filter(|[from, to]| from != to)
                    .map(|edge| (number, edge)),
            );
        }
        Self {
            outlines,
            index: BoxIndex::new(edges.iter().map(|(_, edge)| around(*edge)).enumerate()),
            edges,
        }
    }

    pub fn faces(&self, rings: &[Vec<Vec2>]) -> Vec<RoomFace> {
        let mut faces = BTreeMap::new();
        for (border, contact) in self.contacts_round(rings) {
            let outline = &self.outlines[contact.outline];
            let order = contact.side.map_or(END_ORDER, |side| side as u8);
            let face = faces
                .entry((contact.outline, order))
                .or_insert_with(|| RoomFace {
                    wall: outline.wall.id.clone(),
                    side: contact.side,
                    length: 0.0,
                    gross_area: 0.0,
                    net_area: 0.0,
                });

            let uncut = border.pieces(&outline.gross, contact.range);
            let net = outline
                .net
                .as_ref()
                .map(|net| border.pieces(net, contact.range));
            face.length += contact.range[1] - contact.range[0];
            face.gross_area += if outline.may_have_holes {
                filled_area(&uncut)
            } else {
                area(&uncut)
            };
            face.net_area += area(net.as_ref().unwrap_or(&uncut));
        }
        faces
            .into_values()
            .filter(|face| face.length > GAP)
            .collect()
    }

    /// By outline: whether its left and its right face the outside. A stub at a corner does not count.
    pub fn exteriors(&self, outside: &[Vec<Vec2>]) -> Vec<[bool; 2]> {
        let mut lengths = vec![[0.0; 2]; self.outlines.len()];
        for (_, contact) in self.contacts_round(outside) {
            if let Some(side) = contact.side {
                lengths[contact.outline][side as usize] += contact.range[1] - contact.range[0];
            }
        }

        let is_exposed = |(outline, lengths): (&Outline, [f64; 2])| {
            let size = Bounds::around(outline.rings.iter().flatten().map(|it| it.push(0.0))).size();
            let stub = outline
                .wall
                .usage
                .thickness()
                .min(size[0].max(size[1]) / 2.0);
            lengths.map(|length| length > stub + GAP)
        };
        self.outlines.iter().zip(lengths).map(is_exposed).collect()
    }

    fn contacts_round(
        &self,
        rings: &[Vec<Vec2>],
    ) -> impl Iterator<Item = (SpaceBorder, BorderContact)> {
        let sides = rings.iter().flat_map(|it| ring::edges(it));
        sides.flat_map(|side| self.contacts(side))
    }

    /// Along one side of a space, in order and without overlap.
    fn contacts(&self, [from, to]: [Vec2; 2]) -> Vec<(SpaceBorder, BorderContact)> {
        let border = SpaceBorder {
            start: from,
            along: (to - from).normalize(),
        };
        let length = (to - from).norm();
        let contact = |&(outline, edge): &(usize, [Vec2; 2])| {
            let range = border.range_along(edge, length)?;
            let side = self.outlines[outline].side_of(edge);
            Some(BorderContact {
                outline,
                side,
                range,
            })
        };

        let near = self.index.meeting(&around([from, to]));
        let mut found: Vec<_> = near.filter_map(|edge| contact(&self.edges[edge])).collect();
        found.sort_by(|a, b| {
            a.range[0]
                .total_cmp(&b.range[0])
                .then(a.outline.cmp(&b.outline))
        });

        // Stored bodies may overlap, and the first keeps what they share.
        let mut contacts: Vec<(SpaceBorder, BorderContact)> = Vec::new();
        for mut next in found {
            if let Some((_, last)) = contacts.last_mut() {
                let goes_on = next.range[0] <= last.range[1] + GAP
                    && (last.outline, last.side) == (next.outline, next.side);
                if goes_on {
                    last.range[1] = last.range[1].max(next.range[1]);
                }
                next.range[0] = next.range[0].max(last.range[1]);
            }
            contacts.extend((next.range[0] < next.range[1]).then_some((border, next)));
        }
        contacts
    }
}

impl SpaceBorder {
    /// Along it, into the space, and up.
    fn local(&self, point: Vec3) -> Vec3 {
        let offset = point.xy() - self.start;
        Vec3::new(self.along.dot(&offset), self.along.perp(&offset), point.z)
    }

    /// The range of it, within its `length`, that an edge of a wall's cut lies along.
    fn range_along(&self, edge: [Vec2; 2], length: f64) -> Option<[f64; 2]> {
        // The edge has the wall on its left, and so runs against the border.
        let [end, start] = edge.map(|point| self.local(point.push(0.0)));
        let is_parallel = end.x - start.x > PARALLEL * (end - start).norm();

        let range = common([start.x, end.x], [0.0, length]);
        let gap_at =
            |along: f64| start.y + (end.y - start.y) * (along - start.x) / (end.x - start.x);
        let lies_along = is_parallel
            && range[0] < range[1]
            && range.iter().all(|&along| gap_at(along).abs() <= GAP);
        lies_along.then_some(range)
    }

    /// The parts of a wall's faces that rise from a stretch of it, in its own coordinates.
    fn pieces(&self, faces: &SteepFaces, [from, to]: [f64; 2]) -> Vec<Vec<Vec3>> {
        // A face that leans is elsewhere in plan at other heights.
        let tips = [from, to].map(|along| self.start + self.along * along);
        let reach = around(tips.map(|it| it + left_of(self.along)))
            .union(&around(tips.map(|it| it - left_of(self.along))));

        let piece = |number: usize| {
            let [a, b, c] = faces.triangles[number].map(|corner| self.local(corner));
            let normal = (b - a).cross(&(c - a)).normalize();
            let holds = |along: f64| normal.dot(&(Vec3::x() * along - a)).abs() <= GAP;
            let is_on_it = normal.y > PARALLEL * normal.xy().norm() && holds(from) && holds(to);
            is_on_it.then(|| beyond(&beyond(&[a, b, c], from, 1.0), to, -1.0))
        };
        faces
            .index
            .meeting(&reach)
            .filter_map(piece)
            .filter(|it| it.len() >= 3)
            .collect()
    }
}

/// What of a convex polygon has an x past `limit`, the `way` of 1 or -1.
fn beyond(polygon: &[Vec3], limit: f64, way: f64) -> Vec<Vec3> {
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [first, second] = [from, to].map(|point| (point.x - limit) * way);
        kept.extend((first >= 0.0).then_some(*from));
        kept.extend((first * second < 0.0).then(|| from.lerp(to, first / (first - second))));
    }
    kept
}

fn area(pieces: &[Vec<Vec3>]) -> f64 {
    let twice = pieces
        .iter()
        .map(|it| ring::area_vector(it.iter().copied()).norm());
    twice.fold(0.0, |sum, twice| sum + twice / 2.0)
}

/// With the holes of a stored body filled: from its lowest point up to its top, wherever there is any of it.
fn filled_area(pieces: &[Vec<Vec3>]) -> f64 {
    let [floor, _] = range_of(pieces.iter().flatten().map(|point| point.z));
    let mut breaks: Vec<f64> = pieces.iter().flatten().map(|point| point.x).collect();
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|next, kept| *next - *kept < SAME_BREAK);

    // No corner lies between two breaks, so the height at the middle stands for the strip.
    let strip = |pair: &[f64]| {
        let middle = (pair[0] + pair[1]) / 2.0;
        let cuts = pieces.iter().flat_map(|it| beyond(it, middle, 1.0));
        let on_line = cuts.filter(|point| (point.x - middle).abs() < SAME_BREAK / 4.0);
        (on_line.map(|point| point.z).fold(floor, f64::max) - floor) * (pair[1] - pair[0])
    };
    breaks.windows(2).map(strip).sum::<f64>().max(area(pieces))
}
