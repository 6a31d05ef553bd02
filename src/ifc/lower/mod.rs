//! Lowers IFC's geometry to the kernel's frames, profiles and shapes, in metres. Nothing here knows of walls.
//!
//! Attributes are read by their position in the schema, from 0.

mod boolean;
mod brep;
mod carrier;
mod composite;
mod conic;
mod curve;
mod directrix;
mod extent;
mod face;
mod grid;
mod item;
mod loft;
mod net;
mod parameter;
mod parametric;
mod patch;
mod path;
mod placement;
mod primitive;
mod profile;
mod rolled;
mod shell;
mod space_arc;
mod spline;
mod surface;
mod swept;
mod tessellation;

use std::fmt::Display;
use std::sync::OnceLock;

use smallvec::SmallVec;

pub(super) use boolean::add_steps;
pub(super) use carrier::PlanCarrier;
pub(super) use extent::{bounds, edges, extremes};
pub(super) use item::{is_drawing, weight};
pub(super) use path::SpacePath;

use super::memo::Memo;
use super::step::{Entity, Kind, Parsed, Value, Visit};
use super::units::Units;
use crate::geometry::{CircularArc, Frame, Tolerance, Vec3, unit};
use crate::wall::Note;

/// How deep items, profiles and curves may nest in each other. A chain of cuts does not nest.
const DEEPEST: usize = 64;

/// The most notes on one wall. One more says that there are others.
const MOST_NOTES: usize = 200;

/// No length or coordinate may exceed this many metres.
const FARTHEST: f64 = 1e10;

/// The work that a computed point counts as, with its share of the faces around it.
const POINT_WORK: usize = 128;

/// What the geometry of all walls in a file has in common.
pub(super) struct Context {
    pub units: Units,
    pub release_2: bool,
    pub tolerance: Tolerance,
    /// Placements that others are relative to, in the model's coordinates.
    placements: Memo<Frame>,
    /// Whether a file that declares radians trims its arcs in degrees.
    trims_in_degrees: OnceLock<bool>,
}

impl Context {
    pub fn new(units: Units, release_2: bool, tolerance: Tolerance) -> Self {
        Self {
            units,
            release_2,
            tolerance,
            placements: Memo::default(),
            trims_in_degrees: OnceLock::new(),
        }
    }
}

/// The reading of one wall's geometry, and what there is to say about it.
pub(super) struct Lowering<'a> {
    context: &'a Context,
    visit: &'a Visit<'a>,
    /// In the coordinates being read, which a mapped item may scale.
    tolerance: Tolerance,
    /// The unit that this wall's arcs have shown their angles to be in.
    angle_unit: Option<f64>,
    /// The unit of the last angle that no point confirmed.
    guessed_angle_unit: Option<f64>,
    /// The item being read is taken away, so it does no harm if it has no volume.
    cutting: bool,
    /// The entities being read, outermost first.
    open: SmallVec<[u64; 8]>,
    notes: Vec<Note>,
    /// How many notes were made, with those that were repeats or too many.
    noted: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(context: &'a Context, visit: &'a Visit<'a>) -> Self {
        Self {
            context,
            visit,
            tolerance: context.tolerance,
            angle_unit: None,
            guessed_angle_unit: None,
            cutting: false,
            open: SmallVec::new(),
            notes: Vec::new(),
            noted: 0,
        }
    }

    /// Notes something that was assumed or mended.
    pub fn warn(&mut self, message: impl Display) {
        self.note(Note::Warning(message.to_string()));
    }

    /// Notes that `what` is missing from the wall, and why.
    pub fn leave_out(&mut self, what: impl Display, cause: impl Display) {
        self.note(Note::Unapplied(format!("{what} is left out: {cause}")));
    }

    pub fn into_notes(self) -> Vec<Note> {
        self.notes
    }

    fn note(&mut self, note: Note) {
        self.noted += 1;
        if self.notes.len() < MOST_NOTES {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        } else if self.notes.len() == MOST_NOTES || matches!(note, Note::Unapplied(_)) {
            // The last note stands for the rest. It must show if any of them leaves something out.
            self.notes.truncate(MOST_NOTES);
            self.notes.push(match note {
                Note::Unapplied(_) => {
                    Note::Unapplied("more is left out than is listed here".to_owned())
                }
                _ => Note::Warning("there are more warnings than are listed here".to_owned()),
            });
        }
    }

    /// Reads an entity that may hold others of its sort, and so perhaps itself.
    fn nested<T>(
        &mut self,
        entity: Entity,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.enter(entity)?;
        let result = read(self);
        self.leave();
        result
    }

    /// The two halves of [`nested`](Self::nested).
    pub fn enter(&mut self, entity: Entity) -> Parsed<()> {
        if self.open.contains(&entity.id) {
            return Err(entity.flaw("contains itself, in a cycle"));
        }
        if self.open.len() >= DEEPEST {
            return Err(entity.flaw(format_args!("is nested deeper than the limit of {DEEPEST}")));
        }
        self.open.push(entity.id);
        Ok(())
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Reads with a chord tolerance so many times finer: where a surface bends both ways, the errors add up.
    fn finer<T>(&mut self, times: f64, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.tolerance;
        self.tolerance = outer.with_chord(outer.chord / times);
        let result = read(self);
        self.tolerance = outer;
        result
    }

    /// An `IfcCartesianPoint`. A 2D one has z = 0.
    #[inline]
    fn point(&self, value: Value) -> Parsed<Vec3> {
        self.coordinates(value.entity_of(&[Kind::CartesianPoint])?.get(0))
    }

    #[inline]
    fn coordinates(&self, list: Value) -> Parsed<Vec3> {
        let point = Vec3::from(list.coordinates()?) * self.context.units.length;
        if point.amax() <= FARTHEST {
            Ok(point)
        } else {
            Err(list.flaw("is out of range"))
        }
    }

    /// The points of an `IfcCartesianPointList`.
    fn point_list(&self, value: Value) -> Parsed<Vec<Vec3>> {
        let list = value.entity_of(&[Kind::CartesianPointList3D, Kind::CartesianPointList2D])?;
        list.get(0)
            .list()?
            .map(|point| self.coordinates(point))
            .collect()
    }

    fn length(&self, value: Value) -> Parsed<f64> {
        self.context.length(value)
    }

    /// A length that must not be negative.
    fn size(&self, value: Value) -> Parsed<f64> {
        self.context.size(value)
    }

    /// A size that is zero if it is not given.
    fn size_or_zero(&self, value: Value) -> Parsed<f64> {
        value.given().map_or(Ok(0.0), |value| self.size(value))
    }

    /// How many facets an arc of `owner` needs.
    fn facets(&self, owner: Entity, radius: f64, sweep: f64) -> Parsed<usize> {
        let count = CircularArc::facets(radius, sweep, self.tolerance.chord);
        let count = count
            .map_err(|fault| owner.flaw(format_args!("cannot be cut into facets: {fault}")))?;
        owner.spend(count * POINT_WORK).map(|()| count)
    }
}

impl Context {
    pub fn length(&self, value: Value) -> Parsed<f64> {
        let length = value.real()? * self.units.length;
        if length.abs() <= FARTHEST {
            Ok(length)
        } else {
            Err(value.flaw("is out of range"))
        }
    }

    /// A length that must not be negative.
    pub fn size(&self, value: Value) -> Parsed<f64> {
        match self.length(value)? {
            size if size >= 0.0 => Ok(size),
            _ => Err(value.flaw(format_args!(
                "is a negative depth, thickness or size: {}",
                value.real()?
            ))),
        }
    }
}

/// An `IfcDirection`, as a unit vector.
#[inline]
fn direction(value: Value) -> Parsed<Vec3> {
    let entity = value.entity_of(&[Kind::Direction])?;
    unit(entity.get(0).coordinates()?.into())
        .ok_or_else(|| entity.flaw("has no length: it is zero"))
}

/// What a 1-based index names in `list`.
#[inline]
fn indexed<T: Copy>(list: &[T], index: Value) -> Parsed<T> {
    Ok(list[position(list.len(), index)?])
}

/// A 1-based index into a list of `count`, made 0-based.
#[inline]
fn position(count: usize, index: Value) -> Parsed<usize> {
    match index.natural()? {
        number if (1..=count).contains(&number) => Ok(number - 1),
        number => Err(index.flaw(format_args!(
            "has the index {number}, which is out of the range 1 to {count}"
        ))),
    }
}
