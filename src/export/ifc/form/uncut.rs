//! What a reader needs beside a form, to measure the wall as it is measured here.
//!
//! | The form | Gets |
//! |---|---|
//! | Is a body that shows where its layers lie | Nothing |
//! | Is any other, such as parts | The layers as they are drawn |
//! | Has notches, sweeps, projections or openings in its shapes | Also the gross solids |
//! | Has the returns of a finish in its shapes, and a weight | Also the gross solids |

use std::borrow::Cow;
use std::sync::Arc;

use super::{FormKind, Search, by_owner};
use crate::build::{BuiltWall, Solid};
use crate::geometry::Frame;
use crate::layout::{Band, EndLine, Layout, Station};
use crate::measure::{self, stripped};
use crate::solid::Shape;
use crate::wall::{Part, Uncut, Wall};

impl Search<'_> {
    /// Says whether a reader then knows where the layers of the `form` lie.
    pub fn add_uncut(&self, form: &mut Wall, kind: FormKind) -> bool {
        let layout = Layout {
            own: Frame::default(),
            ..self.layout.clone()
        };
        let is_known = |form: &Wall| measure::is_known(form, &layout);

        let uncut = match self.wall.uncut() {
            Some(stored) => self.restated(stored),
            None if self.wall.is_layered() && !is_known(form) => self.uncut_for(kind),
            None => return is_known(form),
        };
        form.uncut = (!uncut.drawn.is_empty()).then(|| Arc::new(uncut));
        is_known(form)
    }

    fn uncut_for(&self, kind: FormKind) -> Uncut {
        let mut uncut = Uncut {
            drawn: self.drawn(),
            ..Uncut::default()
        };
        if !self.hides_gross_solids(kind) {
            return uncut;
        }

        let tolerance = &self.options.tolerance;
        let gross = stripped::gross(self.wall, self.built, tolerance, self.trim);
        uncut.gross = self.layers_of(&gross, Uncut::GROSS);
        if let Cow::Owned(unjoined) = stripped::unjoined(self.wall, &gross, tolerance, self.trim) {
            uncut.unjoined = self.layers_of(&unjoined, Uncut::UNJOINED);
        }
        uncut
    }

    fn hides_gross_solids(&self, kind: FormKind) -> bool {
        let wall = self.wall;
        let layers = || wall.usage.layers.iter();
        let has_returns = !wall.openings.is_empty() && layers().any(|layer| layer.wraps);
        let has_weight = layers().any(|layer| layer.material.density().is_some());

        let is_carved = !self.trim.notches.is_empty() || !wall.sweeps.is_empty();
        match kind {
            FormKind::AsBuilt => true,
            _ if !wall.projections.is_empty() => true,
            FormKind::MeshParts if is_carved => true,
            _ => has_returns && has_weight,
        }
    }

    /// Empty if IFC cannot hold one of them as an extrusion.
    fn drawn(&self) -> Vec<Shape> {
        let layout = self.layout;
        let extruded = |across: [f64; 2], band: &Band| {
            let end = |along: f64| EndLine::from_iter(across.map(|left| Station { along, left }));
            let ends = [0.0, layout.alignment.length].map(end);
            let prism = self.extruded(&ends, layout.heights(self.wall, band));

            let clips = measure::narrowing_clips(self.wall, layout);
            let clipped = clips.map(|it| self.own_clip(it)).fold(prism, Shape::clip);
            self.restater.extrusion(&clipped)
        };

        let of_layer = |band: &Band| extruded([band.low, band.high], band);
        match measure::layers_have_one_height(self.wall) {
            true => Vec::from_iter(extruded(layout.across(), &layout.bands[0])),
            false => Option::from_iter(layout.bands.iter().map(of_layer)).unwrap_or_default(),
        }
    }

    /// A part for each layer of a build, whose id is the name of its aspect.
    fn layers_of(&self, built: &BuiltWall, name: &str) -> Vec<Part> {
        let part = |solids: &[&Solid]| {
            let before = &self.wall.usage.layers[..solids[0].layer()?];
            let place = before.iter().filter(|it| it.thickness > 0.0).count();
            Some(Part {
                id: format!("{name}{place}"),
                name: None,
                step_id: None,
                material: solids[0].material().cloned(),
                body: self.meshes(built, Some(solids[0])),
                openings: Vec::new(),
            })
        };
        let solids: Vec<&Solid> = built.solids().iter().collect();
        by_owner(&solids).filter_map(part).collect()
    }

    /// That of a wall from a file, under any clips that the wall has gained.
    fn restated(&self, stored: &Uncut) -> Uncut {
        let in_own_frame = |shape: &Shape| {
            let shape = shape.clone().placed(&self.restater.to_own);
            self.restater.extrusion(&shape)
        };
        let part = |part: &Part| {
            let body = Some(self.stored(&part.body)).filter(|body| !body.is_empty())?;
            Some(Part {
                body,
                ..part.clone()
            })
        };

        Uncut {
            drawn: Option::from_iter(stored.drawn.iter().map(in_own_frame)).unwrap_or_default(),
            gross: stored.gross.iter().filter_map(part).collect(),
            unjoined: stored.unjoined.iter().filter_map(part).collect(),
            openings: Vec::new(),
        }
    }
}
