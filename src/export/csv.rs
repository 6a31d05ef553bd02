//! The take-off: a row for each layer, part or sweep, for a spreadsheet.

use std::io::{self, Write};

use super::scene::{Entry, Scene, ScenePiece};
use super::stream::{Append, write_walls};
use crate::measure::Quantities;
use crate::wall::{Layer, Material};

/// Excel reads UTF-8 only after a byte-order mark.
const HEADER: &str = "\u{FEFF}wall,name,type,storey,status,layer,part,material,ventilated,\
                      thickness_m,side_area_m2,volume_m3,weight_kg,\
                      length_m,gross_side_area_m2,billed_side_area_m2,sweep\r\n";

#[derive(Default)]
struct Row<'a> {
    layer: Option<usize>,
    part: Option<&'a str>,
    sweep: Option<usize>,
    material: Option<&'a str>,
    ventilated: bool,
    thickness: Option<f64>,
    side_area: Option<f64>,
    volume: Option<f64>,
    weight: Option<f64>,
}

/// The figures of a whole wall, which each of its rows repeats.
struct WallFigures {
    length: Option<f64>,
    gross_side_area: Option<f64>,
    billed_side_area: Option<f64>,
}

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(HEADER.as_bytes())?;
    write_walls(&scene.walls, out, |_, entry, bytes| {
        append_wall(scene, entry, bytes)
    })
}

fn append_wall<'a>(scene: &Scene<'a>, entry: &Entry<'a>, bytes: &mut Vec<u8>) {
    let quantities = scene.quantities(entry);
    let deduct_over = scene.options.deduct_over;
    let figures = WallFigures {
        length: quantities.length,
        gross_side_area: quantities.gross_side_area,
        billed_side_area: deduct_over.and_then(|area| quantities.billed_side_area(area)),
    };

    for row in rows(scene, entry, &quantities) {
        append_row(entry, &row, &figures, bytes);
    }
}

fn rows<'a>(scene: &Scene<'a>, entry: &Entry<'a>, quantities: &Quantities) -> Vec<Row<'a>> {
    // A wall that failed must not go missing from a bill unseen.
    let solids = entry.built.solids();
    if solids.is_empty() {
        return vec![Row {
            volume: quantities.net_volume,
            ..Row::default()
        }];
    }

    let pieces = scene.pieces_of(entry);
    let mut rows = Vec::new();
    if solids.iter().any(|solid| solid.layer().is_some()) {
        let layers = scene.layers(entry);
        rows.extend(layers.map(|(index, layer)| layer_row(index, layer, pieces, quantities)));
    }

    let loose: Vec<&ScenePiece> = pieces
        .iter()
        .filter(|piece| piece.solid.layer().is_none())
        .collect();
    let share_row = |a: &&ScenePiece, b: &&ScenePiece| {
        a.solid.owner() == b.solid.owner() && a.material() == b.material()
    };
    for group in loose.chunk_by(share_row) {
        let mut row = loose_row(scene, group);
        let is_whole_wall = group[0].solid.part().is_none() && group.len() == solids.len();
        if is_whole_wall {
            row.thickness = quantities.width;
            row.side_area = quantities.net_side_area;
            row.weight = quantities.net_weight;
        }
        rows.push(row);
    }
    rows
}

fn layer_row<'a>(
    index: usize,
    layer: &'a Layer,
    pieces: &[ScenePiece],
    quantities: &Quantities,
) -> Row<'a> {
    let own = pieces
        .iter()
        .filter(|piece| piece.solid.layer() == Some(index));
    Row {
        layer: Some(index),
        material: Some(layer.material().name()),
        ventilated: layer.is_ventilated(),
        thickness: Some(layer.thickness()),
        side_area: quantities.layers[index].side_area,
        ..summed(own, Some(layer.material()))
    }
}

/// The row of pieces that are in no layer, and have one owner and one material.
fn loose_row<'a>(scene: &Scene<'a>, group: &[&ScenePiece<'a>]) -> Row<'a> {
    let first = group[0];
    Row {
        part: scene.part(first).map(|part| part.id()),
        sweep: first.solid.sweep(),
        material: first.material(),
        ..summed(group.iter().copied(), first.solid.material())
    }
}

/// A row with only the volume and the weight of these pieces.
fn summed<'a, 'b: 'a>(
    mut pieces: impl Iterator<Item = &'a ScenePiece<'b>>,
    material: Option<&Material>,
) -> Row<'static> {
    let volume = pieces.try_fold(0.0, |sum, piece| Some(sum + piece.solid.volume()?));
    let weight = volume
        .zip(material.and_then(Material::density))
        .map(|(volume, density)| volume * density);
    Row {
        volume,
        weight,
        ..Row::default()
    }
}

/// The columns are in the order of [`HEADER`].
fn append_row(entry: &Entry, row: &Row, of_wall: &WallFigures, bytes: &mut Vec<u8>) {
    let Entry { wall, built, .. } = entry;
    let layer = row.layer.map(|layer| layer.to_string());
    let texts = [
        Some(wall.id()),
        wall.name(),
        wall.type_name(),
        wall.storey().map(|storey| storey.name()),
        Some(built.status().as_str()),
        layer.as_deref(),
        row.part,
        row.material,
        Some(if row.ventilated { "true" } else { "false" }),
    ];
    for (column, text) in texts.into_iter().enumerate() {
        bytes.text(if column == 0 { "" } else { "," });
        append_text(text.unwrap_or_default(), bytes);
    }

    // A sweep is billed by its length.
    let has_area = row.sweep.is_none();
    let numbers = [
        row.thickness,
        row.side_area,
        row.volume,
        row.weight,
        of_wall.length,
        of_wall.gross_side_area.filter(|_| has_area),
        of_wall.billed_side_area.filter(|_| has_area),
        row.sweep.map(|index| index as f64),
    ];
    for number in numbers {
        bytes.push(b',');
        if let Some(number) = number {
            let to_six_places = (number * 1e6).round() / 1e6;
            bytes.text(&to_six_places.to_string());
        }
    }
    bytes.text("\r\n");
}

/// Quotes as RFC 4180 says. An apostrophe goes before what a spreadsheet would run as a formula.
fn append_text(text: &str, bytes: &mut Vec<u8>) {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let needs_quotes = is_formula || text.contains(['"', ',', ';', '\t', '\n', '\r']);
    if !needs_quotes {
        return bytes.text(text);
    }

    bytes.text(if is_formula { "\"'" } else { "\"" });
    bytes.text(&text.replace('"', "\"\""));
    bytes.text("\"");
}
