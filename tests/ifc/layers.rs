//! Axes, layer sets and materials.

use std::f64::consts::{FRAC_PI_2, TAU};

use wythe::ifc::{UpdateOptions, update};

use crate::fixture::*;

#[test]
fn layers_follow_offset_and_sense() {
    for (sense, offset, first_layer) in [
        ("POSITIVE", 0.0, [0.0, 0.05]),
        ("NEGATIVE", 0.2, [0.15, 0.2]),
    ] {
        let mut file = File::new();
        let wall = file.element(
            "WALL",
            "$",
            &format!("{},{}", axis("@(0,0),@(1,0),@(4,0)"), body(&slab())),
        );
        file.associate(&wall, &usage(&layer_set(&[0.05, 0.0, 0.15]), sense, offset));
        let built = file.wall();
        let first = built.solids()[0].mesh().bounds().unwrap();
        assert_near(&[first.min()[1], first.max()[1]], &first_layer, 1e-9);
        assert_near(&volumes(&built), &[0.6, 1.8], 1e-9);
        assert_eq!(built.solids()[1].layer(), Some(2));
    }
}

/// A wall without a body, 3 high, on a circle of radius 5 about the origin.
pub fn curved(trims: &str, forward: &str) -> File {
    let degree =
        "[MEASUREWITHUNIT(IFCPLANEANGLEMEASURE(1.745E-2),[SIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)])]";
    let mut file = File::with_units(&format!(
        "{METRE},[CONVERSIONBASEDUNIT(*,.PLANEANGLEUNIT.,'DEGREE',{degree})]"
    ));
    let arc = format!("[TRIMMEDCURVE([CIRCLE({ORIGIN},5)],{trims},{forward},.PARAMETER.)]");
    let wall = file.element(
        "WALL",
        "$",
        &representation("Axis", &format!("[GEOMETRICCURVESET(({arc}))]")),
    );
    file.associate(
        &wall,
        &format!(
            "[MATERIALLAYERSETUSAGE({},.AXIS2.,.POSITIVE.,0,3)]",
            layer_set(&[0.2, 0.4])
        ),
    );
    file
}

#[test]
fn layers_lie_left_of_an_arc_that_turns_either_way() {
    for (trims, forward, sweep, radii) in [
        ("(0),(90)", ".T.", FRAC_PI_2, [4.9, 4.6]),
        ("(0),(90)", ".F.", 3.0 * FRAC_PI_2, [5.1, 5.4]),
        ("(0),(360)", ".T.", TAU, [4.9, 4.6]),
        ("(360),(0)", ".F.", TAU, [5.1, 5.4]),
    ] {
        assert_near(
            &volumes(&curved(trims, forward).wall()),
            &[0.6 * radii[0] * sweep, 1.2 * radii[1] * sweep],
            2e-3,
        );
    }
}

#[test]
fn layers_turn_the_corner_of_a_bent_axis() {
    let mut file = File::new();
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0),@(4,1)"), body(&slab())),
    );
    file.associate(&wall, &usage(&layer_set(&[0.05, 0.15]), "POSITIVE", 0.0));
    let first = 3.0 * 0.05 * (4.0 + 0.15);
    assert_near(&volumes(&file.wall()), &[first, 2.4 - first], 1e-9);
}

#[test]
fn the_set_of_the_type_is_fitted_to_the_body() {
    let mut file = File::new();
    let wall = file.element(
        "WALL",
        "$",
        &body(&cuboid([0.0, 4.0], [-0.1, 0.1], [0.0, 3.0])),
    );
    let wall_type = file.add("WALLTYPE(&)");
    file.add(&format!("RELDEFINESBYTYPE(&,({wall}),{wall_type})"));
    file.associate(&wall_type, &layer_set(&[0.05, 0.15]));
    assert_near(&volumes(&file.wall()), &[0.6, 1.8], 1e-9);
    assert!(!file.wall().warnings().is_empty());

    file.associate(&wall, &usage(&layer_set(&[0.1, 0.1]), "POSITIVE", -0.1));
    assert_near(&volumes(&file.wall()), &[1.2, 1.2], 1e-9);
}

pub fn dressed() -> File {
    let mut file = File::new();
    let brick = file.add("MATERIAL('Brick')");
    let style = "[SURFACESTYLE($,.BOTH.,([SURFACESTYLERENDERING([COLOURRGB($,1,0.5,0)],0.25)]))]";
    let styled = representation(
        "Style",
        &format!("[STYLEDITEM($,([PRESENTATIONSTYLEASSIGNMENT(({style}))]),$)]"),
    );
    file.add(&format!(
        "MATERIALDEFINITIONREPRESENTATION($,$,({}),{brick})",
        styled.replace("SHAPE", "STYLED")
    ));
    let per_litre = "[DERIVEDUNIT(([DERIVEDUNITELEMENT([SIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)],1)],
        [DERIVEDUNITELEMENT([SIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)],-1)]),.MASSDENSITYUNIT.,$)]";
    let density =
        format!("[PROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(1.8),{per_litre})]");
    file.add(&format!(
        "MATERIALPROPERTIES('Pset_MaterialCommon',$,({density}),{brick})"
    ));
    let layers = format!(
        "[MATERIALLAYERWITHOFFSETS({brick},0.1,.U.,$,$,$,70,.AXIS3.,(-0.5,0.25))],[MATERIALLAYER($,0.05,.T.,'Air')]"
    );
    let wall = file.element("WALL", "$", &axis("@(0,0),@(4,0)"));
    file.associate(
        &wall,
        &format!(
            "[MATERIALLAYERSETUSAGE([MATERIALLAYERSET(({layers}),$)],.AXIS2.,.POSITIVE.,0,3)]"
        ),
    );
    file
}

#[test]
fn layers_have_their_colour_density_priority_and_own_height() {
    let model = dressed().build();
    let [brick, air] = nth(&model, 0).0.layers().layers() else {
        panic!("two layers")
    };
    assert_eq!(
        (brick.material().color(), brick.priority()),
        (Some([1.0, 0.5, 0.0, 0.75]), 70)
    );
    assert_near(&[brick.material().density().unwrap()], &[1800.0], 1e-9);
    assert_eq!(
        (
            brick.is_ventilated(),
            air.is_ventilated(),
            air.material().name()
        ),
        (false, true, "Air")
    );
    assert_near(&volumes(sound(&model, 0)), &[1.5, 0.6], 1e-9);
    assert_near(
        &bounds(sound(&model, 0)),
        &[0.0, 0.0, -0.5, 4.0, 0.15, 3.25],
        1e-9,
    );
}

#[test]
fn a_styled_item_colours_a_wall_without_layers() {
    let mut file = File::new();
    let item = file.add(&format!("BLOCK({ORIGIN},4,0.2,3)"));
    file.add(&format!("STYLEDITEM({item},([SURFACESTYLE($,.BOTH.,([SURFACESTYLESHADING([COLOURRGB($,0,0,1)])]))]),$)"));
    let (wall, concrete) = (
        file.element("WALL", "$", &body(&item)),
        file.add("MATERIAL('Concrete')"),
    );
    file.add(&format!("GENERALMATERIALPROPERTIES({concrete},$,$,2400.)"));
    file.associate(&wall, &format!("[MATERIALLIST(({concrete}))]"));
    let built = file.wall();
    let material = built.solids()[0].material().unwrap();
    assert_eq!(
        (material.name(), material.color(), material.density()),
        ("Concrete", Some([0.0, 0.0, 1.0, 1.0]), Some(2400.0))
    );
}

#[test]
fn a_wall_without_a_body_stands_on_its_axis() {
    for (end, is_level) in [(2.0, true), (2.5, false)] {
        let mut file = File::new();
        let wall = file.element("WALL", "$", &axis(&format!("@(0,0,2),@(4,0,{end})")));
        file.associate(
            &wall,
            &format!(
                "[MATERIALLAYERSETUSAGE({},.AXIS2.,.POSITIVE.,0,3)]",
                layer_set(&[0.2])
            ),
        );
        assert_near(&bounds(&file.wall()), &[0.0, 0.0, 2.0, 4.0, 0.2, 5.0], 1e-9);
        assert_eq!(
            file.wall()
                .warnings()
                .iter()
                .any(|warning| warning.contains("not level")),
            !is_level
        );
    }
}

#[test]
fn without_an_axis_the_layers_follow_a_body_that_is_turned() {
    for heading in ["0,1,0", "3,4,0", "-3,4,0"] {
        let mut file = File::new();
        let wall = file.element(
            "WALL",
            "$",
            &body(&format!(
                "[BLOCK([AXIS2PLACEMENT3D(@(1,2,0),$,^({heading}))],4,0.2,3)]"
            )),
        );
        file.associate(&wall, &usage(&layer_set(&[0.05, 0.15]), "POSITIVE", 0.0));
        assert_near(&volumes(&file.wall()), &[0.6, 1.8], 1e-9);
        assert_says(&file.wall(), &["the layers follow the body"]);
    }
}

/// A stored body in layers of 0.02, 0.15 and 0.03, beside an axis if it has one.
fn in_three_layers(axis: Option<String>, items: &str) -> File {
    let mut file = File::new();
    let representations: Vec<String> = axis.into_iter().chain([body(items)]).collect();
    let wall = file.element("WALL", "$", &representations.join(","));
    file.associate(
        &wall,
        &usage(&layer_set(&[0.02, 0.15, 0.03]), "POSITIVE", 0.0),
    );
    file
}

fn prism(corners: impl IntoIterator<Item = [f64; 2]>) -> String {
    let mut points: Vec<String> = corners
        .into_iter()
        .map(|[x, y]| format!("@({x:.9},{y:.9})"))
        .collect();
    points.push(points[0].clone());
    extruded(&within(&format!("[POLYLINE(({}))]", points.join(","))), 3.0)
}

#[test]
fn an_axis_that_leads_nowhere_is_ignored() {
    for points in [
        "@(0,0,0),@(0.0000001,0,3)",
        "@(0,0),@(4,0),@(4,0.2),@(0,0.2),@(0,0)",
    ] {
        let built = in_three_layers(Some(axis(points)), &slab()).wall();
        assert_near(&volumes(&built), &[0.24, 1.8, 0.36], 1e-9);
        assert_says(&built, &["the layers follow the body"]);
    }
}

#[test]
fn a_bent_body_with_no_axis_stays_whole() {
    let plan = [
        [0.0, 0.0],
        [4.0, 0.0],
        [4.0, 3.0],
        [3.8, 3.0],
        [3.8, 0.2],
        [0.0, 0.2],
    ];
    let built = in_three_layers(None, &prism(plan)).wall();
    assert_near(&volumes(&built), &[3.0 * 0.2 * 6.8], 1e-9);
    assert_says(&built, &["kept whole"]);
}

#[test]
fn a_coarse_curve_is_sliced_along_its_own_facets() {
    const FACETS: u32 = 6;
    let step = FRAC_PI_2 / f64::from(FACETS);
    let face = |radius: f64| {
        let corner = move |index| (step * f64::from(index)).sin_cos();
        (0..=FACETS)
            .map(corner)
            .map(move |(sin, cos)| [radius * cos, radius * sin])
    };
    let diagonal = 5.0 / 2.0_f64.sqrt();
    let arc = format!(
        "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST2D(((5,0),({diagonal},{diagonal}),(0,5)))],(IFCARCINDEX((1,2,3))),$)]"
    );
    let plan = face(5.0).chain(face(4.8).rev());
    let built = in_three_layers(Some(representation("Axis", &arc)), &prism(plan)).wall();

    let between = |outer: f64, inner: f64| 9.0 * (outer * outer - inner * inner) * step.sin();
    let expected = [between(5.0, 4.98), between(4.98, 4.83), between(4.83, 4.8)];
    assert_near(&volumes(&built), &expected, 1e-6);
}

#[test]
fn constituents_take_their_widths_from_the_base_quantities() {
    let mut file = File::new();
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&slab())),
    );
    let layers = [("plaster", 0.02), ("block", 0.15), ("plaster", 0.03)];
    let constituents = layers
        .map(|(name, _)| format!("[MATERIALCONSTITUENT('{name}',$,[MATERIAL('{name}')],$,$)]"));
    file.associate(
        &wall,
        &format!("[MATERIALCONSTITUENTSET($,$,({}))]", constituents.join(",")),
    );
    let widths = layers.map(|(name, width)| {
        format!("[PHYSICALCOMPLEXQUANTITY('{name}',$,([QUANTITYLENGTH('Width',$,$,{width},$)]),'Layer',$,$)]")
    });
    file.add(&format!(
        "RELDEFINESBYPROPERTIES(&,({wall}),[ELEMENTQUANTITY('set',$,'BaseQuantities',$,$,({}))])",
        widths.join(",")
    ));
    assert_near(&volumes(&file.wall()), &[0.24, 1.8, 0.36], 1e-9);
}

#[test]
fn a_list_of_materials_gives_way_to_the_layers_of_the_type() {
    let mut file = File::new();
    let wall = file.element(
        "WALL",
        "$",
        &format!("{},{}", axis("@(0,0),@(4,0)"), body(&slab())),
    );
    file.associate(&wall, "[MATERIALLIST(([MATERIAL('m0')],[MATERIAL('m1')]))]");
    let kind = file.add("WALLTYPE(&,$,$,$,$,$,.STANDARD.)");
    file.associate(&kind, &layer_set(&[0.05, 0.15]));
    file.add(&format!("RELDEFINESBYTYPE(&,({wall}),{kind})"));
    assert_near(&volumes(&file.wall()), &[0.6, 1.8], 1e-9);
}

#[test]
fn an_update_keeps_a_body_of_two_colours() {
    let mut file = File::new();
    let items = [(0.0, "1,0,0"), (1.5, "0,0,1")].map(|(z, colour)| {
        let item = file.add(cuboid([0.0, 4.0], [0.0, 0.2], [z, z + 1.5]).trim_matches(['[', ']']));
        let style =
            format!("[SURFACESTYLE($,.BOTH.,([SURFACESTYLESHADING([COLOURRGB($,{colour})],$)]))]");
        file.add(&format!("STYLEDITEM({item},({style}),$)"));
        item
    });
    let wall = file.element("WALL", "$", &body(&items.join(",")));
    file.associate(&wall, &usage(&layer_set(&[0.05, 0.15]), "POSITIVE", 0.0));

    let text = file.text();
    let updated = update(text.as_bytes(), &UpdateOptions::default().layer_parts()).unwrap();
    assert_eq!(updated.bytes(), text.as_bytes());
    assert!(
        updated.walls[0]
            .warnings
            .iter()
            .any(|it| it.contains("several colours"))
    );
}
