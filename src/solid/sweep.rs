//! Triangulates a face in one sweep, straight from its unordered sides: holes and touching corners need no
//! special case. The method is the monotone decomposition of Lee and Preparata, done as the sweep goes.

use std::ops::Range;

use smallvec::SmallVec;

use super::loops::{self, Triangles, Vertex, Vertices};
use super::{NONE, ears};
use crate::geometry::tolerance::{EXACT, SLIVER};
use crate::geometry::{ExtendExact, Vec2, Vec3};

/// Slopes of the sweep line. None is that of a row of windows, whose corners would tie and make slivers.
const SLANTS: [f64; 3] = [0.093_718_2, -0.618_033_9, 3.412_777_1];

/// A face with so many sides is tried as plain loops. Fewer need no sweep, and more need its search by halving.
const PLAIN_SIDES: Range<usize> = 5..400;

/// A quadrilateral takes its second diagonal only if the first is no more than this share as good. The margin keeps
/// rounding from choosing between the two equal diagonals of a rectangle.
const DIAGONAL_BIAS: f64 = 0.7;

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
struct OpenSide {
    start: u32,
    end: u32,
}

/// A stretch of the sweep line inside the face. Behind it a chain of links, the front, runs from the start of
/// `lower` to the start of `upper`; `latest` is the link that was reached last.
///
/// ```text
///              ●───────────┊──  upper
///   covered     ╲          ┊
///          front ● latest  ┊    the sweep line moves to the right
///               ╱          ┊
///              ●───────────┊──  lower
/// ```
#[derive(Clone, Copy)]
struct SweepRegion {
    lower: OpenSide,
    upper: OpenSide,
    latest: u32,
}

#[derive(Clone, Copy)]
struct FrontLink {
    vertex: u32,
    /// Down and up the front.
    next: [u32; 2],
}

const DOWN: usize = 0;
const UP: usize = 1;

/// How far along the front triangles are made.
#[derive(Clone, Copy)]
enum Advance {
    /// Up to the first that would be a sliver or face backward. It can wait for a later vertex.
    InSight,
    /// No later vertex will see this part of the front.
    ToTheEnd,
}

/// What is left of a region on one hand of a vertex: one side, and a front that ends at the vertex.
#[derive(Clone, Copy)]
struct HalfRegion {
    side: OpenSide,
    latest: u32,
}

impl HalfRegion {
    /// The region from this lower half to an upper side.
    #[inline]
    fn up_to(self, upper: OpenSide) -> SweepRegion {
        SweepRegion {
            lower: self.side,
            upper,
            latest: self.latest,
        }
    }
}

/// What the sweep finds as it reaches a vertex.
struct Arrival {
    /// The places of the regions that the vertex ends or splits.
    slots: Range<usize>,
    /// It has a lower side, and lacks an upper one.
    below: Option<HalfRegion>,
    /// It has an upper side, and lacks a lower one.
    above: Option<HalfRegion>,
}

/// A side, filed under the end that the sweep reaches first.
#[derive(Clone, Copy)]
struct Departure {
    end: u32,
    /// It runs with the sweep, and so has the face above it.
    is_lower: bool,
    /// Another departure from the same vertex.
    next: u32,
}

/// Buffers that serve one face after another.
#[derive(Default)]
pub(crate) struct Triangulator {
    /// For each vertex of the solid, its number within the face.
    numbers: Vec<u32>,
    /// For each vertex of the face, its number in the solid. All that follows goes by the face's numbers.
    names: Vec<u32>,
    points: Vec<Vec2>,
    sides: Vec<[u32; 2]>,
    /// Each vertex after its place along the sweep.
    order: Vec<(i64, u32)>,
    /// By vertex: the head of its list in `departures`.
    first_departure: Vec<u32>,
    departures: Vec<Departure>,
    /// From the lowest up.
    regions: Vec<SweepRegion>,
    links: Vec<FrontLink>,
    triangles: Vec<[u32; 3]>,
    /// A triangle that can wait is made only if it is this high.
    sliver: f64,
    /// This sweep had to make a triangle that faces backward or has no area.
    inverted: bool,
    /// Every sweep failed on some face.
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
        let [u, v] = plane_axes(normal);
        let project =
            |vertex: u32| Vec2::new(points[vertex as usize][u], points[vertex as usize][v]);
        if sides.is_empty() || small_polygon(sides, project, out) {
            return true;
        }
        self.number(points.len(), sides, project);

        // The last attempt puts up with slivers. After that only ear clipping is left.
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

    /// As [`run`](Self::run), but quicker on a face whose loops do not touch. It may miss that two loops overlap.
    #[inline]
    pub fn run_on_solid(
        &mut self,
        points: &[Vec3],
        normal: &Vec3,
        sides: &[[u32; 2]],
        tolerance: f64,
        out: &mut Vec<[u32; 3]>,
    ) -> bool {
        let is_done = PLAIN_SIDES.contains(&sides.len())
            && self
                .run_on_loops(points, normal, sides, tolerance, out)
                .is_some();
        is_done || self.run(points, normal, sides, tolerance, out)
    }

    /// Declines, and adds nothing, unless one side leaves each vertex and no triangle is a sliver.
    fn run_on_loops(
        &mut self,
        points: &[Vec3],
        normal: &Vec3,
        sides: &[[u32; 2]],
        tolerance: f64,
        out: &mut Vec<[u32; 3]>,
    ) -> Option<()> {
        let [u, v] = plane_axes(normal);
        self.numbers
            .resize(points.len().max(self.numbers.len()), NONE);
        let numbers = &mut self.numbers[..];

        // Each vertex has the number of the side that leaves it.
        let mut are_apart = true;
        for (&[from, _], number) in sides.iter().zip(0..) {
            are_apart &= std::mem::replace(&mut numbers[from as usize], number) == NONE;
        }
        let mut vertices = Vertices::new();
        vertices.extend_exact(sides.iter().map(|&[from, to]| Vertex {
            at: [points[from as usize][u], points[from as usize][v]],
            next: numbers[to as usize],
            previous: NONE,
        }));
        sides
            .iter()
            .for_each(|&[from, _]| numbers[from as usize] = NONE);
        are_apart.then_some(())?;

        let vertices = &mut vertices[..];
        for number in 0..vertices.len() {
            vertices.get_mut(vertices[number].next as usize)?.previous = number as u32;
        }

        let mut triangles = Triangles::new();
        loops::triangulate(vertices, tolerance, SLIVER * tolerance, &mut triangles)?;
        let name = |number: u32| sides[number as usize][0];
        out.extend(
            triangles
                .iter()
                .map(|&[a, b, c]| [name(a), name(b), name(c)]),
        );
        Some(())
    }

    /// Whether any face so far had sides that cross, however slightly.
    pub fn has_struggled(&self) -> bool {
        self.struggled
    }

    /// Numbers the face's vertices from zero, and fills `names`, `points` and `sides`.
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
        let number = |name: u32| self.numbers[name as usize];
        self.sides.clear();
        self.sides
            .extend(sides.iter().map(|&[from, to]| [number(from), number(to)]));

        // Only what was set is cleared, so that a small face of a large solid takes little time.
        for &name in &self.names {
            self.numbers[name as usize] = NONE;
        }
    }

    /// Gives `None` if the sides do not bound a plain area.
    fn sweep(&mut self, slant: f64, sliver: f64) -> Option<()> {
        self.sliver = sliver;
        self.inverted = false;

        let places = self
            .points
            .iter()
            .map(|point| sort_key(point.x + slant * point.y));
        self.order.clear();
        self.order.extend(places.zip(0..));
        self.file_departures();
        self.order.sort_unstable();

        self.regions.clear();
        self.links.clear();
        self.links.reserve(3 * self.sides.len());
        self.triangles.clear();
        self.triangles.reserve(2 * self.sides.len());

        (0..self.order.len()).try_for_each(|rank| self.pass(self.order[rank].1))?;
        self.regions.is_empty().then_some(())
    }

    /// Files each side under the end that the sweep reaches first. `order` must not be sorted yet.
    #[inline]
    fn file_departures(&mut self) {
        self.first_departure.clear();
        self.first_departure.resize(self.points.len(), NONE);

        let departure = |(&[from, to], index): (&[u32; 2], u32)| {
            let is_lower = self.order[from as usize] < self.order[to as usize];
            let [start, end] = if is_lower { [from, to] } else { [to, from] };
            let next = std::mem::replace(&mut self.first_departure[start as usize], index);
            Departure {
                end,
                is_lower,
                next,
            }
        };
        self.departures.clear();
        self.departures
            .extend(self.sides.iter().zip(0..).map(departure));
    }

    /// Moves the sweep line over a vertex: closes the regions that end there and opens those that start.
    fn pass(&mut self, vertex: u32) -> Option<()> {
        let Arrival {
            mut slots,
            mut below,
            above,
        } = self.arrive(vertex);

        // From the lowest up, the sides that start here must take turns to open a region and to complete one.
        for departure in self.departures_from(vertex) {
            let side = OpenSide {
                start: vertex,
                end: departure.end,
            };
            match (below.take(), departure.is_lower) {
                (Some(lower), false) => self.place(&mut slots, lower.up_to(side)),
                (None, true) => {
                    let latest = self.link(vertex, [NONE; 2]);
                    below = Some(HalfRegion { side, latest });
                }
                _ => return None,
            }
        }

        match (below, above) {
            // The two halves become one region. Each front has a link for the vertex, and the lower one's stays.
            (Some(below), Some(above)) => {
                let next = self.links[above.latest as usize].next[UP];
                self.links[below.latest as usize].next[UP] = next;
                self.links[next as usize].next[DOWN] = below.latest;
                self.place(&mut slots, below.up_to(above.side));
            }
            (None, None) => {}
            _ => return None,
        }

        if !slots.is_empty() {
            self.regions.drain(slots);
        }
        Some(())
    }

    /// Covers what it can of the regions that a vertex lies in or on, from the lowest up.
    #[inline(always)]
    fn arrive(&mut self, vertex: u32) -> Arrival {
        let is_above =
            |side: OpenSide| side.end != vertex && self.turn(side.start, side.end, vertex) > 0.0;
        let first = self
            .regions
            .partition_point(|region| is_above(region.upper));
        let mut end = first;
        let mut below = None;
        let mut above = None;

        // A region whose lower side passes under the vertex. Unless its upper side ends here, it is split.
        if let Some(&region) = self.regions.get(first)
            && is_above(region.lower)
        {
            end += 1;
            if region.upper.end == vertex {
                self.advance(region.latest, vertex, UP, Advance::ToTheEnd);
            } else {
                let twin = self.fork(region.latest);
                above = Some(HalfRegion {
                    side: region.upper,
                    latest: self.attach(twin, vertex, UP),
                });
            }
            below = Some(HalfRegion {
                side: region.lower,
                latest: self.attach(region.latest, vertex, DOWN),
            });
        }

        // Regions whose lower sides end here. The first whose upper side goes on is the last.
        while above.is_none()
            && let Some(&region) = self.regions.get(end)
            && region.lower.end == vertex
        {
            end += 1;
            self.advance(region.latest, vertex, DOWN, Advance::ToTheEnd);
            if region.upper.end == vertex {
                self.advance(region.latest, vertex, UP, Advance::ToTheEnd);
            } else {
                above = Some(HalfRegion {
                    side: region.upper,
                    latest: self.attach(region.latest, vertex, UP),
                });
            }
        }

        Arrival {
            slots: first..end,
            below,
            above,
        }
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
    fn place(&mut self, slots: &mut Range<usize>, region: SweepRegion) {
        if slots.start < slots.end {
            self.regions[slots.start] = region;
        } else {
            self.regions.insert(slots.start, region);
            slots.end += 1;
        }
        slots.start += 1;
    }

    /// Makes triangles between `vertex` and the front, from `link` on. Gives the link at which that stopped.
    #[inline]
    fn advance(&mut self, mut link: u32, vertex: u32, way: usize, how_far: Advance) -> u32 {
        loop {
            let FrontLink { vertex: near, next } = self.links[link as usize];
            let Some(far) = self.links.get(next[way] as usize).map(|far| far.vertex) else {
                return link;
            };

            let triangle = if way == UP {
                [near, vertex, far]
            } else {
                [near, far, vertex]
            };
            let area = self.turn(triangle[0], triangle[1], triangle[2]);
            match how_far {
                Advance::ToTheEnd => self.inverted |= area <= 0.0,
                Advance::InSight => {
                    let new_side = self.points[far as usize] - self.points[vertex as usize];
                    if area <= self.sliver * new_side.abs().sum() {
                        return link;
                    }
                }
            }

            self.triangles.push(triangle);
            link = next[way];
        }
    }

    /// Makes `vertex` the end of the front that runs from `link` that way.
    #[inline]
    fn attach(&mut self, link: u32, vertex: u32, way: usize) -> u32 {
        let stop = self.advance(link, vertex, way, Advance::InSight);
        let mut next = [NONE; 2];
        next[way] = stop;
        let new = self.link(vertex, next);
        self.links[stop as usize].next[1 - way] = new;
        new
    }

    /// A twin of `link` that takes over the front above it.
    fn fork(&mut self, link: u32) -> u32 {
        let FrontLink {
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
        self.links.push(FrontLink { vertex, next });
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

/// The two axes that show a face the largest, in the order that shows it from outside.
#[inline]
fn plane_axes(normal: &Vec3) -> [usize; 2] {
    let across = normal.iamax();
    let u = (across + 1) % 3;
    let v = (across + 2) % 3;
    if normal[across] < 0.0 { [v, u] } else { [u, v] }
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

    // The corners in order. The fourth of a triangle is its first again.
    let after = |vertex: u32| {
        sides
            .iter()
            .find(|side| side[0] == vertex)
            .map_or(vertex, |side| side[1])
    };
    let [a, b] = sides[0];
    let c = after(b);
    let d = after(c);
    if sides.len() == 3 && d == a && orientation(&project(a), &project(b), &project(c)) > 0.0 {
        out.push([a, b, c]);
        return true;
    }

    // Each diagonal is as good as the lesser of its two triangles.
    let [p, q, r, s] = [project(a), project(b), project(c), project(d)];
    let first = (q - p).perp(&(r - p)).min((r - p).perp(&(s - p)));
    let second = (r - q).perp(&(s - q)).min((s - q).perp(&(p - q)));
    let is_plain = sides.len() == 4 && first.max(second) > 0.0;
    if is_plain {
        out.extend(if first > DIAGONAL_BIAS * second {
            [[a, b, c], [a, c, d]]
        } else {
            [[b, c, d], [b, d, a]]
        });
    }
    is_plain
}
