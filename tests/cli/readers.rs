//! Reads back what the command wrote, as another program would.

use std::collections::HashMap;

use serde_json::Value;
use wythe::Mesh;

use crate::support::{list, number};

pub struct Object {
    pub name: String,
    pub material: String,
    pub mesh: Mesh,
}

pub fn obj(text: &str) -> Vec<Object> {
    let mut first = 1;
    let object = |text: &str| {
        let mut lines = text.lines();
        let name = lines.next().unwrap().to_owned();
        let material = lines
            .next()
            .unwrap()
            .strip_prefix("usemtl ")
            .unwrap()
            .to_owned();
        let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
        for line in lines {
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["v", x, y, z] => vertices.push([x, y, z].map(|word| word.parse::<f64>().unwrap())),
                ["f", a, b, c] => {
                    triangles.push([a, b, c].map(|word| word.parse::<u32>().unwrap() - first))
                }
                _ => panic!("stray line {line:?}"),
            }
        }
        first += vertices.len() as u32;
        Object {
            name,
            material,
            mesh: Mesh::new(vertices, triangles).unwrap(),
        }
    };
    text.split("\no ").skip(1).map(object).collect()
}

fn floats(bytes: &[u8]) -> [f64; 3] {
    std::array::from_fn(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis]).into())
}

/// The header and the triangles.
pub fn stl(bytes: &[u8]) -> (&str, Mesh) {
    let count = u32::from_le_bytes(bytes[80..84].try_into().unwrap());
    assert_eq!(bytes.len(), 84 + 50 * count as usize);
    let vertices = bytes[84..]
        .chunks(50)
        .flat_map(|facet| [12, 24, 36].map(|at| floats(&facet[at..])))
        .collect();
    let triangles = (0..count)
        .map(|index| [0, 1, 2].map(|corner| 3 * index + corner))
        .collect();
    (
        str::from_utf8(&bytes[..80]).unwrap().trim_end(),
        Mesh::new(vertices, triangles).unwrap(),
    )
}

pub struct Glb {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Glb {
    pub fn new(bytes: &[u8]) -> Self {
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!(
            (&bytes[..4], word(8), word(12) % 4),
            (&b"glTF"[..], bytes.len(), 0)
        );
        let (json, rest) = bytes[20..].split_at(word(12));
        Self {
            json: serde_json::from_slice(json).unwrap(),
            binary: rest.get(8..).unwrap_or_default().to_vec(),
        }
    }

    /// The item of the top-level list `key` that `index` refers to.
    pub fn item(&self, key: &str, index: &Value) -> &Value {
        &self.json[key][number(index) as usize]
    }

    pub fn root(&self) -> &Value {
        self.item("nodes", &self.json["scenes"][0]["nodes"][0])
    }

    pub fn children(&self, node: &Value) -> Vec<&Value> {
        list(&node["children"])
            .iter()
            .map(|child| self.item("nodes", child))
            .collect()
    }

    /// The mesh of a node in the node's own coordinates, and its normals.
    pub fn mesh(&self, node: &Value) -> (Mesh, Vec<[f64; 3]>) {
        let primitive = &self.item("meshes", &node["mesh"])["primitives"][0];
        let vectors = |name: &str| {
            self.elements(&primitive["attributes"][name])
                .map(floats)
                .collect()
        };
        let index = |bytes: &[u8]| {
            bytes
                .iter()
                .rev()
                .fold(0, |sum, &byte| sum << 8 | u32::from(byte))
        };
        let indices: Vec<u32> = self.elements(&primitive["indices"]).map(index).collect();
        (
            Mesh::new(vectors("POSITION"), indices.as_chunks().0.to_vec()).unwrap(),
            vectors("NORMAL"),
        )
    }

    fn elements(&self, accessor: &Value) -> impl Iterator<Item = &[u8]> {
        let accessor = self.item("accessors", accessor);
        let view = self.item("bufferViews", &accessor["bufferView"]);
        let whole = |value: &Value| number(value) as usize;
        let size =
            HashMap::from([(5123, 2), (5125, 4), (5126, 12)])[&whole(&accessor["componentType"])];
        let (stride, start) = (
            view.get("byteStride").map_or(size, whole),
            whole(&accessor["byteOffset"]),
        );
        let bytes = &self.binary[whole(&view["byteOffset"])..][..whole(&view["byteLength"])];
        (0..whole(&accessor["count"])).map(move |index| &bytes[start + index * stride..][..size])
    }
}

/// Each row by the names of its columns.
pub fn csv(bytes: &[u8]) -> Vec<HashMap<String, String>> {
    assert!(bytes.starts_with("\u{FEFF}".as_bytes()));
    csv::Reader::from_reader(bytes)
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub struct Svg {
    /// Each material with the signed area, in m², of each of its rings.
    pub cuts: Vec<(String, Vec<f64>)>,
    pub texts: Vec<String>,
}

pub fn svg(text: &str) -> Svg {
    let document = roxmltree::Document::parse(text).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    let texts: Vec<String> = texts.map(|node| node.text().unwrap().to_owned()).collect();
    let scale: f64 = texts[1].rsplit_once("1:").unwrap().1.parse().unwrap();
    let area = |ring: &str| {
        let numbers: Vec<f64> = ring.split([' ', 'Z']).flat_map(str::parse).collect();
        let points = numbers.as_chunks().0;
        let twice = points
            .iter()
            .zip(points.iter().cycle().skip(1))
            .map(|([x0, y0], [x1, y1])| x1 * y0 - x0 * y1);
        twice.sum::<f64>() / 2.0 * (scale / 1000.0).powi(2)
    };
    let group = document
        .descendants()
        .find(|node| node.attribute("id") == Some("cut"))
        .unwrap();
    let cuts = group
        .children()
        .filter(|node| node.is_element())
        .map(|path| {
            let name = path
                .first_element_child()
                .unwrap()
                .text()
                .unwrap()
                .to_owned();
            (
                name,
                path.attribute("d")
                    .unwrap()
                    .split('M')
                    .skip(1)
                    .map(area)
                    .collect(),
            )
        });
    Svg {
        cuts: cuts.collect(),
        texts,
    }
}
