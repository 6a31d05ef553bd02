//! Units, placement chains, grids and storeys.

use crate::fixture::*;

#[test]
fn lengths_are_converted_to_metres() {
    let inch = format!(
        "[CONVERSIONBASEDUNIT(*,.LENGTHUNIT.,'inch',[MEASUREWITHUNIT(IFCLENGTHMEASURE(0.0254),{METRE})])]"
    );
    let foot = format!(
        "[CONVERSIONBASEDUNIT(*,.LENGTHUNIT.,'foot',[MEASUREWITHUNIT(IFCRATIOMEASURE(12.),{inch})])]"
    );
    for (unit, metres) in [
        ("[SIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)]", 0.01),
        (&foot, 0.3048),
        ("", 1.0),
    ] {
        let mut file = File::with_units(unit);
        file.element(
            "WALL",
            &format!("[LOCALPLACEMENT($,{})]", at([1.0, 0.0, 0.0])),
            &body(&slab()),
        );
        assert_near(
            &bounds(&file.wall()),
            &[1.0, 0.0, 0.0, 5.0, 0.2, 3.0].map(|length| length * metres),
            1e-9,
        );
        assert_eq!(file.build().warnings().len(), usize::from(unit.is_empty()));
    }
}

#[test]
fn a_unit_whose_name_belies_its_factor_is_named() {
    let converted = |kind: &str, name: &str, factor: f64, base: &str| {
        format!(
            "[CONVERSIONBASEDUNIT(*,.{kind}.,'{name}',[MEASUREWITHUNIT(IFCRATIOMEASURE({factor}),{base})])]"
        )
    };
    let degree = converted(
        "PLANEANGLEUNIT",
        "DEGREE",
        57.29578,
        "[SIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)]",
    );
    let mut file = File::with_units(&format!(
        "{},{degree}",
        converted("LENGTHUNIT", "FOOT", 2.0, METRE)
    ));
    let section = rectangle([1.0, 1.5], [0.0, 1.0]);
    file.element(
        "WALL",
        "$",
        &body(&format!(
            "[REVOLVEDAREASOLID({section},$,[AXIS1PLACEMENT(@(0,0,0),^(0,1,0))],3)]"
        )),
    );
    let model = file.build();
    assert_near(
        &volumes(sound(&model, 0)),
        &[2.0 * 2.5 * 3f64.to_radians()],
        1e-4,
    );
    let [length, angle] = model.warnings() else {
        panic!("{:?}", model.warnings())
    };
    assert!(
        length.contains("called foot but defined as 2 m") && angle.contains("degrees are used")
    );
}

#[test]
fn a_length_unit_that_is_no_length_is_refused() {
    let text = File::with_units("[SIUNIT(*,.LENGTHUNIT.,$,.FOOT.)]").text();
    let error = wythe::ifc::read(text.as_bytes(), &Default::default()).unwrap_err();
    assert!(error.to_string().contains("is not METRE"), "{error}");
}

#[test]
fn survey_coordinates_leave_a_flush_opening_flush() {
    let mut file = File::new();
    let site = file.add("LOCALPLACEMENT($,[AXIS2PLACEMENT3D(@(6.E6,9.E6,0),$,^(3,4,0))])");
    let wall = file.element(
        "WALL",
        &format!("[LOCALPLACEMENT({site},{})]", at([10.0, 0.0, 0.0])),
        &body(&slab()),
    );
    file.void(
        &wall,
        &format!("[LOCALPLACEMENT({site},{})]", at([11.0, 0.0, 0.0])),
        &body(&window()),
    );
    let built = file.wall();
    assert_near(
        &[built.volume(), built.solids()[0].mesh().area()],
        &[2.2, 25.6],
        1e-6,
    );
    assert_near(
        &bounds(&built),
        &[6e6 + 5.84, 9e6 + 8.0, 0.0, 6e6 + 8.4, 9e6 + 11.32, 3.0],
        1e-6,
    );
}

pub fn on_a_grid(second_axis: &str) -> File {
    let mut file = File::new();
    let first = file.add("GRIDAXIS('1',[POLYLINE((@(0,0),@(0,9)))],.T.)");
    let second = file.add(&format!("GRIDAXIS('A',{second_axis},.T.)"));
    file.add(&format!(
        "GRID(&,$,[LOCALPLACEMENT($,{})],$,({first}),({second}),$)",
        at([10.0, 0.0, 0.0])
    ));
    let placement =
        format!("[GRIDPLACEMENT([VIRTUALGRIDINTERSECTION(({first},{second}),(3,1,2))],$)]");
    file.element("WALL", &placement, &body(&slab()));
    file
}

#[test]
fn a_grid_places_a_wall_where_shifted_axes_cross() {
    // Both second axes, shifted 1 to their left, meet x = -3 at y = 4. The wall runs along the first, up y.
    for second in [
        "[POLYLINE((@(0,3),@(9,3)))]",
        "[CIRCLE([AXIS2PLACEMENT2D(@(0,0),$)],6)]",
    ] {
        assert_near(
            &bounds(&on_a_grid(second).wall()),
            &[6.8, 4.0, 2.0, 7.0, 8.0, 5.0],
            1e-9,
        );
    }
}

#[test]
fn a_wall_knows_its_storey_and_type() {
    let mut file = File::new();
    let placement = format!(
        "[LOCALPLACEMENT([LOCALPLACEMENT($,{})],{})]",
        at([0.0, 0.0, 100.0]),
        at([0.0, 0.0, 3.0])
    );
    let storey = file.add(&format!(
        "BUILDINGSTOREY('s',$,'First',$,$,{placement},$,$,.ELEMENT.,3.)"
    ));
    let (wall, space) = (
        file.element("WALL", "$", &body(&slab())),
        file.element("SPACE", "$", ""),
    );
    file.add(&format!("RELAGGREGATES(&,{storey},({space}))"));
    file.add(&format!(
        "RELCONTAINEDINSPATIALSTRUCTURE(&,({wall}),{space})"
    ));
    file.add(&format!(
        "RELDEFINESBYTYPE(&,({wall}),[WALLTYPE('t',$,'Cavity')])"
    ));
    let model = file.build();
    let (wall, storey) = (nth(&model, 0).0, nth(&model, 0).0.storey().unwrap());
    assert_eq!(
        (storey.name(), storey.id(), storey.elevation()),
        ("First", Some("s"), 103.0)
    );
    assert_eq!(
        (wall.name(), wall.type_name()),
        (Some("Name"), Some("Cavity"))
    );
}

pub fn release_2() -> File {
    let mut file = File::bare("IFC20_LONGFORM");
    let project =
        file.add("PROJECT('p#;(',$,$,$,(),$,'Old',$,[UNITASSIGNMENT(([SIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)]))])");
    let placed = |parent: &str, z| {
        format!(
            "[LOCALPLACEMENT('l',$,$,{parent},{})]",
            at([1000.0, 0.0, z])
        )
    };
    let storey = file.add(&format!(
        "BUILDINGSTOREY('s',$,$,$,(),{},(),$,$,'Upper',3000.)",
        placed(&project, 3000.0)
    ));
    let lengthwise = "[AXIS2PLACEMENT3D(@(0,100,0),^(1,0,0),^(0,0,1))]";
    let segment = format!(
        "[ATTDRIVENEXTRUDEDSEGMENT(*,*,4000,{lengthwise},[RECTANGLEPROFILEDEF($,.AREA.,3000,200)])]"
    );
    let solid = representation("IAI", &format!("[ATTDRIVENEXTRUDEDSOLID(({segment}))]"));
    let bounds = representation("IAI", "[BOUNDINGBOX(@(0,-100,0),4000,200,9999)]");
    let layers = "[MATERIALLAYERSET(([MATERIALLAYER([MATERIAL('a')],0,50)],[MATERIALLAYER([MATERIAL('b')],50,150)]),.F.)]";
    let shape = format!("[PRODUCTDEFINITIONSHAPE('d',$,$,$,({bounds},{solid}))]");
    let usage = format!("[MATERIALLAYERSETUSAGE({layers},0,.F.)]");
    let wall = file.add(&format!(
        "WALL('w',$,'Wall',$,(),{},({shape}),$,*,{usage},12,2.4)",
        placed(&storey, 0.0)
    ));
    file.add(&format!(
        "RELCONTAINS('c',$,$,.T.,.F.,{storey},({wall}),.BUILDINGSTOREYCONTAINER.,.CONTAINED.)"
    ));
    file
}

#[test]
fn release_2_walls_are_extruded_lengthwise_on_their_storey() {
    let model = release_2().build();
    assert_near(
        &bounds(sound(&model, 0)),
        &[2.0, -0.1, 3.0, 6.0, 0.1, 6.0],
        1e-9,
    );
    assert_near(&volumes(sound(&model, 0)), &[0.6, 1.8], 1e-9);
    assert_near(
        &sound(&model, 0).local_bounds().unwrap().size(),
        &[4.0, 0.2, 3.0],
        1e-9,
    );
    assert_eq!(nth(&model, 0).0.storey().unwrap().name(), "Upper");
}
