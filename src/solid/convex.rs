//! Clips a convex section, for pieces that need no edge list.

use smallvec::SmallVec;

use super::FaceRole;
use super::prismoid::{Ruling, at};
use crate::geometry::{ExtendExact, Plane, Vec3};

/// A convex solid whose edges all run straight through it, cut by planes without ever becoming an edge list.
pub(crate) struct ConvexSection {
    corners: SmallVec<[SectionCorner; 8]>,
}

/// A ruling, and the role of the face that leads to the next.
#[derive(Clone, Copy)]
pub(super) struct SectionCorner {
    pub ruling: Ruling,
    pub role: FaceRole,
}

impl ConvexSection {
    /// An upright block between two heights, on the rulings of its start and its end.
    #[inline]
    pub fn block([start, end]: &[Ruling; 2], [bottom, top]: [f64; 2]) -> Self {
        let corner = |[low, high]: &Ruling, z: f64, role: FaceRole| SectionCorner {
            ruling: [Vec3::new(low.x, low.y, z), Vec3::new(high.x, high.y, z)],
            role,
        };

        let mut corners = SmallVec::new();
        corners.append_array([
            corner(start, bottom, FaceRole::Bottom),
            corner(end, bottom, FaceRole::End),
            corner(end, top, FaceRole::Top),
            corner(start, top, FaceRole::End),
        ]);
        Self { corners }
    }

    /// Anticlockwise seen from the least y.
    #[inline]
    pub(super) fn corners(&self) -> &[SectionCorner] {
        &self.corners
    }

    /// Keeps what lies behind `plane`. Gives `None` if the plane parts the two ends of some ruling.
    ///
    /// ```text
    ///      last_cut ◄─────── first_cut
    ///   - - - ╱ - - - - - - - - ╲ - - -  plane
    ///   first_kept            last_kept
    /// ```
    #[inline]
    pub fn trim(&mut self, plane: &Plane, role: FaceRole, tolerance: f64) -> Option<()> {
        let corners = &self.corners[..];
        let mut distances = SmallVec::<[[f64; 2]; 8]>::new();
        distances.extend_exact(corners.iter().map(|corner| {
            let [low, high] = &corner.ruling;
            [plane.distance(low), plane.distance(high)]
        }));
        let distances = &distances[..];

        let cut = CutCorners::find(distances, tolerance)?;
        if !cut.leaves_some {
            self.corners.clear();
            return Some(());
        }
        if cut.count == 0 {
            return Some(());
        }

        // A kept ruling that lies in the plane is itself the crossing, and needs no new one.
        let crossing = |inside: usize, outside: usize, role: FaceRole| {
            let depths = distances[inside];
            let heights = distances[outside];
            let from = &corners[inside].ruling;
            let to = &corners[outside].ruling;
            let end = |end: usize| {
                at(
                    &[from[end], to[end]],
                    depths[end] / (depths[end] - heights[end]),
                )
            };
            (depths[0] < -tolerance).then(|| SectionCorner {
                ruling: [end(0), end(1)],
                role,
            })
        };
        let total = corners.len();
        let last_kept = wrap(cut.first + total - 1, total);
        let last_cut = wrap(cut.first + cut.count - 1, total);
        let first_kept = wrap(cut.first + cut.count, total);
        let leaving = crossing(last_kept, cut.first, role);
        let returning = crossing(first_kept, last_cut, corners[last_cut].role);

        if leaving.is_none() {
            self.corners[last_kept].role = role;
        }
        self.replace(&cut, [&leaving, &returning]);
        Some(())
    }

    /// The `new` corners take the places of those that are cut, as far as there are any.
    #[inline(always)]
    fn replace(&mut self, cut: &CutCorners, new: [&Option<SectionCorner>; 2]) {
        let total = self.corners.len();
        let mut placed = 0;
        for corner in new.into_iter().flatten() {
            if placed < cut.count {
                self.corners[wrap(cut.first + placed, total)] = *corner;
            } else {
                self.corners.insert(cut.first + 1, *corner);
            }
            placed += 1;
        }

        // Places are counted from the first corner that is cut.
        if placed < cut.count {
            let spare = placed..cut.count;
            let mut places = (0..total).map(|index| wrap(index + total - cut.first, total));
            self.corners
                .retain(|_| places.next().is_some_and(|place| !spare.contains(&place)));
        }
    }
}

/// The corners that lie ahead of a plane. The section is convex, so they follow each other.
struct CutCorners {
    first: usize,
    count: usize,
    /// Some corner lies behind the plane, and not just in it.
    leaves_some: bool,
}

impl CutCorners {
    /// From the distances of both ends of each ruling. Gives `None` if those of one disagree.
    #[inline(always)]
    fn find(distances: &[[f64; 2]], tolerance: f64) -> Option<Self> {
        let sign = |distance: f64| i8::from(distance > tolerance) - i8::from(distance < -tolerance);
        let mut cut = Self {
            first: 0,
            count: 0,
            leaves_some: false,
        };

        let mut before = distances.last().map_or(0, |last| sign(last[0]));
        for (index, &[low, high]) in distances.iter().enumerate() {
            let here = sign(low);
            if here != sign(high) {
                return None;
            }
            cut.leaves_some |= here < 0;
            cut.count += usize::from(here > 0);
            if here > 0 && before <= 0 {
                cut.first = index;
            }
            before = here;
        }
        Some(cut)
    }
}

/// `index % total` without a division, for an index under twice the total.
#[inline(always)]
fn wrap(index: usize, total: usize) -> usize {
    if index >= total { index - total } else { index }
}
