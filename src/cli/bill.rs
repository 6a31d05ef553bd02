//! The totals by wall type and by storey that the summary gives.

use std::collections::BTreeMap;

use wythe::export::Export;

use super::summary::counted;
use super::terminal::printable;

/// A sum is unknown if any of its terms is.
struct Total {
    walls: usize,
    length: Option<f64>,
    gross_area: Option<f64>,
    /// The billed area if a rule is given, else the net.
    area: Option<f64>,
}

pub fn by_type(export: &Export, deduct_over: Option<f64>) -> Vec<String> {
    let mut totals = BTreeMap::new();
    for ((wall, built), figures) in export.walls().zip(export.quantities()) {
        if built.solids().is_empty() {
            continue;
        }
        let total = totals
            .entry(wall.type_name().unwrap_or("(no type)"))
            .or_insert(Total {
                walls: 0,
                length: Some(0.0),
                gross_area: Some(0.0),
                area: Some(0.0),
            });
        let area = deduct_over.map_or(figures.net_side_area, |it| figures.billed_side_area(it));
        let sum = |a: Option<f64>, b: Option<f64>| Some(a? + b?);
        total.walls += 1;
        total.length = sum(total.length, figures.length);
        total.gross_area = sum(total.gross_area, figures.gross_side_area);
        total.area = sum(total.area, area);
    }

    let width = totals
        .keys()
        .map(|name| name.chars().count().min(60))
        .max()
        .unwrap_or(0);
    let word = if deduct_over.is_some() {
        "billed"
    } else {
        "net"
    };
    let line = |(name, total): (&str, Total)| {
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
    let rooms = export.rooms();
    let storeys = rooms.chunk_by(|a, b| a.0 == b.0);
    let lines: Vec<String> = storeys
        .map(|rooms| {
            let name = rooms[0].0.map_or(String::new(), |storey| {
                format!("{}: ", printable(storey.name()))
            });
            let area: f64 = rooms.iter().map(|(_, room)| room.area).sum();
            format!("  {name}{}, {area:.2} m²", counted(rooms.len(), "room"))
        })
        .collect();
    match lines.is_empty() {
        true => vec!["  The walls enclose no room".to_owned()],
        false => lines,
    }
}
