//! The JSON report, format `wythe-report/1`.

use std::io::{self, Write};
use std::time::Instant;

use serde::{Serialize, Serializer};

use super::rooms::StoreyRooms;
use super::scene::{Entry, Scene, ScenePiece};
use super::stream::{Append, write_walls};
use crate::measure::{OpeningQuantities, Quantities};
use crate::rooms::{Room, RoomFace};
use crate::wall::Side;
use crate::wall::{Layer, Storey};

#[derive(Serialize)]
struct WallRecord<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    step_id: Option<u64>,
    name: Option<&'a str>,
    r#type: Option<&'a str>,
    storey: Option<&'a str>,
    status: &'static str,
    warnings: &'a [String],
    #[serde(serialize_with = "by_ifc_name")]
    quantities: Quantities,
    layers: Vec<LayerRecord<'a>>,
    solids: Vec<SolidRecord<'a>>,
    openings: Vec<OpeningRecord>,
    /// This and the next are there only if they are asked for, and may then be null.
    #[serde(skip_serializing_if = "Option::is_none")]
    billed_side_area: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exterior: Option<Option<&'static str>>,
}

#[derive(Serialize)]
struct OpeningRecord {
    id: Option<String>,
    area: f64,
    reveal_area: Option<f64>,
}

#[derive(Serialize)]
struct RoomRecord<'a> {
    storey: Option<&'a str>,
    z: f64,
    outline: &'a [[f64; 2]],
    holes: &'a [Vec<[f64; 2]>],
    area: f64,
    perimeter: f64,
    faces: Vec<FaceRecord<'a>>,
}

#[derive(Serialize)]
struct FaceRecord<'a> {
    wall: &'a str,
    side: &'static str,
    length: f64,
    gross_area: f64,
    net_area: f64,
}

fn room_record<'a>((storey, room): &'a (Option<&Storey>, Room)) -> RoomRecord<'a> {
    let face_record = |face: &'a RoomFace| FaceRecord {
        wall: &face.wall,
        side: face.side.map_or("end", Side::as_str),
        length: face.length,
        gross_area: face.gross_area,
        net_area: face.net_area,
    };
    RoomRecord {
        storey: storey.map(Storey::name),
        z: room.z,
        outline: &room.outline,
        holes: &room.holes,
        area: room.area,
        perimeter: room.perimeter,
        faces: room.faces.iter().map(face_record).collect(),
    }
}

fn by_ifc_name<S: Serializer>(quantities: &Quantities, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(quantities.named().map(|(name, _, value)| (name, value)))
}

#[derive(Serialize)]
struct LayerRecord<'a> {
    layer: usize,
    material: Option<&'a str>,
    thickness: f64,
    side_area: Option<f64>,
    volume: Option<f64>,
    weight: Option<f64>,
}

#[derive(Serialize)]
struct SolidRecord<'a> {
    object: String,
    layer: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part_id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part_step_id: Option<u64>,
    material: Option<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    ventilated: bool,
    closed: bool,
    volume: Option<f64>,
}

#[derive(Serialize)]
struct Timing {
    read_seconds: f64,
    build_seconds: f64,
    write_seconds: f64,
}

/// `warnings` are those of the files written since `started`.
pub(super) fn write(
    scene: &Scene,
    warnings: &[String],
    started: Option<Instant>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let storeys = scene.options.rooms.then(|| scene.storeys());
    out.write_all(&head(scene, warnings, storeys))?;

    write_walls(&scene.walls, out, |place, entry, bytes| {
        bytes.text(if place == 0 { "" } else { ", " });
        append_indented(&wall_record(scene, entry, storeys), bytes);
    })?;

    out.write_all(&tail(scene, started))
}

/// All that comes before the first wall.
fn head(scene: &Scene, warnings: &[String], storeys: Option<&StoreyRooms>) -> Vec<u8> {
    let mut head = b"{\n  \"format\": \"wythe-report/1\",\n  \"warnings\": ".to_vec();
    append_indented(&[scene.model.warnings(), warnings].concat(), &mut head);

    if let Some(georeference) = &scene.model.georeference {
        head.text(",\n  \"georeference\": ");
        append_indented(georeference, &mut head);
    }
    if let Some(storeys) = storeys {
        let rooms: Vec<_> = storeys.rooms.iter().map(room_record).collect();
        head.text(",\n  \"rooms\": ");
        append_indented(&rooms, &mut head);
    }

    head.text(",\n  \"walls\": [");
    head
}

/// All that comes after the last wall. The timing is here, so that it includes the writing of the walls.
fn tail(scene: &Scene, started: Option<Instant>) -> Vec<u8> {
    let timing = Timing {
        read_seconds: scene.options.read_time.as_secs_f64(),
        build_seconds: scene.options.build_time.as_secs_f64(),
        write_seconds: started.map_or(0.0, |started| started.elapsed().as_secs_f64()),
    };

    let mut tail = b"],\n  \"timing\": ".to_vec();
    append_indented(&timing, &mut tail);
    tail.text("\n}\n");
    tail
}

/// Appends a value one level in. No JSON string holds a raw line break, so each one is layout.
fn append_indented(value: &impl Serialize, bytes: &mut Vec<u8>) {
    let text = serde_json::to_string_pretty(value).expect("our types have only strings as keys");
    bytes.text(&text.replace('\n', "\n  "));
}

fn wall_record<'a>(
    scene: &Scene<'a>,
    entry: &Entry<'a>,
    storeys: Option<&StoreyRooms>,
) -> WallRecord<'a> {
    let Entry { wall, built, .. } = *entry;
    let quantities = scene.quantities(entry);
    let deduct_over = scene.options.deduct_over;
    let layers = scene
        .layers(entry)
        .map(|(index, layer)| layer_record(index, layer, &quantities));
    let solids = scene
        .pieces_of(entry)
        .iter()
        .map(|piece| solid_record(scene, piece));

    WallRecord {
        id: wall.id(),
        step_id: wall.step_id(),
        name: wall.name(),
        r#type: wall.type_name(),
        storey: wall.storey().map(Storey::name),
        status: built.status().as_str(),
        warnings: built.warnings(),
        layers: layers.collect(),
        solids: solids.collect(),
        openings: quantities.openings.iter().map(opening_record).collect(),
        billed_side_area: deduct_over.map(|area| quantities.billed_side_area(area)),
        exterior: storeys.map(|storeys| storeys.exterior(entry.index)),
        quantities,
    }
}

fn layer_record<'a>(index: usize, layer: &'a Layer, quantities: &Quantities) -> LayerRecord<'a> {
    let measured = &quantities.layers[index];
    LayerRecord {
        layer: index,
        material: Some(layer.material().name()).filter(|name| !name.is_empty()),
        thickness: layer.thickness(),
        side_area: measured.side_area,
        volume: measured.volume,
        weight: measured.weight,
    }
}

fn solid_record<'a>(scene: &Scene<'a>, piece: &ScenePiece<'a>) -> SolidRecord<'a> {
    let part = scene.part(piece);
    SolidRecord {
        object: scene.name(piece),
        layer: piece.solid.layer(),
        sweep: piece.solid.sweep(),
        part_id: part.map(|part| part.id()),
        part_step_id: part.and_then(|part| part.step_id()),
        material: piece.material(),
        ventilated: piece.solid.is_ventilated(),
        closed: piece.solid.is_closed(),
        volume: piece.solid.volume(),
    }
}

fn opening_record(opening: &OpeningQuantities) -> OpeningRecord {
    OpeningRecord {
        id: opening.id.clone(),
        area: opening.area,
        reveal_area: opening.reveal_area,
    }
}
