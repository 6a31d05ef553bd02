//! Models as wall documents.

use wythe::{
    Axis, Building, Clip, Corner, Direction, Frame, Join, JoinAt, JoinKind, Layer, LayerSetUsage,
    Material, Note, Opening, Part, Polygon, Profile, Shape, Status, Storey, Wall, document,
};

use crate::support::*;

/// It uses every field that a building has.
fn everything() -> Building {
    let brick = Material::new("Brick \"A\"\n")
        .with_color([0.1, 0.2, 0.3, 0.4])
        .with_density(1800.0);
    let air = Layer::new("Air", 0.05)
        .ventilated()
        .with_vertical_offsets(0.1, -0.1)
        .with_end_offsets(0.2, 0.0);
    let layers = LayerSetUsage::new([
        Layer::new(brick.clone(), 0.1).with_priority(70).wrapping(),
        air,
    ]);
    let tilted = Frame::new([1.0, 2.0, 3.0], [1.0, 0.3, 0.0], [0.1, 0.2, 1.0]);
    let outline = Profile::new([
        Corner::line([0.0, 0.0]),
        Corner::arc([4.0, 0.0], 0.5),
        Corner::line([0.0, 3.0]),
    ]);
    let prism = Shape::slanted_extrusion(
        outline.with_hole(Profile::circle([1.0; 2], 0.2)),
        tilted,
        [0.1, 0.0, 1.0],
        2.0,
    );
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
        .map(|ring| Polygon::new([ring.to_vec()]).curved());
    let mirror = Frame::with_axes(
        [2.0; 3],
        [[-2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]],
    );
    let tip = Shape::from_polygons(
        [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        faces,
        mirror,
    );
    let clip = Clip::plane([0.0, 0.0, 2.0], [0.0, 0.0, 1.0])
        .within_frame(Profile::circle([0.0; 2], 0.5), tilted);
    let bay = Wall::new(
        "bay",
        Axis::arc([0.0, 9.0], [2.0, 10.0], [4.0, 9.0]),
        layers.clone().with_offset(0.1),
        3.0,
    )
    .with_name("Süd")
    .with_type_name("W1")
    .with_description("A bay")
    .with_tag("7")
    .with_predefined_type("PARAPET")
    .with_storey(Storey::new("First", 2.5).with_id("s1"))
    .with_base(0.5)
    .with_slant([0.0, 1.0, 9.0])
    .with_clip(clip.clone())
    .with_opening(Opening::niche(1.0, 0.5, 1.0, 1.0, [0.0, 0.15]).with_id("niche"));
    let cut = prism
        .clone()
        .subtract(tip.clone())
        .clip(clip)
        .unite(tip.clone())
        .intersect(prism.clone());
    let pier = Wall::from_body("pier", cut)
        .with_layers(layers.with_direction(Direction::Negative).unplaced())
        .with_material(brick.with_density(1.0))
        .with_storey(Storey::new("First", 9.0))
        .with_placement(tilted)
        .with_projection(tip.clone())
        .with_step_id(12)
        .with_notes([
            Note::Warning("odd".to_owned()),
            Note::Unapplied("lost".to_owned()),
        ]);
    let stud = Part::new("stud", prism)
        .with_name("Stud")
        .with_material("Oak")
        .with_opening(Opening::shape(tip));
    let mut walls = room().walls().to_vec();
    walls[0] = walls[0].clone().with_top("roof").with_bottom("ground");
    walls.extend([
        bay,
        pier,
        Wall::from_parts("framed", [stud.with_step_id(13)]),
        Wall::from_parts("bare", []),
    ]);
    let join = Join::new("south", "east")
        .at(JoinAt::End, JoinAt::Start)
        .with_kind(JoinKind::Mitre);
    (room()
        .with_walls(walls)
        .with_name("All")
        .with_join(join.with_priorities([5], [])))
    .with_surface("roof", plane(|x, _| 3.0 + x / 7.0))
    .with_surface("ground", plane(|_, _| -0.1))
}

#[test]
fn a_saved_building_reads_back_as_it_was() {
    let building = everything();
    assert_eq!(
        document::read(document::write(&building).unwrap().as_bytes()).unwrap(),
        building
    );
    for wall in building.walls() {
        assert_eq!(
            &document::read_wall(document::write_wall(wall).unwrap().as_bytes()).unwrap(),
            wall
        );
    }
}

#[test]
fn a_saved_document_is_short_and_shares_its_layer_sets() {
    let text = build(room()).to_document().unwrap();
    assert_eq!(text.matches("thickness").count(), 1, "{text}");
    assert!(
        text.contains(r#""axis": {"start": [0, 0], "end": [4, 0]}"#) && text.lines().count() < 45,
        "{text}"
    );
}

#[test]
fn a_new_wall_may_name_a_layer_set_that_no_wall_uses() {
    let text = r##"{
        "format": "wythe/1", "unit": "mm", "walls": [],
        "materials": {"Cob": {"color": "#f00"}}, "layer_sets": {"thick": [{"material": "Cob", "thickness": 500}]}
    }"##;
    let mut model = reopened(&build(document::read(text.as_bytes()).unwrap()));
    let wall = br#"{"id": "new", "axis": {"start": [0, 0], "end": [4, 0]}, "height": 3, "layers": "thick"}"#;
    model.set_wall(model.read_wall(wall).unwrap());
    assert_volume(&model, "new", 6.0);
    assert_eq!(
        sound(&model, "new").solids()[0].material().unwrap().color(),
        Some([1.0, 0.0, 0.0, 1.0])
    );
    assert!(
        document::read_wall(wall)
            .unwrap_err()
            .to_string()
            .contains("\"thick\" is not in `layer_sets`")
    );
}

#[test]
fn what_a_document_cannot_say_spoils_no_other_wall() {
    let mut model = build(room().with_join(Join::new("north", "attic")));
    model.set_wall(model.describe("south").unwrap().with_height(f64::NAN));
    model.set_wall(model.describe("east").unwrap().with_top("sky"));
    let statuses: Vec<_> = reopened(&model)
        .walls()
        .map(|(_, built)| built.status())
        .collect();
    assert_eq!(
        statuses,
        [Status::Failed, Status::Failed, Status::Partial, Status::Ok]
    );
    assert_eq!(contents(&reopened(&model)), contents(&model));
}

#[test]
fn a_bad_surface_or_a_missing_one_is_named() {
    let text = build(everything()).to_document().unwrap();
    for (from, to, cause) in [
        (
            r#""top": "roof""#,
            r#""top": "sky""#,
            r#"walls[0].top: "sky" is not in `surfaces`"#,
        ),
        (
            "[0, 1, 2, 3]",
            "[0, 1, 4]",
            "surfaces.ground.faces[0]: the face names point 4",
        ),
        (
            "[0, 1, 2, 3]",
            "[0, 1]",
            "surfaces.ground.faces[0]: a face needs three corners",
        ),
        (
            "[0, 1, 2, 3]",
            "[0, 2, 1, 3]",
            "surfaces.ground.faces[0]: the face crosses itself",
        ),
    ] {
        let message = document::read(text.replace(from, to).as_bytes())
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message:?} lacks {cause:?}");
    }
}
