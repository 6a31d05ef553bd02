//! The file's georeference. A fault in it changes no geometry, so it only leaves it out, with a warning.

use super::attribute::{NAME, RELATING};
use super::lower::Lowering;
use super::source::Source;
use super::step::{Entity, Kind, Parsed, Value, Visit};
use super::units::{self, DEGREE};
use crate::geometry::Frame;
use crate::model::georeference::{
    CONVERSION_PROPERTIES, CRS_PROPERTIES, Crs, Georeference, MapConversion, Site,
};

const OPERATIONS: [Kind; 3] = [
    Kind::MapConversion,
    Kind::MapConversionScaled,
    Kind::RigidOperation,
];

/// North lies along y if its x is no more than this share of its y.
const ALONG_Y: f64 = 1e-12;

/// The unit of a map's coordinates.
struct MapUnit {
    name: String,
    metres: f64,
}

pub(super) fn read(source: &Source, warnings: &mut Vec<String>) -> Option<Box<Georeference>> {
    fn or_warn<T>(read: Parsed<Option<T>>, warnings: &mut Vec<String>) -> Option<T> {
        read.inspect_err(|flaw| {
            warnings.push(format!("part of the georeference is left out: {flaw}"))
        })
        .ok()?
    }

    if source.context.release_2 {
        return None;
    }

    let visit = source.file.visit();
    let reader = Reader {
        source,
        visit: &visit,
    };
    let context = source.model_context(&visit);
    let found = Georeference {
        map: or_warn(reader.map_conversion(context), warnings),
        site: or_warn(reader.site(), warnings),
        true_north: context.and_then(|context| or_warn(true_north(context), warnings)),
        world: context.and_then(|context| or_warn(reader.world(context), warnings)),
    };

    let mut scales = found.map.iter().flat_map(|map| map.scale);
    if let Some(scale) = scales.find(|&scale| !is_plain(scale)) {
        warnings.push(format!(
            "the map's scale comes to {scale}, where a projection's is near 1: check its Scale and MapUnit"
        ));
    }
    (found != Georeference::default()).then(|| Box::new(found))
}

struct Reader<'a> {
    source: &'a Source<'a>,
    visit: &'a Visit<'a>,
}

impl<'a> Reader<'a> {
    fn map_conversion(&self, context: Option<Entity>) -> Parsed<Option<MapConversion>> {
        let Some(operation) = self.operation(context) else {
            return self.in_property_sets();
        };
        let target = operation
            .get(1)
            .entity_of(&[Kind::ProjectedCRS, Kind::GeographicCRS])?;
        let crs = self.target_crs(target);

        let unit_attribute = if crs.geographic { 5 } else { 6 };
        let unit = target
            .get(unit_attribute)
            .optional(|unit| named_unit(unit.entity()?))?;
        let number = |index: usize| operation.get(2 + index).optional(Value::real);
        let mut map = self.conversion(crs, unit, number)?;

        if operation.kind == Kind::RigidOperation {
            map.scale = [1.0; 3];
        }
        if map.crs.geographic {
            self.set_angles(&mut map, operation, target)?;
        }

        // An `IfcMapConversionScaled` has a further factor for each axis.
        for (index, scale) in map.scale.iter_mut().enumerate() {
            let factor = operation.get(8 + index).optional(Value::real)?;
            *scale *= factor.unwrap_or(1.0);
        }
        finite(map, operation)
    }

    /// The coordinate operation of this context, or else the first.
    fn operation(&self, context: Option<Entity>) -> Option<Entity<'a>> {
        let is_of_another =
            |operation: &Entity| operation.get(0).id().ok() != context.map(|context| context.id);
        let operations = OPERATIONS.into_iter().flat_map(|kind| self.visit.all(kind));
        operations.min_by_key(is_of_another)
    }

    fn target_crs(&self, target: Entity) -> Crs {
        // A geographic system shares only its first three attributes with a projected one.
        let geographic = target.kind == Kind::GeographicCRS;
        let text = |index| {
            target
                .get(index)
                .text()
                .filter(|_| index < 3 || !geographic)
        };

        let mut texts = self
            .visit
            .all(Kind::WellKnownText)
            .filter(|it| it.get(1).id() == Ok(target.id));
        Crs {
            geographic,
            well_known_text: texts.next().and_then(|it| it.get(0).text()),
            ..crs(text)
        }
    }

    /// In a geographic system the first two coordinates of the origin are angles. They are kept in degrees.
    fn set_angles(&self, map: &mut MapConversion, operation: Entity, target: Entity) -> Parsed<()> {
        let unit = target
            .get(4)
            .optional(|unit| units::factor(unit.entity()?))?;
        let radians = unit.unwrap_or(self.source.context.units.angle);
        for (index, angle) in map.origin[..2].iter_mut().enumerate() {
            *angle = operation.get(2 + index).real()? * radians / DEGREE;
        }
        Ok(())
    }

    /// IFC2X3 has no such entities, and by convention holds their attributes in two property sets.
    fn in_property_sets(&self) -> Parsed<Option<MapConversion>> {
        let file = self.source.file;
        let schema = file.schema.as_deref();
        let is_ifc2 = schema.is_some_and(|schema| schema.starts_with("IFC2"));
        if !is_ifc2 || !file.mentions("_MapConv") {
            return Ok(None);
        }

        let mut conversion = None;
        let mut system = None;
        let relations = self.visit.all(Kind::RelDefinesByProperties);
        let sets = relations.filter_map(|it| it.get(RELATING).entity_of(&[Kind::PropertySet]).ok());
        for set in sets {
            match set.get(NAME).raw_text() {
                Some(name) if name.eq_ignore_ascii_case(b"ePSet_MapConversion") => {
                    conversion = Some(set)
                }
                Some(name) if name.eq_ignore_ascii_case(b"ePSet_ProjectedCRS") => {
                    system = Some(set)
                }
                _ => {}
            }
        }
        let Some(conversion) = conversion else {
            return Ok(None);
        };

        let crs = crs(|index| property(system?, CRS_PROPERTIES[index])?.text());
        let unit = system
            .and_then(|set| property(set, "MapUnit")?.text())
            .and_then(|name| units::by_name(&name))
            .map(|(name, metres)| MapUnit { name, metres });
        let number = |index: usize| {
            property(conversion, CONVERSION_PROPERTIES[index])
                .map(Value::real)
                .transpose()
        };
        finite(self.conversion(crs, unit, number)?, conversion)
    }

    /// `number` gives the attributes in the order of [`CONVERSION_PROPERTIES`].
    fn conversion(
        &self,
        crs: Crs,
        unit: Option<MapUnit>,
        number: impl Fn(usize) -> Parsed<Option<f64>>,
    ) -> Parsed<MapConversion> {
        let project = self.source.context.units.length;
        let stated = number(5)?.unwrap_or(1.0);
        let converts_to_metres = is_plain(stated / project) || is_plain(stated * project);
        let map_unit = match &unit {
            Some(unit) => unit.metres,
            None if converts_to_metres => 1.0,
            None => project,
        };

        // It should convert the project's unit to the map's. Exporters also leave that out, or state the inverse.
        let as_specified = stated * map_unit / project;
        let readings = [stated, as_specified, map_unit / project / stated];
        let scale = readings.into_iter().find(|&it| is_plain(it));
        let scale = scale.unwrap_or(as_specified);

        let length = |index| Ok(number(index)?.unwrap_or(0.0) * map_unit);
        let x_axis = match [number(3)?, number(4)?] {
            [None, None] => [1.0, 0.0],
            given => given.map(|part| part.unwrap_or(0.0)),
        };

        let crs = Crs {
            unit: unit
                .filter(|unit| unit.metres != 1.0)
                .map(|unit| (unit.name, unit.metres)),
            ..crs
        };
        Ok(MapConversion {
            crs,
            origin: [length(0)?, length(1)?, length(2)?],
            x_axis,
            scale: [scale; 3],
        })
    }

    fn site(&self) -> Parsed<Option<Site>> {
        let context = &self.source.context;
        for site in self.visit.all(Kind::Site) {
            let latitude = site.get(9).optional(degrees)?;
            let longitude = site.get(10).optional(degrees)?;
            let elevation = site.get(11).optional(|length| context.length(length))?;

            let height = elevation.filter(|&z| z != 0.0);
            if latitude.or(longitude).or(height).is_some() {
                let origin = Lowering::new(context, self.visit)
                    .model_frame(site)?
                    .origin();
                return Ok(Some(Site {
                    origin,
                    latitude,
                    longitude,
                    elevation,
                }));
            }
        }
        Ok(None)
    }

    fn world(&self, context: Entity) -> Parsed<Option<[[f64; 3]; 3]>> {
        let frame = Lowering::new(&self.source.context, self.visit).frame(context.get(4))?;
        Ok((frame != Frame::default()).then(|| [frame.origin(), frame.axes()[0], frame.axes()[2]]))
    }
}

/// A true scale is close to one, so that shows how the stated one was meant.
fn is_plain(scale: f64) -> bool {
    (0.9..1.1).contains(&scale)
}

fn finite(map: MapConversion, owner: Entity) -> Parsed<Option<MapConversion>> {
    let mut numbers = map.origin.iter().chain(&map.scale);
    match numbers.all(|number| number.is_finite()) {
        true => Ok(Some(map)),
        false => Err(owner.flaw("is out of range")),
    }
}

/// `text` gives the attributes in the order of [`CRS_PROPERTIES`].
fn crs(text: impl Fn(usize) -> Option<String>) -> Crs {
    let [
        name,
        description,
        geodetic_datum,
        vertical_datum,
        projection,
        zone,
    ] = std::array::from_fn(text);
    Crs {
        name,
        description,
        geodetic_datum,
        vertical_datum,
        projection,
        zone,
        ..Crs::default()
    }
}

fn named_unit(unit: Entity) -> Parsed<MapUnit> {
    let metres = units::factor(unit)?;
    let name = unit.get(2).text().unwrap_or_else(|| format!("{metres} m"));
    Ok(MapUnit { name, metres })
}

fn property<'a>(set: Entity<'a>, name: &str) -> Option<Value<'a>> {
    let is_it =
        |member: &Entity| member.kind == Kind::PropertySingleValue && member.get(0).says(name);
    set.get(4).entities().find(is_it)?.get(2).given()
}

/// Degrees, minutes, seconds and millionths of a second. Some exporters give only the first its sign.
fn degrees(angle: Value) -> Parsed<f64> {
    let parts: Vec<f64> = angle.list()?.map(Value::real).collect::<Parsed<_>>()?;
    let size: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0, 3.6e9])
        .map(|(part, share)| part.abs() / share)
        .sum();

    let is_negative = parts.iter().any(|&part| part < 0.0);
    match size {
        ..=360.0 => Ok(if is_negative { -size } else { size }),
        _ => Err(angle.flaw("is out of range")),
    }
}

/// The default, +y, is as good as none.
fn true_north(context: Entity) -> Parsed<Option<[f64; 2]>> {
    let north = context
        .get(5)
        .optional(|north| north.entity_of(&[Kind::Direction])?.get(0).coordinates())?;
    Ok(north
        .map(|[x, y, _]| [x, y])
        .filter(|&[x, y]| x.abs() > ALONG_Y * y.abs() || y < 0.0))
}
