//! A whole curve: plain simulation where errors are common, and replicas below.

use std::time::{Duration, Instant};

use fearless_simd::Level;
use serde::{Deserialize, Serialize};
use wmin_code::{Cancel, Code, Shard};

use super::crew::Crew;
use super::estimate::{Estimate, Sums};
use super::light::LightWords;
use super::route::Route;
use super::scout::{self, START_RATE, Scout};
use super::settings::{LEAST_RATE, Points, RareSettings};
use super::trial::Trials;
use crate::batch::Chain;
use crate::channel::{Random, stream};
use crate::settings::{Decoder, Error};
use crate::simulation::{Point, Simulation, SimulationState};

/// Above this rate, plain simulation takes fewer decodes than annealing to the same precision.
const PLAIN_RATE: f64 = 2e-4;

/// The stream of random numbers that no replica has.
const SCOUT_STREAM: u64 = u64::MAX;

/// The state of an [`Estimation`], to be saved and resumed. A replica that is under way is not
/// part of it, and is made again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EstimationState {
    settings: RareSettings,
    shard: Shard,
    /// The heaviest light word.
    light_weight: usize,
    /// `None` until the scout is back.
    plan: Option<Plan>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Plan {
    plain: SimulationState,
    route: Route,
    /// For each point of the route.
    sums: Vec<Sums>,
    /// Whether there are enough replicas.
    is_settled: bool,
}

impl EstimationState {
    /// The same run on another decoder. Only [`Decoder::Plain`] would change the result.
    pub fn with_decoder(mut self, decoder: Decoder) -> Self {
        self.settings.decoder = decoder;
        self.plan = self.plan.map(|plan| Plan { plain: plan.plain.with_decoder(decoder), ..plan });
        self
    }
}

impl Plan {
    fn replicas(&self) -> u64 {
        self.sums.first().map_or(0, |sums| sums.replicas)
    }

    /// The estimates that are wanted: with a depth, none after the first below it.
    fn estimates(&self, settings: &RareSettings) -> Vec<Option<Estimate>> {
        let mut estimates: Vec<_> = self
            .route
            .points()
            .zip(&self.sums)
            .map(|(at, sums)| sums.estimate(at, settings.precision))
            .collect();
        let is_deep = |estimate: &Option<Estimate>| matches!((&settings.points, estimate), (Points::DownTo(rate), Some(estimate)) if estimate.bler < *rate);
        estimates
            .truncate(estimates.iter().position(is_deep).map_or(usize::MAX, |first| first + 1));
        estimates
    }

    /// How many replicas this shard looks like needing.
    fn needed(&self, settings: &RareSettings, shard: Shard) -> u64 {
        let (least, most) = settings.replicas();
        let least = least.div_ceil(shard.count()).max(4);
        if self.replicas() < least {
            return least;
        }
        let precision =
            |estimate: &Option<Estimate>| estimate.map_or(f64::INFINITY, |it| it.precision());
        let worst = self.estimates(settings).iter().map(precision).fold(0.0, f64::max);
        let excess = (worst / settings.precision).powi(2) / shard.count() as f64;
        ((self.replicas() as f64 * excess).ceil() as u64)
            .min(most.div_ceil(shard.count()))
            .max(least)
    }
}

/// An estimation that proceeds in slices of time, on rayon's threads. The seed fixes its result.
pub struct Estimation<'a> {
    code: &'a Code,
    level: Level,
    state: EstimationState,
    plain: Option<Simulation<'a>>,
    chain: Option<Chain<'a>>,
    scout: Option<(Scout, Vec<f64>, Random)>,
    crew: Crew,
}

impl<'a> Estimation<'a> {
    /// Begins one shard of an estimation.
    pub fn new(code: &'a Code, settings: RareSettings, shard: Shard) -> Result<Self, Error> {
        Self::resume(code, EstimationState { settings, shard, light_weight: 0, plan: None })
    }

    /// Goes on from a [`state`](Self::state) that was saved for the same code.
    pub fn resume(code: &'a Code, state: EstimationState) -> Result<Self, Error> {
        state.settings.check()?;
        let asked = if let Points::At(points) = &state.settings.points {
            points.clone()
        } else {
            Vec::new()
        };
        let level = state.settings.plain(asked, PLAIN_RATE).check(code)?;
        let plain = state
            .plan
            .as_ref()
            .map(|plan| Simulation::resume(code, plan.plain.clone()))
            .transpose()?;
        let crew = Crew::new(state.plan.as_ref().map_or(0, Plan::replicas));
        Ok(Self { code, level, state, plain, chain: None, scout: None, crew })
    }

    /// Joins the states of all the shards of one estimation, each given once.
    pub fn merge(code: &'a Code, parts: &[EstimationState]) -> Result<Self, Error> {
        let plans = parts.iter().map(|part| part.plan.as_ref().filter(|plan| plan.is_settled));
        let plans: Vec<&Plan> = plans.collect::<Option<_>>().ok_or(Error::Unfinished)?;
        let (&first, rest) = plans.split_first().ok_or(Error::Unfinished)?;
        if rest.iter().any(|plan| !plan.route.points().eq(first.route.points())) {
            return Err(Error::Unfinished);
        }
        let plain: Vec<_> = plans.iter().map(|plan| plan.plain.clone()).collect();
        let mut plan =
            Plan { plain: Simulation::merge(code, &plain)?.state().clone(), ..first.clone() };
        for part in rest {
            plan.sums.iter_mut().zip(&part.sums).for_each(|(sums, more)| sums.add(more));
        }
        let whole = EstimationState { shard: Shard::WHOLE, plan: Some(plan), ..parts[0].clone() };
        Self::resume(code, whole.with_decoder(Decoder::Auto))
    }

    /// What [`resume`](Self::resume) needs.
    pub fn state(&self) -> &EstimationState {
        &self.state
    }

    /// The plain simulation of the points at which errors are common, once they are known.
    pub fn plain(&self) -> Option<&Simulation<'a>> {
        self.plain.as_ref()
    }

    /// The points that were simulated plainly so far, and then the estimates. With a depth, they end
    /// at the first below it. A point below 10⁻³⁰ is left out.
    pub fn curve(&self) -> (Vec<Point>, Vec<Estimate>) {
        let (Some(plain), Some(plan)) = (&self.plain, &self.state.plan) else {
            return Default::default();
        };
        let mut points = plain.points().to_vec();
        points.retain(|point| point.tally.frames > 0);
        if let Points::DownTo(rate) = self.state.settings.points
            && let Some(first) = points.iter().position(|point| point.tally.bler() < rate)
        {
            return (points[..=first].to_vec(), Vec::new());
        }
        (points, plan.estimates(&self.state.settings).into_iter().flatten().collect())
    }

    /// The weight of the heaviest of the light words that were sampled, or 0 if there were none.
    pub fn light_weight(&self) -> usize {
        self.state.light_weight
    }

    /// Whether every point has reached its precision, or its limit of work.
    pub fn is_done(&self) -> bool {
        self.plain.as_ref().is_some_and(Simulation::is_done)
            && self.state.plan.as_ref().is_some_and(|plan| plan.is_settled)
    }

    /// How many replicas are made, and how many look like being needed.
    pub fn progress(&self) -> (u64, u64) {
        let EstimationState { settings, shard, plan, .. } = &self.state;
        plan.as_ref().map_or((0, 1), |plan| (plan.replicas(), plan.needed(settings, *shard)))
    }

    /// Works for about `slice`, or until done or cancelled. The light words should be the same at
    /// each call; without any, an error floor may be missed.
    pub fn advance(&mut self, light: &LightWords, slice: Duration, cancel: Cancel) {
        let start = Instant::now();
        let is_late = || start.elapsed() >= slice;
        self.state.light_weight = light.max_weight();
        if self.chain.is_none() {
            self.chain = Chain::new(
                self.code,
                &self.state.settings.plain(Vec::new(), 1.0),
                self.level,
                cancel,
            );
        }
        if self.state.plan.is_none() && self.scout(light, &is_late, cancel).is_none() {
            self.scout = None;
        }
        let EstimationState { settings, shard, plan, .. } = &mut self.state;
        let (Some(plan), Some(plain), Some(chain)) = (plan, &mut self.plain, &self.chain) else {
            return;
        };
        if !plain.is_done() {
            plain.advance(slice, cancel);
            plan.plain = plain.state().clone();
        }
        if plain.is_done() && !plan.is_settled && !is_late() {
            let route = plan.route.clone();
            let task = super::crew::Task { chain, route: &route, light, settings, shard: *shard };
            self.crew.work(&task, &is_late, cancel, &mut |samples| {
                plan.sums
                    .iter_mut()
                    .zip(samples)
                    .for_each(|(sums, sample)| sums.add(&sample.into()));
                plan.is_settled = plan.replicas() >= plan.needed(settings, *shard);
                plan.is_settled
            });
        }
    }

    /// Lets the scout go on, and makes the plan once it is back. `None` if cancelled.
    fn scout(&mut self, light: &LightWords, is_late: Cancel, cancel: Cancel) -> Option<()> {
        let (chain, settings) = (self.chain.as_ref()?, &self.state.settings);
        let mut worker = chain.worker();
        if self.scout.is_none() {
            let mut random = stream(settings.seed, &[SCOUT_STREAM]);
            let trials =
                &mut Trials::new(chain, &mut worker, &mut random, light.max_weight(), cancel);
            let (points, depth) = points(trials, &settings.points)?;
            let start = scout::ebn0_at(trials, START_RATE)?;
            let route = scout::route(trials, start, &points)?;
            let start = route.rungs[0].ebn0_db;
            let common = points.into_iter().filter(|&point| point <= start).collect();
            self.scout = Some((Scout::new(trials, route, depth), common, random));
        }
        let (scout, common, random) = self.scout.as_mut()?;
        let trials = &mut Trials::new(chain, &mut worker, random, light.max_weight(), cancel);
        while !scout.is_done() {
            scout.step(trials, light)?;
            if is_late() {
                return Some(());
            }
        }
        common.extend(
            scout.rates().take_while(|&(_, rate)| rate >= PLAIN_RATE).map(|(point, _)| point),
        );
        let last =
            scout.rates().filter(|&(_, rate)| rate >= LEAST_RATE).last().map(|(point, _)| point);
        let route = scout.route.only(|point| !common.contains(&point) && Some(point) <= last);
        let plain = settings.plain(std::mem::take(common), PLAIN_RATE);
        let plain =
            Simulation::new(self.code, plain, self.state.shard).expect("the settings were checked");
        let sums = vec![Sums::default(); route.points().count()];
        self.state.plan =
            Some(Plan { plain: plain.state().clone(), route, is_settled: sums.is_empty(), sums });
        self.plain = Some(plain);
        Some(())
    }
}

/// The points in ascending order, and the rate below which the scout turns back.
fn points(trials: &mut Trials, points: &Points) -> Option<(Vec<f64>, f64)> {
    match points {
        Points::At(points) => {
            let mut points = points.clone();
            points.sort_by(f64::total_cmp);
            points.dedup();
            Some((points, LEAST_RATE))
        }
        Points::DownTo(rate) => {
            let step = if trials.code().n() <= 256 { 0.5 } else { 0.25 };
            let first = (scout::ebn0_at(trials, 0.15)? / step).floor() * step;
            let points = (0..160).map(|index| first + step * f64::from(index) + 0.0);
            // The scout may be out by a factor of several.
            Some((points.filter(|&point| point <= 100.0).collect(), rate / 10.0))
        }
    }
}
