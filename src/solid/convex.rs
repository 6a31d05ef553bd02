use smallvec::SmallVec;

use super::FaceRole;
use super::stamp::{Rail, at};
use crate::geometry::{Plane, Vec3};

/// A convex solid whose edges all run straight through it, cut by planes without ever becoming an edge list.
pub(crate) struct ConvexSection {
    rails: SmallVec<[(Rail, FaceRole); 8]>,
}

impl ConvexSection {
    /// An upright block between two heights, on the rails of its start and its end.
    #[inline]
    pub fn block([start, end]: &[Rail; 2], [bottom, top]: [f64; 2]) -> Self {
        let level = |[low, high]: &Rail, z: f64| [Vec3::new(low.x, low.y, z), Vec3::new(high.x, high.y, z)];
        let mut rails = SmallVec::new();
        rails.push((level(start, bottom), FaceRole::Bottom));
        rails.push((level(end, bottom), FaceRole::End));
        rails.push((level(end, top), FaceRole::Top));
        rails.push((level(start, top), FaceRole::End));
        Self { rails }
    }

    /// Anticlockwise seen from the least y, each with the face that leads to the next.
    #[inline]
    pub(super) fn rails(&self) -> &[(Rail, FaceRole)] {
        &self.rails
    }

    /// Keeps what lies behind `plane`. Gives `None` if the plane parts the two ends of some rail.
    #[inline]
    pub fn trim(&mut self, plane: &Plane, role: FaceRole, tolerance: f64) -> Option<()> {
        let side = |distance: f64| i8::from(distance > tolerance) - i8::from(distance < -tolerance);
        let (rails, mut behind, mut ahead, mut run) = (&self.rails[..], false, 0, 0);
        let mut before = rails.last().map_or(0, |(rail, _)| side(plane.distance(&rail[0])));
        for (index, (rail, _)) in rails.iter().enumerate() {
            let here = side(plane.distance(&rail[0]));
            if here != side(plane.distance(&rail[1])) {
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
            self.rails.truncate(if behind { usize::MAX } else { 0 });
            return Some(());
        }
        // The section is convex, so the rails ahead are one run.
        let count = rails.len();
        let wrap = |index: usize| if index >= count { index - count } else { index };
        let (last_kept, last_cut, first_kept) = (wrap(run + count - 1), wrap(run + ahead - 1), wrap(run + ahead));
        let crossing = |inside: &Rail, outside: &Rail| {
            let end = |end: usize| {
                let depth = plane.distance(&inside[end]);
                at(&[inside[end], outside[end]], depth / (depth - plane.distance(&outside[end])))
            };
            (plane.distance(&inside[0]) < -tolerance).then(|| [end(0), end(1)])
        };
        let leaving = crossing(&rails[last_kept].0, &rails[run].0).map(|rail| (rail, role));
        let returning = crossing(&rails[first_kept].0, &rails[last_cut].0).map(|rail| (rail, rails[last_cut].1));
        if leaving.is_none() {
            self.rails[last_kept].1 = role;
        }
        self.rails.drain(run..count.min(run + ahead));
        let wrapped = (run + ahead).saturating_sub(count);
        for new in [returning, leaving].into_iter().flatten() {
            self.rails.insert(run, new);
        }
        if wrapped > 0 {
            self.rails.drain(..wrapped);
        }
        Some(())
    }
}
