//! `bounds`, and the same curves on the plot of a simulation.

use crate::{Folder, records, wmin};

#[test]
fn the_bounds_match_the_reference() {
    let table = include_str!("../reference/bounds-128-64.csv");
    let rows: Vec<_> = table.lines().filter(|line| !line.starts_with('#')).skip(1).collect();
    let records = records("bounds -N 128 -K 64 --ebn0 1:0.5:5");
    let points = records[0]["points"].as_array().unwrap();
    assert_eq!(points.len(), rows.len());
    for (point, row) in points.iter().zip(rows) {
        for (field, cell) in ["ebn0_db", "rcu", "meta_converse"].into_iter().zip(row.split(',')) {
            let ratio = point[field].as_f64().unwrap() / cell.parse::<f64>().unwrap();
            assert!((ratio - 1.0).abs() < 0.05, "{field} in {row}: {point}");
        }
    }
}

#[test]
fn each_size_has_one_record_on_either_axis() {
    let sizes = records("bounds --family polar,pac -N 100,200 -K 50 --esn0 -3");
    assert_eq!(sizes.len(), 2);
    let point = &sizes[1]["points"][0];
    assert!((point["ebn0_db"].as_f64().unwrap() - 3.0206).abs() < 1e-4);
    let same = records(&format!("bounds -N 200 -K 50 --ebn0 {}", point["ebn0_db"]));
    let ratio = same[0]["points"][0]["rcu"].as_f64().unwrap() / point["rcu"].as_f64().unwrap();
    assert!((ratio - 1.0).abs() < 1e-6);
}

#[test]
fn a_time_limit_stops_it() {
    let run = wmin("bounds -N 64 -K 32 --ebn0 1:5 --time-limit 0 --format json").exits(3);
    assert_eq!(run.records()[0]["partial"], true);
}

#[test]
fn a_simulation_draws_all_three_and_needs_a_plot() {
    let (folder, simulate) = (Folder::new(), "simulate -N 32 -K 16 --ebn0 1,2 --frames 200");
    folder.wmin(&format!("{simulate} --bounds")).refuses("--plot");
    for file in ["plot.svg", "plot.tex"] {
        folder.wmin(&format!("{simulate} --bounds --plot {file}")).exits(0);
        for curve in ["RCU bound", "meta-converse", "normal approx."] {
            assert!(folder.read(file).contains(&format!("{curve} (32,16)")), "{curve} in {file}");
        }
    }
}
