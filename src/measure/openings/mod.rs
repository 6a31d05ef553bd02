//! What each opening takes from the middle surface, and the faces that it leaves.
//!
//! Each figure is an area that two outlines in one plane share. In the middle surface they are the sections of the gross
//! solids and of the opening. For a reveal they are a face of the opening, and the section of the solids by its plane.
//!
//! Most openings are one outline [right through](through) a straight wall. Any other is given by the [`faces`] of its
//! cells, and the [`reveals`] are those within the solids.

mod faces;
mod reveals;
mod through;

use std::cell::{LazyCell, OnceCell};

use faces::OpeningFaces;
use reveals::RevealAreas;
use smallvec::SmallVec;
use through::StraightBody;

use super::OpeningQuantities;
use super::body::{MovedMesh, UprightBody};
use super::measures::{MeasuredWall, Scope};
use super::middle::{BySide, MiddleSurface};
use super::region::{OutlineEdge, StripRegion, UprightTrapezoid};
use super::stripped::may_have_holes;
use super::unrolled::SectionEdge;
use crate::build::cuts::add_openings;
use crate::build::{Options, Setout};
use crate::footprint::Footprint;
use crate::geometry::{Bounds, BoxIndex, Frame, Vec3};
use crate::solid::{Brep, Cell, FaceRole, Mesh};
use crate::wall::Opening;

/// An opening with all its items.
pub(super) struct MeasuredOpening {
    pub quantities: OpeningQuantities,
    /// In the upright body.
    pub centre: Vec3,
    /// Its own section by the middle surface, whether the wall is there or not.
    outlines: BySide<OutlineEdge>,
}

/// In the wall's order. Joints are none. `sections` are the [outlines](MiddleSurface::outlines) of `gross`.
pub(super) fn measure(
    subject: &MeasuredWall,
    gross: &UprightBody,
    middle: &MiddleSurface,
    sections: &[Vec<SectionEdge>],
) -> Vec<MeasuredOpening> {
    let wall = subject.wall;
    let cut_already = wall.uncut().map_or(&[][..], |uncut| &uncut.openings);
    let mut all = wall.openings.iter().chain(cut_already);
    if subject.scope != Scope::All || all.all(|opening| opening.joint().is_some()) {
        return Vec::new();
    }

    let options = Options::default().with_tolerance(*subject.tolerance);
    let footprint = Footprint::new(wall, subject.layout, subject.trim);
    let setout = Setout::new(wall, subject.layout, &footprint, &options);
    let gauge = OpeningGauge {
        subject,
        setout: &setout,
        gross,
        middle,
        to_body: gross.frame.localise(&subject.layout.frame),
        sections,
        solids: OnceCell::new(),
    };

    let mut found = gauge.each_alone([&wall.openings, cut_already]);
    gauge.share_out_overlaps(&mut found);
    found
}

/// Measures a wall's openings in its gross solids.
struct OpeningGauge<'a> {
    subject: &'a MeasuredWall<'a>,
    setout: &'a Setout<'a>,
    gross: &'a UprightBody<'a>,
    middle: &'a MiddleSurface<'a>,
    /// From the wall's own frame to that of `gross`.
    to_body: Frame,
    /// Of the gross solids.
    sections: &'a [Vec<SectionEdge>],
    /// The gross solids in the wall's own frame. Only a silhouette needs them.
    solids: OnceCell<Vec<Brep>>,
}

impl OpeningGauge<'_> {
    fn each_alone(&self, lists: [&[Opening]; 2]) -> Vec<MeasuredOpening> {
        let in_own_frame = |point: &Vec3| self.to_body.local_point(self.gross.leaning(*point));
        let around = LazyCell::new(|| Bounds::around(self.gross.points.iter().map(in_own_frame)));
        let around = || *around;
        let run = self.middle.surface.run;
        let straight = StraightBody::of(self.subject, self.gross, run, &self.to_body);

        let mut found = Vec::new();
        let mut index = 0;
        for items in lists
            .iter()
            .flat_map(|it| it.chunk_by(Opening::is_one_with))
        {
            if items[0].joint().is_none() {
                let through = straight.as_ref();
                let through = through.and_then(|body| self.right_through(body, items, &around));
                let mut opening = through.unwrap_or_else(|| self.by_its_faces(items, &around()));

                opening.quantities.id.clone_from(&items[0].id);
                opening.quantities.index = Some(index);
                found.push(opening);
            }
            index += items.len();
        }
        found
    }

    /// `None` unless the opening is one outline through the whole body.
    fn right_through(
        &self,
        body: &StraightBody,
        items: &[Opening],
        around: &dyn Fn() -> Bounds,
    ) -> Option<MeasuredOpening> {
        let outline = body.outline_of(self.setout, items, around)?;
        let unrolled = |_| body.unrolled(&outline);
        let outlines: BySide<OutlineEdge> = self.middle.sides().map(unrolled).collect();

        Some(MeasuredOpening {
            quantities: self.alone(self.area_within(&outlines), body.reveal_areas(&outline)),
            centre: self.gross.upright(body.centre_of(&outline)),
            outlines,
        })
    }

    fn by_its_faces(&self, items: &[Opening], around: &Bounds) -> MeasuredOpening {
        let mut cells = Vec::new();
        let mut evaluator = self.setout.evaluator();
        add_openings(self.setout, &mut evaluator, items, around, &mut cells);

        let bounds = Bounds::around_all(cells.iter().map(|cell| cell.bounds));
        let centre = self.to_body.point(bounds.min.lerp(&bounds.max, 0.5));
        let centre = self.gross.upright(centre);

        let faces = OpeningFaces::of(&cells, &self.to_body, self.setout.tolerance);
        let section = |side| faces.section(side, self.gross);
        let outlines: BySide<OutlineEdge> = self.middle.sides().map(section).collect();
        let area = match self.middle.is_silhouette {
            true => self.area_of_light(&cells),
            false => self.area_within(&outlines),
        };

        let run = self.middle.surface.run;
        let along = run.legs[run.leg_at(&centre)].along.push(0.0);
        let reveals = reveals::area(&faces, self.gross, along, self.setout.tolerance);
        MeasuredOpening {
            quantities: self.alone(area, reveals),
            centre,
            outlines,
        }
    }

    /// The figures of an opening that overlaps no other.
    fn alone(&self, area: f64, reveals: RevealAreas) -> OpeningQuantities {
        // One that only touches the wall misses it, unless the body may have its hole already.
        let cuts = reveals.all - reveals.touched > self.setout.tolerance * reveals.all.sqrt();
        let has_reveals = cuts || area > 0.0 || may_have_holes(self.subject.wall);
        OpeningQuantities {
            area,
            own_area: area,
            reveal_area: Some(if has_reveals {
                reveals.all.max(0.0)
            } else {
                0.0
            }),
            ..OpeningQuantities::default()
        }
    }

    /// What the gross solids have of the middle surface within an outline on each of its sides.
    fn area_within(&self, outlines: &[Vec<OutlineEdge>]) -> f64 {
        let sides = self.middle.sides().zip(self.sections).zip(outlines);
        let areas = sides.map(|((side, section), outline)| side.shared_area(section, outline));
        areas.sum::<f64>() / outlines.len() as f64
    }

    /// A silhouette loses only what light passes through, and no one section shows that. So here the solids are cut.
    fn area_of_light(&self, cells: &[Cell]) -> f64 {
        let tolerance = self.setout.tolerance;
        let cut = |mut solid: Brep| {
            solid.subtract(cells, tolerance);
            let mut mesh = Mesh::default();
            solid.mesh(&self.to_body, &|_, _| FaceRole::Side, tolerance, &mut mesh);
            mesh
        };
        let frame = &self.subject.layout.frame;
        let solids = self
            .solids
            .get_or_init(|| self.subject.gross.breps(frame, tolerance));
        let meshes: Vec<Mesh> = solids.iter().cloned().map(cut).collect();

        let upright = |mesh: &Mesh| {
            let vertices = mesh.vertices().iter();
            Vec::from_iter(vertices.map(|&vertex| self.gross.upright(vertex.into())))
        };
        let points: Vec<Vec<Vec3>> = meshes.iter().map(upright).collect();
        let moved = meshes.iter().zip(&points).map(|(mesh, points)| MovedMesh {
            points,
            corners: mesh.triangles(),
        });

        let edges = self.sections[0].iter();
        let before: f64 = edges.map(|it| self.middle.surface.area_under(it)).sum();
        (before - self.middle.area_in(moved, false)).max(0.0)
    }

    /// What two openings share counts for the larger, and of equals for the first.
    fn share_out_overlaps(&self, found: &mut [MeasuredOpening]) {
        if found.len() < 2 {
            return;
        }
        let cutting = found.iter().enumerate();
        let cutting = cutting.filter(|(_, opening)| opening.quantities.area > 0.0);
        let boxes: Vec<(usize, Bounds)> = cutting.map(|(place, it)| (place, it.bounds())).collect();
        if stand_in_a_row(&boxes) {
            return;
        }

        let index = BoxIndex::new(boxes.iter().copied());
        for (place, bounds) in boxes {
            let area_of = |place: usize| found[place].quantities.area;
            let is_larger = |&other: &usize| (area_of(other), place) > (area_of(place), other);
            let mut group: Vec<usize> = index.meeting(&bounds).filter(is_larger).collect();
            if group.is_empty() {
                continue;
            }

            let by_larger = self.area_together(found, &group);
            group.push(place);
            let own = self.area_together(found, &group) - by_larger;
            found[place].quantities.own_area = own.min(area_of(place)).max(0.0);
        }
    }

    /// What the openings at some places take from the middle surface.
    fn area_together(&self, found: &[MeasuredOpening], places: &[usize]) -> f64 {
        let united = |side: usize| {
            let edges = places.iter().flat_map(|&it| &found[it].outlines[side]);
            let region = StripRegion::new(edges.copied(), self.setout.tolerance);
            Vec::from_iter(region.trapezoids().iter().flat_map(UprightTrapezoid::edges))
        };
        let outlines: BySide<OutlineEdge> = (0..self.sections.len()).map(united).collect();
        self.area_within(&outlines)
    }
}

impl MeasuredOpening {
    /// Around its outlines, in the unrolled surface.
    fn bounds(&self) -> Bounds {
        let corners = self.outlines.iter().flatten().flatten();
        Bounds::around(corners.map(|corner| corner.push(0.0)))
    }
}

/// Whether no two boxes share a place along the wall.
fn stand_in_a_row(boxes: &[(usize, Bounds)]) -> bool {
    let ranges = boxes.iter().map(|(_, it)| [it.min.x, it.max.x]);
    let mut ranges: SmallVec<[[f64; 2]; 8]> = ranges.collect();
    ranges.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.windows(2).all(|pair| pair[0][1] <= pair[1][0])
}
