//! Path connections, lowered to joins.

use std::collections::{HashMap, HashSet};

use super::priority::Scale;
use crate::ifc::source::Source;
use crate::ifc::step::{Entity, Kind, Parsed, Value};
use crate::join::{Join, JoinAt};
use crate::wall::{Note, Wall};

const PLACES: [(&str, Option<JoinAt>); 4] = [
    ("ATSTART", Some(JoinAt::Start)),
    ("ATEND", Some(JoinAt::End)),
    ("ATPATH", Some(JoinAt::Path)),
    ("NOTDEFINED", None),
];

/// The joins between walls of which one at least is built from its layers.
pub(crate) fn read_joins(
    source: &Source,
    walls: &mut [Wall],
    warnings: &mut Vec<String>,
) -> Vec<Join> {
    let by_step_id: HashMap<_, _> = walls
        .iter()
        .enumerate()
        .filter_map(|(at, wall)| Some((wall.step_id?, at)))
        .collect();
    let (visit, mut joins) = (source.file.visit(), Vec::new());
    let mut connections: Vec<_> = visit.all(Kind::RelConnectsPathElements).collect();
    connections.sort_by_key(|connection| connection.id);
    for connection in connections {
        let ends = [5, 6].map(|index| {
            connection
                .get(index)
                .entity()
                .map(|end| by_step_id.get(&end.id).copied())
        });
        let outcome = match &ends {
            [Ok(Some(first)), Ok(Some(second))] => read_join(
                connection,
                [&walls[*first], &walls[*second]],
                source.priorities(),
            ),
            [Err(flaw), _] | [_, Err(flaw)] => Err(flaw.clone()),
            _ => Ok(None),
        };
        match outcome {
            Ok(join) => joins.extend(join),
            Err(flaw) => {
                let message = format!("a join is left out: {flaw}");
                let mut known = ends.into_iter().flatten().flatten().peekable();
                if known.peek().is_none() && warnings.len() < 100 {
                    warnings.push(message.clone());
                }
                for at in known {
                    let note = if is_rebuilt(&walls[at]) {
                        Note::Unapplied
                    } else {
                        Note::Warning
                    };
                    walls[at].notes.push(note(message.clone()));
                }
            }
        }
    }
    joins
}

fn read_join(connection: Entity, walls: [&Wall; 2], scale: Scale) -> Parsed<Option<Join>> {
    if !walls.into_iter().any(is_rebuilt) || walls[0].id == walls[1].id {
        return Ok(None);
    }
    let numbers = |list: Value| {
        list.list_or_empty()?
            .map(Value::real)
            .collect::<Parsed<Vec<_>>>()
    };
    let lists = [numbers(connection.get(7))?, numbers(connection.get(8))?];
    let scale = lists.iter().flatten().copied().fold(scale, Scale::with);
    let [first, second] = lists.map(|list| {
        list.into_iter()
            .map(|value| scale.apply(value))
            .collect::<Vec<_>>()
    });
    let join = Join::new(&walls[0].id, &walls[1].id).with_priorities(first, second);
    // The related wall's place comes first here, unlike its priorities.
    Ok(Some(
        match (
            connection.get(10).choice(&PLACES)?,
            connection.get(9).choice(&PLACES)?,
        ) {
            (Some(relating), Some(related)) => join.at(relating, related),
            _ => join,
        },
    ))
}

/// Whether the wall is built from its layers. Any other has its joins in its stored body.
fn is_rebuilt(wall: &Wall) -> bool {
    wall.body.is_empty() && wall.parts.is_empty() && wall.height.is_some()
}

/// Joins name their walls, so a GlobalId that is used again gets the wall's `#` number appended.
pub(crate) fn make_ids_unique(walls: &mut [Wall]) {
    let mut seen = HashSet::new();
    for wall in walls {
        if !seen.insert(wall.id.clone()) {
            wall.notes.push(Note::Warning(format!(
                "another wall has the GlobalId {:?} too",
                wall.id
            )));
            wall.id = format!("{}#{}", wall.id, wall.step_id.unwrap_or_default());
        }
    }
}
