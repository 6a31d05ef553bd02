//! Triangulates a face in one sweep, straight from its unordered sides: holes and touching corners need no
//! special case. The method is the monotone decomposition of Lee and Preparata, done as the sweep goes.

use smallvec::SmallVec;

use super::{NONE, ears};
use crate::geometry::tolerance::{EXACT, SLIVER};
use crate::geometry::{Vec2, Vec3};

/// Slopes of the sweep line. None is that of a row of windows, whose corners would tie and make slivers.
const SLANTS: [f64; 3] = [0.093_718_2, -0.618_033_9, 3.412_777_1];

/// Twice the signed area of a triangle, with an exact sign.
#[inline]
pub(super) fn orientation(a: &Vec2, b: &Vec2, c: &Vec2) -> f64 {
    let coord = |point: &Vec2| robust::Coord {
        x: point.x,
        y: point.y,
    };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// A side that the sweep has reached but not passed.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
}

/// A stretch of the sweep line inside the face. Behind it a chain of links, the front, runs from the start of
/// `lower` to the start of `upper`; `latest` is the link that was reached last.
#[derive(Clone, Copy)]
struct Region {
    lower: Span,
    upper: Span,
    latest: u32,
}

#[derive(Clone, Copy)]
struct Link {
    vertex: u32,
    /// Down and up the front.
    next: [u32; 2],
}

const DOWN: usize = 0;
const UP: usize = 1;

/// A side, filed under the end that the sweep reaches first.
#[derive(Clone, Copy)]
struct Departure {
    end: u32,
    is_lower: bool,
    next: u32,
}

/// Buffers that serve one face after another.
#[derive(Default)]
pub(crate) struct Triangulator {
    /// For each vertex of the solid, its number within the face.
    numbers: Vec<u32>,
    names: Vec<u32>,
    points: Vec<Vec2>,
    sides: Vec<[u32; 2]>,
    order: Vec<(i64, u32)>,
    first_departure: Vec<u32>,
    departures: Vec<Departure>,
    regions: Vec<Region>,
    links: Vec<Link>,
    triangles: Vec<[u32; 3]>,
    sliver: f64,
    inverted: bool,
    struggled: bool,
}

impl Triangulator {
    /// Adds triangles whose outer edges are exactly `sides`, which have the face on their left.
    /// Gives false if the sides cross by more than the tolerance, so that some triangles overlap.
    pub fn run(
        &mut self,
        points: &[Vec3],
        normal: &Vec3,
        sides: &[[u32; 2]],
        tolerance: f64,
        out: &mut Vec<[u32; 3]>,
    ) -> bool {
        let across = normal.iamax();
        let (u, v) = ((across + 1) % 3, (across + 2) % 3);
        let (u, v) = if normal[across] < 0.0 { (v, u) } else { (u, v) };
        let project =
            |vertex: u32| Vec2::new(points[vertex as usize][u], points[vertex as usize][v]);
        if sides.is_empty() || small_polygon(sides, project, out) {
            return true;
        }
        self.number(points.len(), sides, project);
        let attempts = [
            (SLANTS[0], SLIVER * tolerance),
            (SLANTS[1], SLIVER * tolerance),
            (SLANTS[2], EXACT * tolerance),
        ];
        let swept = attempts
            .into_iter()
            .any(|(slant, sliver)| self.sweep(slant, sliver).is_some() && !self.inverted);
        self.struggled |= !swept;
        let sound = swept || ears::clip(&self.points, &self.sides, tolerance, &mut self.triangles);
        let name = |vertex: u32| self.names[vertex as usize];
        out.extend(
            self.triangles
                .iter()
                .map(|&[a, b, c]| [name(a), name(b), name(c)]),
        );
        sound
    }

    /// Whether any face so far had sides that cross, however slightly.
    pub fn has_struggled(&self) -> bool {
        self.struggled
    }

    fn number(&mut self, vertices: usize, sides: &[[u32; 2]], project: impl Fn(u32) -> Vec2) {
        self.numbers.resize(vertices.max(self.numbers.len()), NONE);
        self.names.clear();
        self.names.reserve(sides.len());
        for &[from, _] in sides {
            if self.numbers[from as usize] == NONE {
                self.numbers[from as usize] = self.names.len() as u32;
                self.names.push(from);
            }
        }
        self.points.clear();
        self.points
            .extend(self.names.iter().map(|&name| project(name)));
        self.sides.clear();
        self.sides.extend(sides.iter().map(|side| {
            [
                self.numbers[side[0] as usize],
                self.numbers[side[1] as usize],
            ]
        }));
        self.names
            .iter()
            .for_each(|&name| self.numbers[name as usize] = NONE);
    }

    /// Gives `None` if the sides do not bound a plain area.
    fn sweep(&mut self, slant: f64, sliver: f64) -> Option<()> {
        (self.sliver, self.inverted) = (sliver, false);
        self.order.clear();
        self.order.extend(
            self.points
                .iter()
                .map(|point| sort_key(point.x + slant * point.y))
                .zip(0..),
        );
        self.first_departure.clear();
        self.first_departure.resize(self.points.len(), NONE);
        self.departures.clear();
        self.departures
            .extend(self.sides.iter().zip(0..).map(|(&[from, to], index)| {
                let is_lower = self.order[from as usize] < self.order[to as usize];
                let (start, end) = if is_lower { (from, to) } else { (to, from) };
                Departure {
                    end,
                    is_lower,
                    next: std::mem::replace(&mut self.first_departure[start as usize], index),
                }
            }));
        self.order.sort_unstable();
        self.regions.clear();
        self.links.clear();
        self.links.reserve(3 * self.sides.len());
        self.triangles.clear();
        self.triangles.reserve(2 * self.sides.len());
        (0..self.order.len()).try_for_each(|rank| self.pass(self.order[rank].1))?;
        self.regions.is_empty().then_some(())
    }

    /// Moves the sweep line over a vertex: closes the regions that end there and opens those that start.
    fn pass(&mut self, vertex: u32) -> Option<()> {
        let is_above =
            |span: Span| span.end != vertex && self.turn(span.start, span.end, vertex) > 0.0;
        let first = self
            .regions
            .partition_point(|region| is_above(region.upper));
        let (mut index, mut below, mut above) = (first, None, None);
        if let Some(region) = self
            .regions
            .get(index)
            .copied()
            .filter(|region| is_above(region.lower))
        {
            index += 1;
            if region.upper.end == vertex {
                self.advance(region.latest, vertex, UP, true);
            } else {
                let twin = self.fork(region.latest);
                above = Some((region.upper, self.attach(twin, vertex, UP)));
            }
            below = Some((region.lower, self.attach(region.latest, vertex, DOWN)));
        }
        while let Some(region) = self
            .regions
            .get(index)
            .copied()
            .filter(|r| above.is_none() && r.lower.end == vertex)
        {
            index += 1;
            self.advance(region.latest, vertex, DOWN, true);
            if region.upper.end == vertex {
                self.advance(region.latest, vertex, UP, true);
            } else {
                above = Some((region.upper, self.attach(region.latest, vertex, UP)));
            }
        }
        let mut slots = first..index;
        for departure in self.departures_from(vertex) {
            let span = Span {
                start: vertex,
                end: departure.end,
            };
            match (below.take(), departure.is_lower) {
                (Some((lower, latest)), false) => self.place(
                    &mut slots,
                    Region {
                        lower,
                        upper: span,
                        latest,
                    },
                ),
                (None, true) => below = Some((span, self.link(vertex, [NONE; 2]))),
                _ => return None,
            }
        }
        match (below, above) {
            (Some((lower, latest)), Some((upper, top))) => {
                let next = self.links[top as usize].next[UP];
                self.links[latest as usize].next[UP] = next;
                self.links[next as usize].next[DOWN] = latest;
                self.place(
                    &mut slots,
                    Region {
                        lower,
                        upper,
                        latest,
                    },
                );
            }
            (None, None) => {}
            _ => return None,
        }
        if !slots.is_empty() {
            self.regions.drain(slots);
        }
        Some(())
    }

    /// From the lowest up.
    #[inline]
    fn departures_from(&self, vertex: u32) -> SmallVec<[Departure; 4]> {
        let mut found = SmallVec::<[Departure; 4]>::new();
        let mut index = self.first_departure[vertex as usize];
        while let Some(&departure) = self.departures.get(index as usize) {
            let place = found
                .iter()
                .take_while(|other| self.turn(vertex, other.end, departure.end) > 0.0)
                .count();
            found.insert(place, departure);
            index = departure.next;
        }
        found
    }

    /// Puts a region in the first of the `slots` that closed regions left, or makes room for it.
    #[inline]
    fn place(&mut self, slots: &mut std::ops::Range<usize>, region: Region) {
        if slots.start < slots.end {
            self.regions[slots.start] = region;
        } else {
            self.regions.insert(slots.start, region);
            slots.end += 1;
        }
        slots.start += 1;
    }

    /// Makes triangles between `vertex` and the front, from `link` on, as far as it is in sight or else to its end.
    /// Gives the link at which that stopped.
    #[inline]
    fn advance(&mut self, mut link: u32, vertex: u32, way: usize, to_the_end: bool) -> u32 {
        loop {
            let Link { vertex: near, next } = self.links[link as usize];
            let Some(far) = self.links.get(next[way] as usize).map(|far| far.vertex) else {
                return link;
            };
            let triangle = if way == UP {
                [near, vertex, far]
            } else {
                [near, far, vertex]
            };
            let area = self.turn(triangle[0], triangle[1], triangle[2]);
            if to_the_end {
                self.inverted |= area <= 0.0;
            } else if area
                <= self.sliver
                    * (self.points[far as usize] - self.points[vertex as usize])
                        .abs()
                        .sum()
            {
                return link;
            }
            self.triangles.push(triangle);
            link = next[way];
        }
    }

    /// Makes `vertex` the end of the front that runs from `link` that way.
    #[inline]
    fn attach(&mut self, link: u32, vertex: u32, way: usize) -> u32 {
        let stop = self.advance(link, vertex, way, false);
        let new = self.link(
            vertex,
            if way == UP {
                [NONE, stop]
            } else {
                [stop, NONE]
            },
        );
        self.links[stop as usize].next[1 - way] = new;
        new
    }

    /// A twin of `link` that takes over the front above it.
    fn fork(&mut self, link: u32) -> u32 {
        let Link {
            vertex,
            next: [_, up],
        } = self.links[link as usize];
        let twin = self.link(vertex, [NONE, up]);
        if let Some(above) = self.links.get_mut(up as usize) {
            above.next[DOWN] = twin;
        }
        twin
    }

    #[inline]
    fn link(&mut self, vertex: u32, next: [u32; 2]) -> u32 {
        self.links.push(Link { vertex, next });
        self.links.len() as u32 - 1
    }

    #[inline]
    fn turn(&self, a: u32, b: u32, c: u32) -> f64 {
        orientation(
            &self.points[a as usize],
            &self.points[b as usize],
            &self.points[c as usize],
        )
    }
}

/// An integer that sorts as the number does.
#[inline]
fn sort_key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

/// Most faces are triangles or quadrilaterals, which need no sweep.
#[inline]
fn small_polygon(
    sides: &[[u32; 2]],
    project: impl Fn(u32) -> Vec2,
    out: &mut Vec<[u32; 3]>,
) -> bool {
    if sides.len() > 4 {
        return false;
    }
    let after = |vertex: u32| {
        sides
            .iter()
            .find(|side| side[0] == vertex)
            .map_or(vertex, |side| side[1])
    };
    let [a, b] = sides[0];
    let (c, d) = (after(b), after(after(b)));
    if sides.len() == 3 && d == a && orientation(&project(a), &project(b), &project(c)) > 0.0 {
        out.push([a, b, c]);
        return true;
    }
    let [p, q, r, s] = [project(a), project(b), project(c), project(d)];
    let first = (q - p).perp(&(r - p)).min((r - p).perp(&(s - p)));
    let second = (r - q).perp(&(s - q)).min((s - q).perp(&(p - q)));
    let is_plain = sides.len() == 4 && first.max(second) > 0.0;
    if is_plain {
        // The margin keeps rounding from choosing between the two equal diagonals of a rectangle.
        out.extend(if first > 0.7 * second {
            [[a, b, c], [a, c, d]]
        } else {
            [[b, c, d], [b, d, a]]
        });
    }
    is_plain
}
