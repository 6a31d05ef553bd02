use std::path::Path;

use super::Error;

/// A kind of file to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Binary glTF, `.glb`: metres, y up, a node for each wall under its storey, a coloured mesh for each solid.
    Glb,
    /// Wavefront OBJ, `.obj`: metres, z up, the model's own coordinates to the last digit.
    Obj,
    /// Binary STL, `.stl`: metres, z up.
    Stl,
    /// A take-off for a spreadsheet, `.csv`: a row for each layer or part.
    Csv,
    /// A drawing to scale, `.svg`: a plan, or the [section](super::Options::with_section) that is asked for.
    Svg,
    /// Parametric walls, `.ifc`, in the [schema](super::Options::with_ifc_schema) that is asked for.
    Ifc,
    /// The JSON report: each wall's status, warnings, quantities and solids. No extension picks it.
    Report,
    /// The colours of OBJ output. No extension picks it: it is saved beside each OBJ file.
    Mtl,
    /// A [wall document](crate::document), `.json`, which builds the same solids.
    #[cfg(feature = "document")]
    Document,
    /// The same drawing as [`Svg`](Self::Svg) for a drafter, `.dxf`: full size in metres, with a layer for each material.
    Dxf,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("glb", Format::Glb),
    ("obj", Format::Obj),
    ("stl", Format::Stl),
    ("csv", Format::Csv),
    ("svg", Format::Svg),
    ("dxf", Format::Dxf),
    ("ifc", Format::Ifc),
    #[cfg(feature = "document")]
    ("json", Format::Document),
];

impl Format {
    /// The format that the extension of `path` names, in any letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let refusal = || {
            Error::refusal(format!(
                "the extension must be one of .{}",
                extensions(", .")
            ))
            .writing(path)
        };
        path.extension()
            .and_then(|extension| Self::of_extension(extension.to_str()?))
            .ok_or_else(refusal)
    }

    /// The format of a name in any letter case: an extension such as `glb`, or `mtl` or `report`.
    ///
    /// # Errors
    /// If it names none.
    pub fn from_name(name: &str) -> Result<Self, Error> {
        let known = match name.trim_start_matches('.').to_ascii_lowercase().as_str() {
            "mtl" => Some(Self::Mtl),
            "report" => Some(Self::Report),
            extension => Self::of_extension(extension),
        };
        known.ok_or_else(|| {
            Error::refusal(format!(
                "the format {name:?} is not one of {}, mtl, report",
                extensions(", ")
            ))
        })
    }

    fn of_extension(extension: &str) -> Option<Self> {
        EXTENSIONS
            .iter()
            .find(|(name, _)| extension.eq_ignore_ascii_case(name))
            .map(|&(_, format)| format)
    }
}

fn extensions(separator: &str) -> String {
    EXTENSIONS
        .iter()
        .map(|(name, _)| *name)
        .collect::<Vec<_>>()
        .join(separator)
}
