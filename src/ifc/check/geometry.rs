//! What shows only once a wall is built.

use super::overlaps::Occupant;
use super::specification::clipping_chain;
use super::{Checker, Rule, Severity};
use crate::build::{BuiltWall, Options, Status};
use crate::ifc::element::{Representations, opening_id};
use crate::ifc::quantity_sets::QuantitySets;
use crate::join::Trim;
use crate::solid::Effect;

impl Checker<'_> {
    /// Gives the room that the wall takes, if it has any solid.
    pub fn geometry(&mut self, stored: &QuantitySets) -> Option<Occupant> {
        let built = self.build();
        if matches!(built.status(), Status::Failed | Status::NoBody) {
            return None;
        }

        let found = self.wall.inspect(&self.source.context.tolerance)?;
        if let Some([body, layers]) = found.misfit {
            self.misfit(body, layers);
        }
        self.clips(&found.effects);
        for &index in &found.missing_openings {
            self.missing_opening(index);
        }

        if built.status() == Status::Ok {
            self.quantities(stored, &built, found.is_precut || self.has_holes_already());
        }
        Occupant::new(found.frame, found.solids)
    }

    fn build(&mut self) -> BuiltWall {
        let options = Options::default().with_tolerance(self.source.context.tolerance);
        let mut built = BuiltWall::default();
        self.wall.build_trimmed(&options, Trim::NONE, &mut built);

        if matches!(built.status(), Status::Partial | Status::Failed) {
            let why = built.warnings().join("; ");
            let message = format!("it is {}: {why}", built.status().as_str());
            self.warn(Rule::Buildable, self.entity.id, message);
        }
        built
    }

    /// Takes how far to the left of the axis the body lies, and how far the layers do.
    fn misfit(&mut self, [right, left]: [f64; 2], [low, high]: [f64; 2]) {
        let message = match self.wall.usage.unplaced {
            true => format!(
                "its body is {:.4} m thick, and its layers {:.4} m",
                left - right,
                high - low
            ),
            false => format!(
                "its body lies from {right:.4} to {left:.4} m left of the axis, and its layers from {low:.4} to {high:.4} m"
            ),
        };
        self.warn(Rule::BodyMatchesLayers, self.entity.id, message);
    }

    fn clips(&mut self, effects: &[Vec<Effect>]) {
        for (item, effects) in effects.iter().enumerate() {
            let mut ids = None;
            for (step, effect) in effects.iter().enumerate() {
                let (rule, removed) = match effect {
                    Effect::Nothing => (Rule::ClipRemovesSomething, "nothing"),
                    Effect::Everything => (Rule::ClipLeavesSomething, "all that is left"),
                    Effect::Something | Effect::Failure => continue,
                };

                match ids.get_or_insert_with(|| self.clip_ids(item)) {
                    Some(ids) => self.warn(
                        rule,
                        ids[step],
                        format!("the clip #{} removes {removed}", ids[step]),
                    ),
                    None => self.warn(
                        rule,
                        self.entity.id,
                        format!("cut {} of its body removes {removed}", step + 1),
                    ),
                }
            }
        }
    }

    /// The half-spaces of an item of the body, first applied first, if the body is plain chains of clips.
    fn clip_ids(&self, item: usize) -> Option<Vec<u64>> {
        let shapes = Representations::of(self.entity, self.source.context.release_2).ok()?;
        let items = shapes.body?.list().ok()?;
        let chain: Vec<_> = clipping_chain(items.clone().nth(item)?.entity().ok()?).collect();

        let is_plain = items.count() == self.wall.body.len()
            && chain.len() == self.wall.body[item].steps.len() + 1;
        if !is_plain {
            return None;
        }

        // The chain ends with the solid that is clipped.
        let clippings = chain.iter().rev().skip(1);
        clippings.map(|link| link.get(2).id().ok()).collect()
    }

    /// The opening of a whole that the wall is a part of need not meet each part.
    fn missing_opening(&mut self, index: usize) {
        let mut own = self.entities(self.source.relations.openings.from(self.entity.id));
        if let Some(opening) =
            own.find(|&opening| Some(opening_id(opening)) == self.wall.openings[index].id)
        {
            self.warn(
                Rule::OpeningMeetsWall,
                opening.id,
                format!("{opening} misses it"),
            );
        }
    }

    /// Whether some opening is only for reference.
    fn has_holes_already(&self) -> bool {
        let mut openings = self.entities(self.source.relations.openings.from(self.entity.id));
        openings.any(|opening| {
            Representations::of(opening, false).is_ok_and(|shapes| shapes.body.is_none())
        })
    }

    pub fn warn(&mut self, rule: Rule, subject: u64, message: String) {
        self.report(Severity::Warning, rule, subject, message);
    }
}
