use super::BuildPath;
use crate::geometry::{Bounds, Frame, Vec3};
use crate::layout::Alignment;
use crate::solid::{Brep, Mesh};
use crate::wall::{Material, WallError};

/// How the build of a wall went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Everything was applied. If the cuts removed the whole wall, there are no solids and a warning.
    Ok,
    /// It was built, but something was not applied or a surface is open. The warnings say what.
    Partial,
    /// It could not be built.
    Failed,
    /// There is nothing to build it from.
    #[default]
    NoBody,
}

impl Status {
    /// The word for the status in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Partial => "partial",
            Self::Failed => "failed",
            Self::NoBody => "no_body",
        }
    }
}

/// One layer, one part, one sweep or the whole of a wall. It may be in several pieces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solid {
    pub(crate) mesh: Mesh,
    pub(crate) layer: Option<usize>,
    pub(crate) part: Option<usize>,
    pub(crate) sweep: Option<usize>,
    pub(crate) material: Option<Material>,
    pub(crate) ventilated: bool,
    pub(crate) closed: bool,
    /// Only in a model that was built for mesh files, and keeps no mesh.
    pub(crate) dropped: Option<Box<super::tally::Tally>>,
}

impl Solid {
    /// The triangles, in the model's coordinates.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The index of the layer in the wall's layer set.
    pub fn layer(&self) -> Option<usize> {
        self.layer
    }

    /// The index of the part in [`Wall::parts`](crate::Wall::parts).
    pub fn part(&self) -> Option<usize> {
        self.part
    }

    /// The index of the sweep in [`Wall::sweeps`](crate::Wall::sweeps).
    pub fn sweep(&self) -> Option<usize> {
        self.sweep
    }

    /// What tells the solids of one layer, part or sweep from all others. They come in the order of this.
    pub(crate) fn owner(&self) -> [Option<usize>; 3] {
        [self.sweep, self.part, self.layer]
    }

    /// What the solid is made of.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }

    /// Whether the solid is an air layer.
    pub fn is_ventilated(&self) -> bool {
        self.ventilated
    }

    /// False only where a surface in the input is open beyond repair.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The volume of the mesh. An open mesh has none.
    pub fn volume(&self) -> Option<f64> {
        self.closed.then(|| self.mesh.volume())
    }
}

/// The solids of one wall, and what there is to say about them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct BuiltWall {
    pub(crate) status: Status,
    pub(crate) warnings: Vec<String>,
    pub(crate) error: Option<WallError>,
    pub(crate) solids: Vec<Solid>,
    pub(crate) frame: Frame,
    /// The axis in that frame, if it is curved.
    pub(crate) arc: Option<Alignment>,
    pub(crate) path: BuildPath,
}

impl BuiltWall {
    /// Its closed solids in a rigid `frame`, ready to be cut again.
    pub(crate) fn breps(&self, frame: &Frame, tolerance: f64) -> Vec<Brep> {
        let closed = self.solids.iter().filter(|solid| solid.closed);
        closed
            .map(|it| Brep::of_mesh(&it.mesh, frame, tolerance))
            .collect()
    }

    /// How the build went.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The way in which it was built. For benchmarks, and no part of the released interface.
    #[doc(hidden)]
    pub fn path_name(&self) -> &'static str {
        self.path.name()
    }

    /// What was assumed or left out, and for a failed wall the reason.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Why the wall failed.
    pub fn error(&self) -> Option<&WallError> {
        self.error.as_ref()
    }

    /// The solids, in the order of the layers or parts, and then of the sweeps.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// The volume of all closed solids.
    pub fn volume(&self) -> f64 {
        self.solids
            .iter()
            .filter_map(Solid::volume)
            .fold(0.0, |sum, volume| sum + volume)
    }

    /// The wall's own frame in the model: at the start of the axis on the base, with x along the axis.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The box around the solids in the wall's own [`frame`](Self::frame).
    /// Its size is the length, the thickness and the height.
    pub fn local_bounds(&self) -> Option<Bounds> {
        let vertices = self.solids.iter().flat_map(|solid| &solid.mesh.vertices);
        let bounds =
            Bounds::around(vertices.map(|&vertex| self.frame.local_point(Vec3::from(vertex))));
        (!bounds.is_empty()).then_some(bounds)
    }
}
