//! `simulate --rare`.

use serde_json::Value;

use crate::{Folder, number, records, wmin};

fn points(records: &[Value]) -> Vec<Value> {
    let mut points = records[0]["points"].as_array().unwrap().clone();
    points.iter_mut().for_each(|point| point["frames_per_second"] = Value::Null);
    points
}

/// Whether the interval of `point` holds `truth`, which is itself good to the share `slack`.
fn holds(point: &Value, truth: f64, slack: f64) -> bool {
    number(point, "bler_low") <= truth * (1.0 + slack)
        && number(point, "bler_high") >= truth / (1.0 + slack)
}

#[test]
fn a_curve_is_simulated_and_then_estimated_down_to_its_depth() {
    let curve = points(&records(
        "simulate --family ps-pac -N 64 -K 32 -L 8 --rare --down-to 1e-10 --precision 0.5",
    ));
    let (first, [.., before, last]) = (&curve[0], &curve[..]) else { panic!("{curve:?}") };
    assert!(number(first, "bler") > 0.05 && first["estimator"] == "monte-carlo");
    assert!(number(before, "bler") >= 1e-10 && number(last, "bler") < 1e-10);
    assert!(
        last["estimator"] == "rare-event"
            && last["frames"].is_null()
            && number(last, "decodes") > 0.0
    );
    assert!(number(last, "bler_high") - number(last, "bler_low") <= number(last, "bler"));
    let types = number(last, "type_i_bler") + number(last, "type_ii_bler");
    assert!((types / number(last, "bler") - 1.0).abs() < 1e-9);
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn threads_and_pauses_change_nothing_and_shards_add_up() {
    let (folder, job) = (
        Folder::new(),
        "simulate --family crc-polar -N 64 -K 32 -L 4 --rare --ebn0 7,3,5.5 --precision 0.5",
    );
    let single = points(&folder.records(&format!("{job} --threads 1")));
    assert_eq!(points(&folder.records(&format!("{job} --threads 3"))), single);
    let piece = |piece: i32| {
        folder.wmin(&format!("{job} --checkpoint c.ron --time-limit {}", 0.01 * 1.5f64.powi(piece)))
    };
    assert!((0..).take_while(|&index| piece(index).code == 3).count() > 0);
    assert_eq!(
        points(&folder.records(&format!("{job} --checkpoint c.ron --decoder portable"))),
        single
    );

    for part in 0..3 {
        folder.wmin(&format!("{job} --shard {part}/3 --checkpoint {part}.ron")).exits(0);
    }
    let merged = points(&folder.records("merge 1.ron 0.ron 2.ron"));
    assert_eq!(merged.len(), 3);
    assert!(holds(&merged[2], number(&single[2], "bler"), 0.5), "{merged:?}");
}

#[test]
fn a_point_below_the_range_has_a_row() {
    let job = "simulate -N 16 -K 4 -L 2 --rare --ebn0 90,10,18.7 --precision 0.5";
    let [estimated, near, far] = &points(&records(job))[..] else { panic!("three points") };
    assert!(estimated["bler_is_upper_bound"] == false && estimated["unverified"] == false);
    for point in [near, far] {
        assert!((number(point, "bler") / 1e-30 - 1.0).abs() < 1e-9, "{point}");
        assert_eq!(point["bler_is_upper_bound"], true);
    }
    let alone = wmin("simulate -N 16 -K 4 -L 2 --rare --ebn0 90").exits(0).stdout;
    assert!(alone.contains("< 1.00e-30"), "{alone}");
}

#[test]
fn the_least_depth_is_accepted() {
    let curve = points(&records("simulate -N 4 -K 1 -L 1 --rare --down-to 1e-28 --precision 1"));
    assert!(number(curve.last().unwrap(), "bler") < 1e-28);
    wmin("simulate -N 4 -K 1 --rare --down-to 9e-29").refuses("--down-to");
}

#[test]
fn what_cannot_be_estimated_is_refused() {
    for (flags, cause) in [
        ("--rare --ebn0 1 --frames 100", "--frames"),
        ("--ebn0 1 --precision 0.1", "needs --rare"),
        ("--rare --ebn0 1 --precision 0", "--precision"),
        ("--rare --down-to 0", "--down-to"),
        ("--rare --ebn0 1 --format aff3ct", "--format"),
    ] {
        wmin(&format!("simulate -N 8 -K 4 {flags}")).refuses(cause);
    }
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn a_floor_that_is_out_of_reach_is_said_to_be() {
    let flags = "--family crc-polar -N 1024 -K 512 --construction 5g --crc 0x142F0E1EBA9EA3693";
    let record = &records(&format!("simulate {flags} -L 1 --rare --ebn0 5 --precision 1"))[0];
    assert_eq!(record["floor_may_be_missed"], true);
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn estimates_match_the_outside_values() {
    for row in crate::reference::rows(include_str!("../reference/deep-bler.csv")) {
        let flags = format!(
            "simulate {} --list {} --ebn0 {} --rare",
            row["flags"], row["list"], row["ebn0_db"]
        );
        let slack = row["errors"].parse::<f64>().map_or(0.35, |errors| 3.0 / errors.sqrt());
        let point = &points(&records(&flags))[0];
        assert!(holds(point, row["bler"].parse().unwrap(), slack), "{flags}: {point}");
    }
}

/// In the second code, four words make the floor.
#[test]
#[ignore = "slow: .ci/run includes it"]
fn intervals_hold_the_simulated_rate_as_often_as_they_should() {
    for flags in [
        "--family pac -N 64 -K 32 -L 4 --ebn0 5.5",
        "--family crc-polar -N 64 -K 32 -L 32 --ebn0 5.25",
    ] {
        let plain = &points(&records(&format!("simulate {flags} --errors 1500 --seed 1000")))[0];
        let is_hit = |seed: &u32| {
            let point = &points(&records(&format!(
                "simulate {flags} --rare --precision 0.5 --seed {seed}"
            )))[0];
            point["estimator"] == "rare-event" && holds(point, number(plain, "bler"), 0.02)
        };
        let hits = (0..40).filter(is_hit).count();
        assert!(hits >= 34, "{flags}: {hits} of 40");
    }
}

#[test]
#[ignore = "slow: .ci/run includes it"]
fn a_long_list_agrees_with_plain_simulation() {
    let flags = "simulate --family crc-polar -N 128 -K 64 --crc crc24c -L 128 --ebn0 4.5";
    let plain = &points(&records(&format!("{flags} --errors 100 --seed 1000")))[0];
    let point = &points(&records(&format!("{flags} --rare")))[0];
    assert!(point["estimator"] == "rare-event" && point["unverified"] == false, "{point}");
    assert!(holds(point, number(plain, "bler"), 0.3), "{point} for {plain}");
}
