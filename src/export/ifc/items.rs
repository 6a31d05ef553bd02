//! Shapes as representation items: extrusions under clips, or triangles.

use std::collections::HashMap;

use super::IfcSchema;
use super::shells::lumps;
use super::step::{Id, Step, entity, list, logical};
use crate::geometry::{Frame, Vec3};
use crate::solid::{self, Base, Clip, FaceSet, Shape};

impl Step {
    /// `shapes` are as [`form`](super::form) leaves them: all of one sort. Gives the representation and its items.
    pub fn representation(
        &mut self,
        context: Id,
        identifier: &str,
        shapes: &[Shape],
    ) -> (Id, Vec<Id>) {
        let is_solid = |shape: &Shape| !matches!(&shape.base, Base::Faces(set) if !is_closed(set));
        let are_solids = shapes.iter().all(is_solid);
        let kind = match &shapes[0].base {
            Base::Extrusion { .. } if shapes[0].steps.is_empty() => "SweptSolid",
            Base::Extrusion { .. } => "Clipping",
            Base::Faces(_) if self.dialect.has_face_sets => "Tessellation",
            Base::Faces(_) if are_solids => "Brep",
            Base::Faces(_) => "SurfaceModel",
        };

        let mut items = Vec::new();
        for shape in shapes {
            match &shape.base {
                Base::Faces(set) if kind == "Brep" => items.extend(self.breps(set, &shape.frame)),
                _ => items.push(self.item(shape, are_solids)),
            }
        }
        let representation = entity!(
            self,
            "SHAPEREPRESENTATION({context},'{identifier}','{kind}',{})",
            list(&items)
        );
        (representation, items)
    }

    fn item(&mut self, shape: &Shape, is_solid: bool) -> Id {
        let mut item = match &shape.base {
            Base::Extrusion {
                profile,
                direction,
                depth,
            } => {
                let profile = self.profile(profile);
                let position = self.frame(&shape.frame);
                let direction = self.direction(*direction);
                let depth = self.lengths()(*depth);
                entity!(
                    self,
                    "EXTRUDEDAREASOLID({profile},{position},{direction},{depth})"
                )
            }
            Base::Faces(set) if self.dialect.has_face_sets => {
                self.face_set(set, &shape.frame, is_solid)
            }
            Base::Faces(set) => self.surface_model(set, &shape.frame),
        };

        for step in &shape.steps {
            let solid::Step::Clip(clip) = step else {
                unreachable!("a restated shape has no other steps")
            };
            let half_space = self.half_space(clip);
            item = entity!(
                self,
                "BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{item},{half_space})"
            );
        }
        item
    }

    /// With a false flag, the half-space is on the side that the normal points to.
    fn half_space(&mut self, clip: &Clip) -> Id {
        // Any x axis will do, and that of the normal's least part is never parallel to it.
        let across = Vec3::ith(clip.normal.iamin(), 1.0);
        let position = self.frame(&Frame::new(clip.point, across, clip.normal));
        let plane = entity!(self, "PLANE({position})");

        let Some((boundary, frame)) = clip.boundary.as_deref() else {
            return entity!(self, "HALFSPACESOLID({plane},.F.)");
        };
        let position = self.frame(frame);
        let boundary = self.outline(boundary.outline());
        entity!(
            self,
            "POLYGONALBOUNDEDHALFSPACE({plane},.F.,{position},{boundary})"
        )
    }

    fn face_set(&mut self, set: &FaceSet, frame: &Frame, is_solid: bool) -> Id {
        // IFC4X3 appends a list of tags to the points.
        let tags = if self.schema == IfcSchema::Ifc4x3 {
            ",$"
        } else {
            ""
        };

        let length = self.lengths();
        let points = list(
            set.points
                .iter()
                .map(|&point| list(frame.to_parent(point).map(length))),
        );
        let points = entity!(self, "CARTESIANPOINTLIST3D({points}{tags})");

        // STEP counts from 1.
        let triangles = list(
            set.faces
                .iter()
                .map(|face| list(face.rings[0].iter().map(|index| index + 1))),
        );
        entity!(
            self,
            "TRIANGULATEDFACESET({points},$,{},{triangles},$)",
            logical(is_solid)
        )
    }

    fn faces(&mut self, set: &FaceSet, frame: &Frame) -> Vec<Id> {
        let points: Vec<Id> = set
            .points
            .iter()
            .map(|&point| self.point(&frame.to_parent(point)))
            .collect();

        let mut faces = Vec::with_capacity(set.faces.len());
        for face in &set.faces {
            let ring = entity!(
                self,
                "POLYLOOP({})",
                list(face.rings[0].iter().map(|&index| points[index as usize]))
            );
            let bound = entity!(self, "FACEOUTERBOUND({ring},.T.)");
            faces.push(entity!(self, "FACE(({bound}))"));
        }
        faces
    }

    /// One for each piece of the solid.
    fn breps(&mut self, set: &FaceSet, frame: &Frame) -> Vec<Id> {
        let faces = self.faces(set, frame);
        let shell = |step: &mut Self, members: &[usize]| {
            entity!(
                step,
                "CLOSEDSHELL({})",
                list(members.iter().map(|&it| faces[it]))
            )
        };

        let mut breps = Vec::new();
        for lump in lumps(set) {
            let outer = shell(self, &lump.outer);
            let voids: Vec<Id> = lump.voids.iter().map(|void| shell(self, void)).collect();
            breps.push(match voids.is_empty() {
                true => entity!(self, "FACETEDBREP({outer})"),
                false => entity!(self, "FACETEDBREPWITHVOIDS({outer},{})", list(&voids)),
            });
        }
        breps
    }

    fn surface_model(&mut self, set: &FaceSet, frame: &Frame) -> Id {
        let faces = self.faces(set, frame);
        let shell = entity!(self, "OPENSHELL({})", list(&faces));
        entity!(self, "SHELLBASEDSURFACEMODEL(({shell}))")
    }
}

/// Whether each edge is run as often one way as the other.
fn is_closed(set: &FaceSet) -> bool {
    let mut balance = HashMap::new();
    for ring in set.faces.iter().flat_map(|face| &face.rings) {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            *balance.entry([from.min(to), from.max(to)]).or_insert(0) +=
                if from < to { 1 } else { -1 };
        }
    }
    balance.values().all(|&count| count == 0)
}
