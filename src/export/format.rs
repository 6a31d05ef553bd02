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
}

const EXTENSIONS: [(&str, Format); 6] = [
    ("glb", Format::Glb),
    ("obj", Format::Obj),
    ("stl", Format::Stl),
    ("csv", Format::Csv),
    ("svg", Format::Svg),
    ("ifc", Format::Ifc),
];

impl Format {
    /// The format that the extension of `path` names, in any letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default();
        let known = EXTENSIONS.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
        known.map(|&(_, format)| format).ok_or_else(|| {
            let names = EXTENSIONS.map(|(name, _)| name).join(", .");
            Error::refusal(format!("the extension must be one of .{names}")).writing(path)
        })
    }
}
