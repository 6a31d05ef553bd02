//! Sweeps between parameters, and trims. The section is 3 high and 0.2 thick, so each metre holds 0.6 m³.

use std::f64::consts::PI;

use crate::fixture::*;

const BEND: &str = "[POLYLINE((@(0,0,0),@(10,0,0),@(10,4,0)))]";

fn swept(directrix: &str, start: &str, end: &str) -> File {
    let section = "[RECTANGLEPROFILEDEF(.AREA.,$,[AXIS2PLACEMENT2D(@(1.5,0),$)],3,0.2)]";
    File::of_body(&format!(
        "[FIXEDREFERENCESWEPTAREASOLID({section},$,{directrix},{start},{end},^(0,0,1))]"
    ))
}

fn arc(radius: f64, start: f64, end: f64) -> String {
    let [start, end] = [start, end].map(|angle| format!("(IFCPARAMETERVALUE({angle}))"));
    format!("[TRIMMEDCURVE([CIRCLE({ORIGIN},{radius})],{start},{end},.T.,.PARAMETER.)]")
}

#[test]
fn a_sweep_runs_from_its_start_to_its_end() {
    let length = |metres: f64| format!("IFCLENGTHMEASURE({metres})");
    let segment = |curve: &str| format!("[COMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})]");
    let lead_in = segment("[POLYLINE((@(10,-5,0),@(10,0,0)))]");
    let composite = format!(
        "[COMPOSITECURVE(({lead_in},{}),.F.)]",
        segment(&arc(10.0, 0.0, 1.5))
    );
    let indexed = "[INDEXEDPOLYCURVE([CARTESIANPOINTLIST3D(((0,0,0),(10,0,0),(10,4,0)))],$,$)]";
    let line = "[LINE(@(0,0,0),[VECTOR(^(1,0,0),2)])]";
    let cases: [(&str, &str, &str, f64); 12] = [
        (BEND, &length(1.0), &length(12.0), 11.0),
        (BEND, &length(3.0), "$", 11.0),
        (BEND, "0.5", "1.5", 7.0),
        (BEND, "0", "14", 14.0),
        (indexed, "0.5", "1.5", 7.0),
        (line, "1", "3", 4.0),
        (line, &length(1.0), &length(3.0), 2.0),
        (&arc(10.0, 0.5, 2.0), "0.25", "1", 7.5),
        (&arc(10.0, 0.5, 2.0), "0.5", "2", 15.0),
        (&arc(10.0, 0.0, 1.5), &length(0.0), &length(4.0), 4.0),
        (&composite, "0.2", "1.5", 9.0),
        (&composite, "0", "2.5", 20.0),
    ];
    for (directrix, start, end, metres) in cases {
        let built = swept(directrix, start, end).wall();
        assert_near(&[built.volume()], &[0.6 * metres], 1e-3);
        assert_eq!(
            built.warnings(),
            [""; 0],
            "{directrix} from {start} to {end}"
        );
    }
}

#[test]
fn parameters_that_cannot_be_meant_as_such_are_warned_of() {
    for (end, metres, words) in [
        ("1", 14.0, "all of its directrix"),
        ("4", 4.0, "as lengths"),
    ] {
        let built = swept(BEND, "0", end).wall();
        assert_near(&[built.volume()], &[0.6 * metres], 1e-6);
        assert_says(&built, &[words]);
    }
}

#[test]
fn the_side_of_a_sweep_is_that_of_its_surface() {
    let curve = "[ARBITRARYOPENPROFILEDEF(.CURVE.,$,[POLYLINE((@(0,0),@(4,0)))])]";
    let surface = format!("[SURFACEOFLINEAREXTRUSION({curve},{ORIGIN},^(0,0,1),3)]");
    let wedge = within("[POLYLINE((@(0,0),@(0.3,0),@(0,2),@(0,0)))]");
    for (directrix, [bottom, top]) in [
        ("@(0,0,0),@(4,0,0)", [-2.0, 0.0]),
        ("@(4,0,0),@(0,0,0)", [0.0, 2.0]),
    ] {
        let solid = format!(
            "[SURFACECURVESWEPTAREASOLID({wedge},$,[POLYLINE(({directrix}))],$,$,{surface})]"
        );
        assert_near(
            &bounds(&File::of_body(&solid).wall()),
            &[0.0, -0.3, bottom, 4.0, 0.0, top],
            1e-9,
        );
    }
}

#[test]
fn trims_may_be_negative() {
    for (start, end, sweep) in [
        (1.5 * PI, -PI, 1.5 * PI),
        (-1.5 * PI, PI, PI / 2.0),
        (-0.5, -0.25, 0.25),
    ] {
        let band = format!(
            "[CENTERLINEPROFILEDEF(.AREA.,$,{},0.2)]",
            arc(5.0, start, end)
        );
        assert_near(
            &[File::of_body(&extruded(&band, 3.0)).wall().volume()],
            &[3.0 * sweep],
            2e-3,
        );
    }
}
