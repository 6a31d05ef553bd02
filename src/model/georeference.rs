//! Where a model stands on the Earth. It moves no wall: it is only passed on to the outputs.

/// What IFC2X3 calls the properties that stand for the attributes of `IfcMapConversion`, from the third on.
#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) const CONVERSION_PROPERTIES: [&str; 6] = [
    "Eastings",
    "Northings",
    "OrthogonalHeight",
    "XAxisAbscissa",
    "XAxisOrdinate",
    "Scale",
];
/// The same for `IfcProjectedCRS`, from the first on.
#[cfg(any(feature = "export", feature = "ifc"))]
pub(crate) const CRS_PROPERTIES: [&str; 6] = [
    "Name",
    "Description",
    "GeodeticDatum",
    "VerticalDatum",
    "MapProjection",
    "MapZone",
];

/// All that a file says of the model's place. Lengths are in metres, and angles in degrees.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    derive(serde::Serialize, serde::Deserialize)
)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    serde(default, deny_unknown_fields)
)]
pub(crate) struct Georeference {
    pub map: Option<MapConversion>,
    pub site: Option<Site>,
    /// The direction of true north in plan.
    pub true_north: Option<[f64; 2]>,
    /// IFC's world coordinate system, if it is not the plain one: the origin, the x axis and the z axis.
    pub world: Option<[[f64; 3]; 3]>,
}

/// Takes the model's coordinates to a map's: they are scaled, turned about z and then moved to `origin`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    derive(serde::Serialize, serde::Deserialize)
)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    serde(default, deny_unknown_fields)
)]
pub(crate) struct MapConversion {
    pub crs: Crs,
    /// Easting, northing and height. In a geographic system the first two are angles.
    pub origin: [f64; 3],
    /// The model's x axis on the map.
    pub x_axis: [f64; 2],
    /// Metres on the map for each metre along x, y and z.
    pub scale: [f64; 3],
}

impl Default for MapConversion {
    fn default() -> Self {
        Self {
            crs: Crs::default(),
            origin: [0.0; 3],
            x_axis: [1.0, 0.0],
            scale: [1.0; 3],
        }
    }
}

/// A coordinate reference system.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    derive(serde::Serialize, serde::Deserialize)
)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    serde(default, deny_unknown_fields)
)]
pub(crate) struct Crs {
    /// Such as `EPSG:25832`.
    pub name: Option<String>,
    pub description: Option<String>,
    pub geodetic_datum: Option<String>,
    pub vertical_datum: Option<String>,
    pub projection: Option<String>,
    pub zone: Option<String>,
    pub well_known_text: Option<String>,
    /// The name of the map's unit and its length, unless it is the metre.
    pub unit: Option<(String, f64)>,
    /// Its coordinates are angles on the globe.
    pub geographic: bool,
}

/// The point of the model that has a latitude and a longitude.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    derive(serde::Serialize, serde::Deserialize)
)]
#[cfg_attr(
    any(feature = "document", feature = "export"),
    serde(default, deny_unknown_fields)
)]
pub(crate) struct Site {
    /// In the model's coordinates.
    pub origin: [f64; 3],
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    /// Above sea level.
    pub elevation: Option<f64>,
}
