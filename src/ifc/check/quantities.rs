//! Compares the base quantities that a file stores with the computed ones.

use super::conventions::{Convention, Conventions};
use super::{Checker, Finding, Rule, Severity};
use crate::build::{BuiltWall, Options};
use crate::ifc::quantity_sets::QuantitySets;
use crate::join::Trim;
use crate::layout::Layout;
use crate::measure::{Dimension, Quantities};
use crate::solid::Step;
use crate::wall::Wall;

/// The share by which two figures may differ. It covers rounding, and arcs that are measured on their facets.
const AGREEMENT: f64 = 0.01;

/// One stored set beside what was computed.
pub(super) struct Comparison {
    set: u64,
    pub figures: Vec<Figure>,
    /// How much the length may be another along the axis or a face, as a share of it.
    other_line: f64,
    /// How much the shapes of joins may add or take away, as a share of the length: the thickness at each end.
    joins: f64,
}

pub(super) struct Figure {
    pub name: &'static str,
    dimension: Dimension,
    stated: f64,
    computed: f64,
    /// The same figure without clips.
    unclipped: Option<f64>,
    /// The gross figure of a net one, or the reverse.
    twin: Option<f64>,
}

impl Checker<'_> {
    /// `is_precut` says that the body has holes of its own, so that its gross figures cannot be known.
    pub fn quantities(&mut self, stored: &QuantitySets, built: &BuiltWall, is_precut: bool) {
        let (wall, tolerance, mut known) = (self.wall, self.source.context.tolerance, None);
        for set in self.entities(stored.of(self.entity.id).map(|link| link.set)) {
            let (computed, unclipped) = known.get_or_insert_with(|| {
                (
                    wall.joined_quantities(
                        built,
                        &tolerance,
                        Trim::NONE,
                        crate::measure::Scope::BaseQuantities,
                    ),
                    unclipped(wall, &Options::default().with_tolerance(tolerance)),
                )
            });
            let value_of = |quantities: &Quantities, name: &str| {
                quantities.named().into_iter().find(|it| it.0 == name)?.2
            };
            let figure = |(name, dimension, value): (&'static str, Dimension, Option<f64>)| {
                // The parts of an elemented wall have a volume, but no one middle surface.
                let is_known = matches!(name, "NetVolume" | "NetWeight")
                    || wall.parts.is_empty() && !(is_precut && name.starts_with("Gross"));
                let twin = if name.starts_with("Net") {
                    name.replace("Net", "Gross")
                } else {
                    name.replace("Gross", "Net")
                };
                Some(Figure {
                    name,
                    dimension,
                    stated: stored.value(set, name, dimension)?,
                    computed: value.filter(|_| is_known)?,
                    unclipped: unclipped
                        .as_ref()
                        .and_then(|unclipped| value_of(unclipped, name)),
                    twin: value_of(computed, &twin),
                })
            };
            let share = |more: Option<f64>| {
                more.zip(computed.length)
                    .map_or(0.0, |(more, length)| more / length)
            };
            let axis = Layout::new(wall, &tolerance)
                .ok()
                .filter(|_| wall.axis.is_some())
                .map(|it| it.alignment.length);
            let mean_width = computed
                .gross_footprint_area
                .zip(computed.length)
                .map(|(area, length)| area / length);
            let joins = share(computed.width.or(mean_width).map(|width| 2.0 * width));
            let other_line = joins.max(share(
                axis.zip(computed.length)
                    .map(|(axis, length)| (axis - length).abs()),
            ));
            let figures = computed.named().into_iter().filter_map(figure).collect();
            self.comparisons.push(Comparison {
                set: set.id,
                figures,
                other_line,
                joins,
            });
        }
    }
}

/// The quantities that a wall would have without its clips, if it has any.
fn unclipped(wall: &Wall, options: &Options) -> Option<Quantities> {
    let is_clip = |step: &Step| matches!(step, Step::Clip(_));
    wall.body
        .iter()
        .any(|item| item.steps.iter().any(is_clip))
        .then_some(())?;
    let mut wall = wall.clone();
    wall.body
        .iter_mut()
        .for_each(|item| item.steps.retain(|step| !is_clip(step)));
    Some(wall.quantities(&wall.build_with(options).ok()?, options))
}

impl Comparison {
    /// Whether the stored figure is what these conventions give.
    pub fn fits(&self, figure: &Figure, conventions: Conventions) -> bool {
        let (name, has) = (figure.name, |convention| conventions.has(convention));
        let is_twin = has(Convention::GrossIsNet) && name.starts_with("Gross")
            || has(Convention::FootprintWithDoors) && name == "NetFootprintArea";
        let value = figure.twin.filter(|_| is_twin).unwrap_or(figure.computed);
        // Exporters ignore clips in two ways: they take the whole extrusion, or the greatest height that is left.
        let most = figure
            .unclipped
            .filter(|_| has(Convention::Unclipped))
            .map_or(value, |it| it.max(value));
        // The specification lets a length and a gross figure ignore the shapes of joins.
        let slack = match name {
            "Width" | "Height" => 0.0,
            _ if has(Convention::OtherLine) => self.other_line,
            _ if name == "Length" || name.starts_with("Gross") => self.joins,
            _ => 0.0,
        };
        // Another length changes a net figure by as much as its gross one.
        let margin =
            AGREEMENT * most + slack * figure.twin.map_or(most, |twin| twin.max(most)) + 1e-6;
        let sides = if has(Convention::BothSides) && name.ends_with("SideArea") {
            2.0
        } else {
            1.0
        };
        (value - margin..=most + margin).contains(&(figure.stated / sides))
    }

    /// Names the figures that the file's conventions do not explain.
    pub fn finding(&self, wall: &Wall, conventions: Conventions) -> Option<Finding> {
        let tell = |Figure {
                        name,
                        dimension,
                        stated,
                        computed,
                        ..
                    }: &Figure| {
            let unit = ["m", "m²", "m³", "kg"][*dimension as usize];
            format!("{name} is stored as {stated:.4} {unit} and computed as {computed:.4}")
        };
        let odd: Vec<String> = self
            .figures
            .iter()
            .filter(|it| !conventions.explain(self, it))
            .map(tell)
            .collect();
        (!odd.is_empty()).then(|| {
            Finding::new(
                wall,
                Severity::Warning,
                Rule::QuantitiesMatch,
                self.set,
                odd.join("; "),
            )
        })
    }
}
