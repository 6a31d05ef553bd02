use smallvec::SmallVec;

use super::FaceRole;
use super::prismoid::{Ruling, at};
use crate::geometry::{ExtendExact, Plane, Vec3};

/// A convex solid whose edges all run straight through it, cut by planes without ever becoming an edge list.
pub(crate) struct ConvexSection {
    rulings: SmallVec<[(Ruling, FaceRole); 8]>,
}

impl ConvexSection {
    /// An upright block between two heights, on the rulings of its start and its end.
    #[inline]
    pub fn block([start, end]: &[Ruling; 2], [bottom, top]: [f64; 2]) -> Self {
        let level = |[low, high]: &Ruling, z: f64| [Vec3::new(low.x, low.y, z), Vec3::new(high.x, high.y, z)];
        let mut rulings = SmallVec::new();
        rulings.append_array([
            (level(start, bottom), FaceRole::Bottom),
            (level(end, bottom), FaceRole::End),
            (level(end, top), FaceRole::Top),
            (level(start, top), FaceRole::End),
        ]);
        Self { rulings }
    }

    /// Anticlockwise seen from the least y, each with the face that leads to the next.
    #[inline]
    pub(super) fn rulings(&self) -> &[(Ruling, FaceRole)] {
        &self.rulings
    }

    /// Keeps what lies behind `plane`. Gives `None` if the plane parts the two ends of some ruling.
    #[inline]
    pub fn trim(&mut self, plane: &Plane, role: FaceRole, tolerance: f64) -> Option<()> {
        let side = |distance: f64| i8::from(distance > tolerance) - i8::from(distance < -tolerance);
        let (rulings, mut behind, mut ahead, mut run) = (&self.rulings[..], false, 0, 0);
        let mut before = rulings.last().map_or(0, |(ruling, _)| side(plane.distance(&ruling[0])));
        for (index, (ruling, _)) in rulings.iter().enumerate() {
            let here = side(plane.distance(&ruling[0]));
            if here != side(plane.distance(&ruling[1])) {
                return None;
            }
            behind |= here < 0;
            ahead += usize::from(here > 0);
            if here > 0 && before <= 0 {
                run = index;
            }
            before = here;
        }
        if !behind || ahead == 0 {
            self.rulings.truncate(if behind { usize::MAX } else { 0 });
            return Some(());
        }
        // The section is convex, so the rulings ahead are one run.
        let count = rulings.len();
        let wrap = |index: usize| if index >= count { index - count } else { index };
        let (last_kept, last_cut, first_kept) = (wrap(run + count - 1), wrap(run + ahead - 1), wrap(run + ahead));
        let crossing = |inside: &Ruling, outside: &Ruling| {
            let end = |end: usize| {
                let depth = plane.distance(&inside[end]);
                at(&[inside[end], outside[end]], depth / (depth - plane.distance(&outside[end])))
            };
            (plane.distance(&inside[0]) < -tolerance).then(|| [end(0), end(1)])
        };
        let leaving = crossing(&rulings[last_kept].0, &rulings[run].0).map(|ruling| (ruling, role));
        let returning =
            crossing(&rulings[first_kept].0, &rulings[last_cut].0).map(|ruling| (ruling, rulings[last_cut].1));
        if leaving.is_none() {
            self.rulings[last_kept].1 = role;
        }
        self.rulings.drain(run..count.min(run + ahead));
        let wrapped = (run + ahead).saturating_sub(count);
        for new in [returning, leaving].into_iter().flatten() {
            self.rulings.insert(run, new);
        }
        if wrapped > 0 {
            self.rulings.drain(..wrapped);
        }
        Some(())
    }
}
