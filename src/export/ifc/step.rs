//! STEP text (ISO 10303-21): numbered entities, and the spelling of their values.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{self, Write};

use super::IfcSchema;
use crate::geometry::Vec3;

/// Adds an entity, given without its `IFC` as for `format!`, and gives its [`Id`].
macro_rules! entity {
    ($step:expr, $($text:tt)+) => { $step.add(format_args!($($text)+)) };
}
pub(super) use entity;

/// The number of an entity. It displays as a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(u64);

impl Display for Id {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

pub(super) struct Step {
    pub schema: IfcSchema,
    text: String,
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
        let program = concat!("wythe ", env!("CARGO_PKG_VERSION"));
        let text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');\n\
             FILE_NAME('','1970-01-01T00:00:00',(''),(''),'{program}','{program}','');\n\
             FILE_SCHEMA(('{name}'));\nENDSEC;\nDATA;\n"
        );
        Self { schema, text, count: 0, directions: HashMap::new() }
    }

    pub fn is_2x3(&self) -> bool {
        self.schema == IfcSchema::Ifc2x3
    }

    /// Attributes that IFC4 appended to an entity, with their leading comma.
    pub fn since_4<T: Display>(&self, attributes: T) -> impl Display + use<T> {
        let is_known = !self.is_2x3();
        Spelt(move |f: &mut Formatter<'_>| if is_known { write!(f, ",{attributes}") } else { Ok(()) })
    }

    pub fn add(&mut self, entity: fmt::Arguments) -> Id {
        self.count += 1;
        writeln!(self.text, "#{}=IFC{entity};", self.count).expect("a string takes any text");
        Id(self.count)
    }

    /// Directions repeat so often that each is written once.
    pub fn direction(&mut self, direction: Vec3) -> Id {
        let parts: [f64; 3] = direction.map(|part| if part.abs() < 1e-15 { 0.0 } else { part }).into();
        let key = parts.map(f64::to_bits);
        let id = self.directions.get(&key).copied();
        let id = id.unwrap_or_else(|| entity!(self, "DIRECTION({})", list(parts.map(Real))));
        *self.directions.entry(key).or_insert(id)
    }

    pub fn point(&mut self, coordinates: &[f64]) -> Id {
        entity!(self, "CARTESIANPOINT({})", list(coordinates.iter().map(|&value| measure(value))))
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

struct Spelt<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Spelt<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

pub(super) fn list(members: impl IntoIterator<Item: Display> + Clone) -> impl Display {
    Spelt(move |f: &mut Formatter<'_>| {
        f.write_char('(')?;
        for (index, member) in members.clone().into_iter().enumerate() {
            write!(f, "{}{member}", if index == 0 { "" } else { "," })?;
        }
        f.write_char(')')
    })
}

pub(super) fn optional(value: Option<impl Display>) -> impl Display {
    Spelt(move |f: &mut Formatter<'_>| match &value {
        Some(value) => value.fmt(f),
        None => f.write_char('$'),
    })
}

pub(super) fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// A finite number, with the fewest digits that give it back. STEP wants a point in every real.
#[derive(Clone, Copy)]
pub(super) struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let value = self.0 + 0.0;
        write!(f, "{value}{}", if value.fract() == 0.0 { "." } else { "" })
    }
}

/// A figure without the noise of rounding, which would turn 0.3 into 0.30000000000000004.
pub(super) fn measure(value: f64) -> Real {
    Real(if value.abs() < 1e3 { (value * 1e12).round() / 1e12 } else { value })
}

/// A string. All but printable ASCII is escaped.
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(pub &'a str);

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
