//! Level cuts of a wall, each made once for all the heights that have it.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::build::BuiltWall;
use crate::geometry::{Bounds, Vec2, Vec3, range_of};
use crate::measure::Section;
use crate::model::query::extent;

/// A face is level, or upright, if it is so to within this many metres.
const STRAY: f64 = 1e-7;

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
            slabs: OnceLock::new(),
        }
    }

    /// The wall has the same cut at any two heights that have the same number.
    pub fn slab_at(&self, z: f64) -> Option<usize> {
        Some(self.slabs()?.number_at(z))
    }

    pub fn cut(&self, z: f64) -> Cow<'_, [CutRing]> {
        let Some(slabs) = self.slabs() else {
            return Cow::Owned(self.trace(z));
        };
        let number = slabs.number_at(z);
        let trace_middle = || match slabs.heights.get(number.wrapping_sub(1)..=number) {
            Some(&[bottom, top]) => self.trace((bottom + top) / 2.0),
            _ => Vec::new(),
        };
        Cow::Borrowed(slabs.cuts[number].get_or_init(trace_middle))
    }

    fn slabs(&self) -> Option<&Slabs> {
        self.slabs.get_or_init(|| Slabs::of(&self.built)).as_ref()
    }

    fn trace(&self, z: f64) -> Vec<CutRing> {
        let solids = self.built.solids().iter();
        let rings = solids.flat_map(|solid| Section::plan(z).trace(solid.mesh()).rings);
        let with_bounds = |corners: Vec<Vec2>| CutRing {
            bounds: Bounds::around(corners.iter().map(|corner| corner.push(0.0))),
            corners,
        };
        rings.map(with_bounds).collect()
    }
}

impl Slabs {
    fn of(built: &BuiltWall) -> Option<Self> {
        let meshes = || built.solids().iter().map(|solid| solid.mesh());
        let mut triangles = meshes().flat_map(|mesh| mesh.corners());
        triangles.all(is_level_or_upright).then_some(())?;

        let mut heights = distinct(meshes().flat_map(|mesh| mesh.vertices()).map(|at| at[2]));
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

/// In order. Thousands of vertices have a few heights between them.
pub(super) fn distinct(heights: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut found = Vec::<f64>::new();
    let mut last = f64::NAN;
    heights.for_each(|z| {
        if z != std::mem::replace(&mut last, z) {
            let place = found.partition_point(|&known| known < z);
            if found.get(place) != Some(&z) {
                found.insert(place, z);
            }
        }
    });
    found
}
