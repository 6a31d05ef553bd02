//! The take-off: a row for each layer, part or sweep, for a spreadsheet.

use std::io::{self, Write};

use super::scene::{Entry, Piece, Scene};
use super::stream::{Append, CHUNK_WALLS, write_each};
use crate::measure::Quantities;
use crate::wall::Material;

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

pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(HEADER.as_bytes())?;
    write_each(
        &scene.walls.chunks(CHUNK_WALLS).collect::<Vec<_>>(),
        out,
        |_, entries, bytes| {
            for entry in *entries {
                let quantities = scene.quantities(entry);
                let billed = scene
                    .options
                    .deduct_over
                    .and_then(|it| quantities.billed_side_area(it));
                for row in rows(scene, entry, &quantities) {
                    // A sweep is billed by its length.
                    let areas = [quantities.gross_side_area, billed]
                        .map(|it| it.filter(|_| row.sweep.is_none()));
                    append_row(entry, &row, [quantities.length, areas[0], areas[1]], bytes);
                }
            }
        },
    )
}

fn rows<'a>(scene: &Scene<'a>, entry: &Entry<'a>, quantities: &Quantities) -> Vec<Row<'a>> {
    let solids = entry.built.solids();
    let mut rows = Vec::new();
    if solids.iter().any(|solid| solid.layer().is_some()) {
        let pieces = &scene.pieces[entry.pieces.clone()];
        rows.extend(scene.layers(entry).map(|(index, layer)| {
            let own = || {
                pieces
                    .iter()
                    .filter(|piece| piece.solid.layer() == Some(index))
            };
            Row {
                layer: Some(index),
                material: Some(layer.material().name()),
                ventilated: layer.is_ventilated(),
                thickness: Some(layer.thickness()),
                side_area: quantities.layers[index].side_area,
                ..summed(own(), Some(layer.material()))
            }
        }));
    }
    let loose: Vec<&Piece> = scene.pieces[entry.pieces.clone()]
        .iter()
        .filter(|p| p.solid.layer().is_none())
        .collect();
    for group in
        loose.chunk_by(|a, b| (a.solid.owner(), a.material()) == (b.solid.owner(), b.material()))
    {
        let solid = group[0].solid;
        let is_whole_wall = solid.part().is_none() && group.len() == solids.len();
        let summed = summed(group.iter().copied(), solid.material());
        rows.push(Row {
            part: scene.part(group[0]).map(|part| part.id()),
            sweep: solid.sweep(),
            material: group[0].material(),
            thickness: quantities.width.filter(|_| is_whole_wall),
            side_area: quantities.net_side_area.filter(|_| is_whole_wall),
            weight: if is_whole_wall {
                quantities.net_weight
            } else {
                summed.weight
            },
            ..summed
        });
    }
    // A wall that failed must not go missing from a bill unseen.
    if solids.is_empty() {
        rows.push(Row {
            volume: quantities.net_volume,
            ..Row::default()
        });
    }
    rows
}

/// A row with only the volume and the weight of these pieces.
fn summed<'a, 'b: 'a>(
    mut pieces: impl Iterator<Item = &'a Piece<'b>>,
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

/// `of_wall` is its length, its gross area and its billed area.
fn append_row(
    Entry { wall, built, .. }: &Entry,
    row: &Row,
    of_wall: [Option<f64>; 3],
    bytes: &mut Vec<u8>,
) {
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
    let numbers = [row.thickness, row.side_area, row.volume, row.weight];
    for number in numbers
        .into_iter()
        .chain(of_wall)
        .chain([row.sweep.map(|it| it as f64)])
    {
        bytes.push(b',');
        if let Some(number) = number {
            bytes.text(&((number * 1e6).round() / 1e6).to_string());
        }
    }
    bytes.text("\r\n");
}

/// Quotes as RFC 4180 says. An apostrophe goes before what a spreadsheet would run as a formula.
fn append_text(text: &str, bytes: &mut Vec<u8>) {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula || text.contains(['"', ',', ';', '\t', '\n', '\r']) {
        for part in [
            "\"",
            if is_formula { "'" } else { "" },
            &text.replace('"', "\"\""),
            "\"",
        ] {
            bytes.text(part);
        }
    } else {
        bytes.text(text);
    }
}
