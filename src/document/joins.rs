//! Lowers a document's joins, and checks them against the walls that they name.

use std::collections::HashMap;

use super::error::{Mistake, each, each_under};
use super::form;
use super::syntax::Exactly;
use crate::join::Join;
use crate::wall::Wall;

/// One join, whose walls are not looked up.
pub(super) fn lower(form: form::Join) -> Join {
    let [first, second] = form.walls.0;
    let kind = form.kind.map(|kind| kind.0).unwrap_or_default();
    let mut join = Join::new(first, second).with_kind(kind);
    if let Some(Exactly([first, second])) = form.at {
        join = join.at(first.0, second.0);
    }

    let priorities = form.priorities.map(|lists| lists.0).unwrap_or_default();
    let [first, second] =
        priorities.map(|list| list.iter().map(|priority| priority.0).collect::<Vec<_>>());
    join.with_priorities(first, second)
}

/// What a document's `joins` ask for.
#[derive(Default)]
pub(super) struct AskedJoins {
    pub auto: bool,
    pub explicit: Vec<Join>,
}

/// The walls by id, and `None` for an id that repeats. That is allowed, but a join cannot name it.
pub(super) struct Ids<'a>(HashMap<&'a str, Option<&'a Wall>>);

impl<'a> Ids<'a> {
    pub fn new(walls: &'a [Wall]) -> Self {
        let mut ids = HashMap::with_capacity(walls.len());
        for wall in walls {
            ids.entry(wall.id())
                .and_modify(|only| *only = None)
                .or_insert(Some(wall));
        }
        Self(ids)
    }

    /// A warning, if any id repeats.
    pub fn repeats(&self) -> Option<String> {
        let repeated = self.0.iter().filter(|(_, only)| only.is_none());
        let first = repeated.clone().map(|(id, _)| id).min()?;
        Some(match repeated.count() {
            1 => format!("more than one wall has the id {first:?}"),
            count => format!("{count} ids are each used by more than one wall, such as {first:?}"),
        })
    }

    pub fn joins(&self, joins: Option<form::Joins>) -> Result<AskedJoins, Mistake> {
        let mut asked = AskedJoins::default();
        match joins {
            None => {}
            Some(form::Joins::Auto(form::Auto(()))) => asked.auto = true,
            Some(form::Joins::Explicit(joins)) => asked.explicit = each(joins, |it| self.join(it))?,
            Some(form::Joins::Both(both)) => {
                asked.auto = both.auto.unwrap_or(false);
                asked.explicit = each_under("explicit", both.explicit, |it| self.join(it))?;
            }
        }
        Ok(asked)
    }

    fn join(&self, form: form::Join) -> Result<Join, Mistake> {
        let join = lower(form);
        for (side, id) in join.walls.iter().enumerate() {
            let wall = self.only(id).map_err(|it| it.at(side).under("walls"))?;

            let layers = wall.layers().layers().len();
            let given = join.priorities[side].len();
            if given != 0 && given != layers {
                let reason =
                    format!("there are {given} priorities for the {layers} layers of wall {id:?}");
                return Err(Mistake::new(reason).at(side).under("priorities"));
            }
        }
        Ok(join)
    }

    fn only(&self, id: &str) -> Result<&'a Wall, Mistake> {
        match self.0.get(id) {
            Some(Some(wall)) => Ok(wall),
            Some(None) => Err(Mistake::new(format!(
                "more than one wall has the id {id:?}"
            ))),
            None => Err(Mistake::new(format!("no wall has the id {id:?}"))),
        }
    }
}
