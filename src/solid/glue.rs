//! Makes one solid of several that only touch.

use super::brep::{Brep, Face};
use super::edge_use::{EdgeUse, sides_of};
use super::{Label, Mesh};
use crate::geometry::tolerance::WELD_REACH;
use crate::geometry::{Bounds, BoxIndex, Fault, Frame, Plane, Vec3, unit};

/// Two faces look at each other if the cosine between their normals is under this.
const OPPOSED: f64 = -0.999;

impl Brep {
    /// A closed mesh as a solid, in a rigid `frame`. Its faces keep their roles.
    pub fn of_mesh(mesh: &Mesh, frame: &Frame, tolerance: f64) -> Self {
        let local = |&vertex: &[f64; 3]| frame.local_point(vertex.into());
        let mut brep = Self {
            points: mesh.vertices.iter().map(local).collect(),
            grazed: true,
            ..Self::default()
        };

        let mut uses = Vec::with_capacity(3 * mesh.triangles.len());
        for (face, (&triangle, tag)) in (0..).zip(mesh.triangles.iter().zip(mesh.tags.iter())) {
            let [first, second, third] = triangle.map(|vertex| brep.point(vertex));
            let normal = unit((second - first).cross(&(third - first)));
            brep.faces.push(Face {
                plane: Plane::through(first, normal.unwrap_or_else(Vec3::z)),
                label: Label {
                    role: Some(tag.role),
                    curved: tag.curved,
                },
            });
            uses.extend(sides_of(triangle).map(|side| EdgeUse::new(face, side)));
        }

        brep.pair_up(uses);
        brep.mend(tolerance);
        brep.compact();
        brep
    }

    /// The solid, which is given in a rigid `frame`, in that frame's parent.
    pub fn placed(mut self, frame: &Frame) -> Self {
        for point in &mut self.points {
            *point = frame.point(*point);
        }
        for Face { plane, .. } in &mut self.faces {
            *plane = plane.placed(frame);
        }
        self
    }

    /// Whether a cell takes anything from the solid.
    pub fn is_cut_by(&self, cell: &super::Cell, tolerance: f64) -> bool {
        let mut common = self.clone();
        let shrunk = cell.faces.iter().map(|face| Face {
            plane: Plane {
                offset: face.plane.offset - tolerance,
                ..face.plane
            },
            ..*face
        });
        common.trim(shrunk, tolerance);
        !common.is_empty()
    }

    /// One solid that fills all the `pieces`, which do not overlap.
    ///
    /// Where two meet in faces of one outline, those become one face that runs both ways, and mending takes that
    /// away. A piece that meets another in any other way is united with the rest, which takes far longer.
    pub fn glue(pieces: &[Self], tolerance: f64) -> Result<Self, Fault> {
        let reach = WELD_REACH * tolerance;
        let faces: Vec<Vec<CorneredFace>> = pieces.iter().map(CorneredFace::all_of).collect();
        let boxes: Vec<Bounds> = pieces.iter().map(|it| it.bounds().grown(reach)).collect();
        let index = BoxIndex::new(boxes.iter().copied().enumerate());

        let mut whole = Self::default();
        let mut awkward = Vec::new();
        // By piece: the number in `whole` of its first face, if it is there.
        let mut first_faces: Vec<Option<u32>> = vec![None; pieces.len()];
        for (number, piece) in pieces.iter().enumerate() {
            let earlier = index.meeting(&boxes[number]);
            let earlier =
                earlier.filter_map(|other| Some((&faces[other][..], first_faces[other]?)));
            let Some(seams) = seams(&faces[number], earlier, reach) else {
                awkward.append(&mut piece.clone().cells(tolerance)?);
                continue;
            };

            first_faces[number] = Some(whole.append_on_seams(piece, &seams));
        }

        whole.expect_grazes();
        whole.mend(tolerance);
        if !awkward.is_empty() {
            whole.unite(&awkward, tolerance);
        }
        Ok(whole)
    }

    /// Adds a piece, whose edges name the faces of the whole at the `seams`. Gives the number of its first face.
    fn append_on_seams(&mut self, piece: &Self, seams: &[SharedFace]) -> u32 {
        let first_face = self.faces.len() as u32;
        let first_edge = self.edges.len();
        self.append(piece);

        for edge in &mut self.edges[first_edge..] {
            for face in [&mut edge.left, &mut edge.right] {
                let seam = seams.iter().find(|seam| first_face + seam.own == *face);
                *face = seam.map_or(*face, |seam| seam.theirs);
            }
        }
        first_face
    }
}

/// A face with its corners.
struct CorneredFace {
    plane: Plane,
    corners: Vec<Vec3>,
    bounds: Bounds,
}

/// A face of the piece in hand, and the face of the whole that it lies on.
struct SharedFace {
    own: u32,
    theirs: u32,
}

/// `None` if a face lies on another that has not the same outline. Each of `others` has the number of its first face.
fn seams<'a>(
    own: &[CorneredFace],
    others: impl Iterator<Item = (&'a [CorneredFace], u32)>,
    reach: f64,
) -> Option<Vec<SharedFace>> {
    let mut seams = Vec::new();
    for (faces, first_face) in others {
        for (own, face) in (0..).zip(own) {
            let numbered = (first_face..).zip(faces);
            let mut facing = numbered
                .filter(|(_, other)| face.lies_on(other, reach))
                .peekable();
            if facing.peek().is_some() {
                let (theirs, _) = facing.find(|(_, other)| face.has_corners_of(other, reach))?;
                seams.push(SharedFace { own, theirs });
            }
        }
    }
    Some(seams)
}

impl CorneredFace {
    fn all_of(brep: &Brep) -> Vec<Self> {
        let outlines = brep.outlines();
        let cornered = |(index, face): (usize, &Face)| {
            let sides = outlines.of(index).iter();
            let corners: Vec<Vec3> = sides.map(|side| brep.point(side[0])).collect();
            Self {
                plane: face.plane,
                bounds: Bounds::around(corners.iter().copied()),
                corners,
            }
        };
        brep.faces.iter().enumerate().map(cornered).collect()
    }

    /// Whether the two are in one plane and may share some area. It errs towards yes.
    fn lies_on(&self, other: &Self, reach: f64) -> bool {
        let is_in = |face: &Self, plane: &Plane| {
            let mut distances = face.corners.iter().map(|corner| plane.distance(corner));
            distances.all(|distance| distance.abs() <= reach)
        };
        self.plane.normal.dot(&other.plane.normal) < OPPOSED
            && self.bounds.grown(reach).meets(&other.bounds)
            && (is_in(other, &self.plane) || is_in(self, &other.plane))
    }

    fn has_corners_of(&self, other: &Self, reach: f64) -> bool {
        let is_shared = |corner: &Vec3| {
            let mut theirs = other.corners.iter();
            theirs.any(|their| (their - corner).norm() < reach / WELD_REACH)
        };
        self.corners.len() == other.corners.len() && self.corners.iter().all(is_shared)
    }
}
