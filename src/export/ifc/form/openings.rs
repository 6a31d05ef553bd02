//! Openings as shapes in the wall's own frame.

use super::Search;
use crate::build::Setout;
use crate::build::blocks::{CLEARANCE, depth_range};
use crate::build::openings::{Cutter, through};
use crate::footprint::Footprint;
use crate::geometry::interval::widened;
use crate::geometry::{Bounds, Frame, Profile, Vec2, left_of};
use crate::layout::Layout;
use crate::solid::{Clip, Shape};
use crate::wall::{Opening, OpeningBox, Void};

impl Search<'_> {
    /// An opening that the build could not cut is left out here too.
    pub fn openings(&self, openings: &[Opening]) -> Vec<Opening> {
        let mut restated = Vec::new();
        for items in openings.chunk_by(Opening::is_one_with) {
            let shapes = items
                .iter()
                .flat_map(|item| self.voids(item))
                .filter(|shape| self.restater.can_cut(shape));
            let named = |shape| Opening {
                id: items[0].id.clone(),
                ..Opening::shape(shape)
            };
            restated.extend(self.restater.items(shapes.collect()).into_iter().map(named));
        }
        restated
    }

    /// Those of a wall along a path: for each, what its shares take from the legs.
    pub fn openings_of_legs(&self) -> Vec<Opening> {
        let mut shapes = vec![Vec::new(); self.wall.openings.len()];
        for (leg, trim) in self.wall.legs.iter().zip(&self.trim.legs) {
            let (Ok(layout), Some(place)) = (Layout::new(leg, &self.options.tolerance), &leg.leg)
            else {
                continue;
            };
            let footprint = Footprint::new(leg, &layout, trim);
            let setout = Setout::new(leg, &layout, &footprint, self.options);
            for share in leg.openings.iter().filter(|it| it.extent().is_some()) {
                if let Some(index) = self.wall.opening_of(place, share) {
                    shapes[index].extend(within_leg(&setout, share));
                }
            }
        }

        let mut restated = Vec::new();
        for (index, (opening, shapes)) in self.wall.openings.iter().zip(shapes).enumerate() {
            let to_own = |shape: Shape| shape.placed(&self.restater.to_own);
            let items = self
                .restater
                .items(shapes.into_iter().map(to_own).collect());
            // The id holds its items together.
            let id = opening.id.clone().unwrap_or_else(|| opening.name(index));
            restated.extend(
                items
                    .into_iter()
                    .map(|it| Opening::shape(it).with_id(id.clone())),
            );
        }
        [restated, self.openings(&self.wall.openings)].concat()
    }

    fn voids(&self, opening: &Opening) -> Vec<Shape> {
        if !self.wall.legs.is_empty() && opening.extent().is_some() {
            return Vec::new();
        }
        let setout = self.setout();
        let to_own = |shape: &Shape| shape.clone().placed(&self.restater.to_own);
        match (
            Cutter::of(&setout, opening, || self.restater.bounds),
            &opening.void,
        ) {
            (Cutter::Block(block), _) => Vec::from_iter(self.boxed(&block, None)),
            (_, Void::Outlined { sill, outline, .. }) if !opening.is_radial => {
                let outline = outline.moved(Vec2::y() * *sill);
                Vec::from_iter(
                    opening
                        .extent()
                        .and_then(|it| self.boxed(&it, Some(outline))),
                )
            }
            (Cutter::Shapes(shapes), _) => shapes.iter().map(to_own).collect(),
        }
    }

    /// The box, or an outline within it, as deep as it needs to be.
    fn boxed(&self, block: &OpeningBox, outline: Option<Profile>) -> Option<Shape> {
        let OpeningBox {
            center,
            along,
            heights,
            ..
        } = *block;
        let width = 2.0 * along[0].abs().max(along[1].abs());
        let across = depth_range(&self.setout(), block, || self.through(width));

        let sill = outline.as_ref().map_or(heights[0], |_| 0.0);
        let outline = outline
            .unwrap_or_else(|| Profile::rectangle([along[0], 0.0], [along[1], heights[1] - sill]));
        let (origin, heading) = self.layout.alignment.at(center);
        through(&outline, origin.push(sill), heading, across)
    }

    fn setout(&self) -> Setout<'_> {
        Setout::new(self.wall, self.layout, &self.footprint, self.options)
    }

    /// The distances from the axis between which an opening of this width clears the wall.
    fn through(&self, width: f64) -> [f64; 2] {
        let (alignment, frame) = (&self.layout.alignment, &self.layout.frame);
        let vertices = self.written.iter().flat_map(|it| it.mesh().vertices());
        let lefts =
            vertices.map(|&vertex| alignment.left_of(frame.local_point(vertex.into()).xy()));
        let layers = self
            .layout
            .bands
            .iter()
            .flat_map(|band| [band.low, band.high]);
        let mut span = lefts
            .chain(layers)
            .fold([f64::MAX, f64::MIN], |[low, high], at| {
                [low.min(at), high.max(at)]
            });
        if let Some(bend) = alignment.bend {
            // The inner face curves away from the opening's middle to its jambs.
            let inner = &mut span[usize::from(bend.turn > 0.0)];
            let radius = bend.radius_at(*inner) - self.options.tolerance.chord;
            *inner =
                bend.turn * (bend.radius - (radius * radius - width * width / 4.0).max(0.0).sqrt());
        }
        [span[0] - CLEARANCE, span[1] + CLEARANCE]
    }
}

/// What an opening by position takes from one leg, in the coordinates that its wall is given in. It stops on the
/// leg's mitres and just outside its faces, since in a file it would cut the other legs too.
fn within_leg(setout: &Setout, share: &Opening) -> Vec<Shape> {
    let layout = setout.layout;
    let Some(mut block) = share.extent() else {
        return Vec::new();
    };
    let faces = widened(setout.wall.with_sweeps_across(layout.across()), CLEARANCE);
    block.across = block.across.or(Some(faces));
    let bounded = share.clone().with_across(block.across.unwrap_or(faces));

    let around = || {
        Bounds::new(
            [0.0, faces[0], 0.0],
            [layout.alignment.length, faces[1], 0.0],
        )
    };
    let shapes = match Cutter::of(setout, &bounded, around) {
        Cutter::Shapes(shapes) => shapes.into_owned(),
        Cutter::Block(block) => {
            let [along, across] = [block.range(), block.across.unwrap_or(faces)];
            let plan = Profile::rectangle([along[0], across[0]], [along[1], across[1]]);
            let [bottom, top] = block.heights;
            vec![
                Shape::extrusion(plan, Frame::at([0.0, 0.0, bottom]), top - bottom)
                    .placed(&layout.own),
            ]
        }
    };

    let mitre = |end: usize| {
        let footprint = setout.footprint;
        let first = footprint
            .layers()
            .next()
            .filter(|_| !footprint.is_free(end))?;
        let last = footprint.layers().last()?;
        let right = layout.alignment.point(first.tips(end)[0]);
        let left = layout.alignment.point(last.tips(end)[1]);
        let outward = left_of(left - right) * [1.0, -1.0][end];
        let is_inner = setout.wall.leg.as_ref()?.goes_on[end];
        let is_near = (block.range()[end] - layout.alignment.length * end as f64)
            * [-1.0, 1.0][end]
            > -(faces[1] - faces[0]);
        (is_inner && is_near)
            .then(|| Clip::plane(right.push(0.0), outward.push(0.0)).placed(&layout.own))
    };
    let clipped = |shape: Shape| (0..2).filter_map(mitre).fold(shape, Shape::clip);
    shapes.into_iter().map(clipped).collect()
}
