//! Copies the kernel's results into the classes of `_results.py` and `_check.py`.

use std::ptr;
use std::sync::Arc;

use numpy::ndarray::ArrayView2;
use numpy::{PyArray1, ToPyArray};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyTuple, PyType};
use wythe::ifc::{Checked, Finding};
use wythe::{
    BuiltWall, Corner, Cut, FaceRole, Frame, Hit, Material, Model, Quantities, Room, RoomFace,
    Storey, Wall,
};

type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// One of the package's classes, which is looked up once.
macro_rules! class {
    ($py:expr, $name:literal) => {{
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        CLASS.import($py, "wythe", $name)?
    }};
}

pub fn walls<'py, 'a>(
    py: Python<'py>,
    walls: impl IntoIterator<Item = (&'a Wall, &'a BuiltWall)>,
) -> PyResult<Bound<'py, PyTuple>> {
    tuple(
        py,
        walls
            .into_iter()
            .map(|(described, built)| wall(py, described, built.clone())),
    )
}

pub fn wall<'py>(py: Python<'py>, wall: &Wall, built: BuiltWall) -> Object<'py> {
    let is_placed = *wall.placement() != Frame::default();
    let placement = is_placed.then(|| frame(py, wall.placement())).transpose()?;

    let built = Arc::new(built);
    let drawing = |index| Drawing {
        built: built.clone(),
        index,
    };
    let solids = (0..built.solids().len()).map(|index| solid(py, wall, drawing(index)));

    class!(py, "BuiltWall").call1((
        wall.id(),
        wall.name(),
        wall.type_name(),
        wall.storey().map(Storey::name),
        wall.step_id(),
        placement,
        built.status().as_str(),
        PyTuple::new(py, built.warnings())?,
        tuple(py, solids)?,
    ))
}

pub fn hit<'py>(py: Python<'py>, model: &Model, hit: &Hit) -> Object<'py> {
    // Ids may repeat, so the wall is known by its solid.
    let place = |(_, built): (_, &BuiltWall)| {
        let index = built
            .solids()
            .iter()
            .position(|solid| ptr::eq(solid, hit.solid))?;
        Some(Drawing {
            built: Arc::new(built.clone()),
            index,
        })
    };

    let drawing = model
        .wall(hit.wall.id())
        .and_then(place)
        .or_else(|| model.walls().find_map(place));

    class!(py, "Hit").call1((
        hit.wall.id(),
        solid(
            py,
            hit.wall,
            drawing.expect("a hit is on a solid of the model"),
        )?,
        hit.triangle,
        class!(py, "FaceRole").call1((role_number(hit.role),))?,
        triple(hit.point),
        triple(hit.normal),
        hit.distance,
        hit.side.map(wythe::Side::as_str),
        hit.opening.and_then(wythe::Opening::id),
    ))
}

pub fn quantities(py: Python<'_>, quantities: Quantities) -> Object<'_> {
    let class = class!(py, "LayerQuantities");
    let layers = quantities
        .layers
        .iter()
        .map(|layer| class.call1((layer.volume, layer.side_area, layer.weight)));
    let class = class!(py, "OpeningQuantities");
    let openings = quantities
        .openings
        .iter()
        .map(|it| class.call1((&it.id, it.area, it.reveal_area)));

    // A tuple of arguments holds twelve at most.
    let made = class!(py, "Quantities").call1((
        quantities.length,
        quantities.width,
        quantities.height,
        quantities.gross_footprint_area,
        quantities.net_footprint_area,
        quantities.gross_side_area,
        quantities.net_side_area,
        quantities.gross_volume,
        quantities.net_volume,
        quantities.gross_weight,
        quantities.net_weight,
        tuple(py, layers)?,
    ))?;
    made.setattr("openings", tuple(py, openings)?)?;
    Ok(made)
}

pub fn rooms<'py>(py: Python<'py>, rooms: &[Room]) -> PyResult<Bound<'py, PyTuple>> {
    let ring = |points: &Vec<[f64; 2]>| ArrayView2::from(&points[..]).to_pyarray(py);
    let face = |it: &RoomFace| {
        let side = it.side.map(wythe::Side::as_str);
        class!(py, "RoomFace").call1((&it.wall, side, it.length, it.gross_area, it.net_area))
    };
    let room = |it: &Room| {
        class!(py, "Room").call1((
            it.z,
            ring(&it.outline),
            PyTuple::new(py, it.holes.iter().map(ring))?,
            it.area,
            it.perimeter,
            tuple(py, it.faces.iter().map(face))?,
        ))
    };
    tuple(py, rooms.iter().map(room))
}

pub fn checked<'py>(py: Python<'py>, checked: &Checked) -> Object<'py> {
    let class = class!(py, "Finding");
    let finding = |finding: &Finding| {
        class.call1((
            finding.severity.as_str(),
            finding.rule.as_str(),
            &finding.wall_id,
            &finding.wall_name,
            finding.step_id,
            finding.subject_step_id,
            &finding.message,
        ))
    };

    let findings = tuple(py, checked.findings.iter().map(finding))?;
    let warnings = PyTuple::new(py, &checked.warnings)?;
    class!(py, "Checked").call1((checked.passes(), checked.wall_count, findings, warnings))
}

/// The value in Python's `FaceRole`, which does not follow the order of the kernel's variants.
fn role_number(role: FaceRole) -> u8 {
    match role {
        FaceRole::Top => 1,
        FaceRole::Bottom => 2,
        FaceRole::End => 3,
        FaceRole::Reveal => 4,
        _ => 0,
    }
}

fn solid<'py>(py: Python<'py>, wall: &Wall, drawing: Drawing) -> Object<'py> {
    let solid = &drawing.built.solids()[drawing.index];
    let mesh = solid.mesh();
    let roles: Vec<u8> = mesh.roles().map(role_number).collect();

    let made = class!(py, "Solid").call1((
        ArrayView2::from(mesh.vertices()).to_pyarray(py),
        ArrayView2::from(mesh.triangles()).to_pyarray(py),
        PyArray1::from_slice(py, &roles),
        solid.material().map(Material::name),
        solid
            .material()
            .and_then(Material::color)
            .map(<(f32, f32, f32, f32)>::from),
        solid.volume(),
        solid.layer(),
        solid.part().map(|index| wall.parts()[index].id()),
        solid.is_ventilated(),
        solid.is_closed(),
        solid.sweep(),
    ))?;
    made.setattr(pyo3::intern!(py, "_render"), drawing)?;
    Ok(made)
}

/// Makes the render mesh of a solid when it is called, whatever has become of the model.
#[pyclass(frozen, module = "wythe._native")]
struct Drawing {
    built: Arc<BuiltWall>,
    index: usize,
}

#[pymethods]
impl Drawing {
    fn __call__<'py>(&self, py: Python<'py>) -> Object<'py> {
        let mesh = py.detach(|| self.built.render_mesh(&self.built.solids()[self.index]));
        class!(py, "RenderMesh").call1((
            triple(mesh.origin),
            ArrayView2::from(&mesh.positions[..]).to_pyarray(py),
            ArrayView2::from(&mesh.normals[..]).to_pyarray(py),
            ArrayView2::from(&mesh.uvs[..]).to_pyarray(py),
            ArrayView2::from(&mesh.triangles[..]).to_pyarray(py),
            ArrayView2::from(&mesh.edges[..]).to_pyarray(py),
        ))
    }

    /// It is pickled as a function that copies the finished mesh.
    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let copy = py.import("copy")?.getattr("deepcopy")?;
        Ok((
            py.import("functools")?.getattr("partial")?,
            PyTuple::new(py, [copy, self.__call__(py)?])?,
        ))
    }
}

pub fn polygons<'py>(py: Python<'py>, cuts: &[Cut]) -> PyResult<Bound<'py, PyTuple>> {
    let class = class!(py, "Polygon");
    let ring = |corners: &[Corner]| {
        let points: Vec<_> = corners.iter().map(Corner::point).collect();
        ArrayView2::from(&points[..]).to_pyarray(py)
    };

    let mut polygons = Vec::new();
    for cut in cuts {
        let part = cut.solid.part().map(|index| cut.wall.parts()[index].id());
        for area in &cut.polygons {
            polygons.push(class.call1((
                cut.wall.id(),
                cut.solid.layer(),
                part,
                cut.solid.material().map(Material::name),
                area.area(),
                ring(area.outline()),
                PyTuple::new(py, area.holes().map(ring))?,
                cut.solid.sweep(),
            ))?);
        }
    }
    PyTuple::new(py, polygons)
}

fn frame<'py>(py: Python<'py>, frame: &Frame) -> Object<'py> {
    let [x_axis, _, z_axis] = frame.axes();
    class!(py, "Frame").call1((triple(frame.origin()), triple(x_axis), triple(z_axis)))
}

fn triple(numbers: [f64; 3]) -> (f64, f64, f64) {
    numbers.into()
}

fn tuple<'py>(
    py: Python<'py>,
    items: impl Iterator<Item = Object<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.collect::<PyResult<Vec<_>>>()?)
}
