//! Block error rates of list decoding over BPSK and AWGN.

use serde::Serialize;
use wmin_analysis::check::forewarnings;
use wmin_code::{Code, Shard};
use wmin_sim::{Decoder, Settings, Simulation, SimulationState};

use crate::control::{Control, Event};
use crate::error::{Error, Result};
use crate::overlays::{Overlay, Overlays};
use crate::point::{Axis, Point};
use crate::record::{Record, Results, as_text};
use crate::run::{Ended, LongRun, Task};

/// The limits of a point if neither is given. Without the second, a high Eb/N0 would never end.
const DEFAULT_ERRORS: u64 = 100;
const DEFAULT_FRAMES: u64 = 10_000_000;

/// Simulates codes. Each point is told to the observer as it ends.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Simulate {
    /// The points, in dB.
    pub snr: Vec<f64>,
    /// Which SNR that is; Eb/N0 by default.
    pub axis: Axis,
    /// The list sizes, each of which gives a record for each code; 32 by default.
    pub lists: Vec<usize>,
    /// A point ends at so many frame errors. With no limit at all, at 100, or at 10⁷ frames.
    pub errors: Option<u64>,
    /// A point ends at so many frames.
    pub frames: Option<u64>,
    /// It fixes the messages and the noise.
    pub seed: u64,
    /// On codes with a CRC, whether to try shorter lists first and stop when the CRC holds.
    pub adaptive: bool,
    /// The SIMD path, which changes no tally, or the floating-point twin.
    pub decoder: Decoder,
    /// Predicted curves for a plot.
    pub overlays: Overlays,
    /// The checkpoint and the shard.
    pub long_run: LongRun,
}

/// The result of a [`Simulate`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// The list size.
    pub list: usize,
    /// Whether the decoder was adaptive.
    pub adaptive: bool,
    /// Which decoder ran.
    #[serde(serialize_with = "as_text")]
    pub decoder: Decoder,
    /// The seed.
    pub seed: u64,
    /// Whether the run is unfinished, or one shard of several.
    pub partial: bool,
    /// That shard.
    pub shard: Option<Shard>,
    /// The points that were reached.
    pub points: Vec<Point>,
    /// What was asked for.
    #[serde(skip)]
    pub settings: Settings,
}

/// What a plot of the curves needs beside them.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Chart {
    /// The SNR in which the points were given.
    pub axis: Axis,
    /// The predicted curves.
    pub overlays: Vec<Overlay>,
}

impl Simulate {
    /// These points, with the defaults.
    pub fn new(snr: Vec<f64>) -> Self {
        Self {
            snr,
            axis: Axis::default(),
            lists: vec![Settings::new(Vec::new()).list],
            errors: None,
            frames: None,
            seed: 0,
            adaptive: false,
            decoder: Decoder::Auto,
            overlays: Overlays::default(),
            long_run: LongRun::default(),
        }
    }

    /// Simulates each code.
    pub fn run(&self, codes: &[Code], control: &Control) -> Result<Results<Curve, Chart>> {
        if self.adaptive && codes.iter().all(|code| code.deferred().is_empty()) {
            control.warn("‹adaptive› changes nothing, since no code has a CRC");
        }
        let runs =
            codes.iter().flat_map(|code| self.lists.iter().map(|&list| self.settings(code, list)));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let task = Task::Simulations(runs.clone(), self.axis);
        let (named, codes) = (
            codes,
            &codes.iter().flat_map(|code| vec![code.clone(); self.lists.len()]).collect::<Vec<_>>(),
        );
        control.install(|| {
            let start = |index: usize, shard| {
                Ok(Simulation::new(&codes[index], runs[index].clone(), shard)?)
            };
            let resume = |index: usize, state: SimulationState| {
                Ok(Simulation::resume(&codes[index], state.with_decoder(self.decoder))?)
            };
            let jobs = self.long_run.open(&task, codes, control, start, resume)?;
            self.advise(named, control);
            let mut told: Vec<usize> = jobs.iter().map(|job| ended_points(job).len()).collect();
            let tell = |index: usize, job: &Simulation| {
                let (code, ended) = (&codes[index], ended_points(job));
                for point in &ended[std::mem::replace(&mut told[index], ended.len())..] {
                    let point = &Point::measured(code, self.axis, point);
                    control.tell(Event::Point {
                        code: &code.name(),
                        list: runs[index].list,
                        point,
                    });
                }
            };
            let ended = self.long_run.finish(&task, codes, jobs, control, tell)?;
            results(codes, &runs, self.axis, ended, &self.overlays, control)
        })
    }

    /// Says what would make the error rates poor, before the long wait.
    fn advise(&self, codes: &[Code], control: &Control) {
        let Some(&list) = self.lists.iter().max() else { return };
        for code in codes.iter().take_while(|_| !control.is_stopped()) {
            for finding in forewarnings(code, list, &control.cancel()) {
                control.warn(&format!("{}: {} {}", code.name(), finding.message, finding.advice));
            }
        }
    }

    fn settings(&self, code: &Code, list: usize) -> Result<Settings> {
        for (name, limit) in [("errors", self.errors), ("frames", self.frames)] {
            if limit == Some(0) {
                return Err(Error::setting(name, "give at least 1"));
            }
        }
        let mut settings =
            Settings::new(self.snr.iter().map(|snr| snr - self.axis.offset(code)).collect());
        (settings.list, settings.adaptive, settings.seed, settings.decoder) =
            (list, self.adaptive, self.seed, self.decoder);
        (settings.errors, settings.frames) = match (self.errors, self.frames) {
            (None, None) => (Some(DEFAULT_ERRORS), Some(DEFAULT_FRAMES)),
            limits => limits,
        };
        Ok(settings)
    }
}

/// Points are run in order, so those before the open one have ended.
fn ended_points<'a>(job: &'a Simulation) -> &'a [wmin_sim::Point] {
    let open = job.progress().and_then(|(point, _)| job.points().element_offset(point));
    &job.points()[..open.unwrap_or(job.points().len())]
}

pub(crate) fn results(
    codes: &[Code],
    runs: &[Settings],
    axis: Axis,
    ended: Ended<Simulation>,
    overlays: &Overlays,
    control: &Control,
) -> Result<Results<Curve, Chart>> {
    let record = |((code, job), settings): ((&Code, &Simulation), &Settings)| {
        // A point that was never reached has nothing to say.
        let reached = job.points().iter().filter(|point| point.tally.frames > 0);
        let curve = Curve {
            list: settings.list,
            adaptive: settings.adaptive,
            decoder: settings.decoder,
            seed: settings.seed,
            partial: !job.is_done() || ended.ending.shard.is_some(),
            shard: ended.ending.shard,
            points: reached.map(|point| Point::measured(code, axis, point)).collect(),
            settings: settings.clone(),
        };
        Record::new(code, curve)
    };
    let records: Vec<_> = codes.iter().zip(&ended.jobs).zip(runs).map(record).collect();
    let points: Vec<_> = records.iter().flat_map(|record| &record.points).collect();
    let summary = Chart { axis, overlays: overlays.curves(codes, axis, &points, control)? };
    Ok(Results { summary, records, ending: ended.ending })
}
