//! Holds the walls of a file to the specification, and to what their geometry should be.

mod conventions;
mod finding;
mod geometry;
mod overlaps;
mod quantities;
mod specification;
mod thickness;

use conventions::Conventions;
pub use finding::{Checked, Finding, Rule, Severity};
use overlaps::Occupant;
use quantities::QuantityComparison;

use super::quantity_sets::QuantitySets;
use super::source::Source;
use super::step::Entity;
use super::{ReadError, ReadOptions, element};
use crate::parallel;
use crate::wall::Wall;

/// Says which walls of an IFC or ifcZIP file break the specification, and which look wrong.
///
/// The stored bodies are checked, whether or not `options` ask to [rebuild](ReadOptions::rebuild).
///
/// ```no_run
/// use wythe::ifc::{self, ReadOptions};
///
/// for finding in ifc::check(&std::fs::read("house.ifc")?, &ReadOptions::default())?.findings {
///     println!("#{}: {}: {}", finding.step_id, finding.rule, finding.message);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The file is refused as a whole, as by [`read`](super::read).
pub fn check(bytes: &[u8], options: &ReadOptions) -> Result<Checked, ReadError> {
    super::with_walls(bytes, options, |source, ids, mut warnings| {
        let stored = QuantitySets::read(source);
        let walls = parallel::map(ids, |_, &id| {
            element::read_wall(source, id, element::Purpose::Check)
        });
        let checked = parallel::map(&walls, |_, wall| check_wall(source, wall, &stored));
        let (checks, occupants): (Vec<_>, Vec<_>) = checked.into_iter().unzip();

        // The rest can be judged only with all walls in view.
        let comparisons = checks.iter().flat_map(|check| &check.comparisons);
        let (conventions, told) = Conventions::of_file(comparisons);
        warnings.extend(told);
        let overlaps = overlaps::find(source, &walls, &occupants);

        let mut findings = Vec::new();
        for ((wall, check), overlaps) in walls.iter().zip(checks).zip(overlaps) {
            findings.extend(check.findings);
            for comparison in &check.comparisons {
                findings.extend(comparison.finding(wall, conventions));
            }
            findings.extend(overlaps);
        }

        Checked {
            wall_count: walls.len(),
            findings,
            warnings,
        }
    })
}

/// The check of one wall. Its steps are in the neighbouring files.
struct Checker<'a> {
    source: &'a Source<'a>,
    visit: &'a super::step::Visit<'a>,
    entity: Entity<'a>,
    wall: &'a Wall,
    outcome: WallCheck,
}

/// What is found by looking at one wall alone.
#[derive(Default)]
struct WallCheck {
    findings: Vec<Finding>,
    /// They are judged once the conventions of the whole file are known.
    comparisons: Vec<QuantityComparison>,
}

impl Checker<'_> {
    fn report(&mut self, severity: Severity, rule: Rule, subject: u64, message: impl Into<String>) {
        let finding = Finding::new(self.wall, severity, rule, subject, message.into());
        self.outcome.findings.push(finding);
    }
}

fn check_wall(
    source: &Source,
    wall: &Wall,
    stored: &QuantitySets,
) -> (WallCheck, Option<Occupant>) {
    let visit = source.file.visit();
    let id = wall.step_id.unwrap_or_default();
    let entity = match visit.entity(id) {
        Ok(entity) => entity,
        Err(flaw) => {
            let finding = Finding::warning(wall, Rule::Buildable, id, flaw.to_string());
            let outcome = WallCheck {
                findings: vec![finding],
                comparisons: Vec::new(),
            };
            return (outcome, None);
        }
    };

    let mut checker = Checker {
        source,
        visit: &visit,
        entity,
        wall,
        outcome: WallCheck::default(),
    };
    // R2.0 is older than all these rules.
    if !source.context.release_2 {
        checker.specification();
    }
    let occupant = checker.geometry(stored);
    (checker.outcome, occupant)
}
