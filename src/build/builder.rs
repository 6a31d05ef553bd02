//! The way from a wall's parameters to its solids.

use super::{BuiltWall, Options, Solid, Status};
use crate::footprint::{Layout, Trim};
use crate::geometry::{Fault, Frame, Vec3};
use crate::solid::{Brep, Evaluator, FaceRole, Mesh};
use crate::wall::Cause;
use crate::wall::{Note, Wall, WallError};

/// Multiples of the tolerance with which a tangled wall is built again.
const OTHER_TOLERANCES: [f64; 8] = [0.5, 1.7, 0.2, 0.03, 0.002, 4.0, 9.0, 20.0];

impl Wall {
    /// Builds one closed solid for each layer, with the default options.
    ///
    /// # Errors
    /// If a parameter is bad. The error names the wall, the field and the value.
    pub fn build(&self) -> Result<BuiltWall, WallError> {
        self.build_with(&Options::default())
    }

    /// As [`build`](Self::build), with other options.
    ///
    /// # Errors
    /// If a parameter is bad.
    pub fn build_with(&self, options: &Options) -> Result<BuiltWall, WallError> {
        let mut built = BuiltWall::default();
        self.build_into(options, &mut built)?;
        Ok(built)
    }

    /// As [`build_with`](Self::build_with), but overwrites `built` and uses its buffers again.
    ///
    /// # Errors
    /// If a parameter is bad. `built` is then a failed wall with no solids.
    pub fn build_into(&self, options: &Options, built: &mut BuiltWall) -> Result<(), WallError> {
        self.build_trimmed(options, Trim::NONE, built);
        built.error.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn build_trimmed(&self, options: &Options, trim: &Trim, built: &mut BuiltWall) {
        built.error = None;
        built.warnings.clear();
        built.status = Status::Ok;
        if let Err(cause) = self.try_build(options, trim, built) {
            let error = WallError::new(&self.id, cause);
            built.warnings.insert(0, error.reason());
            built.solids.clear();
            (built.status, built.error, built.frame) = (Status::Failed, Some(error), Frame::default());
        }
    }

    fn try_build(&self, options: &Options, trim: &Trim, built: &mut BuiltWall) -> Result<(), Cause> {
        let mut is_partial = !trim.omissions.is_empty();
        built.warnings.extend_from_slice(&trim.omissions);
        for note in &self.notes {
            match note {
                Note::Failure(message) => return Err(Cause::Source(message.clone())),
                Note::Warning(message) | Note::Unapplied(message) => built.warnings.push(message.clone()),
            }
            is_partial |= matches!(note, Note::Unapplied(_));
        }
        let layout = Layout::new(self, &options.tolerance)?;
        built.frame = layout.frame;
        if !self.is_layered() && self.body.is_empty() && self.parts.is_empty() {
            built.solids.clear();
            built.status = if is_partial { Status::Failed } else { Status::NoBody };
            if built.warnings.is_empty() {
                built
                    .warnings
                    .push("the wall has no body and no parts, nor an axis with layers and a height".to_owned());
            }
            return Ok(());
        }
        let mut builder = Builder::new(self, &layout, trim, options, &mut built.solids);
        builder.run()?;
        if builder.is_tangled {
            builder.untangle()?;
        }
        let Builder { mut evaluator, used, .. } = builder;
        built.solids.truncate(used);
        if used == 0 && !is_partial && !evaluator.is_partial {
            evaluator.warn("nothing is left of the wall".to_owned());
        }
        built.warnings.append(&mut evaluator.warnings);
        built.status = if is_partial || evaluator.is_partial { Status::Partial } else { Status::Ok };
        Ok(())
    }
}

/// What a solid is of its wall.
#[derive(Clone, Copy)]
pub(crate) enum Identity {
    Whole,
    Layer(usize),
    Part(usize),
}

/// One build of one wall. Its steps are in the neighbouring files.
pub(crate) struct Builder<'a> {
    pub wall: &'a Wall,
    pub layout: &'a Layout,
    pub trim: &'a Trim,
    pub options: &'a Options,
    pub evaluator: Evaluator,
    pub tolerance: f64,
    /// Some solid's surface crosses itself.
    is_tangled: bool,
    /// Only the first `used` belong to this build. The rest are buffers from an earlier one.
    solids: &'a mut Vec<Solid>,
    used: usize,
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn new(
        wall: &'a Wall,
        layout: &'a Layout,
        trim: &'a Trim,
        options: &'a Options,
        solids: &'a mut Vec<Solid>,
    ) -> Self {
        let mut evaluator = Evaluator::new(layout.own, options.tolerance);
        evaluator.spokes = layout.alignment.bend.map(|bend| bend.spokes());
        Self {
            wall,
            layout,
            trim,
            options,
            evaluator,
            tolerance: options.tolerance.length,
            is_tangled: false,
            solids,
            used: 0,
        }
    }

    fn run(&mut self) -> Result<(), Fault> {
        if self.solids.capacity() == 0 {
            *self.solids = Vec::with_capacity(if self.options.whole { 1 } else { self.layout.bands.len().max(1) });
        }
        if self.options.surface {
            return self.surface();
        }
        if self.wall.is_layered() && self.wall.projections.is_empty() {
            self.layered()?;
        } else {
            self.bodies()?;
        }
        let solids = &mut self.solids[..self.used];
        if !solids.is_sorted_by_key(|solid| (solid.part, solid.layer)) {
            solids.sort_by_key(|solid| (solid.part, solid.layer));
        }
        Ok(())
    }

    /// Features about one tolerance apart can be welded in one place and parted in the next, which tangles
    /// the faces between. With another tolerance they all fall on one side.
    #[cold]
    fn untangle(&mut self) -> Result<(), Fault> {
        for multiple in OTHER_TOLERANCES.into_iter().chain([1.0]) {
            self.tolerance = self.options.tolerance.length * multiple;
            self.evaluator.restart(self.tolerance);
            (self.used, self.is_tangled) = (0, false);
            self.run()?;
            if !self.is_tangled {
                if multiple > 2.0 {
                    self.evaluator.warn(format!("faces up to {:.3} mm apart were made one", self.tolerance * 1e3));
                }
                return Ok(());
            }
        }
        self.evaluator.omit("the surface of a solid crosses itself, so its area may be wrong".to_owned());
        Ok(())
    }

    /// Adds a solid, and gives its mesh to be overwritten.
    #[inline]
    pub fn next_solid(&mut self, identity: Identity) -> &mut Solid {
        if self.used == self.solids.len() {
            self.solids.push(Solid::default());
        }
        let (solid, wall) = (&mut self.solids[self.used], self.wall);
        self.used += 1;
        let material = match identity {
            Identity::Layer(index) => Some(&wall.usage.layers[index].material),
            Identity::Part(index) => wall.parts[index].material.as_ref(),
            Identity::Whole => wall.material.as_ref().or(match &wall.usage.layers[..] {
                [only] => Some(&only.material),
                _ => None,
            }),
        };
        solid.material = material.cloned();
        solid.layer = if let Identity::Layer(index) = identity { Some(index) } else { None };
        solid.part = if let Identity::Part(index) = identity { Some(index) } else { None };
        solid.ventilated = solid.layer.is_some_and(|index| wall.usage.layers[index].ventilated);
        solid.closed = true;
        solid
    }

    /// Adds `brep` as a solid, unless nothing is left of it.
    pub fn emit(&mut self, identity: Identity, brep: Brep) {
        if brep.is_empty() {
            return;
        }
        let (layout, tolerance) = (self.layout, self.tolerance);
        let solid = self.next_solid(identity);
        let is_sound =
            brep.mesh(&layout.frame, &|normal, point| layout.role_of(normal, point), tolerance, &mut solid.mesh);
        if solid.mesh.triangles.is_empty() {
            self.used -= 1;
        } else if !is_sound {
            self.is_tangled = true;
        }
    }

    /// The mesh of `brep` in the wall's own frame.
    pub fn local_mesh(&self, brep: Brep) -> Mesh {
        let mut mesh = Mesh::default();
        brep.mesh(&Frame::default(), &|normal, point| self.layout.role_of(normal, point), self.tolerance, &mut mesh);
        mesh
    }

    /// Adds a surface, given in the wall's own frame, that encloses nothing.
    pub fn emit_open(&mut self, identity: Identity, mut mesh: Mesh) {
        if !mesh.triangles.is_empty() {
            let points: Vec<Vec3> = mesh.vertices.iter().map(|&vertex| vertex.into()).collect();
            mesh.gather_vertices(&points, &self.layout.frame);
            let solid = self.next_solid(identity);
            (solid.mesh, solid.closed) = (mesh, false);
        }
    }
}

impl Layout {
    /// The role of a face that was not made with one.
    #[inline]
    pub(crate) fn role_of(&self, normal: &Vec3, point: &Vec3) -> FaceRole {
        // Within about 25° of square to the wall, and more than about 3° from upright.
        if normal.xy().dot(&self.alignment.across_at(point.xy())).abs() > 0.9 {
            FaceRole::Side
        } else if normal.z > 0.05 {
            FaceRole::Top
        } else if normal.z < -0.05 {
            FaceRole::Bottom
        } else {
            FaceRole::End
        }
    }
}
