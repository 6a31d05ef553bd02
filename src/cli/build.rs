//! `wythe build`.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::Instant;

use wythe::export::{self, Cancel, Export, Format, IfcSchema};
use wythe::{Building, InputError, Options, ifc};

use super::arguments::{Build, IfcOutput, Kernel, Measures, Picks, Schema, Viewing};
use super::progress::Progress;
use super::{Completion, Refusal, input, signals, summary, terminal};

/// The meshes of more walls than this are not held, but built again as they are written.
const MOST_HELD_WALLS: usize = 20_000;

const MESH_FORMATS: [Format; 3] = [Format::Glb, Format::Obj, Format::Stl];

pub fn run(arguments: &Build) -> Result<Completion, Refusal> {
    let started = Instant::now();
    let files = files(arguments)?;
    check_options(arguments, &files)?;
    arguments.kernel.effort.start_threads()?;
    let (read_options, build_options) = kernel_options(&arguments.kernel);
    let progress = Progress::start(!arguments.quiet);

    let path = &arguments.input;
    let building = input::read(path)
        .map_err(InputError::Io)
        .and_then(|bytes| Building::read(&bytes, &read_options));
    let building = building.map_err(|error| format!("{}: {error}", path.display()))?;
    let read = started.elapsed();

    progress.building(building.walls().len());
    let building_started = Instant::now();
    let on_wall = || progress.wall_built();
    let is_large = building.walls().len() > MOST_HELD_WALLS;
    let model = if is_large && needs_only_meshes(arguments, &files) {
        building.build_for_mesh_files(&build_options, &on_wall)
    } else {
        building.build_with_progress(&build_options, &on_wall)
    };
    // The process ends with this function, and the system frees the meshes faster than we could.
    let model = ManuallyDrop::new(model);
    let build = building_started.elapsed();

    progress.writing();
    let cancel = if files.is_empty() {
        Cancel::default()
    } else {
        signals::cancel_on_signal()
    };
    let options = export_options(arguments)
        .with_timing(read, build)
        .with_cancel(cancel);
    let export = Export::new(&model, &options)?;
    let warnings = export
        .save_all(files.iter().copied())
        .inspect_err(|_| signals::yield_to_signal())?;
    drop(progress);

    let verdicts = || summary::verdicts(&export);
    terminal::complain(summary::faults(verdicts()));
    if !arguments.quiet {
        let general = [model.warnings(), &warnings].concat();
        terminal::complain(summary::warnings(verdicts(), &general, arguments.verbose));
        let results = summary::results(&export, &files, &arguments.measures, started.elapsed());
        terminal::say_or_warn(results);
    }
    Ok(Completion::clean_if(!verdicts().any(|it| it.is_faulty())))
}

/// The report is last, so that it can tell of the others.
fn files(arguments: &Build) -> Result<Vec<(Format, &Path)>, export::Error> {
    let mut files = Vec::new();
    for path in &arguments.output {
        files.push((Format::from_path(path)?, path.as_path()));
    }
    if let Some(path) = &arguments.report {
        files.push((Format::Report, path.as_path()));
    }
    Ok(files)
}

fn needs_only_meshes(arguments: &Build, files: &[(Format, &Path)]) -> bool {
    let are_meshes = files
        .iter()
        .all(|(format, _)| MESH_FORMATS.contains(format));
    let is_measured = arguments.measures.rooms || arguments.measures.deduct_over.is_some();
    !files.is_empty() && are_meshes && arguments.view.explode.is_none() && !is_measured
}

/// An option that no output would heed is a mistake in the call.
fn check_options(arguments: &Build, files: &[(Format, &Path)]) -> Result<(), &'static str> {
    let Build {
        view,
        ifc,
        measures,
        ..
    } = arguments;
    let writes = |formats: &[Format]| files.iter().any(|(format, _)| formats.contains(format));

    // The height of the plan is also the one at which rooms are found.
    let needs_drawing = view.section.is_some() || view.plan_height.is_some() && !measures.rooms;
    if needs_drawing && !writes(&[Format::Svg, Format::Dxf]) {
        return Err("--section and --plan-height need a drawing to write, such as -o drawing.svg");
    }
    if files.iter().any(|(_, path)| path.as_os_str() == "-") {
        return Err(
            "--report takes a file: for standard output, give --report /dev/stdout --quiet",
        );
    }

    if view.explode.is_some() && !writes(&MESH_FORMATS) {
        return Err("--explode needs a mesh to write, such as -o walls.glb");
    }
    if view.uvs && !writes(&[Format::Glb]) {
        return Err("--uvs needs glTF to write, such as -o walls.glb");
    }
    if (ifc.schema.is_some() || ifc.layer_parts) && !writes(&[Format::Ifc]) {
        return Err("--schema and --layer-parts need IFC to write, such as -o walls.ifc");
    }
    Ok(())
}

fn kernel_options(kernel: &Kernel) -> (ifc::ReadOptions, Options) {
    let tolerance = kernel.effort.tolerance();
    let mut read = ifc::ReadOptions::default().with_tolerance(tolerance);
    let mut build = Options::default().with_tolerance(tolerance);
    if kernel.rebuild {
        read = read.rebuild();
    }
    if kernel.whole {
        build = build.whole();
    }
    if kernel.surface {
        build = build.surface();
    }
    (read, build)
}

fn export_options(arguments: &Build) -> export::Options {
    let options = export::Options::default().protect(&arguments.input);
    let options = with_picks(options, &arguments.picks);
    let options = with_measures(options, &arguments.measures);
    let options = with_view(options, &arguments.view);
    with_ifc_output(options, &arguments.ifc)
}

fn with_picks(mut options: export::Options, picks: &Picks) -> export::Options {
    if !picks.wall.is_empty() {
        options = options.with_walls(&picks.wall);
    }
    if !picks.storey.is_empty() {
        options = options.with_storeys(&picks.storey);
    }
    if !picks.material.is_empty() {
        options = options.with_materials(&picks.material);
    }
    if picks.no_air {
        options = options.without_air();
    }
    options
}

fn with_measures(mut options: export::Options, measures: &Measures) -> export::Options {
    if measures.rooms {
        options = options.with_rooms();
    }
    if let Some(area) = measures.deduct_over {
        options = options.with_deduct_over(area);
    }
    options
}

fn with_view(mut options: export::Options, view: &Viewing) -> export::Options {
    if let Some(gap) = view.explode {
        options = options.exploded(gap);
    }
    if view.uvs {
        options = options.with_uvs();
    }
    if let Some(height) = view.plan_height {
        options = options.with_plan_height(height);
    }
    if let Some(section) = view.section {
        options = options.with_section(section);
    }
    options
}

fn with_ifc_output(mut options: export::Options, ifc: &IfcOutput) -> export::Options {
    if let Some(schema) = ifc.schema {
        options = options.with_ifc_schema(match schema {
            Schema::Ifc2x3 => IfcSchema::Ifc2x3,
            Schema::Ifc4 => IfcSchema::Ifc4,
            Schema::Ifc4x3 => IfcSchema::Ifc4x3,
        });
    }
    if ifc.layer_parts {
        options = options.with_layer_parts();
    }
    options
}
