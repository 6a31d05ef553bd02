//! The colour of each solid: its material's own, or one that suits the material's name.

use std::collections::HashMap;

use super::scene::ScenePiece;
use crate::wall::Material;

/// Colours by what a name contains, in English, German, French and Dutch. The first match counts,
/// so the more telling words come first: "concrete block" is a block, and "wood wool" is insulation.
const BY_NAME: [(&[&str], u32); 13] = [
    (
        &[
            "insul", "wool", "dämm", "daemm", "isol", "foam", "polystyr", "laine",
        ],
        0xF2CF63,
    ),
    (&["membran", "barrier", "bitum", "vapo", "folie"], 0x4A5568),
    (
        &[
            "plaster", "gyp", "gips", "putz", "render", "stuc", "plâtre", "enduit", "drywall",
        ],
        0xF1EBDD,
    ),
    (
        &[
            "block",
            "cmu",
            "kalksand",
            "kalkzand",
            "porenbeton",
            "leichtbeton",
            "parpaing",
        ],
        0xB4B9BC,
    ),
    (
        &[
            "brick",
            "ziegel",
            "klinker",
            "brique",
            "baksteen",
            "terracotta",
            "clay",
        ],
        0xB5583C,
    ),
    (
        &["concrete", "beton", "béton", "cement", "mortar"],
        0x979A9A,
    ),
    (
        &[
            "steel", "metal", "alumin", "stahl", "acier", "staal", "zinc",
        ],
        0x7D8C9B,
    ),
    (
        &[
            "wood", "timber", "stud", "holz", "bois", "hout", "osb", "clt", "siding", "batten",
        ],
        0xC99A63,
    ),
    (&["glas", "glaz", "verre"], 0xA8D0DC),
    (&["stone", "stein", "pierre", "granit", "marble"], 0xC2B59B),
    (&["tile", "fliese", "cerami", "kerami"], 0x8FB5B0),
    (&["mason", "mauer", "maçon", "metsel"], 0xBE7B5C),
    (&["board", "panel", "platte"], 0xDDD0B8),
];

/// For other names: muted, and unlike each other.
const OTHERS: [u32; 8] = [
    0xC9B79C, 0x9DB0A3, 0xB9A3A8, 0x9FAFC2, 0xD1B48C, 0xABA58B, 0xC4A08A, 0xA7A2B8,
];
const UNNAMED: u32 = 0xD6D2C8;
const AIR: u32 = 0xD3E8F5;
const AIR_OPACITY: f32 = 0.25;
const AIR_WORDS: [&str; 5] = ["air", "cavity", "luft", "luftschicht", "spouw"];

/// One look that solids share.
pub(super) struct Paint<'a> {
    pub name: &'a str,
    /// sRGB and opacity, each from 0 to 1.
    pub color: [f32; 4],
    /// The mesh is a surface, to be seen from both sides.
    pub open: bool,
}

pub(super) struct Palette<'a> {
    /// In order of first use.
    pub paints: Vec<Paint<'a>>,
    /// For each piece of the scene, its place in `paints`.
    pub of_piece: Vec<usize>,
}

impl<'a> Palette<'a> {
    pub fn new(pieces: &[ScenePiece<'a>]) -> Self {
        let mut paints = Vec::new();
        let mut places = HashMap::new();
        let mut of_piece = Vec::with_capacity(pieces.len());
        for &ScenePiece { solid, .. } in pieces {
            let name = solid.material().map_or("", Material::name);
            let own = solid.material().and_then(Material::color);
            let air = solid.is_ventilated();
            let open = !solid.is_closed();

            let key = (name, own.map(|color| color.map(f32::to_bits)), air, open);
            let place = *places.entry(key).or_insert(paints.len());
            if place == paints.len() {
                paints.push(Paint {
                    name: if name.is_empty() {
                        "(no material)"
                    } else {
                        name
                    },
                    color: color(name, own, air),
                    open,
                });
            }
            of_piece.push(place);
        }
        Self { paints, of_piece }
    }
}

/// A material's own colour, or else one that suits its name.
pub(super) fn color(name: &str, own: Option<[f32; 4]>, air: bool) -> [f32; 4] {
    own.unwrap_or_else(|| suited_to(name, air))
}

fn suited_to(name: &str, air: bool) -> [f32; 4] {
    if air {
        return rgba(AIR, AIR_OPACITY);
    }

    let name = name.to_lowercase();
    let is_in_name = |word: &&str| name.contains(word);
    if let Some(&(_, color)) = BY_NAME
        .iter()
        .find(|(words, _)| words.iter().any(is_in_name))
    {
        return rgba(color, 1.0);
    }

    // Whole words only, or a stair would be air.
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    if words.any(|word| AIR_WORDS.contains(&word)) {
        return rgba(AIR, AIR_OPACITY);
    }
    if name.is_empty() {
        return rgba(UNNAMED, 1.0);
    }

    // By the name alone, so that a material looks the same in every file.
    let hash: usize = name.bytes().map(usize::from).sum();
    rgba(OTHERS[hash % OTHERS.len()], 1.0)
}

fn rgba(hex: u32, opacity: f32) -> [f32; 4] {
    let [_, red, green, blue] = hex.to_be_bytes().map(|channel| f32::from(channel) / 255.0);
    [red, green, blue, opacity]
}
