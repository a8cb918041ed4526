//! Values from other tools and from the literature. Each row of `tests/reference` names its source.

use std::collections::HashMap;

use crate::{count, records, terms};

pub fn rows(table: &str) -> Vec<HashMap<String, String>> {
    csv::ReaderBuilder::new()
        .comment(Some(b'#'))
        .from_reader(table.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn counts_match() {
    for row in rows(include_str!("../reference/counts.csv")) {
        assert_eq!(
            count(&row["flags"]),
            format!("{}:{}", row["d_min"], row["a_dmin"]),
            "{}",
            row["flags"]
        );
    }
}

#[test]
fn spectra_match() {
    for row in rows(include_str!("../reference/spectra.csv")) {
        let record =
            &records(&format!("spectrum {} --max-weight {}", row["flags"], row["max_weight"]))[0];
        assert_eq!(terms(&record["spectrum"], "weight"), row["spectrum"], "{}", row["flags"]);
        assert_eq!(record["exact_to"].to_string(), row["max_weight"]);
    }
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn the_plain_walk_confirms_a_long_crc() {
    let flags = "--family crc-polar -N 512 -K 140 --construction 5g --crc crc24c";
    assert_eq!(count(flags), count(&format!("{flags} --method plain-walk")));
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn a_whole_distribution_of_32_bits_agrees_with_the_walk() {
    let whole = terms(
        &records("spectrum --family ps-pac -N 64 -K 32 --max-weight all")[0]["spectrum"],
        "weight",
    );
    assert!(whole.starts_with("8:27 10:173 12:2690 14:24913 "));
    assert_eq!(
        whole
            .split(' ')
            .map(|term| term.split_once(':').unwrap().1.parse::<u64>().unwrap())
            .sum::<u64>(),
        (1 << 32) - 1
    );
}

/// Runs each point to `errors` errors, unless that would take more than `most_bits` sent bits.
fn compare_error_rates(errors: f64, most_bits: f64) -> usize {
    let mut compared = 0;
    for row in rows(include_str!("../reference/bler.csv")) {
        let (flags, expected) = (&row["flags"], row["bler"].parse::<f64>().unwrap());
        let len: f64 =
            flags.split(' ').skip_while(|&word| word != "-N").nth(1).unwrap().parse().unwrap();
        let slowdown = if row["list"] == "128" { 25.0 } else { 1.0 };
        if errors / expected * len * slowdown > most_bits {
            continue;
        }
        let point = &records(&format!(
            "simulate {flags} --list {} --ebn0 {} --errors {errors}",
            row["list"], row["ebn0_db"]
        ))[0]["points"][0];
        let deviation = (1.0 / errors + 1.0 / row["errors"].parse().unwrap_or(100.0)).sqrt();
        let ratio = point["bler"].as_f64().unwrap() / expected;
        assert!(
            ratio.ln().abs() < 3.5 * deviation,
            "{flags} at {} dB, L = {}: {ratio} times the reference",
            row["ebn0_db"],
            row["list"]
        );
        compared += 1;
    }
    compared
}

#[test]
fn high_error_rates_match() {
    assert!(compare_error_rates(300.0, 5e6) >= 18);
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn all_error_rates_match() {
    assert_eq!(compare_error_rates(200.0, f64::INFINITY), 47);
}
