//! From the name of a command and its options to the request of the library.

use std::path::PathBuf;

use pyo3::prelude::*;
use wmin_analysis::Extent;
use wmin_code::formats::parse_bits;
use wmin_jobs::search::{ByBler, Search};
use wmin_jobs::spectrum::Spectrum;
use wmin_jobs::{Control, Error, Result, Sweep};

use crate::code::{Code, named};
use crate::options::Options;
use crate::report::Report;
use crate::running::Session;

/// What a command is given beside its options.
struct Subjects {
    codes: Vec<wmin_code::Code>,
    /// For a command that builds its own codes.
    fields: Vec<(String, String)>,
    /// The checkpoints of a merge.
    files: Vec<PathBuf>,
}

fn cloned(codes: &[PyRef<Code>]) -> Vec<wmin_code::Code> {
    codes.iter().map(|code| code.0.clone()).collect()
}

/// Runs a command that gives records.
#[pyfunction]
pub fn run(
    py: Python,
    command: &str,
    codes: Vec<PyRef<Code>>,
    fields: Vec<(String, String)>,
    files: Vec<PathBuf>,
    options: Options,
    session: &Session,
) -> PyResult<Report> {
    let subjects = Subjects { codes: cloned(&codes), fields, files };
    session.run(py, |control| report(command, subjects, &options, control))
}

/// Runs a command that gives a file: `export`, or else the graph of `explain`.
#[pyfunction]
pub fn text(
    py: Python,
    codes: Vec<PyRef<Code>>,
    options: Options,
    session: &Session,
) -> PyResult<String> {
    let codes = cloned(&codes);
    session.run(py, |control| match options.keyword("form")? {
        Some(form) => wmin_jobs::export::export(&codes, form, control),
        None => explain(&options)?.graphs(&codes),
    })
}

fn report(
    command: &str,
    subjects: Subjects,
    options: &Options,
    control: &Control,
) -> Result<Report> {
    let codes = &subjects.codes;
    Ok(match command {
        "count" => {
            let mut count = wmin_jobs::count::Count::default();
            options.set("cosets", &mut count.cosets)?;
            (count.method, count.long_run) = (options.keyword("method")?, options.long_run()?);
            Report::new(count.run(codes, control)?)
        }
        "spectrum" => Report::new(spectrum(options)?.run(codes, control)?),
        "explain" => Report::new(explain(options)?.run(codes, control)?),
        "codewords" => {
            let mut codewords = wmin_jobs::codewords::Codewords::default();
            (codewords.weight, codewords.limit) = (options.get("weight")?, options.get("limit")?);
            Report::new(codewords.run(codes, control)?)
        }
        "encode" => {
            let data = parse_bits(&options.need::<String>("data")?)?;
            Report::new(wmin_jobs::encode::Encode::new(data).run(codes)?)
        }
        "check" => Report::new(check(options)?.run(codes, control)?),
        "crosscheck" => Report::new(crosscheck(options)?.run(codes, control)?),
        "simulate" => Report::new(simulate(options)?.run(codes, control)?),
        "bounds" => {
            let mut bounds = wmin_jobs::bounds::Bounds::new(Vec::new());
            (bounds.snr, bounds.axis) = options.snr()?;
            Report::new(bounds.run(codes, control)?)
        }
        "search" => {
            let search = search(options)?;
            let codes = match (codes.is_empty(), subjects.fields.is_empty()) {
                (true, _) => &search.codes(&named(subjects.fields)?, control)?,
                (false, true) => codes,
                _ => return Err(Error::Request("give either codes or the fields of one".into())),
            };
            Report::with_codes(search.run(codes, control)?)
        }
        "design" => {
            let mut designer = wmin_jobs::design::Designer::new(options.aim()?);
            options.set("list", &mut designer.list)?;
            options.set("effort", &mut designer.effort)?;
            options.set("seed", &mut designer.seed)?;
            designer.checkpoint = options.get("checkpoint")?;
            let codes = designer.codes(&named(subjects.fields)?, control)?;
            Report::with_codes(designer.run(&codes, control)?)
        }
        "merge" => {
            let mut merge = wmin_jobs::merge::Merge::default();
            (merge.ebn0, merge.overlays) = (options.grid("ebn0")?, options.overlays()?);
            match merge.run(&subjects.files, control)? {
                wmin_jobs::merge::Merged::Search(results) => Report::with_codes(results),
                merged => Report::new(merged),
            }
        }
        "paper table" => Report::new(wmin_jobs::paper::table(control)?),
        "paper figures" => {
            let mut figures = wmin_jobs::paper::Figures::default();
            options.set("quick", &mut figures.quick)?;
            figures.down_to = options.get("down_to")?;
            Report::new(figures.run(control)?)
        }
        _ => return Err(Error::Request(format!("`{command}` is no command"))),
    })
}

fn spectrum(options: &Options) -> Result<Spectrum> {
    let extent = match (options.get::<String>("max_weight")?, options.get("terms")?) {
        (Some(all), None) if all.eq_ignore_ascii_case("all") => Spectrum::ALL,
        (Some(_), None) => Extent::MaxWeight(options.need("max_weight")?),
        (None, Some(terms)) => Extent::Terms(terms),
        _ => return Err(Error::Request("give either ‹max_weight› or ‹terms›".into())),
    };
    let mut spectrum = Spectrum::new(extent);
    (spectrum.method, spectrum.ebn0) = (options.keyword("method")?, options.grid("ebn0")?);
    spectrum.long_run = options.long_run()?;
    Ok(spectrum)
}

fn explain(options: &Options) -> Result<wmin_jobs::explain::Explain> {
    let mut explain = wmin_jobs::explain::Explain::default();
    (explain.leader, explain.core) = (options.get("leader")?, options.get("core")?);
    Ok(explain)
}

fn check(options: &Options) -> Result<wmin_jobs::check::Check> {
    let mut check = wmin_jobs::check::Check::default();
    let wanted = &mut check.requirements;
    (wanted.min_distance, wanted.max_count) =
        (options.get("min_distance")?, options.get("max_count")?);
    options.set("target_bler", &mut wanted.target_bler)?;
    options.set("list", &mut wanted.list)?;
    Ok(check)
}

fn crosscheck(options: &Options) -> Result<wmin_jobs::crosscheck::Crosscheck> {
    let mut test = wmin_jobs::crosscheck::Crosscheck::default();
    (test.d_min, test.a_dmin) = (options.get("d_min")?, options.get("a_dmin")?);
    (test.list, test.ebn0) = (options.get("list")?, options.grid("ebn0")?);
    options.set("frames", &mut test.frames)?;
    options.set("seed", &mut test.seed)?;
    Ok(test)
}

fn simulate(options: &Options) -> Result<wmin_jobs::simulate::Simulate> {
    let mut simulate = wmin_jobs::simulate::Simulate::new(Vec::new());
    (simulate.snr, simulate.axis) = options.snr()?;
    simulate.lists = options.get("list")?.map_or(simulate.lists, |Sweep(lists)| lists);
    (simulate.errors, simulate.frames) = (options.get("errors")?, options.get("frames")?);
    (simulate.down_to, simulate.precision) = (options.get("down_to")?, options.get("precision")?);
    options.set("rare", &mut simulate.rare)?;
    options.set("seed", &mut simulate.seed)?;
    options.set("adaptive", &mut simulate.adaptive)?;
    simulate.decoder = options.keyword("decoder")?.unwrap_or_default();
    (simulate.overlays, simulate.long_run) = (options.overlays()?, options.long_run()?);
    Ok(simulate)
}

fn search(options: &Options) -> Result<Search> {
    let mut search = match options.need::<String>("vary")?.as_str() {
        "taps" => Search::taps(options.need("max_degree")?),
        "crc" => Search::crc(options.need("degree")?),
        "alpha" => Search::alpha(options.get("max_alpha")?, options.get("max_degree")?),
        _ => return Err(Error::setting("vary", "give taps, crc or alpha")),
    };
    options.set("top", &mut search.space.top)?;
    options.set("samples", &mut search.space.samples)?;
    options.set("seed", &mut search.space.seed)?;
    let decoding = (options.get("ebn0")?, options.get("target_bler")?, options.get("list")?);
    search.by_bler =
        ByBler::of(options.keyword("by")?.unwrap_or_default(), decoding.0, decoding.1, decoding.2)?;
    search.long_run = options.long_run()?;
    Ok(search)
}
