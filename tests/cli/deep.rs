//! `simulate --rare` far below the reach of plain simulation, against density evolution.
//!
//! With `WMIN_DEEP=full` the slow tests take 60 random codes and every reference row, and with
//! `--nocapture` they print each result. That is how docs/rare-errors.md measures the coverage.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;
use wmin_testkit::{code, sc_error_rate};

use crate::reference::rows;
use crate::{number, records};

/// The 16-bit decoder may differ from floating point by this factor.
const ROUNDING: f64 = 1.07;

/// An `at-least` row may be high by this factor.
const SAMPLING: f64 = 1.08;

const ROWS: &str = include_str!("../reference/deep-exact.csv");

fn is_full() -> bool {
    std::env::var("WMIN_DEEP").is_ok_and(|form| form == "full")
}

fn estimate(flags: &str, truth: f64) -> Value {
    let start = std::time::Instant::now();
    let point = records(&format!("simulate {flags} --rare"))[0]["points"][0].clone();
    let [bler, low, high] =
        ["bler", "bler_low", "bler_high"].map(|key| number(&point, key) / truth);
    println!(
        "{flags}: {bler:.3} ({low:.3} to {high:.3}) times {truth:.2e}, unverified {}, {:.0} s",
        point["unverified"],
        start.elapsed().as_secs_f64()
    );
    point
}

/// The factor by which the interval of a point misses the truth. It is at most 1 if it holds it.
fn miss(point: &Value, truth: f64) -> f64 {
    (number(point, "bler_low") / truth).max(truth / number(point, "bler_high"))
}

/// An Es/N0 at which SC has about 10^-`decades`. The exponent is nearly linear in the SNR.
fn esn0_for(flags: &str, decades: f64) -> f64 {
    let code = code(flags);
    let excess = |snr: f64| -sc_error_rate(&code, 10.0 * snr.log10()).log10() - decades;
    let (mut last, mut next) = ((1.0, excess(1.0)), (3.0, excess(3.0)));
    while next.1.abs() > 0.25 {
        let snr: f64 = next.0 - next.1 * (next.0 - last.0) / (next.1 - last.1);
        let snr = snr.clamp(next.0 / 2.0, next.0 * 2.0);
        (last, next) = (next, (snr, excess(snr)));
    }
    (1000.0 * next.0.log10()).round() / 100.0
}

#[test]
fn density_evolution_gives_the_exact_rows() {
    for row in
        rows(ROWS).iter().filter(|row| row["kind"] == "exact" && row["flags"].contains("-N 128"))
    {
        let rate = sc_error_rate(&code(&row["flags"]), row["esn0_db"].parse().unwrap());
        assert!((rate / row["bler"].parse::<f64>().unwrap() - 1.0).abs() < 0.01, "{row:?}: {rate}");
    }
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn density_evolution_agrees_with_plain_simulation() {
    for flags in [
        "--family ps-pac -N 128 -K 64",
        "--family crc-polar -N 128 -K 40 --construction 5g",
        "--family ccrc -N 256 -K 128 --crc crc16",
    ] {
        let esn0 = esn0_for(flags, 4.8);
        let run = records(&format!(
            "simulate {flags} -L 1 --esn0 {esn0} --errors 600 --frames 1000000000"
        ));
        let (simulated, exact) =
            (number(&run[0]["points"][0], "bler"), sc_error_rate(&code(flags), esn0));
        println!("{flags}: simulated {simulated:.3e}, exact {exact:.3e}");
        // Three standard deviations of 600 errors.
        assert!((simulated / exact - 1.0).abs() < 0.125, "{flags}: {simulated} for {exact}");
    }
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn intervals_hold_the_exact_rate_of_random_codes() {
    let (mut random, mut held) = (Xoshiro256PlusPlus::seed_from_u64(2501), 0);
    let count = if is_full() { 60 } else { 12 };
    let families = ["polar", "pac", "ps-pac", "crc-polar", "ccrc", "crc-pac"];
    for family in families.iter().cycle().take(count) {
        let n = 128 << random.random_range(0..3);
        let k = random.random_range(n / 6..3 * n / 4);
        let construction = ["ga", "5g", "pw"][random.random_range(0..3)];
        let mut flags = format!("--family {family} -N {n} -K {k} --construction {construction}");
        if family.contains("crc") {
            flags += [" --crc crc11", " --crc crc16", " --crc crc24c"][random.random_range(0..3)];
        }
        let esn0 = esn0_for(&flags, random.random_range(9.25..19.75));
        let truth = sc_error_rate(&code(&flags), esn0);
        let point = estimate(&format!("{flags} -L 1 --esn0 {esn0}"), truth);
        assert!(miss(&point, truth) < 1.5, "{flags}: {point} for {truth}");
        assert!(number(&point, "bler_high") < 2.0 * number(&point, "bler_low"), "{flags}: {point}");
        held += usize::from(miss(&point, truth) <= ROUNDING);
    }
    assert!(10 * held >= 9 * count, "{held} of {count}");
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn the_reference_rows_are_held_or_reached() {
    for row in rows(ROWS).iter().filter(|row| is_full() || row["kind"] == "at-least") {
        let truth: f64 = row["bler"].parse().unwrap();
        let flags = format!("{} -L {} --esn0 {}", row["flags"], row["list"], row["esn0_db"]);
        let point = estimate(&flags, truth);
        if row["kind"] == "exact" {
            assert!(miss(&point, truth) <= ROUNDING, "{flags}: {point}");
        } else {
            assert!(number(&point, "bler_high") * SAMPLING >= truth, "{flags}: {point}");
        }
    }
}
