use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::OnceLock;

use crate::join::Join;

/// A model's explicit joins. Each keeps its number for good, so that undo can put it back in its place.
#[derive(Clone, Debug)]
pub(super) struct ExplicitJoins {
    numbered: BTreeMap<usize, Join>,
    /// The first number that no join has had.
    next: usize,
    /// By the id of each wall that they name. It is made when first needed.
    by_wall: OnceLock<NumbersByWall>,
}

type NumbersByWall = HashMap<String, BTreeSet<usize>>;

impl ExplicitJoins {
    pub fn new(joins: Vec<Join>) -> Self {
        Self {
            next: joins.len(),
            numbered: joins.into_iter().enumerate().collect(),
            by_wall: OnceLock::new(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Join> {
        self.numbered.values()
    }

    pub fn next_number(&self) -> usize {
        self.next
    }

    /// The joins that name a wall, in order and with their numbers.
    pub fn of<'a>(&'a self, id: &str) -> impl Iterator<Item = (usize, &'a Join)> + use<'a> {
        let by_wall = self.by_wall.get_or_init(|| self.index());
        let numbers = by_wall.get(id).into_iter().flatten();
        numbers.map(|number| (*number, &self.numbered[number]))
    }

    fn index(&self) -> NumbersByWall {
        let mut by_wall = NumbersByWall::new();
        for (&number, join) in &self.numbered {
            for id in &join.walls {
                by_wall.entry(id.clone()).or_default().insert(number);
            }
        }
        by_wall
    }

    /// The joins of two walls, named in either order.
    pub fn between<'a>(
        &'a self,
        [first, second]: [&'a str; 2],
    ) -> impl Iterator<Item = (usize, &'a Join)> {
        self.of(first).filter(move |(_, join)| {
            join.walls() == [first, second] || join.walls() == [second, first]
        })
    }

    /// Gives the join that had the number.
    pub fn replace(&mut self, number: usize, join: Option<Join>) -> Option<Join> {
        let earlier = self.numbered.remove(&number);
        if let Some(by_wall) = self.by_wall.get_mut() {
            for id in earlier.iter().flat_map(|join| &join.walls) {
                if let Some(numbers) = by_wall.get_mut(id) {
                    numbers.remove(&number);
                }
            }
            for id in join.iter().flat_map(|join| &join.walls) {
                by_wall.entry(id.clone()).or_default().insert(number);
            }
        }

        self.numbered.extend(join.map(|join| (number, join)));
        self.next = self.next.max(number + 1);
        earlier
    }
}

/// What a patch needs to remove these joins.
pub(super) fn removals<'a>(
    joins: impl Iterator<Item = (usize, &'a Join)>,
) -> BTreeMap<usize, Option<Join>> {
    joins.map(|(number, _)| (number, None)).collect()
}
