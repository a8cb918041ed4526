//! Lists and ranges of sizes, list sizes and SNRs.

use serde_json::Value;

use crate::{Folder, records, wmin};

fn sizes(records: &[Value]) -> Vec<String> {
    records.iter().map(|record| format!("{},{}", record["n"], record["k"])).collect()
}

#[test]
fn a_sweep_gives_each_combination_and_skips_the_impossible() {
    let run = wmin("count -N 16,24:8:32 -K 16-17 --format json").exits(0);
    assert_eq!(sizes(&run.records()), ["16,16", "24,16", "24,17", "32,16", "32,17"]);
    assert!(
        run.stderr.contains("1 of 6 codes") && run.stderr.contains("-N 16 -K 17"),
        "{}",
        run.stderr
    );

    let shifts = records("count --family pac,ps-pac -N 64 -K 32 --alpha 0:4:8");
    let shifts: Vec<_> =
        shifts.iter().map(|record| record["definition"]["alpha"].as_u64()).collect();
    assert_eq!(shifts, [None, Some(0), Some(4), Some(8)]);
}

#[test]
fn each_list_size_has_the_record_of_its_own_run() {
    let (folder, job) = (Folder::new(), "simulate -N 64 -K 16,32 --esn0 -2 --frames 2000");
    for part in 0..2 {
        folder.wmin(&format!("{job} -L 1,8 --shard {part}/2 --checkpoint {part}.ron")).exits(0);
    }
    let merged = folder.records("merge 0.ron 1.ron");
    for (index, record) in merged.iter().enumerate() {
        let (point, list) = (&record["points"][0], [1, 8][index % 2]);
        let single = &records(&format!("{job} --list {list}"))[index / 2]["points"][0];
        assert_eq!((&record["list"], &point["errors"]), (&list.into(), &single["errors"]));
        assert_eq!(point["esn0_db"], -2.0);
        assert!((point["ebn0_db"].as_f64().unwrap() - [4.0206, 1.0103][index / 2]).abs() < 1e-3);
    }
}
