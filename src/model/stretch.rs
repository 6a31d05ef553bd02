//! Keeps openings open when their wall gets thicker.

use crate::geometry::{Bounds, Frame, Tolerance, Vec3};
use crate::layout::Layout;
use crate::solid::{Evaluator, Item};
use crate::wall::{Opening, Void, Wall};

/// `after` is `before` with other layers.
pub(super) fn stretch_openings(before: &Wall, after: &mut Wall, tolerance: &Tolerance) {
    if let Some(thickening) = Thickening::between(before, after, tolerance) {
        for opening in &mut after.openings {
            thickening.apply(before, opening, tolerance);
        }
    }
}

/// How shaped openings follow the faces of a straight wall that gets thicker. Files store most openings just as
/// deep as their wall, and a skin would close them.
pub(super) struct Thickening {
    own: Frame,
    /// How far left of the axis the two faces were, and how far they are now.
    before: [f64; 2],
    after: [f64; 2],
}

impl Thickening {
    pub fn between(before: &Wall, after: &Wall, tolerance: &Tolerance) -> Option<Self> {
        let from = Layout::of_frame(before, tolerance)?;
        let before = from.across();
        let after = Layout::of_frame(after, tolerance)?.across();

        let has_grown =
            after[0] < before[0] - tolerance.length || after[1] > before[1] + tolerance.length;
        let is_straight = from.alignment.bend.is_none();
        (has_grown && is_straight && before[0] < before[1]).then_some(Self {
            own: from.own,
            before,
            after,
        })
    }

    /// Stretches an item of an opening that went right through `wall`, alone or with its other items.
    pub fn apply(&self, wall: &Wall, opening: &mut Opening, tolerance: &Tolerance) {
        let bounds = self.bounds_of_whole(wall, opening, tolerance);
        let covers = |[right, left]: [f64; 2]| {
            bounds.min.y <= right + tolerance.length && bounds.max.y >= left - tolerance.length
        };

        if let Void::Shaped(shape) = &mut opening.void
            && covers(self.before)
            && !covers(self.after)
        {
            **shape = shape.clone().placed(&self.stretch());
        }
    }

    /// The box, in the wall's own frame, around all shaped items of the opening that `item` belongs to.
    fn bounds_of_whole(&self, wall: &Wall, item: &Opening, tolerance: &Tolerance) -> Bounds {
        let belongs =
            |other: &&Opening| *other == item || (other.id.is_some() && other.id == item.id);
        let mut evaluator = Evaluator::new(self.own, *tolerance);

        let mut bounds = Bounds::EMPTY;
        for other in wall.openings.iter().filter(belongs) {
            if let Void::Shaped(shape) = &other.void
                && let Ok(Item::Solid(brep)) = evaluator.item(shape)
            {
                bounds = bounds.union(&brep.bounds());
            }
        }
        bounds
    }

    /// The map, in the coordinates that openings are given in, that takes each old face to the new one.
    fn stretch(&self) -> Frame {
        let scale = (self.after[1] - self.after[0]) / (self.before[1] - self.before[0]);
        let origin = Vec3::y() * (self.after[0] - self.before[0] * scale);
        let across = Frame::from_axes(origin, [Vec3::x(), Vec3::y() * scale, Vec3::z()]);

        let to_own = self.own.localise(&Frame::default());
        self.own.compose(&across).compose(&to_own)
    }
}
