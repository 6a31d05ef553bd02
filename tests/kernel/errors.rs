use wythe::{
    Axis, Clip, Defect, Frame, Mesh, Opening, Options, Problem, Profile, Shape, Tolerance, Wall,
};

use crate::random::{Cut, Sketch};
use crate::support::*;

#[test]
fn errors_name_the_wall_the_field_and_the_value() {
    let tight = Axis::arc([0.1, 0.0], [0.0, 0.1], [-0.1, 0.0]);
    let square = Profile::rectangle([0.0; 2], [1.0; 2]);
    let skewed = Shape::extrusion(
        square,
        Frame::new([0.0; 3], [0.0, 0.0, 2.0], [0.0, 0.0, 1.0]),
        1.0,
    );
    let bow_tie = Profile::polygon([[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 1.0]]);
    let cases = [
        (
            wall(&[0.1, -0.2]),
            "layers[1].thickness",
            "-0.2",
            Problem::Negative,
        ),
        (wall(&[]), "layers", "[]", Problem::Missing),
        (
            wall(&[0.2]).with_height(f64::NAN),
            "height",
            "NaN",
            Problem::NotFinite,
        ),
        (
            wall(&[0.2]).with_axis(Axis::line([1.0, 1.0], [1.0, 1.0])),
            "axis",
            "[[1.0, 1.0], [1.0, 1.0]]",
            Problem::NoLength,
        ),
        (
            wall(&[0.2]).with_axis(Axis::arc([0.0, 0.0], [6.0, 0.0], [4.0, 0.0])),
            "axis.through",
            "[6.0, 0.0]",
            Problem::NoArc,
        ),
        (
            wall(&[0.2]).with_axis(Axis::arc([0.0, 0.0], [1e9, 1e9], [2e9, 0.0])),
            "axis.through",
            "[1000000000.0, 1000000000.0]",
            Problem::OutOfRange,
        ),
        (
            wall(&[0.2]).with_axis(tight),
            "offset + thickness",
            "0.2",
            Problem::PastCentre,
        ),
        (
            wall(&[0.2]).with_slant([1.0, 0.0, 0.0]),
            "slant",
            "[1.0, 0.0, 0.0]",
            Problem::Parallel,
        ),
        (
            wall(&[0.2]).with_clip(Clip::plane([0.0; 3], [0.0; 3])),
            "clips[0].normal",
            "[0.0, 0.0, 0.0]",
            Problem::NoLength,
        ),
        (
            wall(&[0.2]).with_opening(Opening::rectangle(1.0, 0.0, 1.0, 1.0)),
            "openings[0].width",
            "0.0",
            Problem::NotPositive,
        ),
        (
            wall(&[0.2]).with_opening(Opening::shape(skewed)),
            "openings[0].x_axis",
            "[0.0, 0.0, 2.0]",
            Problem::Parallel,
        ),
        (
            Wall::from_body("w", through(bow_tie)),
            "body[0].outline",
            "a polygon of 4 corners",
            Problem::SelfCrossing,
        ),
    ];
    for (wall, field, value, problem) in cases {
        let error = wall.build().unwrap_err();
        assert_eq!(
            (error.wall(), error.field(), error.value(), error.problem()),
            ("w", Some(field), Some(value), Some(problem))
        );
    }
}

#[test]
fn an_arc_of_too_many_facets_is_refused() {
    let arc = wall(&[0.2]).with_axis(Axis::arc([0.0, 0.0], [2.0, 1.0], [4.0, 0.0]));
    let error = arc
        .build_with(&Options::default().with_tolerance(Tolerance::default().with_chord(1e-14)))
        .unwrap_err();
    assert_eq!(error.problem(), Some(Problem::TooComplex));
}

#[test]
fn wild_numbers_give_an_error_or_closed_solids() {
    const WILD: [f64; 12] = [
        0.0,
        -1.0,
        1e-300,
        1e-9,
        1e-5,
        2e-5,
        1e5,
        -1e9,
        1e300,
        f64::NAN,
        f64::INFINITY,
        0.5,
    ];
    for_seeds(1500, |rng| {
        let mut sketch = if rng.bool() {
            Sketch::flush(rng)
        } else {
            Sketch::loose(rng)
        };
        let mut numbers = vec![&mut sketch.length, &mut sketch.bow];
        numbers.extend(&mut sketch.thicknesses);
        for cut in &mut sketch.cuts {
            match cut {
                Cut::Plane {
                    point,
                    normal,
                    boundary,
                } => numbers.extend(
                    point
                        .iter_mut()
                        .chain(normal)
                        .chain(boundary.iter_mut().flatten().flatten()),
                ),
                Cut::Prism {
                    profile,
                    front,
                    depth,
                    skew,
                } => numbers.extend(
                    profile
                        .iter_mut()
                        .flatten()
                        .chain(skew)
                        .chain([front, depth]),
                ),
            }
        }
        for _ in 0..3 {
            let index = rng.usize(..numbers.len());
            *numbers[index] = WILD[rng.usize(..WILD.len())];
        }
        let built = sketch.wall().build().ok()?;
        built
            .solids()
            .iter()
            .filter(|solid| solid.is_closed())
            .find_map(|solid| solid.mesh().check().err())
            .map(|defect| defect.to_string())
    });
}

#[test]
fn the_checker_finds_each_defect() {
    let points = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let faces = vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]];
    let check = |faces: Vec<[u32; 3]>| Mesh::new(points.clone(), faces).unwrap().check();
    assert_eq!(check(faces.clone()), Ok(()));
    assert_eq!(check(vec![]), Err(Defect::Empty));
    assert_eq!(check(faces[1..].to_vec()), Err(Defect::OpenEdge([0, 1])));
    assert_eq!(check(faces.repeat(2)), Err(Defect::CrowdedEdge([0, 1])));
    assert_eq!(check(vec![[0, 1, 1]]), Err(Defect::NoArea(0)));
    assert!(matches!(
        check(faces.iter().map(|&[a, b, c]| [a, c, b]).collect()),
        Err(Defect::InsideOut(_))
    ));
    assert_eq!(Mesh::new(points, vec![[0, 1, 4]]), None);
}
