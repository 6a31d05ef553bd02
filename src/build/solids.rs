//! The solids of one wall, as they are made.

use super::{Setout, Solid};
use crate::geometry::Vec3;
use crate::layout::Band;
use crate::solid::{Brep, Mesh, Prismoid, Runs};

/// What a solid is of its wall.
#[derive(Clone, Copy)]
pub(crate) enum Identity {
    Whole,
    Layer(usize),
    Part(usize),
}

impl Identity {
    #[inline]
    fn layer(self) -> Option<usize> {
        match self {
            Self::Layer(index) => Some(index),
            _ => None,
        }
    }

    #[inline]
    fn part(self) -> Option<usize> {
        match self {
            Self::Part(index) => Some(index),
            _ => None,
        }
    }
}

/// Writes a wall's solids over those of an earlier build, whose buffers it uses again.
pub(crate) struct Solids<'a> {
    setout: &'a Setout<'a>,
    /// Only the first `used` belong to this build.
    solids: &'a mut Vec<Solid>,
    used: usize,
    is_tangled: bool,
}

impl<'a> Solids<'a> {
    #[inline]
    pub fn new(setout: &'a Setout<'a>, solids: &'a mut Vec<Solid>) -> Self {
        if solids.capacity() == 0 {
            *solids = Vec::with_capacity(if setout.options.whole {
                1
            } else {
                setout.layout.bands.len().max(1)
            });
        }
        Self {
            setout,
            solids,
            used: 0,
            is_tangled: false,
        }
    }

    /// Puts the solids in order. Gives false if the surface of one crosses itself.
    #[inline]
    pub fn finish(self) -> bool {
        self.solids.truncate(self.used);
        let order = |solid: &Solid| (solid.part, solid.layer);
        if !self.solids.is_sorted_by_key(order) {
            self.solids.sort_by_key(order);
        }
        !self.is_tangled
    }

    /// Runs a fast path, and takes back the solids that it has added if it then declines.
    #[inline]
    pub fn attempt(&mut self, build: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let used = self.used;
        let is_done = build(self).is_some();
        self.used = if is_done { self.used } else { used };
        is_done
    }

    /// Adds a solid, and gives its mesh to be overwritten.
    #[inline]
    pub fn next_solid(&mut self, identity: Identity) -> &mut Solid {
        let wall = self.setout.wall;
        let material = match identity {
            Identity::Layer(index) => Some(&wall.usage.layers[index].material),
            Identity::Part(index) => wall.parts[index].material.as_ref(),
            Identity::Whole => wall.material.as_ref().or(match &wall.usage.layers[..] {
                [only] => Some(&only.material),
                _ => None,
            }),
        };

        // It is filled in where it stands. To make it first and then move it costs a plain wall a twentieth more.
        if self.used == self.solids.len() {
            self.solids.resize_with(self.used + 1, Solid::default);
        }
        let solid = &mut self.solids[self.used];
        self.used += 1;

        let layer = identity.layer();
        solid.material = material.cloned();
        solid.layer = layer;
        solid.part = identity.part();
        solid.sweep = None;
        solid.ventilated = layer.is_some_and(|index| wall.usage.layers[index].ventilated);
        solid.closed = true;
        solid.dropped = None;
        solid
    }

    /// Adds `brep` as a solid, unless nothing is left of it.
    pub fn emit(&mut self, identity: Identity, brep: Brep) {
        self.is_tangled |= !self.add_mesh(identity, brep);
    }

    /// The same, but it adds nothing and gives false if the surface crosses itself.
    pub fn emit_if_sound(&mut self, identity: Identity, brep: Brep) -> bool {
        self.attempt(|solids| solids.add_mesh(identity, brep).then_some(()))
    }

    /// Gives false if the surface crosses itself.
    fn add_mesh(&mut self, identity: Identity, brep: Brep) -> bool {
        if brep.is_empty() {
            return true;
        }
        let setout = self.setout;
        let solid = self.next_solid(identity);
        let is_sound = brep.mesh(
            &setout.layout.frame,
            &|normal, point| setout.role_of(normal, point),
            setout.tolerance,
            &mut solid.mesh,
        );

        let is_empty = solid.mesh.triangles.is_empty();
        self.used -= usize::from(is_empty);
        is_sound || is_empty
    }

    /// The mesh of `brep` in the wall's own frame, to take a surface from.
    pub fn local_mesh(&mut self, brep: Brep) -> Mesh {
        let setout = self.setout;
        let mut mesh = Mesh::default();
        let role_of = |normal: &Vec3, point: &Vec3| setout.role_of(normal, point);
        self.is_tangled |= !brep.mesh(&Default::default(), &role_of, setout.tolerance, &mut mesh);
        mesh
    }

    /// Adds a surface, given in the wall's own frame, that encloses nothing.
    pub fn emit_open(&mut self, identity: Identity, mut mesh: Mesh) {
        if !mesh.triangles.is_empty() {
            let points: Vec<Vec3> = mesh.vertices.iter().map(|&vertex| vertex.into()).collect();
            mesh.gather_vertices(&points, &self.setout.layout.frame);
            let solid = self.next_solid(identity);
            solid.mesh = mesh;
            solid.closed = false;
        }
    }

    /// Adds the slices of a prismoid that spans `across`. A band that lies beside it gets none, and the outermost of
    /// the others take what lies beyond them.
    #[inline]
    pub fn emit_slices(&mut self, prismoid: &Prismoid, bands: &[Band], [right, left]: [f64; 2]) {
        let mut runs = Runs::new();
        let slice = prismoid.slicer(&self.setout.layout.frame, &mut runs);
        if self.setout.options.whole || bands.is_empty() {
            return slice([0.0, 1.0], &mut self.next_solid(Identity::Whole).mesh);
        }

        let tolerance = self.setout.tolerance;
        let scale = 1.0 / (left - right);
        let mut from = 0.0;
        for (index, band) in bands.iter().enumerate() {
            let is_last = index + 1 == bands.len() || band.high >= left - tolerance;
            if is_last || band.high > right + tolerance {
                let to = if is_last {
                    1.0
                } else {
                    (band.high - right) * scale
                };
                slice(
                    [from, to],
                    &mut self.next_solid(Identity::Layer(band.layer)).mesh,
                );
                from = to;
            }
            if is_last {
                break;
            }
        }
    }
}
