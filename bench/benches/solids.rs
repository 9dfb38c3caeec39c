//! Weber points of solids: the command with its check, on meshes of 100,000 triangles.

use std::f64::consts::{PI, TAU};

use minisum_bench::{Random, Run, file, number, wanted};

type Vertex = [f64; 3];
type Triangles = Vec<[Vertex; 3]>;

/// A surface over a grid that wraps round in both directions. Triangles without area are left out.
fn surface([rows, columns]: [usize; 2], mut at: impl FnMut(usize, usize) -> Vertex) -> Triangles {
    let points = Vec::from_iter((0..rows * columns).map(|it| at(it / columns, it % columns)));
    let halves = |cell: usize| {
        let corner =
            |[i, j]: [usize; 2]| (cell / columns + i) % rows * columns + (cell + j) % columns;
        let [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|it| points[corner(it)]);
        [[a, b, c], [a, c, d]]
    };
    (0..points.len()).flat_map(halves).filter(|[a, b, c]| a != b && b != c && c != a).collect()
}

fn turn(step: usize, steps: usize) -> (f64, f64) {
    (TAU * step as f64 / steps as f64).sin_cos()
}

/// A ball whose radius is from 1 to 1 + `rough`. Its median is inside.
fn ball(rough: f64, random: &mut Random) -> Triangles {
    surface([202, 250], |row, column| {
        let ((sin, cos), (y, x)) = ((PI * row as f64 / 201.0).sin_cos(), turn(column, 250));
        let radius = 1.0 + rough * random.uniform();
        if row % 201 == 0 { [0.0, 0.0, cos] } else { [x * sin, y * sin, cos].map(|it| it * radius) }
    })
}

/// Its median is in its hole.
fn ring(rough: f64, random: &mut Random) -> Triangles {
    surface([400, 125], |row, column| {
        let ((y, x), (up, out)) = (turn(row, 400), turn(column, 125));
        let radius = 1.0 + rough * random.uniform();
        [x * (3.0 + radius * out), y * (3.0 + radius * out), radius * up]
    })
}

/// Long slivers, and a fan at each end, as a CAD program makes them.
fn cylinder() -> Triangles {
    surface([25_000, 4], |row, column| {
        let ((y, x), z) = (turn(row, 25_000), if column < 2 { 0.0 } else { 3.0 });
        if column % 3 == 0 { [0.0, 0.0, z] } else { [x, y, z] }
    })
}

/// 21 by 20 by 20 cubes of this side, one unit apart.
fn cubes(side: f64) -> Triangles {
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let cube = |at: i32| {
        let low = [at / 400, at / 20 % 20, at % 20].map(f64::from);
        let corner = move |bits: i32| [0, 1, 2].map(|k| low[k] + side * f64::from(bits >> k & 1));
        faces
            .into_iter()
            .flat_map(move |[a, b, c, d]| [[a, b, c], [a, c, d]].map(|it| it.map(corner)))
    };
    (0..8400).flat_map(cube).collect()
}

/// So that no two vertices are level, and each coordinate has all its digits.
fn tilted(triangles: Triangles) -> Triangles {
    let tilt = |[x, y, z]: Vertex| {
        let (x, y) = (0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y);
        [x, 0.96 * y - 0.28 * z, 0.28 * y + 0.96 * z]
    };
    triangles.into_iter().map(|triangle| triangle.map(tilt)).collect()
}

fn stl(triangles: &Triangles) -> String {
    let facet = |triangle: &[Vertex; 3]| {
        let corners = triangle.map(|[x, y, z]| format!("vertex {x} {y} {z}\n")).concat();
        format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n")
    };
    format!("solid\n{}endsolid\n", String::from_iter(triangles.iter().map(facet)))
}

/// The processor seconds of all child processes that have ended, where Linux is there to ask.
fn seconds_of_children() -> f64 {
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    status.split(' ').skip(15).take(2).map(number).sum::<f64>() / 100.0
}

fn main() {
    let random = &mut Random(1);
    let shifted = |triangle: [Vertex; 3]| triangle.map(|[x, y, z]| [x + 2.5, y + 0.3, z + 0.2]);
    let pierced = ring(0.0, random).into_iter().chain(ball(0.0, random).into_iter().map(shifted));
    let pierced = Vec::from_iter(pierced);
    // The first run builds the command.
    Run::new("weber", "../cli/samples/hall.obj".as_ref(), "");
    println!("| Solid | Triangles | s | CPU, s | MB | Exact |\n|---|---|---|---|---|---|");
    for (name, triangles) in [
        ("ball", ball(0.0, random)),
        ("rough ball", tilted(ball(0.05, random))),
        ("ring", ring(0.0, random)),
        ("rough ring", tilted(ring(0.05, random))),
        ("cylinder", cylinder()),
        ("tilted cylinder", tilted(cylinder())),
        ("separate cubes", tilted(cubes(0.7))),
        ("touching cubes", cubes(1.0)),
        ("ring and ball that overlap", pierced),
    ] {
        if wanted(name) {
            let (mesh, before) = (file(&stl(&triangles)), seconds_of_children());
            let run @ Run { seconds, megabytes, .. } = Run::new("weber", &mesh, "");
            assert!(run.is_proven(), "{name} is not proven");
            let (count, cpu) = (triangles.len(), seconds_of_children() - before);
            let exact = if run.result["exact"].is_null() { "no" } else { "yes" };
            println!("| {name} | {count} | {seconds:.2} | {cpu:.2} | {megabytes:.0} | {exact} |");
        }
    }
}
