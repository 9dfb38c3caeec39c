//! Any tetrahedra on a lattice, as solids or voids, in any memory. The verifier takes them only if
//! they wind once or not at all, the reader mends them into what they cover, and the core agrees with
//! the verifier on the optimum.

#![no_main]

use minisum::weber::{Options, Solid};
use minisum_core::weber::Error;
use minisum_core::weber::solid::{self, Mesh};
use minisum_fuzz::{Choices, assert_agrees};
use minisum_verifier::weber::solid::Problem;

type Vertex = [f64; 3];

const FACES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

/// Six times the signed volume. On the lattice it is exact.
fn volume([a, b, c, d]: [Vertex; 4]) -> f64 {
    let [u, v, w] = [b, c, d].map(|to| [0, 1, 2].map(|k| to[k] - a[k]));
    (0..3).map(|k| (u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]) * w[k]).sum()
}

fn winding(tetrahedra: &[[Vertex; 4]], point: Vertex) -> i32 {
    let of_one = |corners: &[Vertex; 4]| {
        let parts = FACES.map(|face| face.map(|it| corners[it as usize]));
        let parts = parts.map(|[a, b, c]| volume([b, a, c, point]));
        i32::from(parts.iter().all(|it| *it > 0.0)) - i32::from(parts.iter().all(|it| *it < 0.0))
    };
    tetrahedra.iter().map(of_one).sum()
}

/// The core's site must be in the solid, and the best.
fn solve(vertices: &[Vertex], triangles: &[[u32; 3]], truth: &Problem, choices: &mut Choices) {
    let memory = &mut choices.memory(solid::bytes_needed::<f64>(vertices.len(), triangles.len()));
    let solution = match solid::solve(&Mesh::new(vertices, triangles).unwrap(), memory) {
        Err(Error::Memory(_)) => return,
        solution => solution.unwrap(),
    };
    let finding = truth.check(solution.site()).unwrap();
    assert_agrees(finding.cost, solution.cost());
    assert_agrees(finding.cost, finding.lower_bound);
    assert!(solution.lower_bound() <= finding.cost.high());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = Choices(bytes);
    let (side, count) = (choices.one_of(&[3, 2, 5, 16]), 1 + choices.below(8));
    let mut tetrahedra = Vec::new();
    for _ in 0..count {
        let [a, b, c, d] = [(); 4].map(|()| [(); 3].map(|()| choices.below(side) as f64));
        let is_turned = (volume([a, b, c, d]) < 0.0) != (choices.below(4) == 3);
        tetrahedra.push(if is_turned { [b, a, c, d] } else { [a, b, c, d] });
    }
    let vertices = tetrahedra.as_flattened();
    let triangles = (0..count as u32).flat_map(|at| FACES.map(|face| face.map(|it| 4 * at + it)));
    let triangles = Vec::from_iter(triangles);
    // The offsets keep these off every plane through three points of the lattice.
    let probe = |at: usize| {
        let steps = [at % 8, at / 8 % 8, at / 64].map(|it| (it * (side - 1)) as f64 / 8.0);
        [0, 1, 2].map(|k| steps[k] + [2.0_f64, 3.0, 5.0][k].sqrt() / 32.0)
    };
    let probes = Vec::from_iter((0..512).map(probe).map(|at| (at, winding(&tetrahedra, at))));

    if let Ok(truth) = Problem::new(vertices, &triangles) {
        assert!(probes.iter().all(|(_, winding)| (0..=1).contains(winding)));
        solve(vertices, &triangles, &truth, &mut choices);
    }
    if let Ok(mended) = Solid::from_faces(vertices, &triangles, &Options::default()) {
        let (vertices, triangles) = (mended.vertices(), mended.triangles());
        // Without voids there is one solid that can be meant.
        if tetrahedra.iter().all(|corners| volume(*corners) > 0.0) {
            let mesh = Mesh::new(vertices, triangles).unwrap();
            assert!(probes.iter().all(|&(at, winding)| mesh.contains(at) == (winding > 0)));
        }
        solve(vertices, triangles, &Problem::new(vertices, triangles).unwrap(), &mut choices);
    }
});
