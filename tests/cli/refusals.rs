//! Bad input, and the smallest good input.

use crate::{Folder, count, wmin};

#[test]
fn the_extreme_sizes_work() {
    assert_eq!(count("--family polar,pac -N 2 -K 1,2"), "2:1 1:2 2:1 1:2");
    assert_eq!(count("--family crc-polar,ccrc -N 2 -K 1 --crc x+1"), "1:1 1:1");
    assert_eq!(count("--family polar,pac -N 32768 -K 1,32768"), "32768:1 1:32768 32768:1 1:32768");
    for command in [
        "explain",
        "codewords",
        "encode --data 1",
        "spectrum --max-weight all",
        "check",
        "simulate --ebn0 0",
        "crosscheck --frames 5000",
        "export --as alist",
    ] {
        wmin(&format!("{command} -N 2 -K 1")).exits(0);
    }
}

#[test]
fn bad_input_names_its_cause() {
    for (arguments, cause) in [
        ("count", "no code is named"),
        ("count -N 40000 -K 8", "-N: "),
        ("count -N 64 -K 70-80", "-K: N = 64 cannot hold 70"),
        ("count -N 2-32768 -K 1-9", "at most 20000"),
        ("count -N 64 --info-set 7,10,11,...,15", "--info-set"),
        ("simulate -N 8 -K 4 --ebn0 1 --plot a.png", "cannot be written as .png"),
        ("simulate -N 8 -K 4 --ebn0 1 --esn0 1", "--esn0"),
        ("count -N -4 -K 1", "-N: `-4` is not a count"),
        ("count -N 64 -K 32,", "-K: `` is not a count"),
        ("count --family crc-polar -N 64 -K 60", "beside 11 CRC bits; use 1 to 53"),
        ("count --family polar,ps-pac -N 64 -K 60", "--alpha"),
        (
            "count --family polar,crc-polar -N 64 -K 32 --taps 11",
            "--taps: the family `polar` does not use it",
        ),
        ("count --family pax -N 64 -K 32", "did you mean `pac`?"),
        ("count -N 64 -K 32 --design-snr nan", "--design-snr"),
        ("count -N 64 -K 32 --time-limit nan", "--time-limit"),
        ("count -N 64 -K 32 --threads 0", "--threads"),
        ("count -N 64 -K 32 --shard 2/2", "parts count from 0"),
        ("count -N 64 -K 32 --format dot", "--format"),
        ("count data/table-i.ron -K 8", "-K: it cannot be mixed"),
        ("count missing.ron", "missing.ron: it cannot be read"),
        ("count --family pac -N 64 -K 32 --method closed-form", "closed forms need"),
        ("spectrum -N 2048 -K 1024 --max-weight all", "try a cutoff such as --max-weight 31"),
        ("spectrum --family pac -N 256 -K 128 --max-weight all", "days and"),
        ("spectrum -N 8 -K 4", "--max-weight"),
        ("spectrum -N 8 -K 4 --terms 1 --plot no/such/folder.svg", "--plot"),
        ("explain -N 8 -K 4 --leader 0", "--leader: position 0 is not in the information set"),
        ("explain -N 8 -K 4 --leader 3 --core 99", "--core: 99 is not a core row"),
        ("encode -N 8 -K 4 --data 101", "--data: 3 data bits were given; give K = 4"),
        ("codewords -N 8 -K 4 --weight 9", "--weight"),
        ("simulate -N 8 -K 4 --ebn0 1:0:2", "--ebn0"),
        ("simulate -N 8 -K 4 --ebn0 0:1e-9:9", "at most 1000 points"),
        ("simulate -N 8 -K 4 --ebn0 1 --list 0", "--list"),
        ("simulate -N 8 -K 4 --ebn0 1 --frames 0", "--frames"),
        ("search taps --family polar -N 8 -K 4 --max-degree 3", "--family"),
        (
            "search taps -N 8 -K 4 --max-degree 3 --taps 11",
            "--taps: this is what the search varies",
        ),
        ("search taps -N 8 -K 4 --max-degree 200", "--max-degree"),
        ("search crc -N 8 -K 4 --degree 5", "beside 5 CRC bits"),
        ("search alpha -N 8 --info-set 3,5,6", "an explicit set cannot be shifted"),
        ("export -N 8 -K 3,4 --as generator", "takes one code"),
    ] {
        wmin(arguments).refuses(cause);
    }
}

#[test]
fn a_misspelt_field_is_shown_with_its_line() {
    let folder = Folder::new();
    folder.write(
        "design.ron",
        "(version: 1, codes: [(\n  n: 64,\n  k: 32,\n  constuction: \"pw\",\n)])",
    );
    folder.wmin("count design.ron").refuses(
        "design.ron, line 4: the field `constuction` is unknown; did you mean `construction`?",
    );
}
