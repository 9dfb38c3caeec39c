use proptest::prelude::*;

use super::*;

fn sqrt(n: u64) -> Surd {
    Surd::sqrt(n.into())
}

fn fraction(numerator: i64, denominator: i64) -> Rational {
    Rational::from_signeds(numerator, denominator)
}

fn read(polynomial: &[i64], low: &str, high: &str) -> Result<Algebraic, Error> {
    let polynomial = polynomial.iter().map(i64::to_string).collect();
    Algebraic::try_from(&Record { polynomial, interval: [low.into(), high.into()], text: None })
}

#[test]
fn surds_print_as_people_write_them() {
    let text = |surd: Surd| Algebraic::from(surd).to_string();
    assert_eq!(text(sqrt(28).plus(&fraction(-9, 2))), "2*sqrt(7) - 9/2");
    assert_eq!(text(sqrt(7).scaled(&fraction(-4, 1)).plus(&fraction(11, 1))), "11 - 4*sqrt(7)");
    assert_eq!(text(sqrt(2).scaled(&fraction(-3, 5))), "-3*sqrt(2)/5");
    assert_eq!(text(&sqrt(8) - &sqrt(2).scaled(&fraction(2, 1))), "0");
    let long = sqrt(2).plus(&(fraction(1, 3) >> 500u32));
    assert_eq!(text(long), "about 1.41421356237309504880168872421");
}

#[test]
fn a_sum_of_two_roots_has_the_known_quartic() {
    let number = Algebraic::from(&sqrt(2) + &sqrt(3));
    assert_eq!(number.record().polynomial, ["1", "0", "-10", "0", "1"]);
    assert_eq!(read(&[1, 0, -10, 0, 1], "3", "4"), Ok(number.clone()));
    assert!(read(&[1, 0, -10, 0, 1], "0", "1").unwrap() < number);
}

#[test]
fn a_large_hidden_square_does_not_hide_equality() {
    assert!(sqrt(2 * 10_007 * 10_007).compare(&sqrt(2).scaled(&fraction(10_007, 1))).is_eq());
}

#[test]
fn numbers_closer_than_any_double_are_ordered() {
    let above = sqrt(2).plus(&(fraction(1, 1) >> 3000u32));
    let root = read(&[2, -2, -1, 1], "5/4", "2").unwrap();
    assert_eq!(root, sqrt(2).into());
    assert!(root < above.into());
}

#[test]
fn a_record_must_isolate_one_root() {
    assert_eq!(read(&[-2, 0, 1], "-2", "2"), Err(Error::Roots(2)));
    assert_eq!(read(&[-1, 0, 1], "-1", "1"), Err(Error::Roots(2)));
    assert_eq!(read(&[-2, 0, 1], "2", "1"), Err(Error::Roots(0)));
    assert_eq!(read(&[5], "0", "1"), Err(Error::Roots(0)));
    assert_eq!(read(&[0, 0], "0", "1"), Err(Error::ZeroPolynomial));
    assert_eq!(read(&[0, 1], "1/0", "1"), Err(Error::End("1/0".into())));
    assert_eq!(read(&[1, -6, 9], "0", "1").unwrap().to_string(), "1/3");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..crate::seeded() })]

    #[test]
    fn a_record_reads_back_as_the_same_number(
        [a, b, c] in [-20..20i64, -20..20i64, -20..20i64],
        [d, e] in [0..50u64, 0..50u64],
    ) {
        let roots = &sqrt(d).scaled(&fraction(b, 3)) + &sqrt(e).scaled(&fraction(c, 5));
        let number = Algebraic::from(roots.plus(&fraction(a, 7)));
        let float = |n: i64, radicand: u64| n as f64 * (radicand as f64).sqrt();
        let expected = float(a, 1) / 7.0 + float(b, d) / 3.0 + float(c, e) / 5.0;
        prop_assert!((number.to_f64() - expected).abs() < 1e-12);
        prop_assert_eq!(Algebraic::try_from(&number.record()), Ok(number));
    }

    #[test]
    fn fractions_agree_with_num_rational(a: (i64, i64), b: (i64, i64)) {
        let [a, b] = [a, b].map(|(n, d)| BigRational::new(n.into(), (d | 1).into()));
        prop_assert_eq!(Algebraic::from(&a).cmp(&Algebraic::from(&b)), a.cmp(&b));
        prop_assert_eq!(Algebraic::from(&a).to_rational(), Some(a));
    }
}
