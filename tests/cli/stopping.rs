//! Stops that come while a code is built or written.

use crate::wmin;

/// Each would take many times its limit, and then end with 0.
#[test]
fn building_and_exporting_stop() {
    let sweep = (16_000..16_400).map(|k| k.to_string()).collect::<Vec<_>>().join(",");
    for job in [
        "export --family ccrc -N 32768 -K 16384 --puncture 0-8191 --as parity-check".into(),
        "export --family pac -N 32768 -K 32000 --as generator".into(),
        format!("export -N 32768 -K {sweep} --as design"),
    ] {
        let run = wmin(&format!("{job} --time-limit 0")).exits(3);
        assert!(run.stdout.is_empty() && run.stderr.contains("stopped"), "{}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn a_second_interrupt_ends_a_run_that_cannot_print() {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;

    // Nobody reads on, so the listing blocks on a full pipe.
    let mut child =
        crate::spawn(crate::command("codewords -N 1024 -K 638 --construction rm --weight 64"));
    let mut stdout = child.stdout.take().unwrap();
    stdout.read_exact(&mut [0; 1000]).unwrap();
    let twice = format!("sleep 1; kill -INT {0}; sleep 0.3; kill -INT {0}", child.id());
    std::process::Command::new("sh").args(["-c", &twice]).status().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}
