//! Boxes on a lattice, which touch and overlap in every way, against a count of their cells.

use minisum_tests::cases;
use minisum_verifier::weber::solid::Problem;
use proptest::prelude::*;

use super::{Optimum, Shape, assert_close};

const SIDE: i32 = 4;

type Cell = [i32; 3];

#[derive(Clone, Copy, Debug)]
struct Block {
    spans: [[i32; 2]; 3],
    is_void: bool,
}

impl Block {
    fn of(cell: Cell) -> Self {
        Self { spans: cell.map(|low| [low, low + 1]), is_void: false }
    }

    fn holds(&self, cell: Cell) -> bool {
        self.spans.iter().zip(cell).all(|([low, high], at)| (*low..*high).contains(&at))
    }

    fn shape(&self) -> Shape {
        let [low, high] = [0, 1].map(|end| self.spans.map(|span| f64::from(span[end])));
        if self.is_void { Shape::block(low, high).turned() } else { Shape::block(low, high) }
    }
}

fn blocks(voids: f64) -> impl Strategy<Value = Vec<Block>> {
    let span =
        || prop::sample::subsequence(Vec::from_iter(0..=SIDE), 2).prop_map(|it| [it[0], it[1]]);
    let block = ([span(), span(), span()], prop::bool::weighted(voids));
    prop::collection::vec(block.prop_map(|(spans, is_void)| Block { spans, is_void }), 1..5)
}

fn shape(blocks: &[Block]) -> Shape {
    blocks.iter().map(Block::shape).fold(Shape::default(), Shape::and)
}

fn cells() -> impl Iterator<Item = Cell> {
    (0..SIDE.pow(3)).map(|at| [at % SIDE, at / SIDE % SIDE, at / SIDE / SIDE])
}

fn winding(blocks: &[Block], cell: Cell) -> i32 {
    blocks.iter().filter(|it| it.holds(cell)).map(|it| if it.is_void { -1 } else { 1 }).sum()
}

/// The cost is a sum over the axes, so each cell's best point is found one axis at a time.
fn least_cost(solid: &[Cell]) -> f64 {
    let least = |axis: usize, start: i32| {
        let count =
            |side| solid.iter().filter(|it| it[axis].cmp(&start) as i32 == side).count() as f64;
        let share = ((count(1) + count(0) - count(-1)) / (2.0 * count(0))).clamp(0.0, 1.0);
        let to_cell = |cell: &Cell| match cell[axis] - start {
            0 => (share.powi(2) + (1.0 - share).powi(2)) / 2.0,
            away => (f64::from(away) + 0.5 - share).abs(),
        };
        solid.iter().map(to_cell).sum::<f64>() / solid.len() as f64
    };
    solid.iter().map(|it| (0..3).map(|k| least(k, it[k])).sum()).fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn cells_that_are_each_a_shell_are_served_at_the_least_cost_of_any_cell(
        solid in prop::sample::subsequence(Vec::from_iter(cells()), 1..50),
    ) {
        let blocks = Vec::from_iter(solid.iter().map(|cell| Block::of(*cell)));
        assert_close(Optimum::of_mended(&shape(&blocks)).cost, least_cost(&solid));
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn boxes_that_overlap_are_united_unless_one_is_buried(blocks in blocks(0.0)) {
        let is_buried = |block: &Block| cells().any(|it| block.holds(it) && winding(&blocks, it) > 1);
        match shape(&blocks).read() {
            Ok(_) => {
                let solid = Vec::from_iter(cells().filter(|cell| winding(&blocks, *cell) > 0));
                assert_close(Optimum::of_mended(&shape(&blocks)).cost, least_cost(&solid));
            }
            Err(error) => prop_assert!(
                error.cause().contains("may be a void") && blocks.iter().any(is_buried),
                "{error}"
            ),
        }
    }

    #[test]
    fn voids_in_a_box_are_taken_out_of_it_unless_they_overlap(mut blocks in blocks(1.0)) {
        blocks.push(Block { spans: [[0, SIDE]; 3], is_void: false });
        let solid = Vec::from_iter(cells().filter(|cell| winding(&blocks, *cell) > 0));
        let is_sound = cells().all(|cell| winding(&blocks, cell) >= 0) && !solid.is_empty();
        match shape(&blocks).read() {
            Ok(_) => assert_close(Optimum::of_mended(&shape(&blocks)).cost, least_cost(&solid)),
            Err(error) => prop_assert!(!is_sound, "{error}"),
        }
    }

    #[test]
    fn the_verifier_takes_no_mesh_that_winds_other_than_once_or_not_at_all(
        blocks in blocks(0.3),
        slant in 0..3,
    ) {
        let slant = f64::from(slant);
        let slanted = shape(&blocks).moved(|[x, y, z]| [x + slant * y, y + slant * z, z + slant * x]);
        let is_sound = cells().all(|cell| (0..=1).contains(&winding(&blocks, cell)));
        match Problem::new(&slanted.vertices, &slanted.triangles()) {
            Ok(_) => prop_assert!(is_sound),
            // Where voids and solids cancel, faces can cross or have nothing on either side.
            Err(error) => prop_assert!(!is_sound || blocks.iter().any(|it| it.is_void), "{error}"),
        }
    }
}
