//! Meshes with flaws: each is mended with a warning, or refused with its place.

use super::{Optimum, Shape, assert_close};

#[track_caller]
fn assert_mended(shape: Shape, cost: f64, warning: &str) {
    let optimum = Optimum::of_mended(&shape);
    assert!(optimum.warnings.contains(warning), "{}", optimum.warnings);
    assert_close(optimum.cost, cost);
}

#[track_caller]
fn assert_refused(shape: Shape, words: &[&str]) {
    let error = shape.read().unwrap_err().to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

/// It costs 3.
fn cube() -> Shape {
    Shape::cube(0.0, 4.0)
}

fn six_digits(at: [f64; 3]) -> [f64; 3] {
    at.map(|it| (it * 1e6).round() / 1e6)
}

fn hollow() -> Shape {
    Shape::cube(0.0, 3.0).and(Shape::cube(1.0, 2.0).turned())
}

#[test]
fn a_mesh_that_is_inside_out_is_turned_with_its_voids() {
    assert_mended(cube().turned(), 3.0, "turned the mesh");
    assert_mended(hollow().turned(), 31.0 / 13.0, "turned the mesh");
}

#[test]
fn a_face_or_a_mirrored_part_that_faces_the_wrong_way_is_turned() {
    let mut one = cube();
    one.faces[3].reverse();
    assert_mended(one, 3.0, "turned 2 triangles that faced the wrong way; the first at face 3");
    let mirrored = hollow().moved(|[x, y, z]| [-1.0 - x, y, z]);
    let cost = Optimum::of(&hollow().and(mirrored.clone().turned())).cost;
    assert_mended(hollow().and(mirrored), cost, "turned 24 triangles");
}

#[test]
fn a_flat_hole_is_filled() {
    assert_mended(cube().without(0), 3.0, "filled 1 flat hole");
    assert_mended(cube().without(0).without(0), 3.0, "filled 2 flat holes");
}

#[test]
fn a_courtyard_stays_open_when_floor_and_roof_are_filled_in() {
    let square = |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]];
    let walls =
        Shape::walls(&square(0.0, 3.0), 4.0).and(Shape::walls(&square(1.0, 2.0), 4.0).turned());
    assert_mended(walls, 27.0 / 16.0 + 1.0, "filled 4 flat holes");
}

#[test]
fn a_hole_that_is_not_flat_is_refused() {
    assert_refused(cube().without(0).without(1), &["face ", "open at the edge from (", "6 edges"]);
}

#[test]
fn a_crack_is_closed() {
    let lid = Shape { faces: vec![cube().faces.remove(1)], ..cube() };
    let cracked = cube().without(1).and(lid.moved(|[x, y, z]| [x + 1e-6, y, z + 1e-6]));
    assert_mended(cracked, 3.0, "closed cracks by moving 4 vertices");
}

#[test]
fn a_vertex_on_the_edge_of_a_neighbour_is_joined_to_it() {
    let half = |x: f64| {
        let block = Shape::block([x, 0.0, 0.0], [x + 2.0, 4.0, 4.0]);
        Shape { faces: vec![block.faces[1].clone()], ..block }
    };
    assert_mended(cube().without(1).and(half(0.0)).and(half(2.0)), 3.0, "T-junctions");
}

#[test]
fn faces_that_repeat_or_have_no_area_are_left_out() {
    let with = |face: Vec<u32>| Shape { faces: [cube().faces, vec![face]].concat(), ..cube() };
    assert_mended(with(cube().faces.remove(2)), 3.0, "left out 2 repeated triangles");
    assert_mended(with(vec![0, 1, 1]), 3.0, "left out 1 face without area; at face 6");
    assert_mended(cube().and(cube().turned()), 3.0, "left out 12 repeated triangles");
}

#[test]
fn shells_that_touch_or_overlap_are_one_solid() {
    let slab = |low: f64, high: f64| Shape::block([low, 0.0, 0.0], [high, 4.0, 4.0]);
    assert_mended(slab(0.0, 1.0).and(slab(1.0, 4.0)), 3.0, "joined shells that touch");
    assert_mended(slab(0.0, 3.0).and(slab(1.0, 4.0)), 3.0, "united shells that overlap");
}

#[test]
fn boxes_in_a_row_without_floors_are_one_solid() {
    let slab = |low: f64, high: f64| Shape::block([low, 0.0, 0.0], [high, 4.0, 4.0]).without(0);
    assert_mended(slab(0.0, 1.0).and(slab(1.0, 4.0)), 3.0, "filled 1 flat hole");
}

#[test]
fn a_shell_from_both_sides_is_not_taken_for_walls_where_it_touches_another() {
    // It shares an edge, a face, and an edge while it has no roof.
    let [beside, above] = [[4.0, 4.0, 0.0], [0.0, 0.0, 4.0]]
        .map(|[dx, dy, dz]| cube().moved(|[x, y, z]| [x + dx, y + dy, z + dz]));
    for annex in [beside.clone(), above, beside.without(1)] {
        assert_refused(cube().and(annex.clone()).and(annex.turned()), &["from both sides"]);
    }
}

#[test]
fn a_turned_face_that_lies_on_another_is_not_taken_for_a_wall() {
    let mut inner = Shape::block([0.0; 3], [2.0, 4.0, 4.0]);
    inner.faces[4].reverse();
    assert_refused(cube().and(inner), &["disagree on which side is inside"]);
}

#[test]
fn a_stray_face_far_away_does_not_make_cracks_of_walls() {
    let stray = Shape { vertices: vec![[-5e6; 3]], faces: vec![vec![0; 3]] };
    assert_mended(cube().without(0).and(stray), 3.0, "filled 1 flat hole");
}

#[test]
fn an_open_plate_that_is_thinner_than_a_crack_is_not_pinched_shut() {
    let plate = Shape::block([0.0; 3], [1e3, 1e3, 1e-3]).without(2);
    assert_refused(plate, &["face ", "so thin that closing it"]);
}

#[test]
fn slanting_shells_that_cross_cost_what_their_union_does() {
    let (along, across) = ([3.0, 1.0, 1.0], [1.0, 2.0, 1.0]);
    let bar = |half: [f64; 3]| Shape::block(half.map(|it| -it), half);
    let plus = [
        [3, -1],
        [3, 1],
        [1, 1],
        [1, 2],
        [-1, 2],
        [-1, 1],
        [-3, 1],
        [-3, -1],
        [-1, -1],
        [-1, -2],
        [1, -2],
        [1, -1],
    ];
    let union =
        Shape::prism(&plus.map(|at| at.map(f64::from)), 2.0).moved(|[x, y, z]| [x, y, z - 1.0]);
    for angles in [[0.4, 0.0], [0.4, 0.9]] {
        let cost = Optimum::of(&union.clone().tilted(angles)).cost;
        assert_mended(bar(along).and(bar(across)).tilted(angles), cost, "united shells");
    }
}

#[test]
fn a_union_survives_the_slivers_that_six_digits_leave_between_level_faces() {
    let slab = |low: f64, high: f64| Shape::block([low, 0.0, 0.0], [high, 4.0, 4.0]);
    let mut with_slivers = 0;
    for step in 0..12 {
        let angles = [0.3 + f64::from(step), 0.7 * f64::from(step)];
        let whole = Optimum::of(&cube().tilted(angles)).cost;
        let parts = slab(0.0, 3.0).and(slab(1.0, 4.0)).tilted(angles);
        let united = Optimum::of_mended(&parts.moved(six_digits));
        assert!((united.cost / whole - 1.0).abs() < 1e-5, "{} is not {whole}", united.cost);
        with_slivers += usize::from(united.warnings.contains("slivers"));
    }
    assert!(with_slivers > 0);
}

#[test]
fn a_fold_that_comes_from_rounding_is_cut_away() {
    // Blender fills a T like this, with triangles whose corners are in line.
    let ring = [[1, 0], [2, 0], [2, 2], [3, 2], [3, 3], [0, 3], [0, 2], [1, 2]];
    let ring = ring.map(|at| at.map(f64::from));
    let mut letter = Shape::walls(&ring, 1.0);
    for [a, b, c] in [[0, 1, 2], [0, 2, 7], [7, 2, 3], [6, 7, 3], [6, 3, 4], [6, 4, 5]] {
        letter.faces.extend([vec![2 * a, 2 * c, 2 * b], vec![2 * a + 1, 2 * b + 1, 2 * c + 1]]);
    }
    let mut with_folds = 0;
    for step in 0..12 {
        let angles = [0.3 + f64::from(step), 0.2 + 0.7 * f64::from(step)];
        let sound = Optimum::of(&Shape::prism(&ring, 1.0).tilted(angles).moved(six_digits)).cost;
        let folded = Optimum::of_mended(&letter.clone().tilted(angles).moved(six_digits));
        assert!((folded.cost / sound - 1.0).abs() < 1e-5, "{} is not {sound}", folded.cost);
        with_folds += usize::from(folded.warnings.contains("cut away folds"));
    }
    assert!(with_folds > 0);
}

#[test]
fn a_shell_in_another_that_faces_the_same_way_is_not_guessed_at() {
    let words = ["face 6", "the shell at (1, 1, 1)", "may be a void"];
    assert_refused(cube().and(Shape::cube(1.0, 2.0)), &words);
    assert_refused(cube().and(Shape::cube(1.0, 2.0)).turned(), &["may be a void"]);
    assert_refused(cube().and(Shape::cube(1.0, 2.0)).and(Shape::cube(3.0, 5.0)), &words);
}

#[test]
fn a_void_that_reaches_out_of_the_solid_is_refused() {
    assert_refused(cube().and(Shape::cube(3.0, 5.0).turned()), &["face ", "does a void reach out"]);
}

#[test]
fn a_surface_that_passes_through_itself_is_refused() {
    let dented = cube().moved(|at| if at == [4.0; 3] { [1.0, 2.0, -1.0] } else { at });
    let faces = dented.triangles().into_iter().map(Vec::from).collect();
    assert_refused(Shape { faces, ..dented }, &["crosses the one at face", "near ("]);
    let bow_tie = [[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 3.0]];
    assert_refused(Shape::prism(&bow_tie, 1.0), &["face 4", "crosses itself"]);
}

#[test]
fn what_encloses_nothing_is_refused() {
    let sheet = Shape { faces: vec![cube().faces.remove(0)], ..cube() };
    assert_refused(sheet.clone(), &["face 0", "encloses nothing"]);
    assert_refused(
        cube().and(sheet.moved(|[x, y, _]| [x, y, -1.0])),
        &["face 6", "encloses nothing"],
    );
    let fin = Shape {
        vertices: vec![[0.0; 3], [4.0, 0.0, 0.0], [2.0, -3.0, -3.0]],
        faces: vec![vec![0, 1, 2]],
    };
    assert_refused(cube().and(fin), &["3 faces meet at the edge from (0, 0, 0) to (4, 0, 0)"]);
    assert_refused(Shape::default(), &["no face"]);
}

#[test]
fn a_surface_with_one_side_is_refused() {
    // The projective plane on six vertices.
    let faces = [
        [0, 1, 2],
        [0, 2, 3],
        [0, 3, 4],
        [0, 4, 5],
        [0, 5, 1],
        [1, 2, 4],
        [2, 3, 5],
        [3, 4, 1],
        [4, 5, 2],
        [5, 1, 3],
    ];
    let vertices = (0..6).map(|at| [1, 2, 3].map(|power| f64::from(at).powi(power))).collect();
    assert_refused(Shape { vertices, faces: faces.map(Vec::from).into() }, &["only one side"]);
}
