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
        let level = |[low, high]: &Ruling, z: f64| {
            [Vec3::new(low.x, low.y, z), Vec3::new(high.x, high.y, z)]
        };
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
        let mut distances = SmallVec::<[[f64; 2]; 8]>::new();
        distances.extend_exact(
            rulings
                .iter()
                .map(|([low, high], _)| [plane.distance(low), plane.distance(high)]),
        );
        let distances = &distances[..];
        let mut before = distances.last().map_or(0, |last| side(last[0]));
        for (index, &[low, high]) in distances.iter().enumerate() {
            let here = side(low);
            if here != side(high) {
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
        let (last_kept, last_cut, first_kept) = (
            wrap(run + count - 1),
            wrap(run + ahead - 1),
            wrap(run + ahead),
        );
        let crossing = |inside: usize, outside: usize, role: FaceRole| {
            let (depths, heights) = (distances[inside], distances[outside]);
            let ((from, _), (to, _)) = (&rulings[inside], &rulings[outside]);
            let end = |end: usize| {
                at(
                    &[from[end], to[end]],
                    depths[end] / (depths[end] - heights[end]),
                )
            };
            (depths[0] < -tolerance).then(|| ([end(0), end(1)], role))
        };
        let (leaving, returning) = (
            crossing(last_kept, run, role),
            crossing(first_kept, last_cut, rulings[last_cut].1),
        );
        if leaving.is_none() {
            self.rulings[last_kept].1 = role;
        }
        // The new rulings take the places of those that are cut, as far as there are any.
        let mut placed = 0;
        for new in [&leaving, &returning].into_iter().flatten() {
            if placed < ahead {
                self.rulings[wrap(run + placed)] = *new
            } else {
                self.rulings.insert(run + 1, *new)
            }
            placed += 1;
        }
        if placed < ahead {
            let mut places = (0..count).map(|index| wrap(index + count - run));
            self.rulings.retain(|_| {
                places
                    .next()
                    .is_some_and(|place| !(placed..ahead).contains(&place))
            });
        }
        Some(())
    }
}
