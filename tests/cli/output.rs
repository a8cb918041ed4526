//! The formats, and names that try to break out of them.

use std::io::Read;
use std::process::Stdio;

use serde_json::Value;

use crate::{Folder, Run, command, records, terms, wmin};

const COMMANDS: [&str; 8] = [
    "count --cosets",
    "explain",
    "codewords",
    "encode --data 10110010",
    "spectrum --terms 2 --ebn0 3",
    "check",
    "simulate --ebn0 1",
    "crosscheck --frames 2000",
];

fn hostile_design() -> Folder {
    let folder = Folder::new();
    folder.write(
        "d.ron",
        r#"(version: 1, name: "=a|<b>&\"\\input{x}%_$\n\u{1b}[1m", family: "pac", n: 16, k: 8)"#,
    );
    folder
}

#[test]
fn every_command_gives_every_format() {
    let folder = hostile_design();
    for command in COMMANDS {
        let output = |format: &str| {
            folder.wmin(&format!("{command} d.ron --format {format}")).exits(0).stdout
        };
        let json: Vec<Value> = serde_json::from_str(&output("json")).unwrap();
        let ron: Vec<Value> = ron::from_str(&output("ron")).unwrap();
        assert_eq!(
            (json[0]["n"].as_u64(), json[0]["k"].as_u64(), json[0]["definition"]["taps"].as_str()),
            (Some(16), Some(8), Some("1101101101"))
        );
        assert_eq!(
            (&ron[0]["name"], &ron[0]["definition"]),
            (&json[0]["name"], &json[0]["definition"]),
            "{command}"
        );

        let csv = output("csv");
        let lines: Vec<_> =
            csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
        assert!(
            !lines.is_empty() && lines.iter().all(|line| line[1].starts_with("'=a|<b>")),
            "{command}: {csv}"
        );
        let (table, markdown, latex) = (output("table"), output("markdown"), output("latex"));
        assert!(
            !table.contains('\u{1b}') && table.contains("--taps 1101101101"),
            "{command}: {table}"
        );
        assert!(
            markdown.contains(r"=a\|\<b\>\&") && !markdown.contains("<b>"),
            "{command}: {markdown}"
        );
        assert!(
            latex.contains(r"\textbackslash{}input\{x\}\%\_\$") && !latex.contains(r"\input"),
            "{command}: {latex}"
        );
    }
}

#[test]
fn names_stay_text_in_pictures() {
    let folder = hostile_design();
    for command in [
        "spectrum --terms 2 --ebn0 1:5",
        "simulate --ebn0 1,2,30 --frames 500 --union-bound --normal-approximation",
    ] {
        folder.wmin(&format!("{command} d.ron --plot p.svg")).exits(0);
        let svg = folder.read("p.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(
            document
                .descendants()
                .any(|node| node.text().is_some_and(|text| text.contains("=a|<b>&\"")))
        );
    }
    let dot = folder.wmin("explain d.ron --leader 12 --core 13,14 --format dot").exits(0).stdout;
    assert!(dot.contains(r#"label = "=a|<b>&amp;\"\\input{x}"#), "{dot}");
    assert_eq!(dot.matches("->").count(), 4, "{dot}");
}

#[test]
fn the_definition_in_a_result_names_the_same_code() {
    let flags = "--family ccrc -N 64 -K 20 --construction rm --design-snr -1.5 --crc crc6 \
                 --crc-positions most-reliable --puncture 0-2 --shorten 63";
    let table = wmin(&format!("count {flags}")).exits(0).stdout;
    let stated = table.lines().last().unwrap().split_once(": ").unwrap().1;
    assert_eq!(records(&format!("count {stated}")), records(&format!("count {flags}")));
}

#[test]
fn counts_beyond_128_bits_are_whole() {
    // The even-weight code has C(256, 128) words of half weight.
    let spectrum =
        terms(&records("spectrum -N 256 -K 255 --max-weight all")[0]["spectrum"], "weight");
    assert!(spectrum.contains(
        " 128:5768658823449206338089748357862286887740211701975162032608436567264518750790 "
    ));
}

#[test]
fn codewords_are_limited_and_in_the_code() {
    let record = &records("codewords -N 8 -K 4 --limit 20")[0];
    let words = record["codewords"].as_array().unwrap();
    // The words of weight 4 of RM(1,3) are the planes, whose points sum to 0.
    assert!(
        words.len() == 14
            && words.iter().all(|word| word["support"]
                .as_array()
                .unwrap()
                .iter()
                .fold(0, |sum, point| sum ^ point.as_u64().unwrap())
                == 0)
    );
    let limited = &records("codewords -N 8 -K 4 --limit 3")[0];
    assert_eq!(
        (limited["codewords"].as_array().unwrap().len(), &limited["limited"], &record["limited"]),
        (3, &true.into(), &false.into())
    );
}

#[test]
fn a_closed_pipe_ends_an_endless_list_quietly() {
    let mut child = command("codewords -N 1024 -K 638 --construction rm --weight 64")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn completions_know_the_flags_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = wmin(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("design-snr") && script.contains("ps-pac"), "{shell}");
    }
}

#[test]
fn a_plot_is_in_the_format_that_its_name_says() {
    let folder = hostile_design();
    folder.wmin("simulate d.ron --ebn0 1,2,30 --frames 500 --plot p.tex").exits(0);
    let tex = folder.read("p.tex");
    assert!(
        tex.contains(r"\begin{semilogyaxis}") && tex.contains(r"\textbackslash{}input\{x\}"),
        "{tex}"
    );
    for name in ["p.png", "p.PDF"] {
        folder.wmin(&format!("spectrum d.ron --terms 1 --plot {name}")).refuses("--plot");
        assert!(!folder.0.path().join(name).exists());
    }
}

/// Whether `new` has all that `old` has. Notes and speeds are free to change.
fn keeps(old: &Value, new: &Value) -> bool {
    use serde_json::Value::{Array, Object};
    let is_free = |key: &str| ["notes", "frames_per_second"].contains(&key);
    match (old, new) {
        (Object(old), Object(new)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| is_free(key) || keeps(old, new))),
        (Array(old), Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn the_records_of_the_first_release_keep_their_fields_and_values() {
    let stored: Value = serde_json::from_str(include_str!("../stored/records-v1.json")).unwrap();
    for (job, old) in stored.as_object().unwrap() {
        assert!(keeps(old, &records(job).into()), "{job}");
    }
}
