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
    const SECOND: i64 = 1_000_000;
    const MINUTE: i64 = 60 * SECOND;
    const DEGREE: i64 = 60 * MINUTE;

    let millionths = (degrees * DEGREE as f64).round() as i64;
    [
        millionths / DEGREE,
        millionths / MINUTE % 60,
        millionths / SECOND % 60,
        millionths % SECOND,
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

    fn write(&self, step: &mut Step) -> Id {
        let [name, description, datum, vertical_datum, projection, zone] = self.texts();
        let name = name.unwrap_or(Text("Unknown"));
        let [description, datum, vertical_datum, projection, zone] =
            [description, datum, vertical_datum, projection, zone].map(optional);
        let unit = self.write_unit(step);

        let crs = if self.geographic {
            entity!(
                step,
                "GEOGRAPHICCRS({name},{description},{datum},$,$,{unit})"
            )
        } else {
            entity!(
                step,
                "PROJECTEDCRS({name},{description},{datum},{vertical_datum},{projection},{zone},{unit})"
            )
        };

        if let Some(text) = &self.well_known_text
            && step.schema == IfcSchema::Ifc4x3
        {
            entity!(step, "WELLKNOWNTEXT({},{crs})", Text(text));
        }
        crs
    }

    fn write_unit(&self, step: &mut Step) -> Id {
        let metre = entity!(step, "SIUNIT(*,.LENGTHUNIT.,$,.METRE.)");
        let Some((name, metres)) = &self.unit else {
            return metre;
        };

        let name = Text(name);
        let metres = Real(*metres);
        let dimensions = entity!(step, "DIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
        let factor = entity!(step, "MEASUREWITHUNIT(IFCLENGTHMEASURE({metres}),{metre})");
        entity!(
            step,
            "CONVERSIONBASEDUNIT({dimensions},.LENGTHUNIT.,{name},{factor})"
        )
    }

    /// Those of `ePSet_ProjectedCRS`.
    fn properties(&self) -> Vec<MapProperty> {
        let unit = unit_name(self.unit.as_ref());
        let texts = CRS_PROPERTIES.into_iter().zip(self.texts());
        let label = |(name, text): (&'static str, Option<Text>)| {
            let value = format!("IFCLABEL({})", text?);
            Some(MapProperty { name, value })
        };
        texts
            .chain([("MapUnit", Some(Text(&unit)))])
            .filter_map(label)
            .collect()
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

        let crs = self.crs.write(step);
        if self.crs.geographic {
            let [first, second] = [0, 1].map(|axis| Real(self.origin[axis].to_radians()));
            let angle = "IFCPLANEANGLEMEASURE";
            let [_, _, height, ..] = self.numbers(1.0);
            entity!(
                step,
                "RIGIDOPERATION({context},{crs},{angle}({first}),{angle}({second}),{height})"
            );
        } else if is_4x3 && self.is_stretched() {
            let numbers = joined(&self.numbers(1.0));
            let factors = joined(&self.scale.map(Real));
            entity!(
                step,
                "MAPCONVERSIONSCALED({context},{crs},{numbers},{factors})"
            );
        } else {
            let numbers = joined(&self.numbers(self.scale[0]));
            entity!(step, "MAPCONVERSION({context},{crs},{numbers})");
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

        let sets = [
            ("ePSet_MapConversion", self.properties()),
            ("ePSet_ProjectedCRS", self.crs.properties()),
        ];
        for (name, properties) in sets {
            let single = |MapProperty { name, value }: &MapProperty| {
                entity!(step, "PROPERTYSINGLEVALUE('{name}',$,{value},$)")
            };
            let properties: Vec<Id> = properties.iter().map(single).collect();

            let global_id = global_id.child(name);
            let root = Root::new(global_id, history, Some(name));
            let set = entity!(step, "PROPERTYSET({root},{})", list(&properties));

            let relation = Root::new(global_id.child("project"), history, None);
            entity!(step, "RELDEFINESBYPROPERTIES({relation},({project}),{set})");
        }
    }

    /// Those of `ePSet_MapConversion`. The first three, the origin, are lengths.
    fn properties(&self) -> Vec<MapProperty> {
        let numbers = CONVERSION_PROPERTIES
            .into_iter()
            .zip(self.numbers(self.scale[0]));
        let property = |(index, (name, number)): (usize, (&'static str, Real))| {
            let kind = if index < 3 { "LENGTHMEASURE" } else { "REAL" };
            let value = format!("IFC{kind}({number})");
            MapProperty { name, value }
        };
        numbers.enumerate().map(property).collect()
    }
}

struct MapProperty {
    name: &'static str,
    /// As STEP text, with its type.
    value: String,
}

/// Numbers as attributes in a row.
fn joined(numbers: &[Real]) -> String {
    let texts: Vec<String> = numbers.iter().map(Real::to_string).collect();
    texts.join(",")
}

struct KnownUnit {
    /// A word that shows it, in lower case.
    word: &'static str,
    usual_name: &'static str,
    metres: f64,
}

impl KnownUnit {
    const fn new(word: &'static str, usual_name: &'static str, metres: f64) -> Self {
        Self {
            word,
            usual_name,
            metres,
        }
    }
}

/// The survey foot is a foot too, so it comes first.
const KNOWN_UNITS: [KnownUnit; 7] = [
    KnownUnit::new("survey", "US SURVEY FOOT", 1200.0 / 3937.0),
    KnownUnit::new("foot", "FOOT", 0.3048),
    KnownUnit::new("inch", "INCH", 0.0254),
    KnownUnit::new("yard", "YARD", 0.9144),
    KnownUnit::new("millimet", "MILLIMETRE", 1e-3),
    KnownUnit::new("centimet", "CENTIMETRE", 1e-2),
    KnownUnit::new("kilomet", "KILOMETRE", 1e3),
];

/// Units whose sizes differ by a smaller share are one. The two feet differ by 2e-6.
const SAME_SIZE: f64 = 1e-11;

/// IFC2X3 has only the name of a map's unit, so that must tell its size. The user's own is kept if it does.
fn unit_name(unit: Option<&(String, f64)>) -> String {
    let Some((name, metres)) = unit else {
        return "METRE".to_owned();
    };
    let has_size = |known: &KnownUnit| (known.metres / metres - 1.0).abs() < SAME_SIZE;

    let lower_case = name.to_lowercase();
    let as_named = KNOWN_UNITS.iter().find(|it| lower_case.contains(it.word));
    if as_named.is_some_and(has_size) {
        return name.clone();
    }

    match KNOWN_UNITS.iter().find(|it| has_size(it)) {
        Some(known) => known.usual_name.to_owned(),
        None => format!("{metres} m"),
    }
}
