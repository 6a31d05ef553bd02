//! What a check gives.

use std::fmt;

use crate::wall::Wall;

/// The outcome of [`check`](super::check).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Checked {
    /// How many walls the file has.
    pub wall_count: usize,
    /// Wall by wall, in the order of the file.
    pub findings: Vec<Finding>,
    /// What the reader assumed about the file as a whole, and the conventions that its quantities follow.
    pub warnings: Vec<String>,
}

impl Checked {
    /// Whether no wall breaks the specification. There may still be warnings.
    pub fn passes(&self) -> bool {
        self.findings
            .iter()
            .all(|finding| finding.severity != Severity::Error)
    }

    /// As `wythe check --json` prints it, in the format `wythe-check/1`.
    #[cfg(feature = "export")]
    pub fn to_json(&self) -> String {
        use serde_json::json;
        let record = |finding: &Finding| {
            json!({
                "severity": finding.severity.as_str(),
                "rule": finding.rule.as_str(),
                "id": finding.wall_id,
                "name": finding.wall_name,
                "step_id": finding.step_id,
                "subject_step_id": finding.subject_step_id,
                "message": finding.message,
            })
        };
        let report = json!({
            "format": "wythe-check/1",
            "passes": self.passes(),
            "walls": self.wall_count,
            "findings": self.findings.iter().map(record).collect::<Vec<_>>(),
            "warnings": self.warnings,
        });
        format!("{report:#}")
    }
}

/// One rule that one wall breaks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// The rule.
    pub rule: Rule,
    /// The wall's GlobalId.
    pub wall_id: String,
    /// The wall's name.
    pub wall_name: Option<String>,
    /// The wall's `#` number.
    pub step_id: u64,
    /// The `#` number of the entity to look at: an opening, a clip, the other wall, or else the wall itself.
    pub subject_step_id: u64,
    /// What is wrong.
    pub message: String,
}

impl Finding {
    pub(super) fn new(
        wall: &Wall,
        severity: Severity,
        rule: Rule,
        subject_step_id: u64,
        message: String,
    ) -> Self {
        Self {
            severity,
            rule,
            wall_id: wall.id.clone(),
            wall_name: wall.name.clone(),
            step_id: wall.step_id.unwrap_or_default(),
            subject_step_id,
            message,
        }
    }

    pub(super) fn warning(wall: &Wall, rule: Rule, subject_step_id: u64, message: String) -> Self {
        Self::new(wall, Severity::Warning, rule, subject_step_id, message)
    }
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The file is valid, but probably not what was meant.
    Warning,
    /// The specification is broken.
    Error,
}

impl Severity {
    /// The severity as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

macro_rules! rules {
    ($($(#[$doc:meta])+ $name:ident,)+) => {
        /// What a wall is held to. A rule that has a name in the IFC schema has the same one here.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Rule { $($(#[$doc])+ $name,)+ }

        impl Rule {
            /// The rule's name, as the variant is spelt.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$name => stringify!($name),)+ }
            }
        }
    };
}

rules! {
    /// A wall whose PredefinedType is USERDEFINED has an ObjectType.
    CorrectPredefinedType,
    /// A wall's type is an `IfcWallType`.
    CorrectTypeAssigned,
    /// A standard case has exactly one layer set usage.
    HasMaterialLayerSetUsage,
    /// A standard wall's layers stack along AXIS2.
    LayersAlongAxis2,
    /// A standard wall has an Axis representation.
    HasAxis,
    /// A standard wall has a Body representation.
    HasBody,
    /// A standard wall's axis is a line along +x, or an arc that starts along +x.
    AxisAlongX,
    /// A standard wall's body is a SweptSolid or a Clipping.
    BodyIsSweptOrClipped,
    /// A standard wall's body is a plan that is extruded upright.
    ExtrudedUpright,
    /// A standard wall has no parts.
    HasNoParts,
    /// An elemented case has parts.
    HasDecomposition,
    /// An elemented case has no Body of its own.
    HasNoBody,
    /// An elemented case's parts are placed relative to it.
    PartsPlacedOnWall,
    /// All of the wall can be read and built, and so checked.
    Buildable,
    /// The body lies where its layers do.
    BodyMatchesLayers,
    /// Each opening meets the wall.
    OpeningMeetsWall,
    /// Each clip removes something.
    ClipRemovesSomething,
    /// No clip removes everything.
    ClipLeavesSomething,
    /// The wall shares no volume with another.
    NoOverlap,
    /// The stored base quantities are the computed ones.
    QuantitiesMatch,
    /// A standard wall is equally thick all along, but for its joined ends.
    ConstantThickness,
}
