//! The hierarchy of nodes, and the local origins that keep `f32` vertices exact enough.

use std::collections::HashMap;

use crate::export::scene::{Entry, Scene, storey_key};
use crate::geometry::Vec3;
use crate::wall::Storey;

/// A wall's frame is its origin unless it is farther than this many metres from the wall.
const NEAR_WALL: f64 = 100.0;
/// Viewers hold a node's position in `f32` too. A model that is farther out than this is moved by its root
/// alone, so that resetting one node brings it home.
const NEAR_MODEL: f64 = 1000.0;

pub(super) struct Tree<'a> {
    /// The root's position in the model.
    pub origin: Vec3,
    /// For each wall of the scene, the point that its vertices are measured from.
    pub wall_origins: Vec<Vec3>,
    /// The walls that have solids, and so a node, by their place in the scene.
    pub walls: Vec<usize>,
    /// From the lowest up.
    pub storeys: Vec<StoreyNode<'a>>,
    /// The nodes of the walls that are on no storey.
    pub loose: Vec<usize>,
}

pub(super) struct StoreyNode<'a> {
    pub storey: &'a Storey,
    /// The nodes of its walls.
    pub walls: Vec<usize>,
}

impl<'a> Tree<'a> {
    pub fn new(scene: &Scene<'a>) -> Self {
        let wall_origins: Vec<Vec3> = scene.walls.iter().map(wall_origin).collect();
        let walls: Vec<usize> = (0..scene.walls.len())
            .filter(|&wall| !scene.walls[wall].pieces.is_empty())
            .collect();

        let first = walls
            .first()
            .map_or(Vec3::zeros(), |&wall| wall_origins[wall]);
        let origin = if first.amax() > NEAR_MODEL {
            first.map(f64::round)
        } else {
            Vec3::zeros()
        };

        let mut storeys = Vec::new();
        let mut places = HashMap::new();
        let mut loose = Vec::new();
        for (node, &wall) in (scene.pieces.len()..).zip(&walls) {
            let Some(storey) = scene.walls[wall].wall.storey() else {
                loose.push(node);
                continue;
            };
            let place = *places.entry(storey_key(storey)).or_insert_with(|| {
                storeys.push(StoreyNode {
                    storey,
                    walls: Vec::new(),
                });
                storeys.len() - 1
            });
            storeys[place].walls.push(node);
        }
        storeys.sort_by(|a, b| a.storey.elevation().total_cmp(&b.storey.elevation()));

        Self {
            origin,
            wall_origins,
            walls,
            storeys,
            loose,
        }
    }
}

fn wall_origin(entry: &Entry) -> Vec3 {
    let origin = entry.built.frame().origin;
    let vertex = entry
        .built
        .solids()
        .iter()
        .find_map(|solid| solid.first_vertex());
    vertex
        .map(Vec3::from)
        .filter(|vertex| (vertex - origin).amax() > NEAR_WALL)
        .unwrap_or(origin)
}
