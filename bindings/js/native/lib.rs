//! The WebAssembly module of the npm package. The public API, with its types and its docs, is in `src`.
//!
//! Descriptions cross as the JSON of a wall document, and meshes as typed arrays.

mod model;
mod results;

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Deserialize;
use wasm_bindgen::prelude::*;
use wythe::ifc::{self, ReadOptions, UpdateOptions};
use wythe::{Building, Tolerance};

use model::Model;
use results::Output;

#[wasm_bindgen]
extern "C" {
    /// Hears how many walls are built.
    pub type Progress;
    #[wasm_bindgen(method)]
    fn tell(this: &Progress, done: usize, total: usize);
}

thread_local! {
    /// The kernel asks for a callback that any thread may call, and a JavaScript object belongs to one.
    static PROGRESS: RefCell<Option<Progress>> = const { RefCell::new(None) };
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
struct Options {
    tolerance: Option<f64>,
    chord_tolerance: Option<f64>,
    whole: bool,
    surface: bool,
    rebuild: bool,
    quantities: bool,
    layer_parts: bool,
}

impl Options {
    fn read(text: &str) -> Result<Self, JsError> {
        serde_json::from_str(text)
            .map_err(|error| JsError::new(&format!("the options are bad: {error}")))
    }

    fn tolerance(&self) -> Tolerance {
        let usual = Tolerance::default();
        usual
            .with_length(self.tolerance.unwrap_or(usual.length()))
            .with_chord(self.chord_tolerance.unwrap_or(usual.chord()))
    }

    fn for_reading(&self) -> ReadOptions {
        let asked = ReadOptions::default().with_tolerance(self.tolerance());
        with_if(asked, self.rebuild, ReadOptions::rebuild)
    }

    fn for_building(&self) -> wythe::Options {
        let asked = wythe::Options::default().with_tolerance(self.tolerance());
        let asked = with_if(asked, self.whole, wythe::Options::whole);
        with_if(asked, self.surface, wythe::Options::surface)
    }

    fn for_update(&self) -> UpdateOptions {
        let asked = UpdateOptions::default().with_tolerance(self.tolerance());
        let asked = with_if(asked, self.rebuild, UpdateOptions::rebuild);
        let asked = with_if(asked, self.quantities, UpdateOptions::quantities);
        with_if(asked, self.layer_parts, UpdateOptions::layer_parts)
    }
}

fn with_if<T>(value: T, wanted: bool, set: impl FnOnce(T) -> T) -> T {
    if wanted { set(value) } else { value }
}

#[wasm_bindgen]
pub fn build(bytes: Vec<u8>, options: &str, progress: Option<Progress>) -> Result<Model, JsError> {
    let options = Options::read(options)?;
    if options.whole && options.surface {
        return Err(JsError::new("`whole` and `surface` exclude each other"));
    }

    let building = Building::read(&bytes, &options.for_reading())?;
    drop(bytes);

    let total = building.walls().len();
    let done = AtomicUsize::new(0);
    let on_wall = || {
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        PROGRESS.with_borrow(|progress| {
            if let Some(progress) = progress {
                progress.tell(done, total);
            }
        });
    };

    PROGRESS.set(progress);
    let model = building.build_with_progress(&options.for_building(), &on_wall);
    PROGRESS.set(None);
    Ok(Model(model))
}

#[wasm_bindgen]
pub fn check(bytes: &[u8]) -> Result<String, JsError> {
    Ok(ifc::check(bytes, &ReadOptions::default())?.to_json())
}

#[wasm_bindgen]
pub fn update(bytes: &[u8], options: &str) -> Result<Output, JsError> {
    let options = Options::read(options)?.for_update();
    Ok(ifc::update(bytes, &options)?.into())
}
