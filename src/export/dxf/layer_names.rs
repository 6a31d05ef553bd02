//! The names of layers, which must differ in more than their letter case.

use std::collections::HashMap;

/// A layer's name may have no more letters.
const LONGEST_NAME: usize = 240;

/// In lower case, the names that no material's layer may have.
const RESERVED: [&str; 3] = ["", "0", "defpoints"];

/// By each name that is taken, in lower case: the last number that was put after it, or 1.
#[derive(Default)]
pub(super) struct LayerNames(HashMap<String, usize>);

impl LayerNames {
    /// A name like `wanted` that is allowed and new, such as `Brick` or `Brick (2)`.
    pub fn claim(&mut self, wanted: &str) -> String {
        let stem = allowed_letters(wanted);

        let mut name = stem.clone();
        let mut count = self.0.get(&stem.to_lowercase()).copied().unwrap_or(1);
        while self.is_taken(&name) {
            count += 1;
            name = format!("{stem} ({count})").trim().to_owned();
        }

        self.0.insert(stem.to_lowercase(), count);
        self.0.entry(name.to_lowercase()).or_insert(1);
        name
    }

    fn is_taken(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        RESERVED.contains(&name.as_str()) || self.0.contains_key(&name)
    }
}

fn allowed_letters(name: &str) -> String {
    let is_barred = |letter: char| letter.is_control() || r#"<>/\":;?*|=`,^%"#.contains(letter);
    let letters = name.trim().chars().take(LONGEST_NAME);
    letters
        .map(|it| if is_barred(it) { '_' } else { it })
        .collect()
}
