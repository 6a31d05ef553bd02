//! Fits the top or the bottom of a wall to one surface: how high to extrude, and the clips that cut it back.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::clipping::{Ceiling, CeilingCut};
use super::convex::{self, behind_all, sides};
use super::cover::{SurfaceCover, Warp};
use super::envelope;
use super::limit::WallLimit;
use super::region::WallRegion;
use super::sheet::Tiling;
use crate::footprint::PlanExtent;
use crate::geometry::tolerance::FLUSH;
use crate::geometry::{Linear, Profile, Tolerance, Vec2};
use crate::join::Trim;
use crate::layout::Layout;
use crate::solid::Clip;
use crate::wall::{BandClip, FittedSide, Note, Surface, Wall};

/// What a warning says of a surface that is nowhere over a wall.
pub(super) const COVERS_NONE: &str = "covers none of the wall";

/// What a wall is fitted over.
pub(super) struct FitBasis<'a> {
    /// What the joins have done to it.
    pub trim: &'a Trim,
    /// How far past that each end is taken to reach.
    pub extension: f64,
    /// The bottom and the top that the joins saw, if they have seen it.
    pub joined_heights: Option<[f64; 2]>,
    /// What an earlier fit has found for its bottom and its top.
    pub surveys: &'a [Option<Survey>; 2],
    pub is_for_joins: bool,
}

impl FitBasis<'_> {
    /// The wall as it is drawn.
    pub const DRAWN: Self = Self {
        trim: Trim::NONE,
        extension: 0.0,
        joined_heights: None,
        surveys: &[None, None],
        is_for_joins: false,
    };
}

/// The fitting of one side. A bottom is a top upside down: its heights are negated on the way in and out.
pub(super) struct Fitting<'a> {
    pub wall: &'a mut Wall,
    pub layout: &'a Layout,
    pub limit: WallLimit,
    /// That of the surface.
    pub name: &'a Arc<str>,
    pub basis: &'a FitBasis<'a>,
    /// How far the wall reaches with the trim of `basis`.
    pub extent: &'a PlanExtent,
    pub tolerance: &'a Tolerance,
}

/// The tiling of a plan that is a rectangle.
#[derive(Clone, Debug)]
pub(super) struct Survey {
    tiling: Tiling,
    along: [f64; 2],
    across: [f64; 2],
}

impl Survey {
    /// The tiling of a plan that is a stretch of this one.
    fn stretch(&self, region: &WallRegion, tolerance: f64) -> Option<Tiling> {
        let flush = FLUSH * tolerance;
        let is_as_wide =
            (0..2).all(|side| (region.across[side] - self.across[side]).abs() <= flush);
        let is_within = self.along[0] <= region.along[0] && region.along[1] <= self.along[1];
        (is_as_wide && is_within).then_some(())?;
        self.tiling.shortened(region.along, tolerance)
    }
}

/// Neighbouring bands that keep one distance from the surface.
struct BandGroup {
    bands: Range<usize>,
    /// How far past the surface they reach.
    rise: f64,
}

impl<'a> Fitting<'a> {
    fn up(&self) -> f64 {
        self.limit.up()
    }

    /// Adds the clips. Gives the height to extrude to, and what a later fit may use again.
    pub fn follow(&mut self, surface: &Surface) -> (f64, Option<Survey>) {
        let region = self.region(surface, self.extent, self.basis.extension);
        let of_sheet = self.tiling_of_sheet(surface, &region);
        let is_sheet = of_sheet.is_some();
        let tiling = of_sheet.unwrap_or_else(|| self.general_tiling(surface, &region));

        let [_, nominal] = self.floor_and_nominal();
        let ceiling = Ceiling::new(&tiling.pieces, nominal, self.tolerance.length);
        self.warn(&ceiling, tiling.warp);

        // Notches and infills are measured on the wall that the joins saw.
        let fixed = self.basis.joined_heights.filter(|_| !self.extent.is_prism);
        let top = fixed.map_or_else(|| ceiling.top(), |it| it[self.limit.index()] * self.up());
        if ceiling.peak() > top + self.tolerance.length {
            let name = self.name;
            let text = format!(
                "a join extends the wall so far that its end does not reach the surface {name:?}"
            );
            self.wall.notes.push(Note::Unapplied(text));
        }

        let first_clip = self.wall.clips.len();
        self.cut_back(&ceiling, top, &region);
        if let Some(free_floors) = tiling.free_floors.filter(|_| self.basis.is_for_joins) {
            self.record(free_floors, &ceiling, first_clip..self.wall.clips.len());
        }

        // A face that is not flat may lie beyond the shorter plan, which then gets no warning.
        let is_rectangle = self.layout.alignment.bend.is_none()
            && !self.layout.leans()
            && self.wall.projections.is_empty();
        let is_lasting = is_sheet && tiling.warp.is_none();
        let survey = Survey {
            tiling,
            along: region.along,
            across: region.across,
        };
        (
            top * self.up(),
            (is_rectangle && is_lasting).then_some(survey),
        )
    }

    /// The wall's other end, and its own as given.
    fn floor_and_nominal(&self) -> [f64; 2] {
        let height = self.layout.rise.z;
        match self.limit {
            WallLimit::Bottom => [-height, 0.0],
            WallLimit::Top => [0.0, height],
        }
    }

    fn tiling_of_sheet(&self, surface: &Surface, region: &WallRegion) -> Option<Tiling> {
        let tolerance = self.tolerance.length;
        let [floor, _] = self.floor_and_nominal();
        let earlier = self.basis.surveys[self.limit.index()].as_ref();
        earlier
            .and_then(|survey| survey.stretch(region, tolerance))
            .or_else(|| Tiling::of_sheet(region, surface, self.limit, floor, tolerance))
    }

    fn general_tiling(&self, surface: &Surface, region: &WallRegion) -> Tiling {
        let tolerance = self.tolerance.length;
        let [floor, _] = self.floor_and_nominal();
        let cover = SurfaceCover::new(region, surface, self.limit, floor, tolerance);
        let (faces, warp) = cover.faces(|| {
            let drawn = PlanExtent::new(self.wall, self.layout, Trim::NONE);
            self.region(surface, &drawn, 0.0).parts
        });
        Tiling {
            pieces: envelope::lowest(region.parts.clone(), &faces, tolerance),
            warp,
            free_floors: cover.free_floors(),
        }
    }

    /// Lets the joins see which walls follow the same faces, so that they need not compare their clips.
    fn record(&mut self, free_floors: [f64; 2], ceiling: &Ceiling, clips: Range<usize>) {
        let base = self.layout.frame.origin.z * self.up();
        let [floor, nominal] = self.floor_and_nominal().map(|z| base + z);

        let is_straight = self.layout.alignment.bend.is_none();
        let along = |range| {
            if is_straight {
                range
            } else {
                [f64::MIN, f64::MAX]
            }
        };
        let side = FittedSide {
            surface: self.name.clone(),
            clips,
            floor,
            free_floors: free_floors.map(|z| base + z),
            nominal,
            uncovered: ceiling.uncovered().map(along).collect(),
        };
        self.wall.fit.get_or_insert_default().sides[self.limit.index()] = Some(side);
    }

    fn region(&self, surface: &Surface, extent: &PlanExtent, extension: f64) -> WallRegion<'a> {
        let layout = self.layout;
        let mut region = WallRegion::new(self.wall, layout, extent, extension, self.tolerance);
        if layout.leans() {
            let bounds = surface.bounds();
            let base = layout.frame.origin.z;
            region.lean_through([
                (bounds.min.z - base).min(0.0),
                (bounds.max.z - base).max(layout.rise.z),
            ]);
        }
        region
    }

    fn warn(&mut self, ceiling: &Ceiling, warp: Option<Warp>) {
        let name = self.name;
        if ceiling.covers_nothing() {
            let side = self.limit.name();
            let place = match self.limit {
                WallLimit::Bottom => "below its top",
                WallLimit::Top => "above its base",
            };
            let text =
                format!("the surface {name:?} {COVERS_NONE} {place}, so its {side} stays as given");
            self.wall.notes.push(Note::Warning(text));
        } else if let Some(Warp { face, distance }) = warp {
            let text = format!(
                "face {face} of the surface {name:?} is {distance:.3} m off flat, and was split into triangles"
            );
            self.wall.notes.push(Note::Warning(text));
        }
    }

    /// Cuts a wall that is extruded to `top` back to the ceiling. Each layer keeps its own offset from both.
    fn cut_back(&mut self, ceiling: &Ceiling, top: f64, region: &WallRegion) {
        let side = self.limit.index();
        let mut groups = self.groups();
        let has_offsets = groups.iter().any(|group| group.rise != 0.0);

        // A level ceiling needs no clip for the layers, which are extruded to it. But a projection may stand higher.
        if !self.wall.projections.is_empty() && !ceiling.covers_nothing() {
            let highest = groups.iter().map(|it| it.rise).fold(0.0, f64::max);
            let lid = CeilingCut {
                plane: Linear::level(top.min(ceiling.peak())),
                boundary: None,
                anchor: Vec2::zeros(),
            };
            let clip = self.clip(&lid, highest, None);
            self.wall.clips.push(clip);
        }

        // Under a level ceiling the offsets themselves can do it.
        if has_offsets && ceiling.is_level() {
            let shift = (ceiling.peak() - top) * self.up();
            let usage = &self.wall.usage;
            self.wall.usage = usage.changed(|_, layer| layer.vertical_offsets[side] += shift);
            return;
        }
        // A group's plan would move with the height. The joins need no plan, and must see the offsets: the surface may
        // be level over the wall, and not over all that they ask about.
        if groups.len() > 1 && self.layout.leans() && !self.basis.is_for_joins {
            self.drop_offsets();
            groups = self.groups();
        }

        // The highest group's clips harm no other, and so need not keep to its plan.
        let highest = groups.iter().map(|it| it.rise).reduce(f64::max);
        let highest = highest.unwrap_or(0.0);
        let cuts = ceiling.cuts(top);
        self.wall.clips.reserve(cuts.len());
        for cut in &cuts {
            for group in groups.iter().filter(|group| group.rise < highest) {
                self.cut_group(cut, group, region);
            }
            let clip = self.clip(cut, highest, cut.boundary.as_deref());
            self.wall.clips.push(clip);
        }
    }

    fn groups(&self) -> SmallVec<[BandGroup; 2]> {
        let mut groups = SmallVec::<[BandGroup; 2]>::new();
        for (index, band) in self.layout.bands.iter().enumerate() {
            let layer = &self.wall.usage.layers[band.layer];
            let rise = layer.vertical_offsets[self.limit.index()] * self.up();
            match groups.last_mut().filter(|last| last.rise == rise) {
                Some(last) => last.bands.end = index + 1,
                None => groups.push(BandGroup {
                    bands: index..index + 1,
                    rise,
                }),
            }
        }
        groups
    }

    fn drop_offsets(&mut self) {
        let side = self.limit.index();
        let usage = &self.wall.usage;
        self.wall.usage = usage.changed(|_, layer| layer.vertical_offsets[side] = 0.0);

        let text = format!(
            "its layers' {} offsets were not applied: it leans, and {:?} is not level over it",
            self.limit.name(),
            self.name
        );
        self.wall.notes.push(Note::Unapplied(text));
    }

    /// Joins are told which bands a clip is for. For the build it is bounded by their plan.
    fn cut_group(&mut self, cut: &CeilingCut, group: &BandGroup, region: &WallRegion) {
        if self.basis.is_for_joins {
            let clip = self.clip(cut, group.rise, cut.boundary.as_deref());
            let bands = group.bands.clone();
            let fit = self.wall.fit.get_or_insert_default();
            fit.band_clips.push(BandClip { bands, clip });
            return;
        }

        // The outermost bands may have filled pockets beyond their faces.
        let bands = &self.layout.bands;
        let before = group.bands.start.checked_sub(1).map(|it| bands[it].high);
        let after = bands.get(group.bands.end).map(|band| band.low);
        let across = [
            before.unwrap_or(region.across[0]),
            after.unwrap_or(region.across[1]),
        ];

        for facet in region.strip(across) {
            let limits = cut.boundary.iter().flat_map(|boundary| sides(boundary));
            let boundary = behind_all(facet, limits);
            if convex::is_wider_than(&boundary, self.tolerance.length) {
                let clip = self.clip(cut, group.rise, Some(&convex::straightened(boundary)));
                self.wall.clips.push(clip);
            }
        }
    }

    /// The plane of `cut`, moved on by `rise`.
    fn clip(&self, cut: &CeilingCut, rise: f64, boundary: Option<&[Vec2]>) -> Clip {
        let own = &self.layout.own;
        let CeilingCut { plane, anchor, .. } = cut;
        let point = anchor.push((plane.at(anchor) + rise) * self.up());
        let normal = (-plane.gradient).push(self.up());

        let clip = Clip::plane(own.point(point), own.vector(normal));
        match boundary {
            Some(corners) => clip.within_frame(Profile::polygon(corners.iter().copied()), *own),
            None => clip,
        }
    }
}
