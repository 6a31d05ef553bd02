//! Measures a wall that is its layers along its axis.
//!
//! A document says so, and a file does by the layers as they were drawn, or by a body or parts that fit them. Either way the result is a
//! [`KnownShape`], and from there on nothing depends on where the wall came from, and nothing is sought.

mod clips;
mod parts;
mod shape;
mod underside;

#[cfg(feature = "export")]
pub(crate) use clips::narrowing as narrowing_clips;
use shape::KnownShape;
pub(crate) use shape::layers_have_one_height;
use underside::LowestFaces;

use super::body::UprightBody;
use super::faces::SideFaces;
use super::layers::{self, LayeredBody, SideAreas};
use super::measures::{MeasuredWall, WallMeasures};
use super::middle::MiddleSurface;
use super::region::StripRegion;
use super::run::WallRun;
use super::unrolled::{SectionEdge, UnrolledSurface};
use super::{height, openings, stripped, weight};

/// Whether the description of a wall says where its layers lie.
#[cfg(feature = "export")]
pub(crate) fn is_known(wall: &crate::wall::Wall, layout: &crate::layout::Layout) -> bool {
    KnownShape::stated(wall, layout).is_some()
}

/// `None` if the wall is free-form.
pub(super) fn measure(subject: &MeasuredWall) -> Option<WallMeasures> {
    let stated = KnownShape::stated(subject.wall, subject.layout);
    if stated.is_none() && !parts::are_layers(subject.wall) {
        return None;
    }

    let solids = stripped::unjoined(subject.wall, subject.gross, subject.tolerance, subject.trim);
    let mut unjoined = UprightBody::new(solids.solids(), &subject.layout.frame, true);
    if unjoined.points.is_empty() {
        return None;
    }
    unjoined.set_upright(stated.map_or_else(|| unjoined.common_lean(), |shape| shape.lean));
    let shape = match stated {
        Some(shape) => parts::with_their_facets(shape, subject, &unjoined)?,
        None => parts::fitted_shape(subject, &unjoined)?,
    };

    let own_gross = unjoined.alike(subject.gross.solids());
    let gross = own_gross.as_ref().unwrap_or(&unjoined);
    let own_net = gross.alike(subject.net.solids());

    let wall = KnownWall {
        subject,
        shape,
        run: WallRun::of_axis(&shape.alignment, &unjoined.points),
        unjoined: &unjoined,
        gross,
        net: own_net.as_ref().unwrap_or(gross),
    };
    Some(wall.measure())
}

/// A wall of a known shape, with the solids that [`stripped`] describes, set upright in its own frame.
struct KnownWall<'a> {
    subject: &'a MeasuredWall<'a>,
    shape: KnownShape,
    run: WallRun,
    unjoined: &'a UprightBody<'a>,
    gross: &'a UprightBody<'a>,
    net: &'a UprightBody<'a>,
}

impl KnownWall<'_> {
    fn measure(&self) -> WallMeasures {
        let faces = self.faces();
        let middle = self.middle(&faces);
        let sections = middle.outlines(self.gross);
        let gross_size = middle.size_within(&sections);
        let underside = LowestFaces::of(self.unjoined, self.only_shrinks(), self.tolerance());
        let gross_footprint = underside.area_of(self.gross);

        let mut net_side_area = gross_size.area;
        let mut net_footprint = gross_footprint;
        if !std::ptr::eq(self.net, self.gross) {
            net_side_area = middle.area_in(self.net.meshes(), true);
            net_footprint = underside.area_of(self.net);
        }

        let openings = openings::measure(self.subject, self.gross, &middle, &sections);
        let has_width = self.shape.has_one_height && faces.is_slab;
        WallMeasures {
            length: Some(gross_size.length).filter(|&length| length > 0.0),
            width: has_width.then(|| self.width(&faces)),
            height: self.height(&middle, &sections, &faces),
            gross_footprint_area: Some(gross_footprint),
            net_footprint_area: Some(net_footprint),
            gross_side_area: Some(gross_size.area),
            net_side_area: Some(net_side_area),
            gross_volume: Some(self.subject.gross.volume()),
            gross_weight: weight::of_solids(self.subject.wall, self.subject.gross.solids()),
            side_areas: self.side_areas(&faces, net_side_area),
            openings: openings.into_iter().map(|it| it.quantities).collect(),
        }
    }

    /// Whether each finished solid is what cuts leave of an unjoined one: no finish returns, and nothing is added.
    fn only_shrinks(&self) -> bool {
        let wall = self.subject.wall;
        let wraps = wall.usage.layers.iter().any(|layer| layer.wraps);
        !wraps && wall.parts.is_empty() && wall.projections.is_empty() && wall.sweeps.is_empty()
    }

    /// Those of the layers, unless a clip may have cut one of them back.
    fn faces(&self) -> SideFaces {
        if clips::may_narrow(self.subject.wall, self.subject.layout, self.unjoined) {
            return SideFaces::of(self.unjoined, &self.run);
        }
        SideFaces {
            depths: self.shape.faces.into_iter().collect(),
            are_parallel: true,
            is_slab: true,
        }
    }

    fn middle(&self, faces: &SideFaces) -> MiddleSurface<'_> {
        let [right, left] = faces.span();
        let depth = (right + left) / 2.0;
        let surface = UnrolledSurface::new(&self.run, depth, self.gross.lean, self.tolerance());

        // A face in the middle has corners there. On an arc those on its spokes lie on the true circle.
        let mut corners = self.gross.points.iter().chain(&self.net.points);
        let has_step = corners.any(|corner| {
            (self.shape.alignment.left_of(corner.xy()) - depth).abs() <= self.tolerance()
        });
        match has_step && faces.are_parallel {
            true => MiddleSurface::on_step(surface),
            false => MiddleSurface::new(surface, !faces.are_parallel),
        }
    }

    /// The layers' own sum has no rounding, so it stands for faces that are that far apart.
    fn width(&self, faces: &SideFaces) -> f64 {
        let stated = self.subject.wall.usage.thickness();
        match (faces.thickness() - stated).abs() <= self.tolerance() {
            true => stated,
            false => faces.thickness(),
        }
    }

    /// The steps of a joined end do not count, so it is that of the unjoined solids. `gross` are the sections of the others.
    fn height(
        &self,
        middle: &MiddleSurface,
        gross: &[Vec<SectionEdge>],
        faces: &SideFaces,
    ) -> Option<f64> {
        if !self.shape.has_one_height {
            return None;
        }
        if !self.shape.may_be_clipped || height::is_extruded(self.unjoined, self.tolerance()) {
            let [bottom, top] = self.unjoined.heights();
            return Some(top - bottom);
        }

        // A raked end, or a pocket that the wall fills beyond its end, may be lower.
        let own =
            (!std::ptr::eq(self.unjoined, self.gross)).then(|| middle.outlines(self.unjoined));
        let mut heights = own.as_deref().unwrap_or(gross).iter().map(|outline| {
            if height::plainly_varies(outline) {
                return None;
            }
            let elevation = StripRegion::new(outline.iter().map(|it| it.ends), self.tolerance());
            height::constant(&elevation, self.unjoined, faces.thickness())
        });
        let first = heights.next()??;
        heights.all(|other| other.is_some()).then_some(first)
    }

    fn side_areas(&self, faces: &SideFaces, whole: f64) -> SideAreas {
        let wall = self.subject.wall;
        let fitted;
        let bands = if wall.is_layered() {
            &self.subject.layout.bands
        } else {
            fitted = layers::fitted_bands(self.net, &self.run, faces.span());
            &fitted
        };

        let body = LayeredBody {
            net: self.net,
            run: &self.run,
            bands,
            tolerance: self.tolerance(),
        };
        body.side_areas(wall, whole)
    }

    fn tolerance(&self) -> f64 {
        self.subject.tolerance.length
    }
}
