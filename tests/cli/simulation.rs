//! `simulate` and `crosscheck`.

use serde_json::Value;

use crate::{records, wmin};

#[test]
fn a_point_ends_at_the_first_limit() {
    let points =
        &records("simulate --family crc-polar -N 64 -K 32 --ebn0 -1,12 --errors 40 --frames 1000")
            [0]["points"];
    let number = |point: usize, key: &str| points[point][key].as_f64().unwrap();
    assert_eq!(
        (number(0, "errors"), number(1, "frames"), number(1, "errors")),
        (40.0, 1000.0, 0.0)
    );
    assert_eq!(number(0, "type_i") + number(0, "type_ii"), 40.0);
    assert!(
        number(0, "ml_errors") <= number(0, "undetected")
            && (number(0, "esn0_db") + 4.0103).abs() < 1e-3
    );
    assert!(
        points[1]["bler_is_upper_bound"] == true && (0.003..0.004).contains(&number(1, "bler"))
    );
    assert_eq!(
        records("simulate -N 64 -K 32 --ebn0 -3 --frames 777")[0]["points"][0]["frames"],
        777
    );
}

#[test]
fn the_aff3ct_layout_has_its_columns() {
    let flags = "simulate --family pac -N 64 -K 32 --ebn0 1,2 --frames 1000";
    let text = wmin(&format!("{flags} --format aff3ct")).exits(0).stdout;
    let cells = |line: &str| {
        line.trim_start_matches('#')
            .replace("||", "|")
            .split('|')
            .map(|cell| cell.trim().to_owned())
            .collect::<Vec<_>>()
    };
    let header = cells(text.lines().find(|line| line.contains("FRA")).unwrap());
    assert_eq!(header, ["Es/N0", "Eb/N0", "FRA", "BE", "FE", "BER", "FER", "SIM_THR", "ET/RT"]);
    let last = cells(text.lines().rfind(|line| !line.starts_with('#')).unwrap());
    assert_eq!(
        (&last[..3], &last[4]),
        (
            &["-1.01", "2.00", "1000"].map(String::from)[..],
            &records(flags)[0]["points"][1]["errors"].to_string()
        )
    );
}

fn failed(record: &Value) -> Vec<&str> {
    let findings = record["findings"].as_array().unwrap().iter();
    let mut ids: Vec<_> = findings
        .filter(|finding| finding["level"] != "info")
        .map(|finding| finding["id"].as_str().unwrap())
        .collect();
    ids.dedup();
    ids
}

#[test]
fn right_counts_pass_the_crosscheck() {
    for record in records(
        "crosscheck --family pac,ps-pac,ccrc -N 32 -K 16 --crc 0x29 --alpha 3 --puncture 0 \
         --frames 20000",
    ) {
        assert_eq!(failed(&record), [""; 0], "{record}");
    }
}

#[test]
fn wrong_counts_are_caught() {
    // The true values are 8 and 504.
    for (claim, expected) in [
        ("--a-dmin 505", &["recount"][..]),
        ("--a-dmin 503", &["recount"]),
        ("--a-dmin 50", &["recount", "nearest-words", "error-rate"]),
        ("--d-min 10 --a-dmin 128", &["recount", "nearest-words"]),
    ] {
        let run = wmin(&format!(
            "crosscheck --family pac -N 64 -K 32 --frames 20000 --ebn0 3 {claim} --format json"
        ))
        .exits(1);
        assert_eq!(failed(&run.records()[0]), expected, "{claim}");
    }
}

#[test]
fn a_short_list_is_not_taken_for_proof() {
    let record = &records("crosscheck --family pac -N 64 -K 32 --frames 20000 --list 100")[0];
    assert_eq!((failed(record), &record["verdict"]), (vec!["recount"], &"warn".into()));
}

#[test]
fn the_command_in_the_aff3ct_layout_repeats_the_run() {
    let flags =
        "--family crc-polar -N 64 -K 32 --ebn0 -1,0.5 --errors 30 --seed 5 --adaptive --list 8";
    let text = wmin(&format!("simulate {flags} --format aff3ct")).exits(0).stdout;
    let command = text.lines().find_map(|line| line.strip_prefix("command=wmin ")).unwrap();
    let tallies = |command: &str| {
        let points = records(command).swap_remove(0)["points"].take();
        [0, 1].map(|point| (points[point]["frames"].clone(), points[point]["bit_errors"].clone()))
    };
    assert_eq!(tallies(command), tallies(&format!("simulate {flags}")));
}

#[test]
fn a_poor_error_rate_is_explained_before_the_run() {
    for (flags, cause) in [
        ("--reliability tests/inputs/bit-reversed-256.pc -K 128 -L 8", Some("bit-reversed")),
        ("--generator tests/inputs/bch-31-16.txt", Some("longer list")),
        ("--family polar,pac,ps-pac,crc-polar -N 256 -K 128 -L 8", None),
    ] {
        let log = wmin(&format!("simulate {flags} --ebn0 2 --frames 100")).exits(0).stderr;
        let warning = log
            .lines()
            .take_while(|line| !line.contains("BLER"))
            .find(|line| line.starts_with("warning"));
        assert_eq!(warning.is_some(), cause.is_some(), "{log}");
        assert!(log.contains(cause.unwrap_or_default()), "{log}");
    }
}
