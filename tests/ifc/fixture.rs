//! Writes IFC files from a shorthand, in which an entity may stand where it is referred to:
//! `[NAME(...)]` is any entity without its `IFC`, `@(...)` a point, `^(...)` a direction,
//! and `&` the four attributes that every object starts with.

use wythe::ifc::{ReadOptions, read};
use wythe::{BuiltWall, Model, Options, Status, Tolerance, Wall};

pub const ORIGIN: &str = "[AXIS2PLACEMENT3D(@(0,0,0),$,$)]";
pub const METRE: &str = "[SIUNIT(*,.LENGTHUNIT.,$,.METRE.)]";

#[derive(Clone)]
pub struct File {
    schema: &'static str,
    lines: Vec<String>,
}

impl File {
    /// An IFC4 project in metres and radians.
    pub fn new() -> Self {
        Self::with_units(METRE)
    }

    pub fn with_units(units: &str) -> Self {
        let mut file = Self::bare("IFC4");
        file.add(&format!("PROJECT(&,$,$,$,$,[UNITASSIGNMENT(({units}))])"));
        file
    }

    pub fn bare(schema: &'static str) -> Self {
        Self {
            schema,
            lines: Vec::new(),
        }
    }

    /// One wall with these items as its body.
    pub fn of_body(items: &str) -> Self {
        let mut file = Self::new();
        file.element("WALL", "$", &body(items));
        file
    }

    /// Adds an entity and all within it, and gives its reference.
    pub fn add(&mut self, shorthand: &str) -> String {
        let (mut open, mut letters) = (vec![String::new()], shorthand.chars());
        while let Some(letter) = letters.next() {
            let text = match letter {
                '[' => {
                    open.push(String::new());
                    continue;
                }
                ']' => self.line(&open.pop().unwrap()),
                '@' | '^' => {
                    let numbers: String = letters
                        .by_ref()
                        .take_while(|&letter| letter != ')')
                        .collect();
                    self.line(&format!(
                        "{}({numbers}))",
                        if letter == '@' {
                            "CARTESIANPOINT"
                        } else {
                            "DIRECTION"
                        }
                    ))
                }
                '&' => format!("'id{}',$,'Name',$", self.lines.len()),
                '\n' | ' ' if open.last().unwrap().matches('\'').count() % 2 == 0 => continue,
                _ => letter.to_string(),
            };
            open.last_mut().unwrap().push_str(&text);
        }
        self.line(&open.pop().unwrap())
    }

    pub fn element(&mut self, name: &str, placement: &str, representations: &str) -> String {
        let shape = match representations {
            "" => "$".to_owned(),
            _ => format!("[PRODUCTDEFINITIONSHAPE($,$,({representations}))]"),
        };
        self.add(&format!("{name}(&,$,{placement},{shape},$,$)"))
    }

    pub fn void(&mut self, host: &str, placement: &str, representations: &str) {
        let opening = self.element("OPENINGELEMENT", placement, representations);
        self.add(&format!("RELVOIDSELEMENT(&,{host},{opening})"));
    }

    pub fn associate(&mut self, element: &str, material: &str) {
        self.add(&format!("RELASSOCIATESMATERIAL(&,({element}),{material})"));
    }

    pub fn text(&self) -> String {
        let header = format!(
            "FILE_DESCRIPTION((''),'2;1');\nFILE_SCHEMA(('{}'));",
            self.schema
        );
        format!(
            "ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.lines.concat()
        )
    }

    pub fn build(&self) -> Model {
        build(self.text().as_bytes())
    }

    pub fn rebuild(&self) -> Model {
        read(self.text().as_bytes(), &ReadOptions::default().rebuild())
            .unwrap()
            .build(&Options::default())
    }

    /// The first wall, which must be sound.
    #[track_caller]
    pub fn wall(&self) -> BuiltWall {
        sound(&self.build(), 0).clone()
    }

    fn line(&mut self, entity: &str) -> String {
        let reference = format!("#{}", self.lines.len() + 1);
        self.lines.push(format!("{reference}=IFC{entity};\n"));
        reference
    }
}

/// With a chord tolerance of 0.1 mm.
pub fn build(bytes: &[u8]) -> Model {
    let tolerance = Tolerance::default().with_chord(1e-4);
    let building = read(bytes, &ReadOptions::default().with_tolerance(tolerance)).unwrap();
    building.build(&Options::default().with_tolerance(tolerance))
}

pub fn nth(model: &Model, index: usize) -> (&Wall, &BuiltWall) {
    model.walls().nth(index).unwrap()
}

/// A wall that must be `ok`, with closed solids.
#[track_caller]
pub fn sound(model: &Model, index: usize) -> &BuiltWall {
    let built = nth(model, index).1;
    assert_eq!(built.status(), Status::Ok, "{:?}", built.warnings());
    for solid in built.solids() {
        assert_eq!(solid.mesh().check(), Ok(()));
    }
    built
}

pub fn representation(identifier: &str, items: &str) -> String {
    format!("[SHAPEREPRESENTATION($,'{identifier}',$,({items}))]")
}

pub fn body(items: &str) -> String {
    representation("Body", items)
}

pub fn axis(points: &str) -> String {
    representation("Axis", &format!("[POLYLINE(({points}))]"))
}

pub fn at([x, y, z]: [f64; 3]) -> String {
    format!("[AXIS2PLACEMENT3D(@({x},{y},{z}),$,$)]")
}

pub fn extruded(profile: &str, depth: f64) -> String {
    format!("[EXTRUDEDAREASOLID({profile},$,^(0,0,1),{depth})]")
}

pub fn within(curve: &str) -> String {
    format!("[ARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})]")
}

pub fn rectangle([x0, x1]: [f64; 2], [y0, y1]: [f64; 2]) -> String {
    within(&format!(
        "[POLYLINE((@({x0},{y0}),@({x1},{y0}),@({x1},{y1}),@({x0},{y1}),@({x0},{y0})))]"
    ))
}

pub fn cuboid(xs: [f64; 2], ys: [f64; 2], [z0, z1]: [f64; 2]) -> String {
    format!(
        "[EXTRUDEDAREASOLID({},{},^(0,0,1),{})]",
        rectangle(xs, ys),
        at([0.0, 0.0, z0]),
        z1 - z0
    )
}

/// 4 long, 0.2 thick and 3 high: 2.4 m³.
pub fn slab() -> String {
    cuboid([0.0, 4.0], [0.0, 0.2], [0.0, 3.0])
}

/// It takes 0.2 m³ from the slab.
pub fn window() -> String {
    cuboid([1.0, 2.0], [0.0, 0.2], [1.0, 2.0])
}

pub fn layer_set(thicknesses: &[f64]) -> String {
    let layer =
        |(index, thickness)| format!("[MATERIALLAYER([MATERIAL('m{index}')],{thickness},$)]");
    format!(
        "[MATERIALLAYERSET(({}),$)]",
        thicknesses
            .iter()
            .enumerate()
            .map(layer)
            .collect::<Vec<_>>()
            .join(",")
    )
}

pub fn usage(set: &str, sense: &str, offset: f64) -> String {
    format!("[MATERIALLAYERSETUSAGE({set},.AXIS2.,.{sense}.,{offset},$)]")
}

/// The slab in layers of 0.02, 0.15 and 0.03, with the window.
pub fn standard_wall() -> File {
    let mut file = File::new();
    let placement = format!("[LOCALPLACEMENT($,{ORIGIN})]");
    let wall = file.element(
        "WALLSTANDARDCASE",
        &placement,
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&slab())),
    );
    file.associate(
        &wall,
        &usage(&layer_set(&[0.02, 0.15, 0.03]), "POSITIVE", 0.0),
    );
    file.void(&wall, &placement, &body(&window()));
    file
}

pub fn volumes(built: &BuiltWall) -> Vec<f64> {
    built
        .solids()
        .iter()
        .map(|solid| solid.volume().unwrap())
        .collect()
}

/// The least and then the greatest x, y and z, in the model.
pub fn bounds(built: &BuiltWall) -> Vec<f64> {
    let along = |axis: usize| {
        built
            .solids()
            .iter()
            .flat_map(|solid| solid.mesh().vertices())
            .map(move |at| at[axis])
    };
    let least = (0..3).map(|axis| along(axis).fold(f64::MAX, f64::min));
    least
        .chain((0..3).map(|axis| along(axis).fold(f64::MIN, f64::max)))
        .collect()
}

#[track_caller]
pub fn assert_near(got: &[f64], wanted: &[f64], margin: f64) {
    let near =
        got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= margin);
    assert!(near, "{got:?} is not {wanted:?}");
}

#[track_caller]
pub fn assert_says(built: &BuiltWall, words: &[&str]) {
    let says = built
        .warnings()
        .iter()
        .any(|warning| words.iter().all(|word| warning.contains(word)));
    assert!(says, "{:?} does not say {words:?}", built.warnings());
}
