//! Chooses the plane of a drawing.

use std::collections::HashMap;

use super::rooms::heart_of;
use super::{Error, Options};
use crate::export::scene::{Entry, Scene, storey_key};
use crate::geometry::{Bounds, Vec2, range_of};
use crate::measure::Section;
use crate::wall::Storey;

/// Above the floor, in metres: through windows and doors alike.
const USUAL_HEIGHT: f64 = 1.2;

/// Two floors are at least this many metres apart, and a lower wall is a parapet.
const LEAST_HEADROOM: f64 = 2.0;

/// A solid that rises no more metres than this above a floor only ends at it.
const FLUSH_WITH_FLOOR: f64 = 1e-3;

pub(super) struct DrawingView {
    pub section: Section,
    pub title: String,
    /// Solids that end at or below this z belong to a lower storey, and are not drawn.
    pub floor: f64,
}

impl DrawingView {
    pub fn of(scene: &Scene) -> Self {
        let view = match scene.options.section {
            Some(section) => Self {
                section,
                title: title_of(&section),
                floor: f64::NEG_INFINITY,
            },
            None => Self::plan(scene),
        };

        let tolerance = scene.model.options().tolerance();
        Self {
            section: view.section.with_tolerance(tolerance),
            title: view.title,
            floor: view.floor + tolerance.length(),
        }
    }

    /// The plan of the storey with the most walls.
    fn plan(scene: &Scene) -> Self {
        let height = scene.options.plan_height.unwrap_or(USUAL_HEIGHT);
        let storey = busiest_storey(scene);
        let floor = floor_of(scene, storey);

        let title = match storey.map(Storey::name).filter(|name| !name.is_empty()) {
            Some(name) => format!("{name}, plan at {} m", short(height)),
            None => format!("Plan at {} m", short(height)),
        };
        Self {
            section: Section::plan(floor + height),
            title,
            floor,
        }
    }

    /// A storey's plan also shows the walls that rise through it from below. `None` if `picked` has those already.
    pub fn wider_scene<'a>(&self, picked: &Scene<'a>) -> Result<Option<Scene<'a>>, Error> {
        let is_narrowed = picked.options.storeys.is_some() && !picked.walls.is_empty();
        let every_storey = Options {
            storeys: None,
            ..picked.options.clone()
        };
        (self.section.is_plan() && is_narrowed)
            .then(|| Scene::new(picked.model, &every_storey))
            .transpose()
    }

    pub fn warning_of_nothing(&self) -> String {
        format!("the drawing cuts no wall: {}", self.title)
    }

    /// What a plan says in each room, if rooms are asked for: its area, at a point well inside it.
    pub fn labels(&self, scene: &Scene) -> Vec<(Vec2, String)> {
        if !scene.options.rooms || !self.section.is_plan() {
            return Vec::new();
        }
        let rooms = scene.model.rooms(self.section.frame().origin.z);
        rooms
            .iter()
            .map(|room| (heart_of(room), format!("{:.1} m²", room.area)))
            .collect()
    }
}

/// The z at which the plan of a storey's walls is cut, and one more for each floor that they have above it. Some files
/// put a whole house on one storey, and a document may have none.
pub(super) fn plan_levels(scene: &Scene, storey: Option<&Storey>) -> Vec<f64> {
    let is_own = |entry: &&Entry| entry.wall.storey().map(storey_key) == storey.map(storey_key);
    let heights = |entry: &Entry| {
        let meshes = entry.built.solids().iter().map(|solid| solid.mesh());
        range_of(meshes.flat_map(|mesh| mesh.vertices()).map(|it| it[2]))
    };
    let mut walls: Vec<[f64; 2]> = scene.walls.iter().filter(is_own).map(heights).collect();
    walls.retain(|[bottom, top]| top - bottom >= LEAST_HEADROOM);
    walls.sort_by(|a, b| a[0].total_cmp(&b[0]));

    let mut floors = vec![floor_of(scene, storey)];
    for [bottom, _] in walls {
        if bottom >= floors[floors.len() - 1] + LEAST_HEADROOM {
            floors.push(bottom);
        }
    }

    let height = scene.options.plan_height.unwrap_or(USUAL_HEIGHT);
    floors.iter().map(|floor| floor + height).collect()
}

fn title_of(section: &Section) -> String {
    let origin = section.frame().origin;
    let along = section.frame().axis(0);
    if section.is_plan() {
        return format!("Plan at z = {} m", short(origin.z));
    }

    let [x, y, look_x, look_y] = [origin.x, origin.y, -along.y, along.x].map(short);
    match (look_x, look_y) {
        (0.0, _) => format!(
            "Section at y = {y} m, looking to {}y",
            if look_y > 0.0 { '+' } else { '−' }
        ),
        (_, 0.0) => format!(
            "Section at x = {x} m, looking to {}x",
            if look_x > 0.0 { '+' } else { '−' }
        ),
        _ => format!("Section through ({x}, {y}), looking to ({look_x}, {look_y})"),
    }
}

/// To the millimetre, and never "-0".
fn short(metres: f64) -> f64 {
    (metres * 1000.0).round() / 1000.0 + 0.0
}

/// The storey with the most walls, and the lowest of several such.
fn busiest_storey<'a>(scene: &Scene<'a>) -> Option<&'a Storey> {
    let mut counts = HashMap::new();
    let built = scene.walls.iter().filter(|entry| !entry.pieces.is_empty());
    for storey in built.filter_map(|entry| entry.wall.storey()) {
        counts.entry(storey_key(storey)).or_insert((0, storey)).0 += 1;
    }

    // The key settles the last ties, so that the order of the map plays no part.
    let busiest = counts
        .into_iter()
        .max_by(|(a_key, (a_count, a)), (b_key, (b_count, b))| {
            a_count
                .cmp(b_count)
                .then(b.elevation().total_cmp(&a.elevation()))
                .then(b_key.cmp(a_key))
        });
    busiest.map(|(_, (_, storey))| storey)
}

/// The storey's elevation, unless the usual plan would miss its walls; then, or without a storey, the lowest base.
fn floor_of(scene: &Scene, storey: Option<&Storey>) -> f64 {
    let belongs = |entry: &&Entry| storey.is_none() || entry.wall.storey() == storey;
    let pieces = scene
        .walls
        .iter()
        .filter(belongs)
        .flat_map(|entry| scene.pieces_of(entry));
    let bounds: Vec<Bounds> = pieces
        .filter_map(|piece| piece.solid.mesh().bounds())
        .collect();

    let is_cut = |&floor: &f64| {
        bounds
            .iter()
            .any(|b| (b.min.z..b.max.z).contains(&(floor + USUAL_HEIGHT)))
    };
    let is_reached = |&floor: &f64| {
        bounds
            .iter()
            .any(|b| b.min.z < floor + USUAL_HEIGHT && b.max.z > floor + FLUSH_WITH_FLOOR)
    };

    let stated = storey.map(Storey::elevation);
    let lowest = bounds.iter().map(|it| it.min.z).reduce(f64::min);
    stated
        .filter(is_cut)
        .or(lowest.filter(is_cut))
        .or(stated.filter(is_reached))
        .or(lowest)
        .unwrap_or(0.0)
}
