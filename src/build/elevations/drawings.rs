//! The last few elevations of one wall. The inner one of a band is often the outer one of the next.

use super::cutouts::Selection;
use crate::elevation::Elevation;
use crate::geometry::ExtendExact;

/// How many are kept. A step needs two at once.
const KEPT: usize = 3;

/// The elevation of a band less some cutouts.
struct BandDrawing {
    elevation: Elevation,
    band: usize,
    cutouts: Selection,
}

pub(super) struct Drawings {
    /// Only the first `count` have been drawn.
    all: [BandDrawing; KEPT],
    count: usize,
    last_given: usize,
}

impl Drawings {
    #[inline]
    pub fn new() -> Self {
        let blank = || BandDrawing {
            elevation: Elevation::new(),
            band: 0,
            cutouts: Selection::new(),
        };
        Self {
            all: [blank(), blank(), blank()],
            count: 0,
            last_given: 0,
        }
    }

    /// An elevation to work in, until the first is drawn.
    #[inline]
    pub fn scratch(&mut self) -> &mut Elevation {
        self.get(0)
    }

    /// The number of the drawing of a band less some cutouts. It is drawn unless a band that `is_alike` has one.
    ///
    /// The number that was given before this one stays good. Earlier ones may not.
    #[inline]
    pub fn find_or_draw(
        &mut self,
        band: usize,
        cutouts: &[u32],
        is_alike: impl Fn(usize) -> bool,
        draw: impl FnOnce(&mut Elevation) -> Option<()>,
    ) -> Option<usize> {
        let serves = |known: &BandDrawing| known.cutouts[..] == *cutouts && is_alike(known.band);
        if let Some(number) = self.all[..self.count].iter().position(serves) {
            self.last_given = number;
            return Some(number);
        }

        let number = match self.count < KEPT {
            true => self.count,
            false => (self.last_given + 1) % KEPT,
        };
        let drawing = &mut self.all[number];
        draw(&mut drawing.elevation)?;
        drawing.band = band;
        drawing.cutouts.clear();
        drawing.cutouts.extend_exact(cutouts.iter().copied());

        self.count = KEPT.min(self.count + 1);
        self.last_given = number;
        Some(number)
    }

    #[inline]
    pub fn get(&mut self, number: usize) -> &mut Elevation {
        &mut self.all[number].elevation
    }

    /// `None` if the two are one drawing, or have the same corners.
    #[inline]
    pub fn get_pair(&mut self, numbers: [usize; 2]) -> Option<[&mut Elevation; 2]> {
        let [first, second] = self.all.get_disjoint_mut(numbers).ok()?;
        let differ = !first.elevation.is_as(&second.elevation);
        differ.then_some([&mut first.elevation, &mut second.elevation])
    }
}
