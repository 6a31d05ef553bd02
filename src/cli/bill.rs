//! The totals by material, by wall type and by storey that the summary gives.

use std::borrow::Cow;
use std::collections::BTreeMap;

use wythe::export::Export;
use wythe::{Material, Quantities, Solid};

use super::summary::counted;
use super::terminal::printable;

/// A longer name does not widen its column, but pushes its own row out of line.
const WIDEST_COLUMN: usize = 60;

struct MaterialTotal<'a> {
    name: Cow<'a, str>,
    volume: f64,
    /// Unknown if any of the solids has no density.
    weight: Option<f64>,
}

/// A table of the closed solids by material, the largest first.
pub fn by_material(export: &Export) -> Vec<String> {
    let mut rows = material_totals(export);
    rows.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    if rows.len() > 1 {
        rows.push(MaterialTotal {
            name: "Total".into(),
            volume: rows.iter().map(|row| row.volume).sum(),
            weight: None,
        });
    }

    let width = column_width(rows.iter().map(|row| &row.name));
    let line = |MaterialTotal {
                    name,
                    volume,
                    weight,
                }| {
        let weight = weight.map_or(String::new(), |weight| format!(" {weight:10.0} kg"));
        format!("  {name:width$} {volume:12.3} m³{weight}")
    };
    rows.into_iter().map(line).collect()
}

/// In the order of their names.
fn material_totals<'a>(export: &Export<'a>) -> Vec<MaterialTotal<'a>> {
    let mut by_name = BTreeMap::new();
    for solid in export.solids() {
        let Some(volume) = solid.volume() else {
            continue;
        };
        let name = material_name(solid);
        let total = by_name.entry(name).or_insert_with(|| MaterialTotal {
            name: printable(name),
            volume: 0.0,
            weight: Some(0.0),
        });

        let density = solid.material().and_then(Material::density);
        total.volume += volume;
        total.weight = total
            .weight
            .zip(density)
            .map(|(weight, density)| weight + volume * density);
    }
    by_name.into_values().collect()
}

fn material_name(solid: &Solid) -> &str {
    solid
        .material()
        .map(Material::name)
        .filter(|name| !name.is_empty())
        .unwrap_or("(no material)")
}

/// A sum is unknown if any of its terms is.
struct TypeTotal {
    walls: usize,
    length: Option<f64>,
    gross_area: Option<f64>,
    /// The billed area if a rule is given, else the net.
    area: Option<f64>,
}

impl TypeTotal {
    const ZERO: Self = Self {
        walls: 0,
        length: Some(0.0),
        gross_area: Some(0.0),
        area: Some(0.0),
    };

    fn add(&mut self, figures: &Quantities, deduct_over: Option<f64>) {
        let area = deduct_over.map_or(figures.net_side_area, |it| figures.billed_side_area(it));
        let sum = |a: Option<f64>, b: Option<f64>| Some(a? + b?);

        self.walls += 1;
        self.length = sum(self.length, figures.length);
        self.gross_area = sum(self.gross_area, figures.gross_side_area);
        self.area = sum(self.area, area);
    }
}

pub fn by_type(export: &Export, deduct_over: Option<f64>) -> Vec<String> {
    let mut totals = BTreeMap::new();
    for ((wall, built), figures) in export.walls().zip(export.quantities()) {
        if !built.solids().is_empty() {
            let name = wall.type_name().unwrap_or("(no type)");
            let total = totals.entry(name).or_insert(TypeTotal::ZERO);
            total.add(&figures, deduct_over);
        }
    }

    let width = column_width(totals.keys());
    let word = if deduct_over.is_some() {
        "billed"
    } else {
        "net"
    };
    let line = |(name, total): (&str, TypeTotal)| {
        let figures = [total.length, total.gross_area, total.area];
        let [length, gross, area] =
            figures.map(|it| it.map_or("?".to_owned(), |it| format!("{it:.2}")));
        let walls = counted(total.walls, "wall");
        format!(
            "  {:width$} {walls:>10} {length:>9} m {gross:>9} m² gross {area:>9} m² {word}",
            printable(name)
        )
    };
    totals.into_iter().map(line).collect()
}

pub fn rooms(export: &Export) -> Vec<String> {
    if export.rooms().is_empty() {
        return vec!["  The walls enclose no room".to_owned()];
    }

    let mut lines = Vec::new();
    for rooms in export.rooms().chunk_by(|(a, _), (b, _)| a == b) {
        let (storey, _) = rooms[0];
        let name = storey.map_or(String::new(), |it| format!("{}: ", printable(it.name())));
        let area: f64 = rooms.iter().map(|(_, room)| room.area).sum();
        lines.push(format!(
            "  {name}{}, {area:.2} m²",
            counted(rooms.len(), "room")
        ));
    }
    lines
}

fn column_width(names: impl Iterator<Item = impl AsRef<str>>) -> usize {
    let widths = names.map(|name| name.as_ref().chars().count());
    widths.max().unwrap_or(0).min(WIDEST_COLUMN)
}
