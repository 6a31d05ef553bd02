//! Where the model stands on the Earth.

use super::IfcSchema;
use super::global_ids::GlobalId;
use super::project::Root;
use super::step::{Id, Real, Step, Text, entity, list, measure, optional};
use crate::geometry::Frame;
use crate::model::georeference::{
    CONVERSION_PROPERTIES, CRS_PROPERTIES, Crs, Georeference, MapConversion,
};

impl Georeference {
    pub(super) fn world_system(&self, step: &mut Step) -> Option<Id> {
        let frame = self.world.map(|[origin, x, z]| Frame::new(origin, x, z))?;
        frame.check().is_ok().then(|| step.frame(&frame))
    }

    pub(super) fn north(&self, step: &mut Step) -> Option<Id> {
        self.true_north
            .map(|north| entity!(step, "DIRECTION({})", list(north.map(Real))))
    }

    /// The latitude, the longitude and the elevation.
    pub(super) fn site_attributes(&self) -> String {
        let site = self.site.clone().unwrap_or_default();
        let [latitude, longitude] =
            [site.latitude, site.longitude].map(|angle| optional(angle.map(compound).map(list)));
        format!(
            "{latitude},{longitude},{}",
            optional(site.elevation.map(measure))
        )
    }

    /// What a schema has no place for.
    pub(super) fn losses(&self, schema: IfcSchema) -> Option<String> {
        let map = self.map.as_ref().filter(|_| schema != IfcSchema::Ifc4x3)?;
        let lost = [
            (map.crs.geographic, "a geographic reference system"),
            (map.is_stretched(), "a map scale that differs by axis"),
            (
                map.crs.well_known_text.is_some(),
                "the well-known text of a reference system",
            ),
        ];
        let lost: Vec<&str> = lost
            .into_iter()
            .filter_map(|(is_lost, what)| is_lost.then_some(what))
            .collect();
        (!lost.is_empty()).then(|| {
            format!(
                "only IFC4X3 can hold {}, so it is left out",
                lost.join(" or ")
            )
        })
    }
}

/// Degrees, minutes, seconds and millionths of a second, all of one sign.
fn compound(degrees: f64) -> [i64; 4] {
    let millionths = (degrees * 3.6e9).round() as i64;
    [
        millionths / 3_600_000_000,
        millionths / 60_000_000 % 60,
        millionths / 1_000_000 % 60,
        millionths % 1_000_000,
    ]
}

impl Crs {
    /// In the order of [`CRS_PROPERTIES`].
    fn texts(&self) -> [Option<Text<'_>>; 6] {
        [
            &self.name,
            &self.description,
            &self.geodetic_datum,
            &self.vertical_datum,
            &self.projection,
            &self.zone,
        ]
        .map(|text| text.as_deref().map(Text))
    }
}

impl MapConversion {
    fn is_stretched(&self) -> bool {
        self.scale != [self.scale[0]; 3]
    }

    /// In the order of [`CONVERSION_PROPERTIES`], and in the map's unit.
    fn numbers(&self, scale: f64) -> [Real; 6] {
        let unit = self.crs.unit.as_ref().map_or(1.0, |(_, metres)| *metres);
        let [east, north, height] = self.origin.map(|metres| metres / unit);
        [
            east,
            north,
            height,
            self.x_axis[0],
            self.x_axis[1],
            scale / unit,
        ]
        .map(Real)
    }

    pub(super) fn write(&self, step: &mut Step, context: Id) {
        let is_4x3 = step.schema == IfcSchema::Ifc4x3;
        if self.crs.geographic && !is_4x3 {
            return;
        }
        let [name, description, datum, vertical_datum, projection, zone] = self.crs.texts();
        let name = name.unwrap_or(Text("Unknown"));
        let [description, datum, vertical_datum, projection, zone] =
            [description, datum, vertical_datum, projection, zone].map(optional);
        let metre = entity!(step, "SIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
        let unit = self.crs.unit.as_ref().map_or(metre, |(name, metres)| {
            let dimensions = entity!(step, "DIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
            let factor = entity!(
                step,
                "MEASUREWITHUNIT(IFCLENGTHMEASURE({}),{metre})",
                Real(*metres)
            );
            entity!(
                step,
                "CONVERSIONBASEDUNIT({dimensions},.LENGTHUNIT.,{},{factor})",
                Text(name)
            )
        });
        let crs = match self.crs.geographic {
            true => entity!(
                step,
                "GEOGRAPHICCRS({name},{description},{datum},$,$,{unit})"
            ),
            false => {
                entity!(
                    step,
                    "PROJECTEDCRS({name},{description},{datum},{vertical_datum},{projection},{zone},{unit})"
                )
            }
        };
        if let Some(text) = self.crs.well_known_text.as_deref().filter(|_| is_4x3) {
            entity!(step, "WELLKNOWNTEXT({},{crs})", Text(text));
        }
        let joined = |numbers: &[Real]| {
            numbers
                .iter()
                .map(Real::to_string)
                .collect::<Vec<_>>()
                .join(",")
        };
        if self.crs.geographic {
            let [first, second] = [0, 1].map(|axis| Real(self.origin[axis].to_radians()));
            let (angle, height) = ("IFCPLANEANGLEMEASURE", self.numbers(1.0)[2]);
            entity!(
                step,
                "RIGIDOPERATION({context},{crs},{angle}({first}),{angle}({second}),{height})"
            );
        } else if is_4x3 && self.is_stretched() {
            let (numbers, factors) = (joined(&self.numbers(1.0)), joined(&self.scale.map(Real)));
            entity!(
                step,
                "MAPCONVERSIONSCALED({context},{crs},{numbers},{factors})"
            );
        } else {
            entity!(
                step,
                "MAPCONVERSION({context},{crs},{})",
                joined(&self.numbers(self.scale[0]))
            );
        }
    }

    /// IFC2X3 has no entities for it, and by convention holds their attributes in two property sets.
    pub(super) fn write_property_sets(
        &self,
        step: &mut Step,
        project: Id,
        global_id: GlobalId,
        history: Option<Id>,
    ) {
        if self.crs.geographic {
            return;
        }
        let numbers = self.numbers(self.scale[0]).into_iter().enumerate();
        let numbers = numbers.map(|(index, it)| {
            format!(
                "IFC{}({it})",
                if index < 3 { "LENGTHMEASURE" } else { "REAL" }
            )
        });
        let unit = unit_name(self.crs.unit.as_ref());
        let unit = Text(&unit);
        let texts = CRS_PROPERTIES
            .into_iter()
            .zip(self.crs.texts())
            .chain([("MapUnit", Some(unit))]);
        let sets: [(&str, Vec<(&str, String)>); 2] = [
            (
                "ePSet_MapConversion",
                CONVERSION_PROPERTIES.into_iter().zip(numbers).collect(),
            ),
            (
                "ePSet_ProjectedCRS",
                texts
                    .filter_map(|(name, text)| Some((name, format!("IFCLABEL({})", text?))))
                    .collect(),
            ),
        ];
        for (name, properties) in sets {
            let single = |(name, value): &(&str, String)| {
                entity!(step, "PROPERTYSINGLEVALUE('{name}',$,{value},$)")
            };
            let (properties, global_id) = (
                properties.iter().map(single).collect::<Vec<_>>(),
                global_id.child(name),
            );
            let set = entity!(
                step,
                "PROPERTYSET({},{})",
                Root::new(global_id, history, Some(name)),
                list(&properties)
            );
            let relation = Root::new(global_id.child("project"), history, None);
            entity!(step, "RELDEFINESBYPROPERTIES({relation},({project}),{set})");
        }
    }
}

/// IFC2X3 has only the name of a map's unit, so that must tell its size. The user's own is kept if it does.
fn unit_name(unit: Option<&(String, f64)>) -> String {
    // Each by a word that shows it, its usual name, and its size. The survey foot is a foot too, so it comes first.
    const KNOWN: [(&str, &str, f64); 7] = [
        ("survey", "US SURVEY FOOT", 1200.0 / 3937.0),
        ("foot", "FOOT", 0.3048),
        ("inch", "INCH", 0.0254),
        ("yard", "YARD", 0.9144),
        ("millimet", "MILLIMETRE", 1e-3),
        ("centimet", "CENTIMETRE", 1e-2),
        ("kilomet", "KILOMETRE", 1e3),
    ];
    let Some((name, metres)) = unit else {
        return "METRE".to_owned();
    };

    let has_size = |known: &&(&str, &str, f64)| (known.2 / metres - 1.0).abs() < 1e-11;
    let word = name.to_lowercase();
    let as_named = KNOWN.iter().find(|known| word.contains(known.0));
    match (as_named.filter(has_size), KNOWN.iter().find(has_size)) {
        (Some(_), _) => name.clone(),
        (None, Some(known)) => known.1.to_owned(),
        (None, None) => format!("{metres} m"),
    }
}
