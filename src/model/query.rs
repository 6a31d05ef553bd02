//! What an editor asks of a model: what is under the pointer, in a box or on a plane.

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::Vector;
use parry3d_f64::query::details::intersection_test_aabb_triangle;
use parry3d_f64::query::{Ray, RayCast};
use parry3d_f64::shape::{TriMesh, TriMeshFlags, Triangle};

use super::Model;
use crate::build::cuts::add_openings;
use crate::build::{BuiltWall, Setout, Solid};
use crate::footprint::Footprint;
use crate::geometry::{Bounds, BoxIndex, Profile, Vec3, unit};
use crate::layout::Layout;
use crate::measure::{Quantities, Scope, Section};
use crate::solid::{Cell, FaceRole, Mesh};
use crate::wall::{Opening, Side, Wall};

/// How many tolerances in front of a face its opening is sought. A cut may have moved the face by one.
const PROBE: f64 = 4.0;

/// A box that is this many metres larger than a point or a wall is well clear of it.
const CLEARANCE: f64 = 1.0;

/// Where a ray first meets a model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hit<'a> {
    /// The wall.
    pub wall: &'a Wall,
    /// Its solid, which knows its layer or part.
    pub solid: &'a Solid,
    /// The index of the triangle in the solid's mesh.
    pub triangle: usize,
    /// What that face is to the wall.
    pub role: FaceRole,
    /// The point, in the model's coordinates.
    pub point: [f64; 3],
    /// The face's outward unit normal.
    pub normal: [f64; 3],
    /// How far the point is from the ray's origin.
    pub distance: f64,
    /// The side of the wall that the face looks to, if its role is that of a side.
    pub side: Option<Side>,
    /// The opening or the niche that the face belongs to.
    pub opening: Option<&'a Opening>,
}

/// Where a plane cuts one solid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cut<'a> {
    /// The wall.
    pub wall: &'a Wall,
    /// Its solid, which knows its layer or part.
    pub solid: &'a Solid,
    /// As [`Section::cut`] gives them.
    pub polygons: Vec<Profile>,
}

impl Model {
    /// A plan or a section as polygons: a cut for each solid that the plane passes through, in the model's order.
    pub fn section(&self, section: &Section) -> Vec<Cut<'_>> {
        let solids = self
            .walls()
            .flat_map(|(wall, built)| built.solids.iter().map(move |solid| (wall, solid)));
        let cuts = solids.map(|(wall, solid)| Cut {
            wall,
            solid,
            polygons: section.cut(solid),
        });
        cuts.filter(|cut| !cut.polygons.is_empty()).collect()
    }

    /// The first face that a ray meets from outside its solid. An open mesh is met from either side.
    pub fn pick(
        &self,
        origin: impl Into<[f64; 3]>,
        direction: impl Into<[f64; 3]>,
    ) -> Option<Hit<'_>> {
        let origin = Vector::from(origin.into());
        let direction: [f64; 3] = unit(Vec3::from(direction.into()))?.into();
        if !origin.is_finite() {
            return None;
        }

        let ray = Ray::new(origin, Vector::from(direction));
        let slot = self
            .extents()
            .first_along(&ray, |slot| Some(self.hit(slot, &ray)?.distance))?;
        let mut hit = self.hit(slot, &ray)?;
        self.locate(slot, &mut hit);
        Some(hit)
    }

    /// Adds the side and the opening to a hit.
    fn locate<'a>(&'a self, slot: usize, hit: &mut Hit<'a>) -> Option<()> {
        let (whole, _) = self.in_slot(slot)?;
        let leg = whole.leg_near(Vec3::from(hit.point).xy());
        let fitted = &whole.members()[leg];
        let trim = self.trim_of_leg(slot, leg);
        let layout = Layout::new(fitted, &self.options.tolerance).ok()?;
        let point = layout.frame.local_point(hit.point.into());
        let normal = layout.frame.local_vector(hit.normal.into());

        if hit.role == FaceRole::Side {
            let is_left = normal.xy().dot(&layout.alignment.across_at(point.xy())) > 0.0;
            hit.side = Some(if is_left { Side::Left } else { Side::Right });
        }

        // A face belongs to the opening that lies just in front of it.
        let step = normal * (PROBE * self.options.tolerance.length);
        let footprint = Footprint::new(fitted, &layout, trim);
        let setout = Setout::new(fitted, &layout, &footprint, &self.options);
        let around = Bounds::around([point]).grown(CLEARANCE);
        let borders = |opening: &Opening| holds(&setout, opening, &around, point + step);
        let mut index = fitted.openings.iter().position(borders)?;
        if let Some(leg) = &fitted.leg {
            index = whole.opening_of(leg, &fitted.openings[index])?;
        }

        // A void is an opening only of the wall as it is built.
        hit.opening = hit.wall.openings.get(index).or(whole.openings.get(index));
        Some(())
    }

    /// The quantities of the first wall with this id, with its joins.
    pub fn quantities(&self, id: &str) -> Option<Quantities> {
        self.quantities_in_slot(self.slot_of(id)?, Scope::All)
    }

    pub(crate) fn quantities_in_slot(&self, slot: usize, scope: Scope) -> Option<Quantities> {
        let (wall, built) = self.in_slot(slot)?;
        Some(wall.joined_quantities(built, &self.options.tolerance, self.trim(slot), scope))
    }

    /// The walls whose solids touch a box, in the model's order.
    pub fn walls_in(&self, bounds: &Bounds) -> Vec<(&Wall, &BuiltWall)> {
        if bounds.is_empty() {
            return Vec::new();
        }
        let mut slots: Vec<usize> = self.extents().meeting(bounds).collect();
        slots.sort_unstable();
        let walls = slots.into_iter().filter_map(|slot| self.as_given(slot));

        let is_touched = |built: &BuiltWall| {
            // Cut down to the wall, so that an endless box loses no precision.
            let near =
                extent(built).map_or(*bounds, |extent| extent.grown(CLEARANCE).common(bounds));
            let aabb = Aabb::new(near.min().into(), near.max().into());
            built.solids.iter().any(|solid| touches(solid, &aabb))
        };
        walls.filter(|(_, built)| is_touched(built)).collect()
    }

    pub(super) fn extents(&self) -> &BoxIndex {
        self.extents.get_or_init(|| {
            BoxIndex::new(
                self.entries()
                    .filter_map(|(slot, _, built)| Some((slot, extent(built)?))),
            )
        })
    }

    /// Where a ray first meets the wall in a slot, without the side and the opening.
    fn hit(&self, slot: usize, ray: &Ray) -> Option<Hit<'_>> {
        let (wall, built) = self.as_given(slot)?;
        let hits = built.solids.iter().flat_map(|solid| hits(wall, solid, ray));
        hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}

impl Solid {
    /// The solid as a mesh of [`parry3d_f64`](crate::parry3d_f64), for collisions and distances.
    /// A closed one is oriented, so that parry can tell its inside. Gives `None` if parry refuses the mesh.
    pub fn to_trimesh(&self) -> Option<TriMesh> {
        let vertices = self
            .mesh
            .vertices
            .iter()
            .map(|&vertex| Vector::from(vertex))
            .collect();
        let mut trimesh = TriMesh::new(vertices, self.mesh.triangles.to_vec()).ok()?;
        if self.closed {
            trimesh
                .set_flags(TriMeshFlags::ORIENTED | TriMeshFlags::HALF_EDGE_TOPOLOGY)
                .ok()?;
        }
        Some(trimesh)
    }
}

/// Each place at which a ray enters a closed solid, or meets an open one.
fn hits<'a>(wall: &'a Wall, solid: &'a Solid, ray: &Ray) -> impl Iterator<Item = Hit<'a>> {
    triangles(&solid.mesh)
        .enumerate()
        .filter_map(move |(triangle, shape)| {
            let normal = shape.scaled_normal();
            let faces_the_ray = normal.dot(ray.dir) < 0.0;
            if solid.closed && !faces_the_ray {
                return None;
            }

            let distance = shape.cast_local_ray(ray, f64::MAX, false)?;
            Some(Hit {
                wall,
                solid,
                triangle,
                role: solid.mesh.tags[triangle].role,
                point: ray.point_at(distance).into(),
                normal: normal.normalize().into(),
                distance,
                side: None,
                opening: None,
            })
        })
}

/// Whether a point in the wall's own frame lies in what an opening takes from the box `around`.
fn holds(setout: &Setout, opening: &Opening, around: &Bounds, point: Vec3) -> bool {
    let mut cells = Vec::new();
    let openings = std::slice::from_ref(opening);
    add_openings(
        setout,
        &mut setout.evaluator(),
        openings,
        around,
        &mut cells,
    );

    let is_inside = |cell: &Cell| cell.faces.iter().all(|it| it.plane.distance(&point) <= 0.0);
    cells.iter().any(is_inside)
}

/// The box around all solids of a wall, in the model.
pub(super) fn extent(built: &BuiltWall) -> Option<Bounds> {
    built
        .solids
        .iter()
        .filter_map(|solid| solid.mesh.bounds())
        .reduce(|all, bounds| all.union(&bounds))
}

fn triangles(mesh: &Mesh) -> impl Iterator<Item = Triangle> + '_ {
    mesh.triangles.iter().map(|triangle| {
        Triangle::from(triangle.map(|vertex| Vector::from(mesh.vertices[vertex as usize])))
    })
}

fn touches(solid: &Solid, aabb: &Aabb) -> bool {
    if triangles(&solid.mesh).any(|triangle| intersection_test_aabb_triangle(aabb, &triangle)) {
        return true;
    }

    // A box that touches no face is wholly inside or wholly outside, and the parity of a ray's crossings tells which.
    // The ray runs along no edge of a building.
    let ray = Ray::new(aabb.center(), Vector::new(0.531_7, 0.297_1, 0.793_3));
    let crossed =
        triangles(&solid.mesh).filter(|triangle| triangle.intersects_local_ray(&ray, f64::MAX));
    solid.closed && crossed.count() % 2 == 1
}
