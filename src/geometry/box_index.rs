use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::Vector;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode, TraversalAction};
use parry3d_f64::query::Ray;

use super::Bounds;

/// Numbered boxes that can be searched by place.
#[derive(Clone, Debug)]
pub(crate) struct BoxIndex(Bvh);

impl BoxIndex {
    /// `boxes` come in the order of their numbers.
    pub fn new(boxes: impl Iterator<Item = (usize, Bounds)>) -> Self {
        let leaves: Vec<(usize, Aabb)> = boxes
            .map(|(number, bounds)| (number, aabb(&bounds)))
            .collect();
        if leaves.len() > 2 {
            return Self(Bvh::from_iter(BvhBuildStrategy::Binned, leaves));
        }

        // The bulk build takes so few leaves to be numbered from zero.
        let mut tree = Bvh::new();
        for (number, aabb) in leaves {
            tree.insert(aabb, number as u32);
        }
        Self(tree)
    }

    /// Adds, moves or removes a box.
    pub fn set(&mut self, number: usize, bounds: Option<Bounds>) {
        self.0.remove(number as u32);
        if let Some(bounds) = bounds {
            self.0.insert(aabb(&bounds), number as u32);
        }
    }

    /// The numbers of the boxes that touch `bounds`, in no order.
    #[inline]
    pub fn meeting(&self, bounds: &Bounds) -> impl Iterator<Item = usize> + use<'_> {
        self.0
            .leaves(touches(aabb(bounds)))
            .map(|number| number as usize)
    }

    /// Calls `visit` with each of [`meeting`](Self::meeting), in fewer instructions than stepping through them.
    #[inline]
    pub fn for_each_meeting(&self, bounds: &Bounds, visit: impl FnMut(usize)) {
        self.descend(touches(aabb(bounds)), visit);
    }

    /// Calls `visit` with each box that passes a test. Any box that holds such a box must pass it too.
    #[inline]
    pub fn for_each_passing(&self, test: impl Fn(&Bounds) -> bool, visit: impl FnMut(usize)) {
        let passes = |node: &BvhNode| {
            test(&Bounds {
                min: node.mins().to_array().into(),
                max: node.maxs().to_array().into(),
            })
        };
        self.descend(passes, visit);
    }

    #[inline]
    fn descend(&self, touches: impl Fn(&BvhNode) -> bool, mut visit: impl FnMut(usize)) {
        self.0.traverse(|node| {
            if !touches(node) {
                return TraversalAction::Prune;
            }
            if let Some(number) = node.leaf_data() {
                visit(number as usize);
            }
            TraversalAction::Continue
        });
    }

    /// The box whose content a ray meets first. `distance` tells how far along the ray that is.
    pub fn first_along(&self, ray: &Ray, distance: impl Fn(usize) -> Option<f64>) -> Option<usize> {
        self.0
            .cast_ray(ray, f64::MAX, |number, _| distance(number as usize))
            .map(|(number, _)| number as usize)
    }
}

fn aabb(bounds: &Bounds) -> Aabb {
    Aabb::new(Vector::from(bounds.min()), Vector::from(bounds.max()))
}

#[inline]
fn touches(Aabb { mins, maxs }: Aabb) -> impl Fn(&BvhNode) -> bool {
    move |node| {
        let min = node.mins();
        let max = node.maxs();

        // `&` takes no branch, so there is just one: between the plan and the heights.
        (min.x <= maxs.x) & (mins.x <= max.x) & (min.y <= maxs.y) & (mins.y <= max.y)
            && (min.z <= maxs.z) & (mins.z <= max.z)
    }
}
