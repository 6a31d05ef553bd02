//! The document as it is written: every key and its type. `docs/wythe-1.schema.json` says the same.

use serde::de::{Error, Unexpected};

use super::syntax::{Exactly, Table, object, one_of, visit, visit_as, word};
use crate::join::{JoinAt, JoinKind};
use crate::wall::Direction;

pub(super) type Xy = Exactly<f64, 2>;
pub(super) type Xyz = Exactly<f64, 3>;

object!(Document {
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    format: String,
    name: Option<String>,
    unit: Option<Unit>,
    materials: Option<Table<Material>>,
    layer_sets: Option<Table<Vec<Layer>>>,
    storeys: Option<Table<Storey>>,
    walls: Vec<Wall>,
    joins: Option<Joins>,
});

// Metres as a fraction of whole numbers, so that 102.5 mm is the same `f64` as 0.1025 m.
word!(Unit([f64; 2]), "\"m\", \"cm\", \"mm\", \"ft\" or \"in\"" {
    "m" => [1.0, 1.0],
    "cm" => [1.0, 100.0],
    "mm" => [1.0, 1000.0],
    "ft" => [381.0, 1250.0],
    "in" => [127.0, 5000.0],
});

object!(Material { color: Option<Color>, density: Option<Density> });

object!(Storey { elevation: f64, id: Option<String> });

object!(Layer {
    material: Option<String>,
    thickness: f64,
    color: Option<Color>,
    density: Option<Density>,
    ventilated: Option<bool>,
    priority: Option<Priority>,
    wraps: Option<bool>,
    bottom_offset: Option<f64>,
    top_offset: Option<f64>,
    start_offset: Option<f64>,
    end_offset: Option<f64>,
});

object!(Wall {
    id: String,
    name: Option<String>,
    #[serde(rename = "type")]
    type_name: Option<String>,
    storey: Option<String>,
    placement: Option<Box<Frame>>,
    axis: Option<Axis>,
    base: Option<f64>,
    height: Option<f64>,
    slant: Option<Xyz>,
    layers: Option<Layers>,
    offset: Option<Offset>,
    direction: Option<Sense>,
    material: Option<String>,
    body: Option<Body>,
    parts: Option<Vec<Part>>,
    projections: Option<Vec<Shape>>,
    clips: Option<Vec<Clip>>,
    openings: Option<Vec<Opening>>,
});

object!(Axis { start: Xy, through: Option<Xy>, end: Xy });

one_of!(Layers, "a list of layers, or the name of a layer set" { text => Named(String), list => Listed(Vec<Layer>) });

one_of!(Offset, "a number or \"center\"" { number => Distance(f64), text => Center(Center) });

word!(Center(()), "a number or \"center\"" { "center" | "centre" => () });

word!(Sense(Direction), "\"positive\" or \"negative\"" {
    "positive" => Direction::Positive,
    "negative" => Direction::Negative,
});

one_of!(Body, "a shape or a list of shapes" { object => One(Box<Shape>), list => Items(Vec<Shape>) });

object!(Part { id: String, name: Option<String>, material: Option<String>, body: Body, openings: Option<Vec<Opening>> });

object!(Frame { origin: Option<Xyz>, x_axis: Option<Xyz>, z_axis: Option<Xyz> });

object!(Clip { point: Xyz, normal: Xyz, boundary: Option<Profile>, frame: Option<Box<Frame>> });

object!(Shape {
    origin: Option<Xyz>,
    x_axis: Option<Xyz>,
    z_axis: Option<Xyz>,
    profile: Option<Profile>,
    depth: Option<f64>,
    slant: Option<Xyz>,
    points: Option<Vec<Xyz>>,
    faces: Option<Vec<Vec<u32>>>,
    operations: Option<Vec<Operation>>,
});

object!(Operation { clip: Option<Clip>, subtract: Option<Shape>, intersect: Option<Shape>, unite: Option<Shape> });

// A position, or the keys of a shape. They are repeated since `flatten` cannot refuse unknown keys.
object!(Opening {
    id: Option<String>,
    center: Option<f64>,
    width: Option<f64>,
    sill: Option<f64>,
    height: Option<f64>,
    across: Option<Xy>,
    origin: Option<Xyz>,
    x_axis: Option<Xyz>,
    z_axis: Option<Xyz>,
    profile: Option<Profile>,
    depth: Option<f64>,
    slant: Option<Xyz>,
    points: Option<Vec<Xyz>>,
    faces: Option<Vec<Vec<u32>>>,
    operations: Option<Vec<Operation>>,
});

one_of!(Profile, "a list of corners, or an object" { list => Outline(Vec<Corner>), object => Area(Box<Area>) });

object!(Area { outline: Option<Vec<Corner>>, center: Option<Xy>, radius: Option<f64>, holes: Option<Vec<Profile>> });

one_of!(Corner, "a point, or an object with `point` and `bulge`" { list => Line(Xy), object => Arc(ArcCorner) });

object!(ArcCorner { point: Xy, bulge: f64 });

one_of!(Joins, "\"auto\", a list of joins, or an object with `auto` and `explicit`" {
    text => Auto(Auto),
    list => Explicit(Vec<Join>),
    object => Both(BothJoins),
});

word!(Auto(()), "\"auto\"" { "auto" => () });

object!(BothJoins { auto: Option<bool>, explicit: Option<Vec<Join>> });

object!(Join {
    walls: Exactly<String, 2>,
    at: Option<Exactly<At, 2>>,
    kind: Option<Kind>,
    priorities: Option<Exactly<Vec<Priority>, 2>>,
});

word!(At(JoinAt), "\"start\", \"end\" or \"path\"" {
    "start" => JoinAt::Start,
    "end" => JoinAt::End,
    "path" => JoinAt::Path,
});

word!(Kind(JoinKind), "\"priority\", \"mitre\", \"butt\" or \"off\"" {
    "priority" => JoinKind::Priority,
    "mitre" | "miter" => JoinKind::Mitre,
    "butt" => JoinKind::Butt,
    "off" => JoinKind::Off,
});

#[derive(Clone, Copy, serde::Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Priority(pub u8);

impl TryFrom<f64> for Priority {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let fits = number.fract() == 0.0 && (0.0..=100.0).contains(&number);
        fits.then_some(Self(number as u8)).ok_or_else(|| format!("{number} is not a whole number from 0 to 100"))
    }
}

/// In kg/m³ whatever the unit. A build checks only that of a layer, and not that of a body or a part.
#[derive(Clone, Copy, serde::Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Density(pub f64);

impl TryFrom<f64> for Density {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        (number >= 0.0).then_some(Self(number)).ok_or_else(|| format!("{number} must not be negative"))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Color(pub [f32; 4]);

visit!(
    Color,
    "a colour such as \"#b5583c\", or \"#b5583c80\" with its opacity",
    fn visit_str<E: Error>(self, text: &str) -> Result<Color, E> {
        Color::from_hex(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
);

impl Color {
    /// As in CSS: three, four, six or eight digits.
    fn from_hex(text: &str) -> Option<Self> {
        let digits: Vec<u32> =
            text.strip_prefix('#')?.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
        let width = match digits.len() {
            3 | 4 => 1,
            6 | 8 => 2,
            _ => return None,
        };
        let mut channels = [1.0; 4];
        for (channel, digits) in channels.iter_mut().zip(digits.chunks(width)) {
            *channel = (digits[0] * 16 + digits[width - 1]) as f32 / 255.0;
        }
        Some(Self(channels))
    }
}
