//! The check that no point of a footprint belongs to two layers.

use super::{Footprint, LayerEnd};
use crate::geometry::tolerance::AGREEMENT;
use crate::geometry::{Vec2, Vec3, left_of, ring};
use crate::join::Notch;
use crate::layout::Station;

impl Footprint<'_> {
    /// Bands lie side by side, so two layers can share a point in only two ways: an end strays out of its band, or
    /// two infills overlap. An infill that lies in another layer's band is taken from that layer.
    pub(super) fn point_with_two_owners(&self) -> Option<Vec3> {
        self.stray_end().or_else(|| self.shared_infill())
    }

    fn stray_end(&self) -> Option<Vec3> {
        self.layers().find_map(|layer| {
            let own = layer.band.low - AGREEMENT..=layer.band.high + AGREEMENT;
            let is_outside = |station: &&Station| !own.contains(&station.left);

            let stray = layer.ends.into_iter().find_map(|end| match end {
                LayerEnd::Free { .. } => None,
                LayerEnd::Joined(line) => line.iter().find(is_outside),
            })?;
            Some(self.alignment.point(*stray).push(layer.heights[0]))
        })
    }

    fn shared_infill(&self) -> Option<Vec3> {
        self.infills.iter().find_map(|infill| {
            let rivals = self
                .infills
                .iter()
                .filter(|other| other.band != infill.band);
            let is_shared = |point: &Vec3| rivals.clone().any(|other| holds(&other.space, point));
            probes(&infill.space).find(is_shared)
        })
    }
}

/// Points just inside the middle of each side of a prism.
fn probes(prism: &Notch) -> impl Iterator<Item = Vec3> {
    let z = (prism.heights[0] + prism.heights[1]) / 2.0;
    let beside = move |[from, to]: [Vec2; 2]| {
        let middle = (from + to) / 2.0;
        let step = left_of(to - from).normalize() * AGREEMENT;
        [(middle + step).push(z), (middle - step).push(z)]
    };
    ring::edges(&prism.outline)
        .flat_map(beside)
        .filter(|point| holds(prism, point))
}

/// Whether a point is in a prism, and not on its top, its bottom or one of its planes.
fn holds(prism: &Notch, point: &Vec3) -> bool {
    let [bottom, top] = prism.heights;
    (bottom + AGREEMENT..top - AGREEMENT).contains(&point.z)
        && ring::encloses(&prism.outline, point.xy())
        && prism
            .planes
            .iter()
            .all(|plane| plane.distance(point) < -AGREEMENT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::join::{Infill, JoinedEnd, Trim};
    use crate::layout::Layout;
    use crate::{Axis, Layer, Tolerance, Wall};

    fn finish(trim: &Trim) {
        let layers = [Layer::new("a", 0.2), Layer::new("b", 0.1)];
        let wall = Wall::new("w", Axis::line([0.0, 0.0], [5.0, 0.0]), layers, 3.0);
        Footprint::new(
            &wall,
            &Layout::new(&wall, &Tolerance::default()).unwrap(),
            trim,
        );
    }

    #[test]
    #[cfg_attr(debug_assertions, should_panic = "in wall")]
    fn an_end_that_strays_into_the_next_layer_is_caught() {
        let across_both = [0.0, 0.3].map(|left| Station { along: 5.0, left });
        let end = JoinedEnd::new(2, |_, line| line.extend(across_both));
        finish(&Trim {
            ends: [None, Some(end)],
            ..Trim::default()
        });
    }

    #[test]
    #[cfg_attr(debug_assertions, should_panic = "in wall")]
    fn a_pocket_that_two_layers_fill_is_caught() {
        let outline =
            [(5.0, 0.0), (5.2, 0.0), (5.2, 0.3), (5.0, 0.3)].map(|(x, y)| Vec2::new(x, y));
        let infill = |band| Infill {
            band,
            space: Notch::taken(outline.into(), [0.0, 3.0]),
        };
        finish(&Trim {
            infills: vec![infill(0), infill(1)],
            ..Trim::default()
        });
    }
}
