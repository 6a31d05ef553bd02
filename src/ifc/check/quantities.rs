//! Compares the base quantities that a file stores with the computed ones.

use super::conventions::{Convention, Conventions};
use super::{Checker, Finding, Rule};
use crate::build::{BuiltWall, Options};
use crate::ifc::quantity_sets::QuantitySets;
use crate::join::Trim;
use crate::layout::Layout;
use crate::measure::{Dimension, Quantities, Scope};
use crate::solid::Step;
use crate::wall::Wall;

/// The share by which two figures may differ. It covers rounding, and arcs that are measured on their facets.
const AGREEMENT: f64 = 0.01;

/// By how much two figures may differ beside that, in SI, so that those near zero can agree.
const LEAST_MARGIN: f64 = 1e-6;

/// One stored set beside what was computed.
pub(super) struct QuantityComparison {
    set: u64,
    pub figures: Vec<ComparedFigure>,
    /// How much the length may be another along the axis or a face, as a share of it.
    other_line: f64,
    /// How much the shapes of joins may add or take away, as a share of the length: the thickness at each end.
    joins: f64,
}

pub(super) struct ComparedFigure {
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
        let wall = self.wall;
        let tolerance = self.source.context.tolerance;
        let options = Options::default().with_tolerance(tolerance);
        let measure = || Measured {
            computed: wall.joined_quantities(built, &tolerance, Trim::NONE, Scope::BaseQuantities),
            unclipped: unclipped(wall, &options),
            axis_length: Layout::new(wall, &tolerance)
                .ok()
                .filter(|_| wall.axis.is_some())
                .map(|layout| layout.alignment.length),
        };

        // The parts of an elemented wall have a volume, but no one middle surface.
        let is_known = |name: &str| {
            matches!(name, "NetVolume" | "NetWeight")
                || wall.parts.is_empty() && !(is_precut && name.starts_with("Gross"))
        };

        let mut known = None;
        for set in self.entities(stored.of(self.entity.id).map(|link| link.set)) {
            let measured = known.get_or_insert_with(measure);
            let figure = |(name, dimension, value): (&'static str, Dimension, Option<f64>)| {
                let stated = stored.value(set, name, dimension)?;
                let computed = value.filter(|_| is_known(name))?;
                Some(measured.figure(name, dimension, stated, computed))
            };

            let figures = measured.computed.named().into_iter().filter_map(figure);
            let comparison = measured.comparison(set.id, figures.collect());
            self.outcome.comparisons.push(comparison);
        }
    }
}

/// What is computed for a wall, once for all its sets.
struct Measured {
    computed: Quantities,
    unclipped: Option<Quantities>,
    axis_length: Option<f64>,
}

impl Measured {
    fn figure(
        &self,
        name: &'static str,
        dimension: Dimension,
        stated: f64,
        computed: f64,
    ) -> ComparedFigure {
        let twin = if name.starts_with("Net") {
            name.replace("Net", "Gross")
        } else {
            name.replace("Gross", "Net")
        };
        ComparedFigure {
            name,
            dimension,
            stated,
            computed,
            unclipped: self.unclipped.as_ref().and_then(|it| value_of(it, name)),
            twin: value_of(&self.computed, &twin),
        }
    }

    fn comparison(&self, set: u64, figures: Vec<ComparedFigure>) -> QuantityComparison {
        let computed = &self.computed;
        let per_length = |figure: Option<f64>| Some(figure? / computed.length?);

        let width = computed.width.or(per_length(computed.gross_footprint_area));
        let joins = per_length(width.map(|width| 2.0 * width)).unwrap_or(0.0);

        let lengths = self.axis_length.zip(computed.length);
        let axis_excess = lengths.map(|(axis, length)| (axis - length).abs());
        let other_line = joins.max(per_length(axis_excess).unwrap_or(0.0));
        QuantityComparison {
            set,
            figures,
            other_line,
            joins,
        }
    }
}

fn value_of(quantities: &Quantities, name: &str) -> Option<f64> {
    quantities.named().into_iter().find(|it| it.0 == name)?.2
}

/// The quantities that a wall would have without its clips, if it has any.
fn unclipped(wall: &Wall, options: &Options) -> Option<Quantities> {
    let is_clip = |step: &Step| matches!(step, Step::Clip(_));
    if !wall.body.iter().any(|item| item.steps.iter().any(is_clip)) {
        return None;
    }

    let mut wall = wall.clone();
    for item in &mut wall.body {
        item.steps.retain(|step| !is_clip(step));
    }
    Some(wall.quantities(&wall.build_with(options).ok()?, options))
}

impl QuantityComparison {
    /// Whether the stored figure is what these conventions give.
    pub fn fits(&self, figure: &ComparedFigure, conventions: Conventions) -> bool {
        let name = figure.name;
        let has = |convention| conventions.has(convention);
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
        let margin = AGREEMENT * most
            + slack * figure.twin.map_or(most, |twin| twin.max(most))
            + LEAST_MARGIN;

        let sides = if has(Convention::BothSides) && name.ends_with("SideArea") {
            2.0
        } else {
            1.0
        };
        (value - margin..=most + margin).contains(&(figure.stated / sides))
    }

    /// Names the figures that the file's conventions do not explain.
    pub fn finding(&self, wall: &Wall, conventions: Conventions) -> Option<Finding> {
        let tell = |figure: &ComparedFigure| {
            let ComparedFigure {
                name,
                dimension,
                stated,
                computed,
                ..
            } = figure;
            let unit = ["m", "m²", "m³", "kg"][*dimension as usize];
            format!("{name} is stored as {stated:.4} {unit} and computed as {computed:.4}")
        };

        let odd = self
            .figures
            .iter()
            .filter(|it| !conventions.explain(self, it));
        let told: Vec<String> = odd.map(tell).collect();
        (!told.is_empty())
            .then(|| Finding::warning(wall, Rule::QuantitiesMatch, self.set, told.join("; ")))
    }
}
