//! The project's units, as factors to SI.

use std::f64::consts::PI;

use super::step::{Entity, Kind, Parsed, Visit};

pub(super) const DEGREE: f64 = PI / 180.0;

/// How many units may be defined one by the next.
const DEEPEST: usize = 16;

#[rustfmt::skip]
const PREFIXES: [(&str, f64); 16] = [
    ("MILLI", 1e-3), ("CENTI", 1e-2), ("DECI", 1e-1), ("KILO", 1e3), ("DECA", 1e1), ("HECTO", 1e2), ("MEGA", 1e6),
    ("GIGA", 1e9), ("TERA", 1e12), ("PETA", 1e15), ("EXA", 1e18), ("MICRO", 1e-6), ("NANO", 1e-9), ("PICO", 1e-12),
    ("FEMTO", 1e-15), ("ATTO", 1e-18),
];

const LENGTHS: [(&str, f64); 4] = [
    ("foot", 0.3048),
    ("feet", 0.3048),
    ("inch", 0.0254),
    ("yard", 0.9144),
];

const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The share by which a factor may miss the exact one. They are often rounded, to as few as three digits.
const ROUNDING: f64 = 5e-3;

/// What one of the file's units is in metres, radians and kg/m³.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    pub length: f64,
    pub angle: f64,
    pub density: f64,
}

impl Units {
    /// Fails if the length unit is broken, since every wall would then have the wrong size.
    pub fn read(
        visit: &Visit,
        project: Option<Entity>,
        warnings: &mut Vec<String>,
    ) -> Parsed<Self> {
        let assignment = match project.and_then(|project| project.get(8).given()) {
            Some(value) => Some(value.entity_of(&[Kind::UnitAssignment])?),
            None => visit.all(Kind::UnitAssignment).next(),
        };
        let assigned = assignment.map(|units| units.get(0).list_or_empty());

        let mut length = None;
        let mut angle = None;
        let mut density = None;
        let mut unread = None;
        for value in assigned.transpose()?.into_iter().flatten() {
            match value.entity().map(|unit| (unit, unit.get(1))) {
                Ok((unit, of)) if of.is("LENGTHUNIT") && length.is_none() => {
                    length = Some(length_factor(unit, warnings)?)
                }
                Ok((unit, of)) if of.is("PLANEANGLEUNIT") && angle.is_none() => {
                    angle = angle_factor(unit, warnings)
                }
                Ok((unit, of)) if of.is("MASSDENSITYUNIT") => density = factor(unit).ok(),
                Ok(_) => {}
                Err(flaw) => unread = Some(flaw),
            }
        }

        if length.is_none() {
            // The unit that could not be read may have been that of length.
            if let Some(flaw) = unread {
                return Err(flaw);
            }
            warnings.push("the file gives no length unit: metres are assumed".to_owned());
        }
        Ok(Self {
            length: length.unwrap_or(1.0),
            angle: angle.unwrap_or(1.0),
            density: density.unwrap_or(1.0),
        })
    }
}

fn length_factor(unit: Entity, warnings: &mut Vec<String>) -> Parsed<f64> {
    let factor = factor(unit)?;
    let name = name(unit);
    if LENGTHS
        .iter()
        .any(|&(known, metres)| name == known && !is_about(factor, metres))
    {
        warnings.push(format!(
            "{unit} is called {name} but defined as {factor} m: the definition is used"
        ));
    }
    Ok(factor)
}

fn angle_factor(unit: Entity, warnings: &mut Vec<String>) -> Option<f64> {
    let assumed =
        |flaw: &_| warnings.push(format!("the angle unit is taken from the curves: {flaw}"));
    match factor(unit).inspect_err(assumed).ok()? {
        factor if is_about(factor, DEGREE) => Some(DEGREE),
        // A degree that is defined as a radian may mean either, so the curves decide.
        factor if factor != 1.0 && name(unit).starts_with("deg") => {
            warnings.push(format!(
                "{unit} is called degree but defined as {factor} rad: degrees are used"
            ));
            Some(DEGREE)
        }
        factor => Some(factor),
    }
}

fn is_about(factor: f64, exact: f64) -> bool {
    (factor / exact - 1.0).abs() < ROUNDING
}

/// The name of a unit that is converted from another, in lower case.
fn name(unit: Entity) -> String {
    unit.get(2).text().unwrap_or_default().trim().to_lowercase()
}

/// A length unit that is known only by its name, with what it is in metres.
pub(super) fn by_name(name: &str) -> Option<(String, f64)> {
    let word = name.to_lowercase();
    let metric = [
        ("millimet", 1e-3),
        ("centimet", 1e-2),
        ("kilomet", 1e3),
        ("met", 1.0),
    ];
    let spelt_out = || {
        let mut known = [("survey", SURVEY_FOOT)]
            .into_iter()
            .chain(LENGTHS)
            .chain(metric);
        Some(known.find(|(part, _)| word.contains(part))?.1)
    };

    let metres = match word.trim() {
        "mm" => 1e-3,
        "cm" => 1e-2,
        "m" => 1.0,
        "km" => 1e3,
        "ft" => 0.3048,
        "ftus" | "us-ft" | "usft" | "foot_us" => SURVEY_FOOT,
        // A unit with no name of its own is called by its size, as "0.001 m".
        other => match other.strip_suffix(" m").map(str::parse::<f64>) {
            Some(Ok(metres)) if metres.is_normal() && metres > 0.0 => metres,
            _ => spelt_out()?,
        },
    };
    Some((name.to_owned(), metres))
}

/// What one `unit` is in SI base units.
pub(super) fn factor(unit: Entity) -> Parsed<f64> {
    nested_factor(unit, 0)
}

fn nested_factor(unit: Entity, depth: usize) -> Parsed<f64> {
    if depth > DEEPEST {
        return Err(unit.flaw("is defined by itself, in a cycle"));
    }

    let factor = match unit.kind {
        Kind::SIUnit => si_factor(unit)?,
        Kind::ConversionBasedUnit | Kind::ConversionBasedUnitWithOffset => {
            let measure = unit.get(3).entity_of(&[Kind::MeasureWithUnit])?;
            measure.get(0).real()? * nested_factor(measure.get(1).entity()?, depth + 1)?
        }
        Kind::DerivedUnit => derived_factor(unit, depth)?,
        _ => return Err(unit.unreadable_as("a unit")),
    };

    if factor.is_normal() && factor > 0.0 {
        Ok(factor)
    } else {
        Err(unit.flaw("has a factor that is out of range"))
    }
}

fn si_factor(unit: Entity) -> Parsed<f64> {
    let prefix = unit.get(2).optional(|prefix| prefix.choice(&PREFIXES))?;
    let name = unit.get(3);
    if unit.get(1).is("LENGTHUNIT") && !name.is("METRE") && !name.is("METER") {
        return Err(name.flaw("is not METRE, the only SI unit of length"));
    }

    // The prefix belongs to the metre, and so is squared or cubed with it.
    let power = name
        .choice(&[("SQUARE_METRE", 2), ("CUBIC_METRE", 3)])
        .unwrap_or(1);
    let base = if name.is("GRAM") { 1e-3 } else { 1.0 };
    Ok(prefix.unwrap_or(1.0).powi(power) * base)
}

/// A product of powers of other units.
fn derived_factor(unit: Entity, depth: usize) -> Parsed<f64> {
    let mut product = 1.0;
    for element in unit.get(0).list()? {
        let element = element.entity_of(&[Kind::DerivedUnitElement])?;
        let base = nested_factor(element.get(0).entity()?, depth + 1)?;
        product *= base.powf(element.get(1).real()?);
    }
    Ok(product)
}
