//! The rules that say where a ray along a layer stops.
//!
//! ```text
//!   ray ---->  Host(0)   Drawn   Solid        Host(0)   None
//!              near face  axis   core         far face  the window's edge
//! ```

use crate::geometry::Vec2;

/// What a segment is to a layer that runs towards it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Barrier {
    /// It stops the layer.
    Solid,
    /// It would, if it stood in this tier.
    Absent,
    /// It is part of the outline of a host, which has this number.
    Host(usize),
    /// It is the layer's end as drawn.
    Drawn,
}

/// The two arms of a corner are one host. No wall passes where there is a corner, so the number is free.
pub(super) const CORNER: Barrier = Barrier::Host(0);

/// The segments in the way of one band.
#[derive(Default)]
pub(super) struct Barriers(Vec<([Vec2; 2], Barrier)>);

impl Barriers {
    pub fn add(&mut self, segments: impl IntoIterator<Item = [Vec2; 2]>, kind: Barrier) {
        let labelled = segments.into_iter().map(|segment| (segment, kind));
        self.0.extend(labelled);
    }
}

impl IntoIterator for Barriers {
    type Item = ([Vec2; 2], Barrier);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// What one ray meets, in order. The window's edges are `None`. Each rule gives a place in this list.
#[derive(Clone, Copy)]
pub(super) struct Ray<'a>(pub &'a [Option<Barrier>]);

impl Ray<'_> {
    /// A stem stops at the first layer that it cannot pass, and at the latest at its host's far face.
    /// A layer that is absent stops it too, but not before its drawn end: nothing would fill the gap.
    pub fn stop_of_stem(self) -> usize {
        let at_solid = self.first(Barrier::Solid).unwrap_or(usize::MAX);
        let at_absent = self.first(Barrier::Absent).unwrap_or(usize::MAX);
        at_solid
            .min(self.far_face())
            .min(at_absent.max(self.drawn_end()))
    }

    /// An arm that runs on past its seam, which is marked absent, stops at what is left of its partner or at
    /// that one's outer face. It never falls back behind the seam.
    pub fn stop_of_open_arm(self) -> usize {
        let seam = self.first(Barrier::Absent).unwrap_or(0);
        let at_solid = self.first(Barrier::Solid).unwrap_or(usize::MAX);
        at_solid.min(self.far_face()).max(seam)
    }

    /// An end never comes out on the far side of its host, however it was drawn.
    pub fn stop_as_drawn(self) -> usize {
        self.drawn_end().min(self.far_face())
    }

    /// At a crossing only a layer stops a ray. One that nothing stops runs to the window's edge.
    pub fn stop_at_crossing(self) -> usize {
        self.first(Barrier::Solid).unwrap_or(self.last())
    }

    fn first(self, kind: Barrier) -> Option<usize> {
        self.0.iter().position(|&barrier| barrier == Some(kind))
    }

    fn last(self) -> usize {
        self.0.len() - 1
    }

    fn drawn_end(self) -> usize {
        self.first(Barrier::Drawn).unwrap_or(self.last())
    }

    /// Where the ray first leaves a host for good. One that misses them all stops where it was drawn to.
    fn far_face(self) -> usize {
        let is_exit = |&place: &usize| {
            let is_host = matches!(self.0[place], Some(Barrier::Host(_)));
            is_host && !self.0[place + 1..].contains(&self.0[place])
        };
        (0..self.0.len())
            .find(is_exit)
            .unwrap_or_else(|| self.drawn_end())
    }
}
