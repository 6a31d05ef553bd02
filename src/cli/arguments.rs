use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use wythe::{Section, Tolerance};

/// Builds one closed solid per material layer of each wall, from IFC or from a wall document.
#[derive(Parser)]
#[command(name = "wythe", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Build the walls, and write meshes, drawings, IFC, a take-off or a report
    #[command(after_help = EXIT_CODES)]
    Build(Box<Build>),
    /// Say which walls of an IFC file break the specification, and which look wrong
    #[command(after_help = CHECK_EXIT_CODES)]
    Check(Check),
    /// Write quantities, layer parts or joined bodies back into an IFC file, and leave the rest of it as it is
    #[command(after_help = EXIT_CODES)]
    Update(Update),
}

const EXIT_CODES: &str = "\
Exit codes:
  0  Every wall with a body is ok
  1  Some walls are partial or failed; the rest are written
  2  The input or the call is refused; no file is touched";

const CHECK_EXIT_CODES: &str = "\
Exit codes:
  0  No wall breaks the specification; there may be warnings
  1  Some walls do
  2  The file or the call is refused";

#[derive(Args)]
pub struct Check {
    /// An IFC or ifcZIP file
    pub input: PathBuf,

    /// Print JSON, and not text
    #[arg(long)]
    pub json: bool,

    /// Exit with 1 on warnings too
    #[arg(long)]
    pub strict: bool,

    /// Give every finding a line, and not only the first few of each rule
    #[arg(long)]
    pub all: bool,
}

#[derive(Args)]
pub struct Update {
    /// An IFC or ifcZIP file
    pub input: PathBuf,

    /// The .ifc or .ifczip file to write; it may be the input
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Give each wall one set of base quantities, in place of any that it has
    #[arg(long)]
    pub quantities: bool,

    /// Give each layered wall an IfcBuildingElementPart per layer, in place of its body
    #[arg(long)]
    pub layer_parts: bool,

    /// Join the standard walls again, and write the bodies that this changes
    #[arg(long)]
    pub rebuild: bool,

    /// List every warning, and not only the first few
    #[arg(short, long, conflicts_with = "quiet")]
    pub verbose: bool,

    /// Print nothing but errors, and the walls that are not ok
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten, next_help_heading = "Building")]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Build {
    /// An IFC or ifcZIP file, or a JSON wall document
    pub input: PathBuf,

    /// Write a .glb, .obj or .stl mesh, a .csv take-off, an .svg or .dxf drawing, .ifc walls or a .json document; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,

    /// Write each wall's status, warnings, quantities and solids as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,

    /// List every warning, and not only the first few
    #[arg(short, long, conflicts_with = "quiet")]
    pub verbose: bool,

    /// Print nothing but errors, and the walls that are not ok
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten, next_help_heading = "Building")]
    pub kernel: Kernel,

    #[command(flatten, next_help_heading = "Picking")]
    pub picks: Picks,

    #[command(flatten, next_help_heading = "Measuring")]
    pub measures: Measures,

    #[command(flatten, next_help_heading = "Viewing")]
    pub view: Viewing,

    #[command(flatten, next_help_heading = "Writing IFC")]
    pub ifc: IfcOutput,
}

#[derive(Args)]
pub struct Measures {
    /// Find each storey's rooms, for the report, the plan and the summary
    #[arg(long)]
    pub rooms: bool,

    /// Give a billed side area, from which only the openings larger than this are deducted
    #[arg(long, value_name = "M2", value_parser = area, allow_negative_numbers = true)]
    pub deduct_over: Option<f64>,
}

#[derive(Args)]
pub struct IfcOutput {
    /// The version of IFC to write [default: ifc4]
    #[arg(long, value_name = "SCHEMA", ignore_case = true)]
    pub schema: Option<Schema>,

    /// Write each layer as an IfcBuildingElementPart, in place of the wall's one body
    #[arg(long, conflicts_with = "whole")]
    pub layer_parts: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Schema {
    Ifc2x3,
    Ifc4,
    Ifc4x3,
}

#[derive(Args)]
pub struct Kernel {
    /// Give one solid per wall, with no faces between its layers
    #[arg(long, conflicts_with_all = ["material", "no_air", "explode"])]
    pub whole: bool,

    /// Give each wall's middle surface, with its clips and openings, and no solids
    #[arg(long, conflicts_with_all = ["whole", "material", "no_air", "explode"])]
    pub surface: bool,

    /// Build standard IFC walls from their axes and layers, not their stored bodies, and join them again
    #[arg(long)]
    pub rebuild: bool,

    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub struct Effort {
    /// The most that a facet may stray from its arc [default: 0.001]
    #[arg(long, value_name = "METRES", value_parser = positive, allow_negative_numbers = true)]
    pub chord_tolerance: Option<f64>,

    /// The distance under which two faces are one [default: 0.00001]
    #[arg(long, value_name = "METRES", value_parser = tolerance, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,

    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Effort {
    pub fn tolerance(&self) -> Tolerance {
        let usual = Tolerance::default();
        usual
            .with_length(self.tolerance.unwrap_or(usual.length()))
            .with_chord(self.chord_tolerance.unwrap_or(usual.chord()))
    }

    /// This thread works too, which saves starting one and waking it for each step.
    pub fn start_threads(&self) -> Result<(), rayon::ThreadPoolBuildError> {
        // Zero means one per core.
        let threads = self.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread()
            .build_global()
    }
}

#[derive(Args)]
pub struct Picks {
    /// Only this wall: its id, its name or its '#' number; may be repeated
    #[arg(long, value_name = "WALL")]
    pub wall: Vec<String>,

    /// Only the walls on this storey; may be repeated
    #[arg(long, value_name = "NAME")]
    pub storey: Vec<String>,

    /// Only the solids of this material; may be repeated
    #[arg(long, value_name = "NAME")]
    pub material: Vec<String>,

    /// Leave out the air layers
    #[arg(long)]
    pub no_air: bool,
}

#[derive(Args)]
pub struct Viewing {
    /// Draw the layers of a mesh apart, by 0.3 m unless a gap is given
    #[arg(long, value_name = "METRES", num_args = 0..=1, default_missing_value = "0.3", value_parser = positive)]
    pub explode: Option<f64>,

    /// Give glTF texture coordinates, in metres
    #[arg(long)]
    pub uvs: bool,

    /// Cut the plan this far above the storey's floor [default: 1.2]
    #[arg(long, value_name = "METRES", value_parser = finite, allow_negative_numbers = true)]
    pub plan_height: Option<f64>,

    /// Draw the upright section through two points in plan, the first on the left, and not a plan
    #[arg(long, value_name = "X1,Y1,X2,Y2", value_parser = section)]
    #[arg(allow_hyphen_values = true, conflicts_with = "plan_height")]
    pub section: Option<Section>,
}

fn finite(text: &str) -> Result<f64, String> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| "it must be a number of metres, such as 0.05".to_owned())
}

fn positive(text: &str) -> Result<f64, String> {
    Some(finite(text)?)
        .filter(|&length| length > 0.0)
        .ok_or_else(|| "it must be greater than zero".to_owned())
}

fn area(text: &str) -> Result<f64, String> {
    let area = finite(text).ok().filter(|&area| area >= 0.0);
    area.ok_or_else(|| "it must be a number of square metres from 0, such as 2.5".to_owned())
}

fn section(text: &str) -> Result<Section, String> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(finite).collect();
    let Ok(&[x1, y1, x2, y2]) = numbers.as_deref() else {
        return Err("it must be four numbers of metres, such as 0,2.5,10,2.5".to_owned());
    };
    Section::vertical([x1, y1], [x2, y2])
        .ok_or_else(|| "it must be two different points in the model".to_owned())
}

/// The kernel would refuse other values too, but wall by wall.
fn tolerance(text: &str) -> Result<f64, String> {
    let length = Some(finite(text)?).filter(|length| (1e-9..=1e-2).contains(length));
    length.ok_or_else(|| "it must be from 1e-9 to 0.01".to_owned())
}
