//! The document as it is written: every key and its type. `docs/wythe-1.schema.json` says the same.

use serde::de::value::SeqAccessDeserializer;
use serde::de::{Deserialize, Error, SeqAccess, Unexpected};

use super::syntax::{Exactly, Table, object, one_of, visit, visit_as, word};
use crate::join::{JoinAt, JoinKind};
use crate::model::georeference::Georeference;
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
    surfaces: Option<Table<Surface>>,
    voids: Option<Table<Shape>>,
    walls: Vec<Wall>,
    joins: Option<Joins>,
    georeference: Option<Box<Georeference>>,
    source: Option<String>,
    warnings: Option<Vec<String>>,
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

one_of!(MaterialUse, "a name, or an object" { text => Named(String), object => Own(Box<OwnMaterial>) });

object!(OwnMaterial { name: String, color: Option<Color>, density: Option<Density> });

one_of!(StoreyUse, "a name, or an object" { text => Named(String), object => Own(Box<OwnStorey>) });

object!(OwnStorey { name: String, elevation: f64, id: Option<String> });

one_of!(TypeName, "a name, or false" { text => Named(String), truth => Nameless(bool) });

object!(Surface { points: Vec<Xyz>, faces: Vec<Indices> });

object!(Note { warning: Option<String>, unapplied: Option<String>, failure: Option<String> });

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
    type_name: Option<TypeName>,
    description: Option<String>,
    tag: Option<String>,
    predefined_type: Option<String>,
    step_id: Option<u64>,
    storey: Option<StoreyUse>,
    placement: Option<Box<Frame>>,
    axis: Option<Axis>,
    base: Option<f64>,
    height: Option<f64>,
    slant: Option<Xyz>,
    top: Option<String>,
    bottom: Option<String>,
    layers: Option<Layers>,
    offset: Option<Offset>,
    direction: Option<Sense>,
    unplaced: Option<bool>,
    material: Option<MaterialUse>,
    body: Option<Body>,
    parts: Option<Vec<Part>>,
    projections: Option<Vec<Shape>>,
    clips: Option<Vec<Clip>>,
    openings: Option<Vec<Opening>>,
    sweeps: Option<Vec<Sweep>>,
    notes: Option<Vec<Note>>,
});

object!(Axis {
    start: Option<Xy>,
    through: Option<Xy>,
    end: Option<Xy>,
    points: Option<Vec<PathPoint>>,
    closed: Option<bool>,
});

one_of!(PathPoint, "a point, or an object with `point`" { list => Line(Xy), object => Bent(BentPoint) });

object!(BentPoint { point: Xy, bulge: Option<f64>, controls: Option<Exactly<Xy, 2>> });

object!(Sweep { profile: Profile, material: Option<MaterialUse>, from: Option<Datum> });

// Whether heights count from the top.
word!(Datum(bool), "\"base\" or \"top\"" { "base" => false, "top" => true });

one_of!(Layers, "a list of layers, or the name of a layer set" { text => Named(String), list => Listed(Vec<Layer>) });

one_of!(Offset, "a number or \"center\"" { number => Distance(f64), text => Center(Center) });

word!(Center(()), "a number or \"center\"" { "center" | "centre" => () });

word!(Sense(Direction), "\"positive\" or \"negative\"" {
    "positive" => Direction::Positive,
    "negative" => Direction::Negative,
});

one_of!(Body, "a shape or a list of shapes" { object => One(Box<Shape>), list => Items(Vec<Shape>) });

object!(Part {
    id: String,
    name: Option<String>,
    step_id: Option<u64>,
    material: Option<MaterialUse>,
    body: Body,
    openings: Option<Vec<Opening>>,
});

object!(Frame { origin: Option<Xyz>, x_axis: Option<Xyz>, y_axis: Option<Xyz>, z_axis: Option<Xyz> });

object!(Clip { point: Xyz, normal: Xyz, boundary: Option<Profile>, frame: Option<Box<Frame>> });

object!(Shape {
    origin: Option<Xyz>,
    x_axis: Option<Xyz>,
    y_axis: Option<Xyz>,
    z_axis: Option<Xyz>,
    profile: Option<Profile>,
    depth: Option<f64>,
    slant: Option<Xyz>,
    points: Option<Vec<Xyz>>,
    faces: Option<Vec<Face>>,
    operations: Option<Vec<Operation>>,
});

one_of!(Face, "a list of indices, or an object with `rings`" { list => Ring(Indices), object => Rings(Box<Rings>) });

object!(Rings { rings: Vec<Indices>, curved: Option<bool> });

object!(Operation { clip: Option<Clip>, subtract: Option<Shape>, intersect: Option<Shape>, unite: Option<Shape> });

// A position, or the keys of a shape. They are repeated since `flatten` cannot refuse unknown keys.
object!(Opening {
    id: Option<String>,
    center: Option<f64>,
    width: Option<f64>,
    sill: Option<f64>,
    height: Option<f64>,
    across: Option<Xy>,
    outline: Option<Profile>,
    radial: Option<bool>,
    wrap_to: Option<Xy>,
    origin: Option<Xyz>,
    x_axis: Option<Xyz>,
    y_axis: Option<Xyz>,
    z_axis: Option<Xyz>,
    profile: Option<Profile>,
    depth: Option<f64>,
    slant: Option<Xyz>,
    points: Option<Vec<Xyz>>,
    faces: Option<Vec<Face>>,
    operations: Option<Vec<Operation>>,
});

one_of!(Profile, "a list of corners, or an object" { list => Outline(Vec<Corner>), object => Area(Box<Area>) });

object!(Area { outline: Option<Vec<Corner>>, center: Option<Xy>, radius: Option<f64>, holes: Option<Vec<Profile>> });

one_of!(Corner, "a point, or an object with `point` and `bulge`" { list => Line(Xy), object => Arc(ArcCorner) });

object!(ArcCorner {
    point: Xy,
    bulge: f64
});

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
        fits.then_some(Self(number as u8))
            .ok_or_else(|| format!("{number} is not a whole number from 0 to 100"))
    }
}

/// In kg/m³ whatever the unit. A build checks only that of a layer, and not that of a body or a part.
#[derive(Clone, Copy, serde::Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Density(pub f64);

impl TryFrom<f64> for Density {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        (number >= 0.0)
            .then_some(Self(number))
            .ok_or_else(|| format!("{number} must not be negative"))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Color(pub [f32; 4]);

visit! {
    Color,
    "a colour such as \"#b5583c\", or \"#b5583c80\" with its opacity",
    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Color, A::Error> {
        let parts = Vec::<f32>::deserialize(SeqAccessDeserializer::new(list))?;
        let is_in_range = parts.iter().all(|part| (0.0..=1.0).contains(part));
        match parts[..] {
            [red, green, blue] if is_in_range => Ok(Color([red, green, blue, 1.0])),
            [red, green, blue, opacity] if is_in_range => Ok(Color([red, green, blue, opacity])),
            _ => Err(A::Error::custom("a colour as a list is three or four numbers from 0 to 1")),
        }
    }
    fn visit_str<E: Error>(self, text: &str) -> Result<Color, E> {
        Color::from_hex(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}

impl Color {
    /// As in CSS: three, four, six or eight digits.
    fn from_hex(text: &str) -> Option<Self> {
        let digits: Vec<u32> = text
            .strip_prefix('#')?
            .chars()
            .map(|digit| digit.to_digit(16))
            .collect::<Option<_>>()?;
        let width = match digits.len() {
            3 | 4 => 1,
            6 | 8 => 2,
            _ => return None,
        };

        // A single digit counts twice: `f` is `ff`.
        let mut channels = [1.0; 4];
        for (channel, digits) in channels.iter_mut().zip(digits.chunks(width)) {
            *channel = (digits[0] * 16 + digits[width - 1]) as f32 / 255.0;
        }
        Some(Self(channels))
    }
}

/// The places of points in their list. Many programs write 3 as 3.0.
#[derive(serde::Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub(super) struct Indices(pub Vec<u32>);

impl TryFrom<Vec<f64>> for Indices {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        let index = |number: f64| match f64::from(number as u32) == number {
            true => Ok(number as u32),
            false => Err(format!(
                "{number} is no index: that is a whole number from 0"
            )),
        };
        numbers
            .into_iter()
            .map(index)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}
