//! Triangulates loops that do not touch, in one sweep (Lee and Preparata). It is the plain case of the sweep that
//! meshes any face: each vertex has one side in and one out, and whatever is doubtful is declined.
//!
//! The sweep line moves to the right. Behind it, all is covered up to a chain of links: the front.
//!
//! ```text
//!              ●───────────┊──  upper side
//!   covered     ╲          ┊
//!          front ●         ┊    interval
//!               ╱          ┊
//!              ●───────────┊──  lower side
//! ```

use smallvec::SmallVec;
use wide::f64x2;

use super::NONE;
use crate::geometry::ExtendExact;
use crate::geometry::tolerance::SLIVER;

/// Slopes of the sweep line, chosen so that the corners in a row of windows do not tie.
const SLANTS: [f64; 2] = [0.081_371_9, -0.573_204_1];

pub(crate) type Triangles = SmallVec<[[u32; 3]; 136]>;

/// A corner on one plane. It is in no loop if `next` is `NONE`.
#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub at: [f64; 2],
    pub next: u32,
    pub previous: u32,
}

pub(crate) type Vertices = SmallVec<[Vertex; 80]>;

/// Whether a triangle runs anticlockwise, and is about `height` high or more.
#[inline]
pub(crate) fn is_higher([a, b, c]: [[f64; 2]; 3], height: f64) -> bool {
    let first = f64x2::from(b) - f64x2::from(a);
    let second = f64x2::from(c) - f64x2::from(a);

    // The cross product is the height times the base, for which a sum without a square root stands in.
    let [x, z] = second.to_array();
    let [ahead, behind] = (first * f64x2::from([z, x])).to_array();
    let [wide, high] = (first.abs() + second.abs()).to_array();
    ahead - behind > height * (wide + high)
}

/// Overwrites `triangles`. None is lower than `least`, which also shows that the loops do not cross.
pub(crate) fn triangulate(
    vertices: &[Vertex],
    tolerance: f64,
    least: f64,
    triangles: &mut Triangles,
) -> Option<()> {
    let sliver = least.max(SLIVER * tolerance);

    // The sweep writes to slices, since a push costs it as much as a triangle does. A vertex has three links at most.
    let count = vertices.len();
    let mut links = SmallVec::<[PlacedLink; 240]>::new();
    links.extend_exact((0..3 * count).map(|_| PlacedLink::default()));

    // There are no more triangles than vertices, but for two more for each hole, which has at least three vertices.
    triangles.clear();
    triangles.extend_exact((0..count + 2 * (count / 3)).map(|_| [0; 3]));

    let made = SLANTS.into_iter().find_map(|slant| {
        let links = &mut links[..];
        let triangles = &mut triangles[..];
        let mut sweep = LoopSweep {
            vertices,
            links,
            linked: 0,
            triangles,
            made: 0,
            sliver,
            least,
            is_sound: true,
        };
        sweep.run(slant).map(|()| sweep.made)
    })?;
    triangles.truncate(made);
    Some(())
}

/// A stretch of the sweep line within the loops, between two sides that are each given from left to right.
#[derive(Clone, Copy)]
struct SweepInterval {
    /// By `LOWER` and `UPPER`, as are a link's neighbours.
    sides: [[u32; 2]; 2],
    /// The newest link of the front: the chain that bounds what is not yet covered behind the line.
    newest: u32,
}

#[derive(Clone, Copy, Default)]
struct PlacedLink {
    at: [f64; 2],
    vertex: u32,
    neighbours: [u32; 2],
}

const LOWER: usize = 0;
const UPPER: usize = 1;

/// How far along the front triangles are made.
#[derive(Clone, Copy, PartialEq)]
enum FillExtent {
    /// Up to the first that would be a sliver or face backward. It can wait for a later vertex.
    InSight,
    /// No later vertex will see this part of the front.
    ToTheEnd,
}

struct LoopSweep<'a> {
    vertices: &'a [Vertex],
    links: &'a mut [PlacedLink],
    /// How many of `links` are in use.
    linked: usize,
    triangles: &'a mut [[u32; 3]],
    /// How many of `triangles` are written.
    made: usize,
    /// A triangle that can wait is made only if it is this high.
    sliver: f64,
    least: f64,
    /// No triangle has been lower than `least`, and there has been room for all.
    is_sound: bool,
}

impl LoopSweep<'_> {
    fn run(&mut self, slant: f64) -> Option<()> {
        let vertices = self.vertices;

        // Integers that sort as the places along the sweep do, with the index in their last bits.
        let mask = vertices.len().next_power_of_two() as i64 - 1;
        let key = |(index, vertex): (usize, &Vertex)| {
            let bits = (vertex.at[0] + slant * vertex.at[1]).to_bits() as i64;
            let place = if bits < 0 { bits ^ i64::MAX } else { bits };
            place & !mask | index as i64
        };
        let mut keys = SmallVec::<[i64; 80]>::new();
        keys.extend_exact(vertices.iter().enumerate().map(key));
        let keys = &keys[..];

        let mut order = SmallVec::<[i64; 80]>::new();
        order.extend_exact(keys.iter().copied());
        order.sort_unstable();

        let mut intervals = SmallVec::<[SweepInterval; 8]>::new();
        for &key in &order {
            let index = (key & mask) as u32;
            let Vertex { next, previous, .. } = vertices[index as usize];
            if next == NONE {
                continue;
            }

            // The inside is on the left of a loop, so lower sides run with the sweep, and upper ones against it.
            let ending = |way: usize| intervals.iter().position(|it| it.sides[way][1] == index);
            let ends_lower_side = keys[previous as usize] < key;
            let ends_upper_side = keys[next as usize] < key;
            match (ends_lower_side, ends_upper_side) {
                (true, false) => {
                    let place = ending(LOWER)?;
                    self.carry_on::<LOWER>(&mut intervals[place], [index, next]);
                }
                (false, true) => {
                    let place = ending(UPPER)?;
                    self.carry_on::<UPPER>(&mut intervals[place], [index, previous]);
                }
                (true, true) => {
                    let below = ending(UPPER)?;
                    let above = ending(LOWER)?;
                    self.merge(&mut intervals, [below, above], index);
                    intervals.swap_remove(above);
                }
                (false, false) => {
                    let new = self.open(&mut intervals, index)?;
                    intervals.push(new);
                }
            }
        }
        (self.is_sound && intervals.is_empty()).then_some(())
    }

    /// Passes a vertex at which the lower or upper side of an interval ends, and `side` starts.
    #[inline(always)]
    fn carry_on<const WAY: usize>(&mut self, interval: &mut SweepInterval, side: [u32; 2]) {
        interval.newest = self.pass::<WAY>(interval.newest, side[0]);
        interval.sides[WAY] = side;
    }

    /// Passes a vertex at which two sides start, and gives the interval that it adds.
    #[inline]
    fn open(&mut self, intervals: &mut [SweepInterval], index: u32) -> Option<SweepInterval> {
        let Vertex { at, next, previous } = self.vertices[index as usize];
        let point = |index| self.point(index);

        // A convex corner has the inside between its sides.
        if is_higher([at, point(next), point(previous)], 0.0) {
            return Some(SweepInterval {
                sides: [[index, next], [index, previous]],
                newest: self.link(index, [NONE; 2]),
            });
        }

        // Any other splits the interval that it lies in.
        let is_over = |[from, to]: [u32; 2]| is_higher([point(from), point(to), at], 0.0);
        let below = intervals
            .iter_mut()
            .find(|other| is_over(other.sides[LOWER]) && !is_over(other.sides[UPPER]))?;

        // The front parts at its newest link, which both halves keep.
        let newest = self.links[below.newest as usize];
        let up = newest.neighbours[UPPER];
        let twin = self.link(newest.vertex, [NONE, up]);
        if let Some(link) = self.links.get_mut(up as usize) {
            link.neighbours[LOWER] = twin;
        }

        let above = SweepInterval {
            sides: [[index, next], below.sides[UPPER]],
            newest: self.attach(twin, index, UPPER),
        };
        below.newest = self.attach(below.newest, index, LOWER);
        below.sides[UPPER] = [index, previous];
        Some(above)
    }

    /// Passes a vertex at which two sides end. The interval `above` is then done with.
    #[inline]
    fn merge(&mut self, intervals: &mut [SweepInterval], [below, above]: [usize; 2], index: u32) {
        // Both sides of one interval end: all that is left of it is covered.
        if below == above {
            self.fill(intervals[below].newest, index, LOWER, FillExtent::ToTheEnd);
            self.fill(intervals[below].newest, index, UPPER, FillExtent::ToTheEnd);
            return;
        }

        // Each of the two fronts gets a link for the vertex. They are joined at the lower one's.
        let newest = self.pass::<UPPER>(intervals[below].newest, index);
        let twin = self.pass::<LOWER>(intervals[above].newest, index);
        let up = self.links[twin as usize].neighbours[UPPER];
        self.links[newest as usize].neighbours[UPPER] = up;
        self.links[up as usize].neighbours[LOWER] = newest;
        intervals[below] = SweepInterval {
            sides: [intervals[below].sides[LOWER], intervals[above].sides[UPPER]],
            newest,
        };
    }

    /// Passes a vertex on an interval's lower or upper side.
    #[inline]
    fn pass<const WAY: usize>(&mut self, newest: u32, index: u32) -> u32 {
        self.fill(newest, index, WAY, FillExtent::ToTheEnd);
        self.attach(newest, index, 1 - WAY)
    }

    /// Makes a vertex the end of the front that runs one way from `link`.
    #[inline(always)]
    fn attach(&mut self, link: u32, index: u32, way: usize) -> u32 {
        let stop = self.fill(link, index, way, FillExtent::InSight);
        let mut neighbours = [NONE; 2];
        neighbours[way] = stop;
        let new = self.link(index, neighbours);
        self.links[stop as usize].neighbours[1 - way] = new;
        new
    }

    /// Makes triangles between a vertex and the front, from `link` on. Gives the link at which that stopped.
    #[inline(always)]
    fn fill(&mut self, mut link: u32, index: u32, way: usize, extent: FillExtent) -> u32 {
        let at = self.point(index);
        let links = &*self.links;
        let triangles = &mut *self.triangles;
        let height = match extent {
            FillExtent::InSight => self.sliver,
            FillExtent::ToTheEnd => self.least,
        };

        let mut near = &links[link as usize];
        while let Some(far) = links.get(near.neighbours[way] as usize) {
            let [upper, lower] = if way == UPPER {
                [far, near]
            } else {
                [near, far]
            };
            let is_high = is_higher([at, upper.at, lower.at], height);
            if !is_high && extent == FillExtent::InSight {
                break;
            }

            match triangles.get_mut(self.made) {
                Some(triangle) if is_high => {
                    *triangle = [index, upper.vertex, lower.vertex];
                    self.made += 1;
                }
                _ => self.is_sound = false,
            }
            link = near.neighbours[way];
            near = far;
        }
        link
    }

    #[inline(always)]
    fn link(&mut self, vertex: u32, neighbours: [u32; 2]) -> u32 {
        self.links[self.linked] = PlacedLink {
            at: self.point(vertex),
            vertex,
            neighbours,
        };
        self.linked += 1;
        self.linked as u32 - 1
    }

    #[inline(always)]
    fn point(&self, index: u32) -> [f64; 2] {
        self.vertices[index as usize].at
    }
}
