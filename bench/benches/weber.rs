//! Weber points: the core alone on large polygons, and the command with its check.

use std::f64::consts::TAU;

use minisum_bench::{Random, Run, data, file, timed};
use minisum_core::Point;
use minisum_core::weber::{Problem, Region, geodesic, straight};
use serde_json::{Value, json};

type Ring = Vec<[f64; 2]>;

/// A ring with a radius from 1 to 1 + `rough` times `size`.
fn ring(count: usize, [x, y]: [f64; 2], size: f64, rough: f64, random: &mut Random) -> Ring {
    let vertex = |at: usize| {
        let (radius, angle) =
            (size * (1.0 + rough * random.uniform()), TAU * at as f64 / count as f64);
        [x + radius * angle.cos(), y + radius * angle.sin()]
    };
    (0..count).map(vertex).collect()
}

/// A ragged town with ten lakes on a spiral. The lakes have `shores` vertices each.
fn town(vertices: usize, shores: usize, random: &mut Random) -> Vec<Ring> {
    let mut rings = vec![ring(vertices - 10 * shores, [0.0; 2], 1000.0, 0.006, random)];
    rings.extend((0..10).map(f64::from).map(|at| {
        let (away, (sine, cosine)) = (20.0 + 190.0 * at.sqrt(), (2.4 * at).sin_cos());
        ring(shores, [away * cosine, away * sine], 57.0, 0.1, random)
    }));
    rings
}

fn alone(name: &str, rings: &[Ring], is_geodesic: bool) {
    let mut vertices = Vec::from_iter(rings.iter().flatten().map(|&[x, y]| Point::new(x, y)));
    let ends = Vec::from_iter(
        (1..=rings.len()).map(|count| rings[..count].iter().map(Vec::len).sum::<usize>() as u32),
    );
    let size = vertices.len();
    let bytes = if is_geodesic {
        geodesic::bytes_needed::<f64>(size)
    } else {
        straight::bytes_needed::<f64>(size, 2)
    };
    let solve = if is_geodesic { geodesic::solve } else { straight::solve };
    let (solved, seconds) = timed(|| {
        solve(&Problem::new(Region::polygon(&mut vertices, &ends)?)?, &mut vec![0; bytes])
    });
    println!(
        "{name}: {seconds:.2} s in the core alone, at a cost of {:.6}",
        solved.unwrap().cost()
    );
}

fn main() {
    let random = &mut Random(1);
    let [smooth, annulus] = [0.0, 1e-3]
        .map(|rough| [10.0, 5.0].map(|size| ring(500_000, [0.0; 2], size, rough, random)));
    let star = [ring(100_000, [0.0; 2], 5.0, 1.0, random)];
    alone("smooth annulus, 10⁶ vertices, straight", &smooth, false);
    alone("jagged annulus, 10⁶ vertices, straight", &annulus, false);
    alone("star, 10⁵ vertices, geodesic", &star, true);

    let mut holes = vec![ring(80, [0.0; 2], 10.0, 0.1, random)];
    holes.extend((0..20).map(|at| {
        ring(6, [f64::from(at % 5) * 3.0 - 6.0, f64::from(at / 5) * 3.0 - 4.5], 0.6, 1.0, random)
    }));
    let polygon = |rings: &[Ring]| json!({"type": "Polygon", "coordinates": rings});
    let tract = |at: i32| {
        let geometry = polygon(&[ring(50, [at % 100, at / 100].map(f64::from), 0.4, 0.25, random)]);
        json!({"type": "Feature", "geometry": geometry, "properties": {"people": 1 + at * 7919 % 5000}})
    };
    let tracts =
        json!({"type": "FeatureCollection", "features": Value::from_iter((0..10_000).map(tract))});
    println!("{}", Run::HEAD);
    for (name, region, flags) in [
        ("smooth annulus, 10⁶ vertices", polygon(&smooth), ""),
        ("smooth annulus, 10⁶ vertices", polygon(&smooth), "--no-verify"),
        ("jagged annulus, 10⁶ vertices", polygon(&annulus), ""),
        ("star, 10⁵ vertices", polygon(&star), "--distance geodesic"),
        ("200 vertices, 20 holes", polygon(&holes), "--distance geodesic"),
        ("10,000 tracts of 50 vertices", tracts, "--weight people"),
    ] {
        Run::new("weber", &file(&region.to_string()), &format!("--planar {flags}"))
            .show(&format!("{name} {flags}"));
    }
    for (vertices, shores) in [(20_000, 6), (200_000, 6), (20_000, 1_000), (200_000, 10_000)] {
        let region = file(&polygon(&town(vertices, shores, random)).to_string());
        Run::new("weber", &region, "--planar --distance geodesic")
            .show(&format!("{vertices} vertices, 10 holes of {shores} --distance geodesic"));
    }
    for (name, flags) in [
        ("warehouse.wkt", "--distance geodesic"),
        ("south_africa_110m.geojson", "--distance geodesic"),
        ("indonesia_50m.geojson", ""),
        ("vietnam_50m.geojson", "--orientations 8"),
        ("vietnam_50m.geojson", "-p 10"),
    ] {
        Run::new("weber", &data(&format!("regions/{name}")), flags)
            .show(&format!("{name} {flags}"));
    }
}
