//! The last few elevations of one wall. The inner one of a band is often the outer one of the next.

use smallvec::SmallVec;

use crate::elevation::Elevation;
use crate::geometry::ExtendExact;

/// Voids, by their places among the wall's.
pub(super) type Places = SmallVec<[u32; 16]>;

struct Drawing {
    elevation: Elevation,
    band: usize,
    voids: Places,
}

pub(super) struct Drawings {
    all: [Drawing; 3],
    count: usize,
    last_given: usize,
}

impl Drawings {
    #[inline]
    pub fn new() -> Self {
        let blank = || Drawing {
            elevation: Elevation::new(),
            band: 0,
            voids: Places::new(),
        };
        Self {
            all: [blank(), blank(), blank()],
            count: 0,
            last_given: 0,
        }
    }

    /// Gives the number of the drawing of a band less some voids. Unless a band that `is_alike` has one, `draw`
    /// overwrites another than that which was given last.
    #[inline]
    pub fn find(
        &mut self,
        (band, voids): (usize, &[u32]),
        is_alike: impl Fn(usize) -> bool,
        draw: impl FnOnce(&mut Elevation) -> Option<()>,
    ) -> Option<usize> {
        let known = self.all[..self.count]
            .iter()
            .position(|known| known.voids[..] == *voids && is_alike(known.band));
        let room = self.all.len();
        self.last_given = known.unwrap_or(if self.count < room {
            self.count
        } else {
            (self.last_given + 1) % room
        });
        if known.is_none() {
            let drawing = &mut self.all[self.last_given];
            draw(&mut drawing.elevation)?;
            drawing.voids.clear();
            drawing.voids.extend_exact(voids.iter().copied());
            (drawing.band, self.count) = (band, room.min(self.count + 1));
        }
        Some(self.last_given)
    }

    #[inline]
    pub fn get(&mut self, number: usize) -> &mut Elevation {
        &mut self.all[number].elevation
    }

    /// `None` if the two are the same.
    #[inline]
    pub fn get_pair(&mut self, numbers: [usize; 2]) -> Option<[&mut Elevation; 2]> {
        let [first, second] = self.all.get_disjoint_mut(numbers).ok()?;
        (!first.elevation.is_as(&second.elevation))
            .then_some([&mut first.elevation, &mut second.elevation])
    }
}
