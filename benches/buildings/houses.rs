//! Seeded houses of each kind, for the benchmark and for the property tests.

use fastrand::Rng;
use wythe::{Axis, Building, Layer, LayerSetUsage, Opening, Surface, Wall};

const STOREY: f64 = 3.0;
/// How far roofs, slabs and the ground reach past the walls' axes. A bay stays within it.
const OVERHANG: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Two storeys between slabs, with windows.
    Flats,
    /// With wrapped finishes and a low partition.
    Plastered,
    /// Under a hip, a gable or a shed.
    Roofed,
    /// The same with one curved wall.
    Bayed,
    /// On triangulated ground.
    Hillside,
    /// Under a roof that dips below the floor, with insulation that stops short of it.
    Attic,
}

pub const KINDS: [Kind; 6] = [
    Kind::Flats,
    Kind::Plastered,
    Kind::Roofed,
    Kind::Bayed,
    Kind::Hillside,
    Kind::Attic,
];

/// How a house is drawn. None of it may change a volume.
#[derive(Clone, Copy, Default)]
pub struct Drawing {
    pub origin: [f64; 2],
    pub angle: f64,
    pub is_mirrored: bool,
    /// Each wall is drawn from its other end.
    pub is_reversed: bool,
}

impl Drawing {
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.angle.sin_cos();
        let y = if self.is_mirrored { -y } else { y };
        [
            self.origin[0] + x * cos - y * sin,
            self.origin[1] + x * sin + y * cos,
        ]
    }
}

pub struct House {
    kind: Kind,
    size: [f64; 2],
    /// Where the two partitions stand, along x and along y.
    partitions: [f64; 2],
    pitch: f64,
    /// How many faces the roof has: 1, 2 or 4.
    roof_faces: usize,
    ground_seed: u64,
}

impl House {
    pub fn new(kind: Kind, rng: &mut Rng) -> Self {
        let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
        let size = [between(10.0, 14.0), between(7.0, 9.0)];
        Self {
            kind,
            size,
            partitions: size.map(|length| length * between(0.35, 0.65)),
            pitch: between(0.3, 0.9),
            roof_faces: [1, 2, 4][rng.usize(..3)],
            ground_seed: rng.u64(..),
        }
    }

    /// Adds the house to a building. Its walls and surfaces are named after `name`.
    pub fn add_to(&self, building: Building, name: &str, drawing: &Drawing) -> Building {
        let storeys = if self.kind == Kind::Flats { 2 } else { 1 };
        let mut walls = building.walls().to_vec();
        for storey in 0..storeys {
            for (index, line) in self.plan().into_iter().enumerate() {
                let id = format!("{name}-{storey}-{index}");
                let wall = self.wall(id, &line, drawing);
                let wall = wall.with_base(STOREY * f64::from(storey));
                walls.push(match self.kind {
                    Kind::Plastered => wall,
                    Kind::Hillside => wall.with_bottom(name),
                    _ => wall.with_top(name),
                });
            }
        }
        let surface = surface(self.faces(), drawing);
        building.with_walls(walls).with_surface(name, surface)
    }

    /// Four outer walls, anticlockwise, and three partitions.
    pub fn plan(&self) -> Vec<Line> {
        let [length, width] = self.size;
        let [x, y] = self.partitions;
        let outer = |ends| Line {
            ends,
            through: None,
            is_outer: true,
            height: STOREY,
        };
        let inner = |ends| Line {
            is_outer: false,
            ..outer(ends)
        };

        let mut plan = vec![
            outer([[0.0, 0.0], [length, 0.0]]),
            outer([[length, 0.0], [length, width]]),
            outer([[length, width], [0.0, width]]),
            outer([[0.0, width], [0.0, 0.0]]),
            inner([[x, 0.0], [x, width]]),
            inner([[x, y], [length, y]]),
            inner([[x / 2.0, 0.0], [x / 2.0, width]]),
        ];
        match self.kind {
            Kind::Bayed => plan[3].through = Some([-1.5, width / 2.0]),
            Kind::Plastered => plan[5].height = 1.1,
            _ => {}
        }
        plan
    }

    fn wall(&self, id: String, line: &Line, drawing: &Drawing) -> Wall {
        let [mut start, mut end] = line.ends.map(|point| drawing.place(point));
        if drawing.is_reversed {
            (start, end) = (end, start);
        }
        let axis = match line.through {
            Some(through) => Axis::arc(start, drawing.place(through), end),
            None => Axis::line(start, end),
        };

        let mut layers = self.layers(line.is_outer);
        if drawing.is_reversed != drawing.is_mirrored {
            layers.reverse();
        }
        let wall = Wall::new(id, axis, LayerSetUsage::new(layers).centered(), line.height);
        if !line.is_outer || line.through.is_some() || self.kind == Kind::Attic {
            return wall;
        }

        // The two windows are each other's mirror image, so they are the same from either end.
        let length = (end[0] - start[0]).hypot(end[1] - start[1]);
        let window = |share: f64| Opening::rectangle(length * share, 0.9, 0.9, 1.2);
        wall.with_openings([0.15, 0.85].map(window))
    }

    fn layers(&self, is_outer: bool) -> Vec<Layer> {
        let layer = |name: &str, thickness, priority| {
            Layer::new(name.to_owned(), thickness).with_priority(priority)
        };
        let finish = |name: &str| match self.kind {
            Kind::Plastered => layer(name, 0.015, 10).wrapping(),
            _ => layer(name, 0.015, 10),
        };
        if !is_outer {
            return vec![finish("right"), layer("block", 0.115, 80), finish("left")];
        }

        let gap = if self.kind == Kind::Attic { -0.2 } else { 0.0 };
        vec![
            finish("render"),
            layer("wool", 0.14, 40).with_vertical_offsets(0.0, gap),
            layer("brick", 0.175, 90),
            finish("plaster"),
        ]
    }

    fn faces(&self) -> Vec<Vec<[f64; 3]>> {
        let [x0, y0] = [-OVERHANG; 2];
        let [x1, y1] = self.size.map(|length| length + OVERHANG);
        let level = |z: f64| vec![[x0, y0, z], [x1, y0, z], [x1, y1, z], [x0, y1, z]];
        match self.kind {
            Kind::Flats | Kind::Plastered => vec![level(2.8), level(STOREY + 2.8)],
            Kind::Hillside => self.ground([x0, y0], [x1, y1]),
            Kind::Roofed | Kind::Bayed => self.roof([x0, y0], [x1, y1], 2.6),
            Kind::Attic => self.roof([x0, y0], [x1, y1], -0.05),
        }
    }

    /// `eaves` is its height over the axis of the front wall.
    fn roof(&self, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2], eaves: f64) -> Vec<Vec<[f64; 3]>> {
        let low = eaves - self.pitch * OVERHANG;
        let [a, b, c, d] = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map(|[x, y]| [x, y, low]);
        if self.roof_faces == 1 {
            let high = low + self.pitch * (y1 - y0);
            return vec![vec![a, b, [x1, y1, high], [x0, y1, high]]];
        }

        let run = (y1 - y0) / 2.0;
        let inset = if self.roof_faces == 4 { run } else { 0.0 };
        let [west, east] = [x0 + inset, x1 - inset].map(|x| [x, y0 + run, low + self.pitch * run]);
        let mut faces = vec![vec![a, b, east, west], vec![c, d, west, east]];
        if self.roof_faces == 4 {
            faces.extend([vec![b, c, east], vec![d, a, west]]);
        }
        faces
    }

    fn ground(&self, min: [f64; 2], max: [f64; 2]) -> Vec<Vec<[f64; 3]>> {
        const CELLS: u32 = 8;
        let corner = |column: u32, row: u32| {
            let shares = [column, row].map(|index| f64::from(index) / f64::from(CELLS));
            let [x, y] = [0, 1].map(|axis| min[axis] + (max[axis] - min[axis]) * shares[axis]);
            let bump = Rng::with_seed(self.ground_seed ^ u64::from(column << 8 | row)).f64();
            [x, y, -0.3 - 0.08 * x - 0.3 * bump]
        };
        let cells = (0..CELLS).flat_map(|column| (0..CELLS).map(move |row| (column, row)));
        cells
            .flat_map(|(i, j)| {
                let [a, b, c, d] = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
                    .map(|(column, row)| corner(column, row));
                [vec![a, b, c], vec![a, c, d]]
            })
            .collect()
    }
}

/// A wall's place in the plan.
#[derive(Clone, Copy)]
pub struct Line {
    pub ends: [[f64; 2]; 2],
    through: Option<[f64; 2]>,
    is_outer: bool,
    height: f64,
}

/// Each face has its own points.
fn surface(faces: Vec<Vec<[f64; 3]>>, drawing: &Drawing) -> Surface {
    let mut points = Vec::new();
    let mut rings = Vec::new();
    for face in faces {
        let first = points.len() as u32;
        rings.push(first..first + face.len() as u32);
        points.extend(face.into_iter().map(|[x, y, z]| {
            let [x, y] = drawing.place([x, y]);
            [x, y, z]
        }));
    }
    Surface::new(points, rings).expect("the faces are convex")
}
