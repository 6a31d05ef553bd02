//! Level cuts of a wall, each made once for all the heights that have it.

use std::borrow::Cow;
use std::sync::OnceLock;

use smallvec::SmallVec;

use crate::build::{BuiltWall, Solid};
use crate::geometry::{Bounds, Vec2, Vec3, range_of};
use crate::measure::Section;
use crate::model::query::extent;

/// A face is level, or upright, if it is so to within this many metres.
const STRAY: f64 = 1e-7;
/// An edge between two such faces is upright to within this many, even if they meet at a shallow angle.
const MOST_LEAN: f64 = 1e-4;

/// One ring of a level cut, in the model's plan.
#[derive(Clone)]
pub(super) struct CutRing {
    pub corners: Vec<Vec2>,
    /// At the height zero.
    pub bounds: Bounds,
}

/// A wall, and those of its cuts that have been asked for.
pub(super) struct CutWall {
    pub built: BuiltWall,
    pub bounds: Bounds,
    /// Of its vertices, in order.
    heights: OnceLock<Vec<f64>>,
    /// A wall with a face that slopes has another cut at each height, and so none.
    slabs: OnceLock<Option<Slabs>>,
}

/// The ranges between the heights of a wall's vertices.
struct Slabs {
    heights: Vec<f64>,
    /// By the number of the heights below. The first and the last are empty.
    cuts: Vec<OnceLock<Vec<CutRing>>>,
}

impl CutWall {
    pub fn new(built: BuiltWall) -> Self {
        Self {
            bounds: extent(&built).unwrap_or(Bounds::EMPTY),
            built,
            heights: OnceLock::new(),
            slabs: OnceLock::new(),
        }
    }

    pub fn vertices(&self) -> impl Iterator<Item = &[f64; 3]> {
        let solids = self.built.solids().iter();
        solids.flat_map(|solid| solid.mesh().vertices())
    }

    /// The heights of its vertices, in order. Thousands of those have a few between them.
    pub fn heights(&self) -> &[f64] {
        self.heights.get_or_init(|| {
            let mut heights = Vec::new();
            self.vertices()
                .for_each(|at| add_height(&mut heights, at[2]));
            heights
        })
    }

    /// The wall has the same cut at any two heights that have the same number.
    pub fn slab_at(&self, z: f64) -> Option<usize> {
        Some(self.slabs()?.number_at(z))
    }

    pub fn cut(&self, z: f64) -> Cow<'_, [CutRing]> {
        let Some(slabs) = self.slabs() else {
            return Cow::Owned(self.trace(|solid| Section::plan(z).trace(solid.mesh()).rings));
        };
        let number = slabs.number_at(z);
        let trace_middle = || match slabs.heights.get(number.wrapping_sub(1)..=number) {
            Some(&[bottom, top]) => self.trace(|solid| upright_cut(solid, bottom.midpoint(top))),
            _ => Vec::new(),
        };
        Cow::Borrowed(slabs.cuts[number].get_or_init(trace_middle))
    }

    fn slabs(&self) -> Option<&Slabs> {
        self.slabs.get_or_init(|| Slabs::of(self)).as_ref()
    }

    fn trace(&self, cut: impl Fn(&Solid) -> Vec<Vec<Vec2>>) -> Vec<CutRing> {
        let rings = self.built.solids().iter().flat_map(cut);
        let with_bounds = |corners: Vec<Vec2>| CutRing {
            bounds: Bounds::around(corners.iter().map(|corner| corner.push(0.0))),
            corners,
        };
        rings.map(with_bounds).collect()
    }
}

impl Slabs {
    fn of(wall: &CutWall) -> Option<Self> {
        let is_upright = |solid: &Solid| solid.mesh().corners().all(is_level_or_upright);
        wall.built.solids().iter().all(is_upright).then_some(())?;

        let mut heights = wall.heights().to_vec();
        heights.dedup_by(|later, earlier| *later - *earlier <= STRAY);
        let cuts = vec![OnceLock::new(); heights.len() + 1];
        Some(Self { heights, cuts })
    }

    fn number_at(&self, z: f64) -> usize {
        self.heights.partition_point(|&height| height <= z)
    }
}

fn is_level_or_upright([a, b, c]: [Vec3; 3]) -> bool {
    let [bottom, top] = range_of([a.z, b.z, c.z]);
    let sides = [b - a, c - a].map(|side| side.xy());
    let length = sides[0].amax().max(sides[1].amax());
    top - bottom <= STRAY || sides[0].perp(&sides[1]).abs() <= STRAY * length
}

/// The rings in which a level plane cuts a solid whose faces are all level or upright. No vertex lies on the plane.
///
/// It passes from triangle to triangle by their edges. Those that stand upright give the corners, and any other is
/// only a diagonal of a face.
fn upright_cut(solid: &Solid, z: f64) -> Vec<Vec<Vec2>> {
    let mesh = solid.mesh();
    if !solid.closed {
        return Section::plan(z).trace(mesh).rings;
    }

    // By the edge of entry, that of exit. An edge is named by its lower vertex, and then by its upper one.
    let vertices = mesh.vertices();
    let name = |low: u32, high: u32| u64::from(low) << 32 | u64::from(high);
    let mut passages = SmallVec::<[(u64, Option<u64>); 32]>::new();
    for &[a, b, c] in mesh.triangles() {
        let is_low = |vertex: u32| vertices[vertex as usize][2] < z;
        let (enters, leaves) = match (is_low(a), is_low(b), is_low(c)) {
            (true, false, false) => (name(a, c), name(a, b)),
            (false, true, false) => (name(b, a), name(b, c)),
            (false, false, true) => (name(c, b), name(c, a)),
            (false, true, true) => (name(b, a), name(c, a)),
            (true, false, true) => (name(c, b), name(a, b)),
            (true, true, false) => (name(a, c), name(b, c)),
            _ => continue,
        };
        passages.push((enters, Some(leaves)));
    }
    let passages = &mut passages[..];
    passages.sort_unstable_by_key(|&(enters, _)| enters);

    let mut rings = Vec::new();
    for start in 0..passages.len() {
        let mut ring = Vec::new();
        let mut place = start;
        while let Some(edge) = passages[place].1.take() {
            let low = Vec3::from(vertices[(edge >> 32) as usize]).xy();
            let high = Vec3::from(vertices[edge as u32 as usize]).xy();
            ring.extend(((high - low).amax() <= MOST_LEAN).then_some(low));
            place = passages
                .binary_search_by_key(&edge, |&(enters, _)| enters)
                .unwrap_or(place);
        }
        rings.extend((ring.len() >= 3).then_some(ring));
    }
    rings
}

/// Keeps a list in order, with each height once.
#[inline]
pub(super) fn add_height(heights: &mut Vec<f64>, z: f64) {
    let place = heights.partition_point(|&known| known < z);
    if heights.get(place) != Some(&z) {
        heights.insert(place, z);
    }
}

#[test]
fn the_cut_of_a_slab_is_the_section_there() {
    use crate::geometry::ring::signed_area;
    use crate::{Axis, Layer, Opening, Wall};

    for seed in 0..50 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let axis = match rng.bool() {
            true => Axis::line([0.0, 0.0], [5.0, rng.f64()]),
            false => Axis::arc([0.0, 0.0], [2.5, 0.2 + rng.f64()], [5.0, 0.0]),
        };
        let window = Opening::rectangle(1.0 + 3.0 * rng.f64(), 0.8, rng.f64(), 1.0);
        let wall = Wall::new("w", axis, [Layer::new("m", 0.2)], 3.0).with_opening(window);
        let built = wall.build().unwrap();

        let z = 3.0 * rng.f64();
        let solid = &built.solids()[0];
        let figures = [
            upright_cut(solid, z),
            Section::plan(z).trace(solid.mesh()).rings,
        ]
        .map(|rings| {
            (
                rings.len(),
                rings.iter().map(|it| signed_area(it)).sum::<f64>(),
            )
        });
        assert_eq!(figures[0].0, figures[1].0, "seed {seed}");
        assert!((figures[0].1 - figures[1].1).abs() < 1e-9, "seed {seed}");
    }
}
