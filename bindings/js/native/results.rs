//! The kernel's results, as they cross to JavaScript. Reading a field copies it.

use serde::Serialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;
use wythe::{
    BuiltWall, Corner, Cut, FaceRole, Hit, Junction, Material, Opening, Quantities, Room, RoomFace,
    Side, Storey, Wall,
};

/// A file, and what there is to say of it.
#[wasm_bindgen(getter_with_clone)]
pub struct Output {
    #[wasm_bindgen(readonly)]
    pub bytes: Vec<u8>,
    #[wasm_bindgen(readonly)]
    pub json: String,
}

impl From<wythe::ifc::Updated> for Output {
    fn from(updated: wythe::ifc::Updated) -> Self {
        Self {
            json: updated.to_json(),
            bytes: updated.into_bytes(),
        }
    }
}

/// Some walls. The meshes of their solids lie end to end, so that they cross in three copies.
#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct Batch {
    #[wasm_bindgen(readonly)]
    pub json: String,
    #[wasm_bindgen(readonly)]
    pub vertices: Vec<f64>,
    #[wasm_bindgen(readonly)]
    pub triangles: Vec<u32>,
    #[wasm_bindgen(readonly)]
    pub roles: Vec<u8>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct WallRecord<'a> {
    id: &'a str,
    name: Option<&'a str>,
    r#type: Option<&'a str>,
    storey: Option<&'a str>,
    step_id: Option<u64>,
    status: &'static str,
    warnings: &'a [String],
    volume: f64,
    solids: Vec<SolidRecord<'a>>,
}

#[derive(Serialize)]
struct SolidRecord<'a> {
    material: Option<&'a str>,
    color: Option<[f32; 4]>,
    volume: Option<f64>,
    layer: Option<usize>,
    part: Option<&'a str>,
    sweep: Option<usize>,
    ventilated: bool,
    closed: bool,
    /// Of vertices and of triangles.
    counts: [usize; 2],
}

impl<'a> SolidRecord<'a> {
    fn of(wall: &'a Wall, solid: &'a wythe::Solid) -> Self {
        let mesh = solid.mesh();
        Self {
            material: solid.material().map(Material::name),
            color: solid.material().and_then(Material::color),
            volume: solid.volume(),
            layer: solid.layer(),
            part: part_id(wall, solid),
            sweep: solid.sweep(),
            ventilated: solid.is_ventilated(),
            closed: solid.is_closed(),
            counts: [mesh.vertices().len(), mesh.triangles().len()],
        }
    }
}

fn part_id<'a>(wall: &'a Wall, solid: &wythe::Solid) -> Option<&'a str> {
    solid.part().map(|index| wall.parts()[index].id())
}

impl Batch {
    pub fn of<'a>(walls: impl Iterator<Item = (&'a Wall, &'a BuiltWall)>) -> Self {
        let mut batch = Self::default();
        let records: Vec<WallRecord> = walls.map(|(wall, built)| batch.add(wall, built)).collect();
        Self {
            json: serde_json::to_string(&records).expect("the keys are strings"),
            ..batch
        }
    }

    fn add<'a>(&mut self, wall: &'a Wall, built: &'a BuiltWall) -> WallRecord<'a> {
        let mut solids = Vec::with_capacity(built.solids().len());
        for solid in built.solids() {
            let mesh = solid.mesh();
            self.vertices
                .extend_from_slice(mesh.vertices().as_flattened());
            self.triangles
                .extend_from_slice(mesh.triangles().as_flattened());
            self.roles.extend(mesh.roles().map(role_number));
            solids.push(SolidRecord::of(wall, solid));
        }

        WallRecord {
            id: wall.id(),
            name: wall.name(),
            r#type: wall.type_name(),
            storey: wall.storey().map(Storey::name),
            step_id: wall.step_id(),
            status: built.status().as_str(),
            warnings: built.warnings(),
            volume: solids
                .iter()
                .filter_map(|solid| solid.volume)
                .fold(0.0, |sum, volume| sum + volume),
            solids,
        }
    }
}

/// The place in `FACE_ROLES`, which does not follow the order of the kernel's variants.
fn role_number(role: FaceRole) -> u8 {
    let roles = [
        FaceRole::Side,
        FaceRole::Top,
        FaceRole::Bottom,
        FaceRole::End,
        FaceRole::Reveal,
    ];
    roles.iter().position(|&known| known == role).unwrap_or(0) as u8
}

#[wasm_bindgen(getter_with_clone)]
pub struct RenderMesh {
    #[wasm_bindgen(readonly)]
    pub origin: Vec<f64>,
    #[wasm_bindgen(readonly)]
    pub positions: Vec<f32>,
    #[wasm_bindgen(readonly)]
    pub normals: Vec<f32>,
    #[wasm_bindgen(readonly)]
    pub uvs: Vec<f32>,
    #[wasm_bindgen(readonly)]
    pub triangles: Vec<u32>,
    #[wasm_bindgen(readonly)]
    pub edges: Vec<u32>,
}

impl From<wythe::RenderMesh> for RenderMesh {
    fn from(mesh: wythe::RenderMesh) -> Self {
        Self {
            origin: mesh.origin.into(),
            positions: mesh.positions.into_flattened(),
            normals: mesh.normals.into_flattened(),
            uvs: mesh.uvs.into_flattened(),
            triangles: mesh.triangles.into_flattened(),
            edges: mesh.edges.into_flattened(),
        }
    }
}

pub fn quantities(it: &Quantities) -> Value {
    let layers = it
        .layers
        .iter()
        .map(|it| json!({"volume": it.volume, "sideArea": it.side_area, "weight": it.weight}));
    let openings = it
        .openings
        .iter()
        .map(|it| json!({"id": it.id, "area": it.area, "revealArea": it.reveal_area}));

    json!({
        "length": it.length, "width": it.width, "height": it.height,
        "grossFootprintArea": it.gross_footprint_area, "netFootprintArea": it.net_footprint_area,
        "grossSideArea": it.gross_side_area, "netSideArea": it.net_side_area,
        "grossVolume": it.gross_volume, "netVolume": it.net_volume,
        "grossWeight": it.gross_weight, "netWeight": it.net_weight,
        "layers": layers.collect::<Value>(), "openings": openings.collect::<Value>(),
    })
}

pub fn hit(hit: &Hit) -> Value {
    json!({
        "wallId": hit.wall.id(),
        "layer": hit.solid.layer(),
        "part": part_id(hit.wall, hit.solid),
        "sweep": hit.solid.sweep(),
        "triangle": hit.triangle,
        "role": hit.role.as_str(),
        "point": hit.point,
        "normal": hit.normal,
        "distance": hit.distance,
        "side": hit.side.map(Side::as_str),
        "openingId": hit.opening.and_then(Opening::id),
    })
}

pub fn junctions(junctions: &[Junction]) -> Value {
    let record = |it: &Junction| {
        json!({
            "other": it.other,
            "at": it.at.as_str(),
            "otherAt": it.other_at.as_str(),
            "point": it.point,
        })
    };
    junctions.iter().map(record).collect()
}

pub fn rooms(rooms: &[Room]) -> Value {
    let face = |it: &RoomFace| {
        json!({
            "wall": it.wall, "side": it.side.map(Side::as_str), "length": it.length,
            "grossArea": it.gross_area, "netArea": it.net_area,
        })
    };
    let room = |it: &Room| {
        json!({
            "z": it.z, "outline": it.outline, "holes": it.holes, "area": it.area, "perimeter": it.perimeter,
            "faces": it.faces.iter().map(face).collect::<Value>(),
        })
    };
    rooms.iter().map(room).collect()
}

pub fn polygons(cuts: &[Cut]) -> Value {
    let ring = |corners: &[Corner]| json!(corners.iter().map(Corner::point).collect::<Vec<_>>());
    let areas = cuts.iter().flat_map(|cut| {
        cut.polygons
            .iter()
            .map(move |area| (cut.wall, cut.solid, area))
    });

    let polygon = |(wall, solid, area): (&Wall, &wythe::Solid, &wythe::Profile)| {
        json!({
            "wallId": wall.id(), "layer": solid.layer(), "part": part_id(wall, solid),
            "sweep": solid.sweep(), "material": solid.material().map(Material::name), "area": area.area(),
            "outline": ring(area.outline()), "holes": area.holes().map(ring).collect::<Value>(),
        })
    };
    areas.map(polygon).collect()
}
