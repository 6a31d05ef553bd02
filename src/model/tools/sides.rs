//! Changes which way a wall runs, which way its layers do, and what they are.

use super::Outcome;
use super::draft::turn_about;
use crate::geometry::interval::ordered;
use crate::geometry::{Corner, Vec2};
use crate::join::JoinAt;
use crate::model::patch::ModelPatch;
use crate::model::stretch::stretch_openings;
use crate::model::{EditError, Model};
use crate::wall::{Layer, LayerSetUsage, Sweep, Wall};

/// What stays in place when a wall gets thicker or thinner. Left and right are as seen along its axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The left face.
    Left,
    /// The right face.
    Right,
    /// The middle between the two.
    Center,
}

impl Keep {
    /// From `left`, `right` or `center`.
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "left" => Some(Self::Left),
            "right" => Some(Self::Right),
            "center" => Some(Self::Center),
            _ => None,
        }
    }
}

impl Model {
    /// Swaps a wall's start and end. Nothing moves.
    ///
    /// # Errors
    /// If it is a full circle, or is not built from its axis.
    pub fn reverse_wall(&mut self, id: &str) -> Outcome {
        self.redraw(&[id], |model| model.reverse(id))
    }

    fn reverse(&self, id: &str) -> Result<ModelPatch, EditError> {
        let slot = self.known_slot(id)?;
        let reversed = match self.describe(id).filter(Wall::has_legs) {
            Some(wall) => self.reversed_path(wall)?,
            None => {
                let mut draft = self.draft_to_redraw(slot)?;
                draft.reverse();
                draft.finish()
            }
        };

        let mut patch = ModelPatch::default();
        for (number, join) in self.joins.of(id) {
            let turned = join.clone().with_place_of(id, JoinAt::reversed);
            patch.joins.insert(number, Some(turned));
        }
        patch.walls.insert(slot, Some(Box::new(reversed)));
        Ok(patch)
    }

    fn reversed_path(&self, mut wall: Wall) -> Result<Wall, EditError> {
        let found = wall.segments(&self.options.tolerance);
        let (segments, _) =
            found.map_err(|fault| EditError::refusal(&wall.id, fault.to_string()))?;
        turn_about(&mut wall, segments[segments.len() - 1].range()[1]);
        wall.path = wall.path.map(|path| path.reversed().into());
        Ok(wall)
    }

    /// Swaps the sides of a wall's layers and sweeps, within the space that they fill.
    ///
    /// # Errors
    /// If it has no layers, or is made of parts.
    pub fn flip_wall(&mut self, id: &str) -> Outcome {
        let wall = self.describe(id);
        let mut wall = wall.ok_or_else(|| EditError::UnknownWall(id.to_owned()))?;
        if wall.usage.layers.is_empty() && wall.sweeps.is_empty() {
            return Err(EditError::refusal(id, "it has no layers"));
        }

        let far_face = wall.usage.offset + wall.usage.sign() * wall.usage.thickness();
        let faces = match wall.usage.layers.is_empty() {
            true => wall.with_sweeps_across([f64::MAX, f64::MIN]),
            false => [wall.usage.offset, far_face],
        };

        // All that lies across the wall is mirrored in the middle between its faces.
        let middle = (faces[0] + faces[1]) / 2.0;
        wall.sweeps = wall.sweeps.iter().map(|it| it.mirrored(middle)).collect();
        let frames = wall
            .openings
            .iter_mut()
            .filter_map(|it| it.wrap_to.as_mut());
        for frame in frames {
            *frame = [2.0 * middle - frame[1], 2.0 * middle - frame[0]];
        }
        wall.usage = wall.usage.turned(far_face);
        self.try_set_wall(wall)
    }

    /// Gives new layers to every wall of a type, in the direction that its old ones had.
    ///
    /// # Errors
    /// If no wall has that type, a layer is bad, a wall keeps a body that they would not reshape, or an explicit
    /// join has priorities for another number of layers.
    pub fn set_type(
        &mut self,
        name: &str,
        layers: impl IntoIterator<Item = Layer>,
        keep: Keep,
    ) -> Outcome {
        let layers = LayerSetUsage::new(layers);
        let of_type = self.walls().map(|(wall, _)| wall);
        let of_type = of_type.filter(|wall| wall.type_name.as_deref() == Some(name));
        let mut walls: Vec<Wall> = of_type.filter_map(|it| self.describe(&it.id)).collect();
        if walls.is_empty() {
            return Err(EditError::UnknownType(name.to_owned()));
        }

        for wall in &mut walls {
            self.check_priorities(&wall.id, layers.layers.len())?;
            let before = wall.clone();
            wall.usage = replaced(&wall.usage, &layers, keep);
            wall.sweeps = carried_sweeps(&before, &wall.usage);
            stretch_openings(&before, wall, &self.options.tolerance);
        }
        self.try_set_walls(walls)
    }

    fn check_priorities(&self, id: &str, layers: usize) -> Result<(), EditError> {
        for (_, join) in self.joins.of(id) {
            let side = join.side_of(id);
            let given = join.priorities[side].len();
            if given != 0 && given != layers {
                let other = &join.walls[1 - side];
                let reason =
                    format!("its join with {other:?} has {given} priorities, for {layers} layers");
                return Err(EditError::refusal(id, reason));
            }
        }
        Ok(())
    }
}

/// Each corner of a profile keeps its distance from the face on its side, so a skirting stays on its face and a coping
/// grows.
fn carried_sweeps(before: &Wall, usage: &LayerSetUsage) -> Vec<Sweep> {
    let faces = |it: &LayerSetUsage| ordered(it.offset, it.offset + it.sign() * it.thickness());
    let old = faces(&before.usage);
    let new = faces(usage);

    // A wall that had no layers had no faces for its sweeps to keep to.
    let had_faces = old[0] < old[1];
    let carry = |corner: &Corner| {
        let side = usize::from(corner.point.x > (old[0] + old[1]) / 2.0);
        let shift = if had_faces {
            new[side] - old[side]
        } else {
            0.0
        };
        Corner::arc(corner.point + Vec2::x() * shift, corner.bulge)
    };
    let carried = |sweep: &Sweep| Sweep {
        profile: sweep.profile.mapped(carry),
        ..sweep.clone()
    };
    before.sweeps.iter().map(carried).collect()
}

/// The layers of `new`, in the direction of `old` and placed so that `keep` stays where it was.
fn replaced(old: &LayerSetUsage, new: &LayerSetUsage, keep: Keep) -> LayerSetUsage {
    // The offset is that of the first layer's outer face. It moves by this share of the growth.
    let share = match (keep, old.sign() > 0.0) {
        (Keep::Center, _) => 0.5,
        (Keep::Right, true) | (Keep::Left, false) => 0.0,
        (Keep::Left, true) | (Keep::Right, false) => 1.0,
    };
    let growth = new.thickness() - old.thickness();

    // End offsets that all layers share say where the wall ends, and are no part of its type.
    let ends = old.layers.first().map(|layer| layer.end_offsets);
    let ends =
        ends.filter(|&ends| ends != [0.0; 2] && old.layers.iter().all(|it| it.end_offsets == ends));
    let layers = new.changed(|_, layer| layer.end_offsets = ends.unwrap_or(layer.end_offsets));

    LayerSetUsage {
        layers: layers.layers,
        offset: old.offset - old.sign() * growth * share,
        ..*old
    }
}
