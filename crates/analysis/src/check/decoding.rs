//! Findings on the Eb/N0 that the design needs.

use wmin_code::{Cancel, Code};

use super::finding::{Finding, Level, Requirements};
use super::wording::some_of;
use crate::bounds::{ebn0_for, normal_approximation, sc_errors, union_bound};
use crate::counter::Counter;
use crate::weights::Spectrum;

/// The union bound takes up to so many terms, as far as this much
/// [work](crate::engine::cursor#work) settles: a budget of about 0.2 s.
const TERMS: usize = 4;
const WORK: u64 = 200_000_000;

/// A list that is predicted to need this many dB more than the best decoder is too short.
const TOLERATED_LOSS: f64 = 1.0;

/// The dB that a list gains over SC, until maximum likelihood stops it. This is a fit to
/// simulations, not a theorem: the gain grows slowly with the list, and less for more bits.
fn list_gain(code: &Code, list: usize, target: f64) -> f64 {
    let bits = (code.k() + code.deferred().len()) as f64;
    1.05 * (list as f64).log2().powf(0.57)
        * (32.0 / bits).powf(0.21)
        * (-target.log10() / 3.0).powf(0.35)
}

pub(super) fn findings(
    code: &Code,
    first_term: &Spectrum,
    requirements: &Requirements,
    cancel: Cancel,
) -> Vec<Finding> {
    let Requirements { target_bler: target, list, .. } = *requirements;
    let mut spectrum = Counter::affordable(code, TERMS, WORK, cancel);
    spectrum.extend(first_term.clone());
    let last = spectrum.keys().last().expect("there is a first term");
    let bound = ebn0_for(target, |ebn0| union_bound(&spectrum, code.rate(), ebn0));
    let normal = ebn0_for(target, |ebn0| normal_approximation(code.n(), code.k(), ebn0));
    let message = format!(
        "The union bound, truncated at weight {last}, reaches BLER {target:e} at {bound:.2} dB; \
         the normal approximation for ({},{}) does at {normal:.2} dB.",
        code.n(),
        code.k()
    );
    let advice = if bound < normal {
        "Heavier words decide the error rate here, so expect no less than the normal approximation."
    } else {
        "Simulate around the first figure; the gap to the second is what a better code could gain."
    };
    let mut findings = vec![Finding::new("target-snr", Level::Info, message, advice)];

    let best = bound.max(normal);
    let listed = ebn0_for(target, |ebn0| sc_errors(code, ebn0)) - list_gain(code, list, target);
    if listed > best + TOLERATED_LOSS {
        let means = code.mean_llrs(best);
        let mut weakest: Vec<usize> = code.free().iter().collect();
        weakest.sort_by(|&a, &b| means[a].total_cmp(&means[b]));
        let positions = some_of(weakest.iter().take(4).map(usize::to_string));
        let message = format!(
            "A list of {list} is estimated to need {listed:.1} dB, not {best:.1} dB: data lie on \
             unreliable positions, of which the worst are {positions}."
        );
        findings.push(Finding::new(
            "short-list",
            Level::Warning,
            message,
            "Use a longer list, or trade some of those positions for more reliable ones.",
        ));
    }
    findings
}
