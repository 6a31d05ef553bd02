//! IFC text, through `update` and again, and then edited and written back. The input's length picks the options and
//! the edits.
#![no_main]

use wythe::ifc::{self, ReadOptions, UpdateOptions, update};
use wythe::{JoinAt, Layer, Model, Options, Status};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    update_twice(bytes);
    write_edits_back(bytes);
});

fn update_twice(bytes: &[u8]) {
    let choices = [
        UpdateOptions::quantities,
        UpdateOptions::layer_parts,
        UpdateOptions::rebuild,
    ];
    let picked = choices
        .iter()
        .enumerate()
        .filter(|(bit, _)| (bytes.len() % 7 + 1) >> bit & 1 == 1);
    let plain = UpdateOptions::default().with_tolerance(wythe_fuzz::tolerance());
    let options = picked.fold(plain, |options, (_, choose)| choose(options));
    if let Ok(first) = update(bytes, &options) {
        let second = update(first.bytes(), &options).expect("an updated file can be read");
        let is_unsettled = first
            .warnings
            .iter()
            .any(|warning| warning.contains("do not settle"));
        assert!(
            is_unsettled || second.bytes() == first.bytes(),
            "a second run changes the file"
        );
    }
}

fn read(bytes: &[u8]) -> Option<Model> {
    let tolerance = wythe_fuzz::tolerance();
    let building = ifc::read(bytes, &ReadOptions::default().with_tolerance(tolerance)).ok()?;
    Some(building.build(&Options::default().with_tolerance(tolerance)))
}

fn write_edits_back(bytes: &[u8]) {
    let Some(mut model) = read(bytes) else {
        return;
    };
    let mut choice = bytes.len();
    for _ in 0..2 {
        edit(&mut model, choice);
        choice /= 9;
    }

    let Ok(updated) = ifc::update_from_model(bytes, &model, &UpdateOptions::default()) else {
        return;
    };
    let again = read(updated.bytes()).expect("an edited file can be read");
    let is_sound = |model: &Model| model.walls().all(|(_, it)| it.status() == Status::Ok);
    if updated.is_complete() && is_sound(&model) && is_sound(&again) {
        let [wanted, found] =
            [&model, &again].map(|it| it.walls().map(|(_, it)| it.volume()).sum::<f64>());
        assert!(
            (wanted - found).abs() <= 0.01 * (1.0 + wanted),
            "the model has {wanted} m³, and its file {found}"
        );
    }
}

/// A refused edit is no finding.
fn edit(model: &mut Model, choice: usize) {
    let count = model.walls().count().max(1);
    let id = model
        .walls()
        .nth(choice % count)
        .map(|it| it.0.id().to_owned());
    let Some((wall, id)) = id.and_then(|id| Some((model.describe(&id)?, id))) else {
        return;
    };
    _ = match choice % 9 {
        0 => model.move_wall(&id, 0.3),
        1 => model.move_end(&id, JoinAt::End, [5.0, 1.0]),
        2 => model.split_wall(&id, 1.0, "half"),
        3 => model.reverse_wall(&id),
        4 => model.flip_wall(&id),
        5 => model.try_set_wall(wall.with_height(2.0)),
        6 => model.try_set_wall(wall.with_layers([Layer::new("New", 0.3)])),
        7 => model.try_set_wall(wall.with_name("Renamed")),
        _ => Ok(model.remove_wall(&id).unwrap_or_default()),
    };
}
