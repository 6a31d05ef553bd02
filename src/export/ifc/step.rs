//! STEP text (ISO 10303-21): numbered entities, and the spelling of their values.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{self, Write};

use super::IfcSchema;
use crate::geometry::Vec3;

/// A part of a unit vector that is smaller than this is the noise of rounding.
const NOISE: f64 = 1e-15;

/// Twelve decimals of a figure this large are at the limit of what an `f64` holds, so it is not rounded.
const LEAST_UNROUNDED: f64 = 1e3;

/// Adds an entity, given without its `IFC` as for `format!`, and gives its [`Id`].
macro_rules! entity {
    ($step:expr, $($text:tt)+) => { $step.add(format_args!($($text)+)) };
}
pub(crate) use entity;

/// The number of an entity. It displays as a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub u64);

impl Display for Id {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// What entities must heed that are added to a file of another program.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    /// The length unit, in metres.
    pub length: f64,
    /// Angles are known to be in radians.
    pub has_radians: bool,
    /// The schema is one whose face sets have their attributes in a known order.
    pub has_face_sets: bool,
}

pub(crate) struct Step {
    pub schema: IfcSchema,
    pub dialect: Dialect,
    /// What is not yet flushed.
    pub text: String,
    count: u64,
    directions: HashMap<[u64; 3], Id>,
}

impl Step {
    /// The time stamp is fixed, so that the same model gives the same bytes.
    pub fn new(schema: IfcSchema) -> Self {
        let (name, view) = match schema {
            IfcSchema::Ifc2x3 => ("IFC2X3", "CoordinationView_V2.0"),
            IfcSchema::Ifc4 => ("IFC4", "DesignTransferView"),
            IfcSchema::Ifc4x3 => ("IFC4X3_ADD2", "DesignTransferView"),
        };
        let program = concat!("Wythe - wythe - ", env!("CARGO_PKG_VERSION"));
        let text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');\n\
             FILE_NAME('','1970-01-01T00:00:00',(''),(''),'{program}','{program}','');\n\
             FILE_SCHEMA(('{name}'));\nENDSEC;\nDATA;\n"
        );
        let dialect = Dialect {
            length: 1.0,
            has_radians: true,
            has_face_sets: schema != IfcSchema::Ifc2x3,
        };
        Self {
            text,
            ..Self::after(Id(0), schema, dialect)
        }
    }

    /// Entities alone, which are numbered on from `last`.
    pub fn after(last: Id, schema: IfcSchema, dialect: Dialect) -> Self {
        Self {
            schema,
            dialect,
            text: String::new(),
            count: last.0,
            directions: HashMap::new(),
        }
    }

    /// Spells metres in the file's unit.
    pub fn lengths(&self) -> impl Fn(f64) -> Real + Copy + use<> {
        let unit = self.dialect.length;
        move |metres| in_unit(metres, unit)
    }

    pub fn is_2x3(&self) -> bool {
        self.schema == IfcSchema::Ifc2x3
    }

    /// Attributes that IFC4 appended to an entity, with their leading comma.
    pub fn since_4<T: Display>(&self, attributes: T) -> impl Display + use<T> {
        let is_known = !self.is_2x3();
        Spelt(move |f: &mut Formatter<'_>| {
            if is_known {
                write!(f, ",{attributes}")
            } else {
                Ok(())
            }
        })
    }

    pub fn add(&mut self, entity: fmt::Arguments) -> Id {
        self.count += 1;
        writeln!(self.text, "#{}=IFC{entity};", self.count).expect("a string takes any text");
        Id(self.count)
    }

    /// The number for an entity that the caller writes.
    #[cfg(feature = "ifc")]
    pub fn reserve(&mut self) -> Id {
        self.count += 1;
        Id(self.count)
    }

    /// Directions repeat so often that each is written once.
    pub fn direction(&mut self, direction: Vec3) -> Id {
        let parts: [f64; 3] = direction
            .map(|part| if part.abs() < NOISE { 0.0 } else { part })
            .into();
        let key = parts.map(f64::to_bits);
        if let Some(&id) = self.directions.get(&key) {
            return id;
        }

        let id = entity!(self, "DIRECTION({})", list(parts.map(Real)));
        self.directions.insert(key, id);
        id
    }

    pub fn point(&mut self, coordinates: &[f64]) -> Id {
        let length = self.lengths();
        entity!(
            self,
            "CARTESIANPOINT({})",
            list(coordinates.iter().copied().map(length))
        )
    }

    pub fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }

    pub fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.text.push_str("ENDSEC;\nEND-ISO-10303-21;\n");
        self.flush(out)
    }
}

/// Displays as its function writes.
struct Spelt<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Spelt<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

pub(crate) fn list(members: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    Spelt(move |f: &mut Formatter<'_>| {
        f.write_char('(')?;
        for (index, member) in members.clone().into_iter().enumerate() {
            write!(f, "{}{member}", if index == 0 { "" } else { "," })?;
        }
        f.write_char(')')
    })
}

pub(crate) fn optional(value: Option<impl Display>) -> impl Display {
    Spelt(move |f: &mut Formatter<'_>| match &value {
        Some(value) => value.fmt(f),
        None => f.write_char('$'),
    })
}

pub(crate) fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A finite number, with the fewest digits that give it back. STEP wants a point in every real.
#[derive(Clone, Copy)]
pub(crate) struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        let value = self.0 + 0.0;
        write!(f, "{value}{}", if value.fract() == 0.0 { "." } else { "" })
    }
}

/// A figure without the noise of rounding, which would turn 0.3 into 0.30000000000000004.
pub(crate) fn measure(value: f64) -> Real {
    in_unit(value, 1.0)
}

/// A [`measure`] in SI, as a number of a `unit`. It is as fine in any unit.
pub(crate) fn in_unit(value: f64, unit: f64) -> Real {
    let steps = if unit == 1.0 {
        1e12
    } else {
        10_f64.powi(12 + unit.log10().round().clamp(-12.0, 9.0) as i32)
    };

    let units = value / unit;
    if value.abs() < LEAST_UNROUNDED {
        Real((units * steps).round() / steps)
    } else {
        Real(units)
    }
}

/// A string. All but printable ASCII is escaped.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('\'')?;
        for letter in self.0.chars() {
            match letter {
                '\'' | '\\' => write!(f, "{letter}{letter}")?,
                ' '..='~' => f.write_char(letter)?,
                '\0'..='\u{FFFF}' => write!(f, "\\X2\\{:04X}\\X0\\", u32::from(letter))?,
                _ => write!(f, "\\X4\\{:08X}\\X0\\", u32::from(letter))?,
            }
        }
        f.write_char('\'')
    }
}
