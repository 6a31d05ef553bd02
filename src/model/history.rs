//! Undo and redo.

use std::collections::VecDeque;

use super::Model;
use super::patch::{Applied, ModelPatch};

/// Unless it is given a limit, the history keeps as many steps as hold this many descriptions: about 100 MB.
const DEFAULT_SIZE: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    /// The oldest first.
    done: VecDeque<ModelPatch>,
    /// The sizes of `done` together.
    size: usize,
    /// The next to redo last.
    undone: VecDeque<ModelPatch>,
    /// The groups that are open, the outermost first.
    groups: Vec<ModelPatch>,
    limit: Option<usize>,
}

impl History {
    fn record(&mut self, undo: ModelPatch) {
        if undo.size() == 0 {
            return;
        }
        match self.groups.last_mut() {
            Some(group) => group.absorb(undo),
            None => {
                self.undone.clear();
                self.push(undo);
            }
        }
    }

    fn push(&mut self, undo: ModelPatch) {
        self.size += undo.size();
        self.done.push_back(undo);
        self.forget_oldest();
    }

    fn forget_oldest(&mut self) {
        while self.is_over_its_limit() {
            self.size -= self.done.pop_front().map_or(0, |undo| undo.size());
        }
    }

    fn is_over_its_limit(&self) -> bool {
        match self.limit {
            Some(steps) => self.done.len() > steps,
            // The last step stays, however large it is.
            None => self.size > DEFAULT_SIZE && self.done.len() > 1,
        }
    }

    /// Makes a step of what the open groups hold. They stay open, since their owners will yet end or cancel them.
    fn flush_groups(&mut self) {
        let depth = self.groups.len();
        while let Some(group) = self.groups.pop() {
            self.record(group);
        }
        self.groups.resize_with(depth, ModelPatch::default);
    }

    fn has_grouped_edits(&self) -> bool {
        self.groups.iter().any(|group| group.size() > 0)
    }
}

impl Model {
    /// Takes the last step back, to the same walls in the same order with the same joins and meshes.
    /// Within a group, its edits so far are that step, and the group stays open for later ones.
    ///
    /// Gives the ids of the walls that were rebuilt or that are gone, or `None` if there is nothing to undo.
    pub fn undo(&mut self) -> Option<Vec<String>> {
        self.history.flush_groups();
        let step = self.history.done.pop_back()?;
        self.history.size -= step.size();
        let Applied { undo, changed } = self.apply(step);
        self.history.undone.push_back(undo);
        Some(changed.into_values().collect())
    }

    /// Makes the step that was last undone again, and answers as [`undo`](Self::undo) does.
    /// A new edit ends the chance to.
    pub fn redo(&mut self) -> Option<Vec<String>> {
        self.history.flush_groups();
        let step = self.history.undone.pop_back()?;
        let Applied { undo, changed } = self.apply(step);
        self.history.push(undo);
        Some(changed.into_values().collect())
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        let history = &self.history;
        let keeps_steps = history.limit != Some(0);
        !history.done.is_empty() || (history.has_grouped_edits() && keeps_steps)
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        !self.history.undone.is_empty() && !self.history.has_grouped_edits()
    }

    /// Makes one step of all edits until [`end_group`](Self::end_group), as for a drag. Groups may nest.
    pub fn begin_group(&mut self) {
        self.history.groups.push(ModelPatch::default());
    }

    /// Ends the innermost group, if one is open. A group without edits is no step.
    pub fn end_group(&mut self) {
        if let Some(group) = self.history.groups.pop() {
            self.history.record(group);
        }
    }

    /// Ends the innermost group and takes its edits back, as when a drag is given up. It leaves no step.
    /// Gives the ids of the walls that were rebuilt or that are gone.
    pub fn cancel_group(&mut self) -> Vec<String> {
        let group = self.history.groups.pop().unwrap_or_default();
        self.apply(group).changed.into_values().collect()
    }

    /// Keeps at most this many steps to undo, and forgets the oldest. With 0 there is no history.
    /// The default is as many steps as change 100,000 walls together.
    pub fn set_history_limit(&mut self, steps: usize) {
        let history = &mut self.history;
        history.limit = Some(steps);
        history.forget_oldest();

        let excess = history.undone.len().saturating_sub(steps);
        history.undone.drain(..excess);
    }

    /// Forgets all steps, and ends the open groups. The model stays as it is.
    pub fn clear_history(&mut self) {
        self.history = History {
            limit: self.history.limit,
            ..History::default()
        };
    }

    /// Keeps an edit, and gives the ids of the walls that it rebuilt.
    pub(super) fn commit(&mut self, Applied { undo, changed }: Applied) -> Vec<String> {
        self.history.record(undo);
        changed
            .into_iter()
            .filter(|(slot, _)| self.built[*slot].is_some())
            .map(|(_, id)| id)
            .collect()
    }
}
