//! Measures a wall that is its layers along its axis.
//!
//! A document says so, and a file does by a body or by parts that fit the layers. Either way the result is a
//! [`KnownShape`], and from there on nothing depends on where the wall came from, and nothing is sought.

mod clips;
mod parts;
mod shape;
mod underside;

use shape::KnownShape;
pub(super) use shape::layers_have_one_height;
use underside::LowestFaces;

use super::body::UprightBody;
use super::faces::SideFaces;
use super::layers::{self, LayeredBody, SideAreas};
use super::measures::{MeasuredWall, WallMeasures};
use super::middle::MiddleSurface;
use super::openings::OpeningGauge;
use super::run::WallRun;
use super::unrolled::UnrolledSurface;
use super::{height, stripped, weight};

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
    let shape = stated.or_else(|| parts::fitted_shape(subject, &unjoined))?;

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
        let gross_size = middle.size_in(self.gross);
        let underside = LowestFaces::of(self.unjoined, self.tolerance());
        let gross_footprint = underside.area_of(self.gross);

        let mut net_side_area = gross_size.area;
        let mut net_footprint = gross_footprint;
        if !std::ptr::eq(self.net, self.gross) {
            net_side_area = middle.area_in(self.net.meshes(), true);
            net_footprint = underside.area_of(self.net);
        }

        let has_width = self.shape.has_one_height && faces.is_slab;
        WallMeasures {
            length: Some(gross_size.length).filter(|&length| length > 0.0),
            width: has_width.then(|| self.width(&faces)),
            height: self.height(&middle, &faces),
            gross_footprint_area: Some(gross_footprint),
            net_footprint_area: Some(net_footprint),
            gross_side_area: Some(gross_size.area),
            net_side_area: Some(net_side_area),
            gross_volume: Some(self.subject.gross.volume()),
            gross_weight: weight::of_solids(self.subject.gross.solids()),
            side_areas: self.side_areas(&faces, net_side_area),
            openings: OpeningGauge::new(self.subject, self.gross, &middle).quantities(),
        }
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

    /// The steps of a joined end do not count, so it is that of the unjoined solids.
    fn height(&self, middle: &MiddleSurface, faces: &SideFaces) -> Option<f64> {
        if !self.shape.has_one_height {
            return None;
        }
        if !self.shape.may_be_clipped {
            let [bottom, top] = self.unjoined.heights();
            return Some(top - bottom);
        }

        // A raked end, or a pocket that the wall fills beyond its end, may be lower.
        let mut heights = middle.sides().map(|side| {
            let elevation = middle.region(side, self.unjoined.meshes());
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
