//! The file's georeference. A fault in it changes no geometry, so it only leaves it out, with a warning.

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
        let is_of_another =
            |operation: &Entity| operation.get(0).id().ok() != context.map(|context| context.id);
        let Some(operation) = OPERATIONS
            .into_iter()
            .flat_map(|kind| self.visit.all(kind))
            .min_by_key(is_of_another)
        else {
            return self.in_property_sets();
        };
        let target = operation
            .get(1)
            .entity_of(&[Kind::ProjectedCRS, Kind::GeographicCRS])?;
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
        let crs = Crs {
            geographic,
            well_known_text: texts.next().and_then(|it| it.get(0).text()),
            ..crs(text)
        };
        let unit = target
            .get(if geographic { 5 } else { 6 })
            .optional(|unit| named_unit(unit.entity()?))?;
        let mut map = self.conversion(crs, unit, |index| {
            operation.get(2 + index).optional(Value::real)
        })?;
        if operation.kind == Kind::RigidOperation {
            map.scale = [1.0; 3];
        }
        if geographic {
            let unit = target
                .get(4)
                .optional(|unit| units::factor(unit.entity()?))?;
            for (index, angle) in map.origin[..2].iter_mut().enumerate() {
                *angle = operation.get(2 + index).real()?
                    * unit.unwrap_or(self.source.context.units.angle)
                    / DEGREE;
            }
        }
        for (index, scale) in map.scale.iter_mut().enumerate() {
            *scale *= operation
                .get(8 + index)
                .optional(Value::real)?
                .unwrap_or(1.0);
        }
        finite(map, operation)
    }

    /// IFC2X3 has no such entities, and by convention holds their attributes in two property sets.
    fn in_property_sets(&self) -> Parsed<Option<MapConversion>> {
        let file = self.source.file;
        if !(file
            .schema
            .as_deref()
            .is_some_and(|schema| schema.starts_with("IFC2"))
            && file.mentions("_MapConv"))
        {
            return Ok(None);
        }
        let (mut conversion, mut system) = (None, None);
        let relations = self.visit.all(Kind::RelDefinesByProperties);
        for set in
            relations.filter_map(|relation| relation.get(5).entity_of(&[Kind::PropertySet]).ok())
        {
            match set.get(2).raw_text() {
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
            .and_then(|name| units::by_name(&name));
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
        unit: Option<(String, f64)>,
        number: impl Fn(usize) -> Parsed<Option<f64>>,
    ) -> Parsed<MapConversion> {
        let (project, stated) = (self.source.context.units.length, number(5)?.unwrap_or(1.0));
        let converts_to_metres = is_plain(stated / project) || is_plain(stated * project);
        let map_unit = match &unit {
            Some((_, metres)) => *metres,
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
            unit: unit.filter(|&(_, metres)| metres != 1.0),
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
            let (latitude, longitude) = (
                site.get(9).optional(degrees)?,
                site.get(10).optional(degrees)?,
            );
            let elevation = site.get(11).optional(|length| context.length(length))?;
            if latitude
                .or(longitude)
                .or(elevation.filter(|&z| z != 0.0))
                .is_some()
            {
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
    match map
        .origin
        .iter()
        .chain(&map.scale)
        .all(|number| number.is_finite())
    {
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

fn named_unit(unit: Entity) -> Parsed<(String, f64)> {
    let metres = units::factor(unit)?;
    Ok((
        unit.get(2).text().unwrap_or_else(|| format!("{metres} m")),
        metres,
    ))
}

fn property<'a>(set: Entity<'a>, name: &str) -> Option<Value<'a>> {
    let mut members = set
        .get(4)
        .entities()
        .filter(|member| member.kind == Kind::PropertySingleValue);
    members
        .find(|member| {
            member
                .get(0)
                .text()
                .is_some_and(|text| text.eq_ignore_ascii_case(name))
        })?
        .get(2)
        .given()
}

/// Degrees, minutes, seconds and millionths of a second. Some exporters give only the first its sign.
fn degrees(angle: Value) -> Parsed<f64> {
    let parts: Vec<f64> = angle.list()?.map(Value::real).collect::<Parsed<_>>()?;
    let size: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0, 3.6e9])
        .map(|(part, share)| part.abs() / share)
        .sum();
    match size {
        ..=360.0 => Ok(if parts.iter().any(|&part| part < 0.0) {
            -size
        } else {
            size
        }),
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
        .filter(|&[x, y]| x.abs() > 1e-12 * y.abs() || y < 0.0))
}
