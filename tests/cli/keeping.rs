//! No result is lost, and none grows faster than its job.

use std::io::{BufRead, BufReader};

use crate::{Folder, Run, spawn};

const ENDLESS: &str = "simulate -N 64 -K 32 --ebn0 1,2,3,20 --errors 100";

#[cfg(target_os = "linux")]
#[test]
fn files_are_tested_before_the_work() {
    let folder = Folder::new();
    for (name, target) in [("full.svg", "/dev/full"), ("link.svg", "c.svg")] {
        std::os::unix::fs::symlink(target, folder.0.path().join(name)).unwrap();
    }
    for (flags, cause) in [
        ("--plot full.svg", "--plot: full.svg cannot be written"),
        ("--plot ./c.svg --checkpoint c.svg", "is a checkpoint"),
        ("--plot link.svg --checkpoint c.svg", "is a checkpoint"),
    ] {
        folder.wmin(&format!("{ENDLESS} {flags}")).refuses(cause);
    }
    folder.wmin("search crc -N 64 -K 32 --degree 24 --save full.svg").refuses("--save");
    folder.wmin("search crc -N 64 -K 32 --degree 5 --checkpoint c.ron").exits(0);
    folder.wmin("merge c.ron --save c.ron").refuses("is a checkpoint");
}

#[cfg(unix)]
#[test]
fn a_late_failure_is_reported_after_the_result_and_through_a_closed_pipe() {
    for (flags, has_reader) in [
        ("--checkpoint c.ron --plot gone/p.svg", true),
        ("--checkpoint c.ron --plot gone/p.svg", false),
        ("--checkpoint gone/c.ron", false),
    ] {
        let folder = Folder::new();
        std::fs::create_dir(folder.0.path().join("gone")).unwrap();
        let mut child = spawn(folder.command(&format!("{ENDLESS} {flags}")));
        crate::wait_for(&folder, flags.split(' ').nth(1).unwrap());
        std::fs::rename(folder.0.path().join("gone"), folder.0.path().join("moved")).unwrap();
        child.stdout.take_if(|_| !has_reader);
        let run = crate::signal(child, "TERM").exits(2);
        assert!(run.stderr.contains("cannot be written"), "{}", run.stderr);
        assert_eq!(run.stdout.contains("Partial"), has_reader);
    }
}

#[test]
fn a_killed_simulation_has_logged_its_points() {
    let folder = Folder::new();
    let mut child = spawn(folder.command(&format!("{ENDLESS} --format json")));
    let log = BufReader::new(child.stderr.take().unwrap());
    let lines: Vec<String> = log.lines().take(3).map(Result::unwrap).collect();
    child.kill().unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).stdout, "");
    for (line, ebn0) in lines.iter().zip(1..) {
        assert!(
            line.contains(&format!("{ebn0} dB: BLER")) && line.contains("100 errors"),
            "{line}"
        );
    }
}

#[test]
fn csv_and_checkpoints_do_not_blow_up_a_matrix() {
    let folder = Folder::new();
    let export =
        |form| folder.wmin(&format!("export -N 1024 -K 1013 --construction rm --as {form}"));
    folder.write("g.txt", export("generator").exits(0).stdout);
    for command in ["spectrum --max-weight 64", "codewords --limit 30"] {
        let csv = folder.wmin(&format!("{command} --generator g.txt --format csv")).exits(0).stdout;
        assert!(csv.len() < 20_000 && csv.matches("generator=g.txt").count() >= 30, "{command}");
    }
    folder.wmin("count --generator g.txt --checkpoint c.ron").exits(0);
    assert!(folder.read("c.ron").len() < 400_000);
    assert_eq!(folder.records("merge c.ron")[0]["d_min"], 4);
}
