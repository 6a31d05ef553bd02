//! The rooms of a model.

use super::Model;
use super::query::extent;
use crate::geometry::{Bounds, Vec2};
use crate::parallel;
use crate::rooms::{Floor, Outline, Room};

impl Model {
    /// Each area of over 0.25 m² that walls enclose at the height `z`. It costs what the walls at that height cost.
    ///
    /// ```
    /// use wythe::{Layer, PathPoint, Wall, WallPath};
    ///
    /// let corners = [[0.0, 0.0], [0.0, 4.0], [3.0, 4.0], [3.0, 0.0]];
    /// let path = WallPath::new(corners.map(PathPoint::line)).closed();
    /// let shed = Wall::along("shed", path, [Layer::new("Block", 0.2)], 2.5);
    ///
    /// let rooms = wythe::Building::new([shed]).build(&Default::default()).rooms(1.2);
    /// assert!((rooms[0].area - 12.0).abs() < 1e-5);
    /// ```
    pub fn rooms(&self, z: f64) -> Vec<Room> {
        self.floor(z).1.rooms
    }

    /// Also gives the slots of the walls that stand there, in order.
    pub(crate) fn floor(&self, z: f64) -> (Vec<usize>, Floor) {
        let level = Bounds::new([f64::MIN, f64::MIN, z], [f64::MAX, f64::MAX, z]);
        let mut slots = Vec::new();
        if z.is_finite() {
            slots.extend(self.extents().meeting(&level));
        }
        slots.sort_unstable();

        let first = slots
            .first()
            .and_then(|&slot| extent(self.built[slot].as_ref()?));
        let origin = first.map_or(Vec2::zeros(), |bounds| bounds.min.xy().map(f64::round));
        let outline = |_, &slot: &usize| {
            let (wall, built) = self
                .in_slot(slot)
                .expect("only walls that are there have extents");
            Outline::new(wall, self.trim(slot), built, &self.options, origin.push(z))
        };
        let floor = Floor::new(&parallel::map(&slots, outline), origin, z);
        (slots, floor)
    }
}
