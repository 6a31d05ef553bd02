//! Damages sound files at random. Whatever comes of it must be a refusal, or walls that keep their promises.

use fastrand::Rng;
use wythe::ifc::{ReadOptions, read};
use wythe::{Options, Status, Tolerance};

use crate::fixture::*;
use crate::{features, layers, placements, profiles, rebuild, solids, surfaces};

const ROUNDS_PER_FILE: u64 = 25;
const TOKENS: [&str; 16] = [
    "$", "*", "0.", "-1.", "1.E-9", "1.E9", "1.E308", "7", "()", "(", ")", "'", ".F.", ".T.", ";",
    "/*",
];

fn sound_files() -> Vec<String> {
    let cases = [
        profiles::cases(),
        solids::sweeps(),
        solids::constructions(),
        surfaces::cases(),
    ]
    .concat();
    let others = [
        standard_wall(),
        features::elemented(),
        layers::curved("(0),(90)", ".T."),
        layers::dressed(),
        placements::on_a_grid("[POLYLINE((@(0,3),@(9,3)))]"),
        placements::release_2(),
        rebuild::corner("(),()"),
    ];
    cases
        .iter()
        .map(|(_, items, _)| File::of_body(items))
        .chain(others)
        .map(|file| file.text())
        .collect()
}

/// Replaces, repeats or drops a few values.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut pieces: Vec<String> = text
        .split_inclusive([',', '(', ')'])
        .map(str::to_owned)
        .collect();
    for _ in 0..rng.usize(1..4) {
        let index = rng.usize(..pieces.len() - 1);
        let (value, delimiter) = pieces[index].split_at(pieces[index].len().saturating_sub(1));
        pieces[index] = match rng.u8(..8) {
            0 => String::new(),
            1 => pieces[index].repeat(2),
            2 | 3 if value.starts_with('#') => {
                format!("#{}{delimiter}", rng.usize(..text.lines().count()))
            }
            2..6 if value.parse::<f64>().is_ok() => {
                format!("{:.2}{delimiter}", rng.f64() * 8.0 - 2.0)
            }
            _ => format!("{}{delimiter}", TOKENS[rng.usize(..TOKENS.len())]),
        };
    }
    pieces.concat()
}

#[test]
fn damaged_files_never_panic_or_fail_in_silence() {
    let (tolerance, mut sound_walls) = (Tolerance::default().with_chord(0.01), 0);
    for (index, text) in sound_files().iter().enumerate() {
        let mut rng = Rng::with_seed(index as u64);
        for round in 0..ROUNDS_PER_FILE {
            let (text, options) = (
                mutated(text, &mut rng),
                ReadOptions::default().with_tolerance(tolerance),
            );
            let Ok(building) = read(
                text.as_bytes(),
                &if round % 2 == 0 {
                    options
                } else {
                    options.rebuild()
                },
            ) else {
                continue;
            };
            for (_, built) in building
                .build(&Options::default().with_tolerance(tolerance))
                .walls()
            {
                assert!(
                    built.status() == Status::Ok || !built.warnings().is_empty(),
                    "{text}"
                );
                for solid in built.solids().iter().filter(|solid| solid.is_closed()) {
                    assert_eq!(solid.mesh().check(), Ok(()), "{text}");
                }
                sound_walls += usize::from(built.status() == Status::Ok);
            }
        }
    }
    assert!(
        sound_walls > 100,
        "the damage is too heavy to reach the kernel"
    );
}
