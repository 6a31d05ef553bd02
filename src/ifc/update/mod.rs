//! Writes results back into the file that the walls came from, by editing its text.
//!
//! It goes in rounds. Each reads the text as any later run would, confirms what the round before wrote, and replaces
//! the bodies that are due. The round that finds none writes the quantities. So a second run has nothing to change.

mod archive;
mod bodies;
mod editor;
mod edits;
mod expectation;
mod looks;
mod options;
mod outcome;
mod patch;
mod quantities;
mod round;
mod sweep;

use std::borrow::Cow;
use std::collections::HashSet;

pub use options::UpdateOptions;
pub use outcome::{Updated, UpdatedWall};
use round::{Round, WallProgress};

use super::{ReadError, ReadOptions, container};
use crate::model::Model;
use crate::text::encode_like;

/// Two rounds are the rule. More are needed only where a wall that was written joins otherwise than before.
const MOST_ROUNDS: usize = 6;

/// How often the update is begun again without the walls that did not read back.
const MOST_ATTEMPTS: usize = 4;

/// Writes quantities, layer parts or joined bodies into an IFC2X3, IFC4 or IFC4X3 file, plain or zipped.
///
/// Every entity that the options do not concern keeps its bytes, and a second run changes nothing.
/// A wall that is not [`Ok`](crate::Status::Ok) is left as it was. No file is touched until the result is saved.
///
/// ```no_run
/// use wythe::ifc::{self, UpdateOptions};
///
/// let updated = ifc::update(&std::fs::read("house.ifc")?, &UpdateOptions::default().quantities().layer_parts())?;
/// updated.save("house.ifc")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The options ask for nothing, the schema has no place for what they ask, or the file is refused as by
/// [`read`](super::read).
pub fn update(bytes: &[u8], options: &UpdateOptions) -> Result<Updated, ReadError> {
    if !(options.quantities || options.layer_parts || options.rebuild) {
        return Err(ReadError::new(
            "there is nothing to update: ask for quantities, layer parts or a rebuild",
        ));
    }
    rewrite(bytes, None, options)
}

/// Writes the edits of a model into the file that it was read from, and then what the `options` ask for.
///
/// A changed wall keeps its GlobalId, its properties and its relations, and its doors and windows move with their
/// openings. Every entity that no edit concerns keeps its bytes.
///
/// # Errors
///
/// The model was not read from this file, or the file is refused as by [`update`].
pub fn update_from_model(
    bytes: &[u8],
    model: &Model,
    options: &UpdateOptions,
) -> Result<Updated, ReadError> {
    let options = options.clone().with_tolerance(model.options().tolerance());
    rewrite(bytes, Some(model), &options)
}

fn rewrite(
    bytes: &[u8],
    model: Option<&Model>,
    options: &UpdateOptions,
) -> Result<Updated, ReadError> {
    let mut warnings = Vec::new();
    let unzipped = container::is_zipped(bytes)
        .then(|| container::unzip(bytes, &mut warnings))
        .transpose()?;
    let encoded = unzipped.as_deref().unwrap_or(bytes);
    let original = container::plain_text(encoded)?;
    check_schema(&original, options)?;

    let edited = model
        .map(|model| edits::write(&original, model))
        .transpose()?;
    let mut edited = edited.unwrap_or_default();
    let start = edited.text.take();
    let (text, mut walls) = revise(
        start.as_deref().unwrap_or(&original),
        options,
        &edited.measured,
        &mut warnings,
    )?;
    edited.add_to(&mut walls, &mut warnings);

    let text = match (text, &start) {
        (Cow::Borrowed(text), Some(_)) => Cow::Owned(text.to_vec()),
        (text, _) => text,
    };
    let bytes = match text {
        Cow::Borrowed(_) => bytes.to_vec(),
        Cow::Owned(text) if unzipped.is_none() => encode_like(encoded, text),
        Cow::Owned(text) => {
            let (archive, place) = container::open_archive(bytes, &mut Vec::new())?;
            archive::replacing(archive, place, &encode_like(encoded, text))
                .map_err(|it| container::damaged(&it))?
        }
    };

    Ok(Updated {
        walls,
        warnings,
        bytes,
    })
}

fn check_schema(text: &[u8], options: &UpdateOptions) -> Result<(), ReadError> {
    let refusal = super::with_walls(text, &ReadOptions::default(), |source, _, _| {
        match source.file.schema.as_deref() {
            _ if source.context.release_2 => Some(
                "IFC R2.0 cannot be updated: it has no quantity sets, layer parts or such bodies. \
             `wythe build` writes its walls as a new IFC file",
            ),
            Some("IFC2X" | "IFC2X_FINAL") if options.layer_parts => {
                Some("IFC2X has no IfcBuildingElementPart: export the model as IFC2X3 or later")
            }
            _ => None,
        }
    })?;
    refusal.map_or(Ok(()), |reason| Err(ReadError::new(reason)))
}

/// The text is borrowed if nothing changes. The `measured` walls get quantities whatever the options.
fn revise<'a>(
    original: &'a [u8],
    options: &UpdateOptions,
    measured: &HashSet<u64>,
    warnings: &mut Vec<String>,
) -> Result<(Cow<'a, [u8]>, Vec<UpdatedWall>), ReadError> {
    let mut unwritable = HashSet::new();
    for number in 0..MOST_ATTEMPTS {
        let attempt = Attempt {
            options,
            measured,
            unwritable: &unwritable,
            is_first: number == 0,
        };
        match attempt.run(original, warnings)? {
            AttemptEnd::Written { text, walls } => return Ok((text, walls)),
            AttemptEnd::Miswritten(walls) => unwritable.extend(walls),
        }
    }
    Err(ReadError::new(
        "the file's walls cannot be written so that they read back the same",
    ))
}

/// One run through the rounds, from the original text.
struct Attempt<'a> {
    options: &'a UpdateOptions,
    measured: &'a HashSet<u64>,
    /// The walls that earlier attempts could not write.
    unwritable: &'a HashSet<u64>,
    /// Each attempt finds the same warnings of the file, so only the first passes them on.
    is_first: bool,
}

enum AttemptEnd<'a> {
    Written {
        text: Cow<'a, [u8]>,
        walls: Vec<UpdatedWall>,
    },
    /// These walls did not read back as they were written.
    Miswritten(Vec<u64>),
}

impl Attempt<'_> {
    fn run<'t>(
        &self,
        original: &'t [u8],
        warnings: &mut Vec<String>,
    ) -> Result<AttemptEnd<'t>, ReadError> {
        let mut text = Cow::Borrowed(original);
        let mut records = Vec::new();
        let mut number = 0;
        loop {
            number += 1;
            let round = Round::read(&text, self.options)?;
            if number == 1 {
                records = round.records();
                round::exclude(&mut records, self.unwritable);
                if self.is_first {
                    warnings.extend_from_slice(round.warnings());
                }
            }

            let miswritten = round.miswritten(&mut records);
            if !miswritten.is_empty() {
                return Ok(AttemptEnd::Miswritten(miswritten));
            }

            if number == MOST_ROUNDS {
                warnings.push(
                    "some joins do not settle: another run may change their walls again".to_owned(),
                );
            } else if let Some(reshaped) = round.reshape(&mut records)? {
                text = Cow::Owned(reshaped);
                continue;
            }

            let quantified = self.quantify(&round, &mut records)?;
            return Ok(AttemptEnd::Written {
                text: quantified.map_or(text, Cow::Owned),
                walls: records.into_iter().map(|it| it.wall).collect(),
            });
        }
    }

    fn quantify(
        &self,
        round: &Round,
        records: &mut [WallProgress],
    ) -> Result<Option<Vec<u8>>, ReadError> {
        let all = self.options.quantities;
        if !all && self.measured.is_empty() {
            return Ok(None);
        }
        round.quantify(records, |wall| all || self.measured.contains(&wall))
    }
}
