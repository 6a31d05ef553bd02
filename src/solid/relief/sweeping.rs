//! Finds the plots that each cell may reach, by sweep and prune along x.

use smallvec::SmallVec;

use super::Relief;
use super::cutting::{Boolean, Plots, SortedCell};
use crate::solid::Cell;

impl Relief {
    pub(super) fn sweep(&mut self, cells: &[Cell], operation: Boolean) -> Option<()> {
        let flush = self.margins.flush;
        let inside = self.bounds.grown(-flush);
        let mut cells: SmallVec<[&Cell; 32]> = cells
            .iter()
            .filter(|cell| cell.bounds.meets(&inside))
            .collect();
        cells.sort_by(|a, b| a.bounds.min.x.total_cmp(&b.bounds.min.x));

        // Most cells leave this much.
        self.map.reserve(2 * cells.len());
        self.faces.reserve(4 * cells.len());
        self.graphs.reserve(4 * cells.len());
        self.claims.reserve(2 * cells.len());
        self.surfaces.reserve(4 * cells.len());

        // The plots that the sweep has yet to reach, with the nearest last, and those that it is within.
        let mut waiting: Plots = self.map.all_plots().collect();
        let start = |relief: &Self, plot: u32| relief.map.plots[plot as usize].extents[0][0];
        waiting.sort_unstable_by(|&a, &b| start(self, b).total_cmp(&start(self, a)));
        let mut active = Plots::new();

        let mut reached = Plots::new();
        for cell in cells {
            let [min, max] = [
                cell.bounds.min.add_scalar(flush),
                cell.bounds.max.add_scalar(-flush),
            ];
            while let Some(&plot) = waiting.last()
                && start(self, plot) < max.x
            {
                active.extend(waiting.pop());
            }

            active.retain(|&mut plot| {
                let [[from, to], [right, left]] = self.map.plots[plot as usize].extents;
                if to > min.x && from < max.x && left > min.y && right < max.y {
                    reached.push(plot);
                }
                to > min.x
            });

            let mut cutter = SortedCell::new(self, &cell.faces, operation)?;
            self.spend(active.len())?;
            let known = self.map.all_plots().end;
            self.apply(&mut cutter, &mut reached)?;
            active.extend(known..self.map.all_plots().end);
        }
        Some(())
    }
}
