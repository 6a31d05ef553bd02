//! The JSON part of the file.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::buffer::{Block, vertex_size};
use super::tree::{StoreyNode, Tree};
use super::y_up;
use crate::export::palette::Paint;
use crate::export::scene::{Scene, ScenePiece};
use crate::export::stream::{Append, write_each, write_walls};
use crate::geometry::Vec3;
use crate::model::georeference::Georeference;

const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

pub(super) fn write<'a>(
    scene: &Scene<'a>,
    tree: &Tree<'a>,
    blocks: &[Block],
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(br#"{"asset":{"version":"2.0","generator":"wythe"},"scene":0,"#)?;
    // glTF allows no empty list.
    if blocks.is_empty() {
        return out.write_all(br#""scenes":[{}]}"#);
    }

    out.write_all(br#""nodes":["#)?;
    write_nodes(scene, tree, blocks, out)?;

    out.write_all(br#"],"meshes":["#)?;
    write_each(blocks, out, |_, block, bytes| {
        for index in block.pieces.clone() {
            item(index, &mesh(scene, index), bytes);
        }
    })?;

    out.write_all(br#"],"accessors":["#)?;
    write_each(blocks, out, |number, block, bytes| {
        append_accessors(scene, number, block, bytes)
    })?;

    let views = Value::from(buffer_views(scene, blocks));
    let buffers = json!([{"byteLength": blocks.iter().map(Block::length).sum::<usize>()}]);
    let materials: Value = scene.palette().paints.iter().map(material).collect();
    let root = scene.pieces.len() + tree.walls.len() + tree.storeys.len();
    let rest = format!(
        r#"],"bufferViews":{views},"buffers":{buffers},"materials":{materials},"scenes":[{{"nodes":[{root}]}}]}}"#
    );
    out.write_all(rest.as_bytes())
}

/// The solids, the walls, the storeys and the root, in that order.
fn write_nodes<'a>(
    scene: &Scene<'a>,
    tree: &Tree<'a>,
    blocks: &[Block],
    out: &mut dyn Write,
) -> io::Result<()> {
    write_each(blocks, out, |_, block, bytes| {
        for index in block.pieces.clone() {
            item(index, &solid_node(scene, index), bytes);
        }
    })?;

    let first_wall = scene.pieces.len();
    write_walls(&tree.walls, out, |place, &wall, bytes| {
        item(first_wall + place, &wall_node(scene, tree, wall), bytes);
    })?;

    let first_storey = first_wall + tree.walls.len();
    let mut bytes = Vec::new();
    for (place, node) in upper_nodes(scene, tree).enumerate() {
        item(first_storey + place, &node, &mut bytes);
    }
    out.write_all(&bytes)
}

/// Appends the item at `place` in its list.
fn item(place: usize, value: &impl Serialize, bytes: &mut Vec<u8>) {
    if place > 0 {
        bytes.push(b',');
    }
    bytes.json(value);
}

#[derive(Default, Serialize)]
struct GltfNode<'a> {
    name: std::borrow::Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mesh: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    translation: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<usize>,
    extras: Extras<'a>,
}

#[derive(Default, Serialize)]
struct Extras<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step_id: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none", rename = "type")]
    type_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    elevation: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    layer: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    ventilated: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    georeference: Option<&'a Georeference>,
}

fn translation(offset: Vec3) -> Option<[f64; 3]> {
    (offset != Vec3::zeros()).then(|| y_up(offset).into())
}

fn solid_node<'a>(scene: &Scene<'a>, index: usize) -> GltfNode<'a> {
    let piece @ ScenePiece { solid, .. } = &scene.pieces[index];
    let part = scene.part(piece);
    let extras = Extras {
        id: part.map(|part| part.id()),
        step_id: part.and_then(|part| part.step_id()),
        layer: solid.layer(),
        ventilated: solid.is_ventilated(),
        ..Extras::default()
    };
    GltfNode {
        name: scene.name(piece).into(),
        mesh: Some(index),
        translation: translation(piece.shift),
        extras,
        ..GltfNode::default()
    }
}

fn wall_node<'a>(scene: &Scene<'a>, tree: &Tree, index: usize) -> GltfNode<'a> {
    let wall = scene.walls[index].wall;
    GltfNode {
        name: wall
            .name()
            .filter(|name| !name.is_empty())
            .unwrap_or(wall.id())
            .into(),
        mesh: None,
        translation: translation(tree.wall_origins[index] - tree.origin),
        children: scene.walls[index].pieces.clone().collect(),
        extras: Extras {
            id: Some(wall.id()),
            step_id: wall.step_id(),
            type_name: wall.type_name(),
            ..Extras::default()
        },
    }
}

/// The storeys and the root.
fn upper_nodes<'a>(scene: &Scene<'a>, tree: &Tree<'a>) -> impl Iterator<Item = GltfNode<'a>> {
    let storeys = tree
        .storeys
        .iter()
        .map(|StoreyNode { storey, walls }| GltfNode {
            name: storey.name().into(),
            children: walls.clone(),
            extras: Extras {
                id: storey.id(),
                elevation: Some(storey.elevation()),
                ..Extras::default()
            },
            ..GltfNode::default()
        });

    let first_storey = scene.pieces.len() + tree.walls.len();
    storeys.chain([GltfNode {
        name: scene.model.name().unwrap_or("Walls").into(),
        translation: translation(tree.origin),
        children: (first_storey..)
            .take(tree.storeys.len())
            .chain(tree.loose.iter().copied())
            .collect(),
        extras: Extras {
            georeference: scene.model.georeference.as_deref(),
            ..Extras::default()
        },
        ..GltfNode::default()
    }])
}

fn mesh(scene: &Scene, index: usize) -> impl Serialize {
    #[derive(Serialize)]
    struct Mesh {
        name: String,
        primitives: [Primitive; 1],
    }
    #[derive(Serialize)]
    struct Primitive {
        attributes: Attributes,
        indices: usize,
        material: usize,
    }
    #[derive(Serialize)]
    #[serde(rename_all = "UPPERCASE")]
    struct Attributes {
        position: usize,
        normal: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        texcoord_0: Option<usize>,
    }

    // A solid's accessors are its positions, its normals, its indices and any texture coordinates.
    let first = accessors_per_solid(scene) * index;
    let attributes = Attributes {
        position: first,
        normal: first + 1,
        texcoord_0: scene.options.uvs.then_some(first + 3),
    };
    let primitive = Primitive {
        attributes,
        indices: first + 2,
        material: scene.palette().of_piece[index],
    };
    Mesh {
        name: scene.name(&scene.pieces[index]),
        primitives: [primitive],
    }
}

#[derive(Clone, Copy)]
struct Accessor {
    buffer_view: usize,
    byte_offset: usize,
    component_type: u32,
    count: u32,
    r#type: &'static str,
    bounds: Option<[[f32; 3]; 2]>,
}

impl Accessor {
    /// Accessors are most of the JSON, and serde would escape their keys anew for each.
    fn append_to(&self, bytes: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        for (key, number) in [
            (r#"{"bufferView":"#, self.buffer_view),
            (r#","byteOffset":"#, self.byte_offset),
            (r#","componentType":"#, self.component_type as usize),
            (r#","count":"#, self.count as usize),
        ] {
            bytes.text(key);
            bytes.text(digits.format(number));
        }
        for text in [r#","type":""#, self.r#type, "\""] {
            bytes.text(text);
        }

        for (key, corner) in [r#","min":"#, r#","max":"#]
            .into_iter()
            .zip(self.bounds.iter().flatten())
        {
            bytes.text(key);
            bytes.json(corner);
        }
        bytes.push(b'}');
    }
}

fn accessors_per_solid(scene: &Scene) -> usize {
    3 + usize::from(scene.options.uvs)
}

/// Block `number` has the buffer views `2 * number`, for its vertices, and the next, for its indices.
fn append_accessors(scene: &Scene, number: usize, block: &Block, bytes: &mut Vec<u8>) {
    let mut vertex_offset = 0;
    let mut index_offset = 0;
    for (piece, layout) in block.pieces.clone().zip(&block.layouts) {
        let normals = Accessor {
            buffer_view: 2 * number,
            byte_offset: vertex_offset + size_of::<[f32; 3]>(),
            component_type: FLOAT,
            count: layout.vertices,
            r#type: "VEC3",
            bounds: None,
        };
        let indices = Accessor {
            buffer_view: 2 * number + 1,
            byte_offset: index_offset,
            component_type: if layout.has_short_indices() {
                UNSIGNED_SHORT
            } else {
                UNSIGNED_INT
            },
            count: layout.indices,
            r#type: "SCALAR",
            ..normals
        };

        let positions = Accessor {
            byte_offset: vertex_offset,
            bounds: Some([layout.min, layout.max]),
            ..normals
        };
        let uvs = Accessor {
            byte_offset: vertex_offset + size_of::<[f32; 6]>(),
            r#type: "VEC2",
            ..normals
        };

        let count = accessors_per_solid(scene);
        for (place, accessor) in (count * piece..)
            .zip([positions, normals, indices, uvs])
            .take(count)
        {
            bytes.text(if place > 0 { "," } else { "" });
            accessor.append_to(bytes);
        }

        vertex_offset += layout.vertices as usize * vertex_size(scene);
        index_offset += layout.index_bytes();
    }
}

fn buffer_views(scene: &Scene, blocks: &[Block]) -> Vec<Value> {
    let mut views = Vec::new();
    let mut offset = 0;
    for block in blocks {
        views.push(json!({
            "buffer": 0, "byteOffset": offset, "byteLength": block.vertex_bytes,
            "byteStride": vertex_size(scene), "target": ARRAY_BUFFER,
        }));
        views.push(json!({
            "buffer": 0, "byteOffset": offset + block.vertex_bytes, "byteLength": block.index_bytes,
            "target": ELEMENT_ARRAY_BUFFER,
        }));
        offset += block.length();
    }
    views
}

fn material(paint: &Paint) -> Value {
    let [red, green, blue, opacity] = paint.color.map(f64::from);
    let linear = [to_linear(red), to_linear(green), to_linear(blue), opacity];
    let color = linear.map(|channel| (channel * 1e5).round() / 1e5);

    json!({
        "name": paint.name,
        "pbrMetallicRoughness": {"baseColorFactor": color, "metallicFactor": 0, "roughnessFactor": 0.9},
        "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
        "doubleSided": paint.open,
    })
}

/// The inverse of the sRGB transfer function. A glTF colour factor is linear.
fn to_linear(srgb: f64) -> f64 {
    if srgb <= 0.04045 {
        srgb / 12.92
    } else {
        ((srgb + 0.055) / 1.055).powf(2.4)
    }
}
