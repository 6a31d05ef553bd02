//! The twelve workloads, as plain numbers that each kernel starts from.

pub const THICKNESSES: [f64; 4] = [0.015, 0.2, 0.12, 0.105];
pub const LENGTH: f64 = 6.0;
pub const HEIGHT: f64 = 5.0;
/// The arc is a quarter turn to the left.
pub const RADIUS: f64 = 5.0;
pub const FACETS: usize = 32;

/// It removes the side that its normal points to.
#[derive(Clone, Copy)]
pub struct HalfSpace {
    pub point: [f64; 3],
    pub normal: [f64; 3],
}

#[derive(Clone, Copy)]
pub enum Cutter {
    /// A half-space within a rectangle in plan.
    Bounded {
        plane: HalfSpace,
        min: [f64; 2],
        max: [f64; 2],
    },
    /// A box through the wall, or from its face at y = 0 to `depth`.
    Window {
        center: f64,
        width: f64,
        sill: f64,
        height: f64,
        depth: Option<f64>,
    },
    /// A box 4 long about a point on the axis, turned clockwise from square.
    Duct {
        center: f64,
        width: f64,
        sill: f64,
        height: f64,
        degrees: f64,
    },
    /// A square of side 1 under a half circle, through the wall.
    Arch { center: f64, sill: f64 },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layers {
    Plain,
    /// The first and the last wrap.
    Wrapped,
    /// The last two reach lower and higher by [`PLINTH`].
    Plinth,
}

pub const PLINTH: [f64; 2] = [-0.3, 0.2];

pub struct Workload {
    pub name: &'static str,
    pub volume: f64,
    pub is_arc: bool,
    pub layers: Layers,
    pub planes: Vec<HalfSpace>,
    pub cutters: Vec<Cutter>,
}

impl HalfSpace {
    /// The unit normal and its distance from the origin.
    pub fn unit(&self) -> ([f64; 3], f64) {
        let length = self.normal.iter().map(|c| c * c).sum::<f64>().sqrt();
        let normal = self.normal.map(|c| c / length);
        (
            normal,
            (0..3).map(|axis| normal[axis] * self.point[axis]).sum(),
        )
    }
}

impl Workload {
    /// The plan of each layer, anticlockwise. Its first half is the right face, and the second the left.
    pub fn plans(&self) -> impl Iterator<Item = Vec<[f64; 2]>> {
        let face = |left: f64| -> Vec<[f64; 2]> {
            let on_arc = |facet: usize| {
                let (sin, cos) =
                    (std::f64::consts::FRAC_PI_2 * facet as f64 / FACETS as f64).sin_cos();
                [(RADIUS - left) * sin, RADIUS - (RADIUS - left) * cos]
            };
            if self.is_arc {
                (0..=FACETS).map(on_arc).collect()
            } else {
                vec![[0.0, left], [LENGTH, left]]
            }
        };
        (0..THICKNESSES.len()).map(move |layer| {
            let [right, left] =
                [layer, layer + 1].map(|count| face(THICKNESSES[..count].iter().sum()));
            right.into_iter().chain(left.into_iter().rev()).collect()
        })
    }
}

pub fn all() -> [Workload; 12] {
    let plane = |x: f64, z: f64, normal: [f64; 2]| HalfSpace {
        point: [x, 0.0, z],
        normal: [normal[0], normal[1], 1.0],
    };
    let roof = vec![plane(0.0, 2.5, [-0.6, 0.0]), plane(6.0, 2.5, [0.6, 0.0])];
    let skew_roof = vec![plane(0.0, 2.5, [-0.6, -0.3]), plane(6.0, 2.5, [0.6, 0.2])];
    let step = |i: f64| {
        let x = 0.5 + 1.3 * i;
        Cutter::Bounded {
            plane: plane(x, 2.0 + 0.5 * i, [-0.3, 0.0]),
            min: [x, -1.0],
            max: [x + 1.0, 2.0],
        }
    };
    let window = |i: f64| Cutter::Window {
        center: 0.6 + 0.95 * i,
        width: 0.6,
        sill: 0.9,
        height: 1.2,
        depth: None,
    };
    let duct = |center| Cutter::Duct {
        center,
        width: 0.8,
        sill: 0.8,
        height: 1.0,
        degrees: 20.0,
    };
    let niche = Cutter::Window {
        center: 2.9,
        width: 0.8,
        sill: 0.5,
        height: 1.0,
        depth: Some(0.1),
    };
    let wide = |center, width, sill, height| Cutter::Window {
        center,
        width,
        sill,
        height,
        depth: None,
    };
    let home = vec![
        wide(1.0, 0.9, 0.0, 2.1),
        wide(3.0, 1.2, 0.9, 1.2),
        wide(4.8, 1.2, 0.9, 1.2),
    ];
    let (shed, arch) = (vec![plane(0.0, 2.5, [-0.2, -0.1])], |center| Cutter::Arch {
        center,
        sill: 0.9,
    });
    let line = |name, volume, planes, cutters| Workload {
        name,
        volume,
        is_arc: false,
        layers: Layers::Plain,
        planes,
        cutters,
    };
    let arc = |name, volume, planes, cutters| Workload {
        is_arc: true,
        ..line(name, volume, planes, cutters)
    };
    [
        line("gable", 8.976, roof.clone(), vec![]),
        arc("arc", 10.9126, shed.clone(), vec![]),
        line(
            "bounded",
            9.504,
            vec![],
            (0..4).map(f64::from).map(step).collect(),
        ),
        line(
            "facade",
            7.0752,
            roof,
            (0..6).map(f64::from).map(window).collect(),
        ),
        line(
            "general",
            8.1729,
            skew_roof.clone(),
            vec![duct(1.2), duct(4.4), niche],
        ),
        line("door", 12.3684, vec![], home[..1].to_vec()),
        line(
            "eaves",
            5.6998,
            vec![plane(0.0, 2.8, [0.0, -0.7])],
            home.clone(),
        ),
        line(
            "arched",
            11.3636,
            vec![],
            [1.5, 3.0, 4.5].map(arch).to_vec(),
        ),
        arc(
            "bay",
            9.007,
            shed,
            [1.5, 3.9, 6.3]
                .map(|center| wide(center, 1.2, 0.9, 1.2))
                .to_vec(),
        ),
        arc("turret", 10.6967, skew_roof, vec![]),
        Workload {
            layers: Layers::Wrapped,
            ..line("wrapped", 11.1012, vec![], home.clone())
        },
        Workload {
            layers: Layers::Plinth,
            ..line("plinth", 11.7762, vec![], home)
        },
    ]
}
