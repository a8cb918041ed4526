//! One batch of 32 frames through the whole chain, and the verdict on each.

use fearless_simd::Level;
use wmin_code::{Bits, Cancel, Code, gf2};

use crate::channel::{Frames, Noise, Random};
use crate::final_list::FinalList;
use crate::list::{ListDecoder, Schedule};
use crate::plain::Plain;
use crate::row::{BLOCK, LANES};
use crate::settings::{Decoder, Settings};
use crate::tally::Tally;

/// Between SC and the full list, an adaptive decoder tries this one, eight frames to a pass.
const SHORT_LIST: usize = 4;

/// The verdicts on a batch, a bit for each frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Verdicts {
    pub errors: u32,
    pub listed: u32,
    pub valid: u32,
    pub likelier: u32,
    bit_errors: [u16; LANES],
}

impl Verdicts {
    /// The tally of the first `frames`.
    pub fn tally(&self, frames: u32) -> Tally {
        let errors = self.errors & (u32::MAX >> (32 - frames));
        let among_errors = |mask: u32| (errors & mask).count_ones().into();
        Tally {
            frames: frames.into(),
            errors: errors.count_ones().into(),
            bit_errors: self.bit_errors[..frames as usize]
                .iter()
                .map(|&bits| u64::from(bits))
                .sum(),
            type_ii: among_errors(self.listed),
            undetected: among_errors(self.valid),
            ml_errors: among_errors(self.valid & self.likelier),
        }
    }
}

/// What all threads share.
pub(crate) struct Chain<'a> {
    pub code: &'a Code,
    pub level: Level,
    seed: u64,
    /// The list sizes to try in turn.
    lists: Vec<usize>,
    defers: bool,
    /// `None` for the plain decoder.
    schedule: Option<Schedule>,
}

/// What one thread writes. Nothing is allocated after it is made, except by the plain decoder.
pub(crate) struct Worker {
    frames: Frames,
    decoders: Vec<ListDecoder>,
    /// Where each frame's decoded x differs from the sent one.
    pub differences: Vec<u32>,
    u: Vec<u32>,
    data: Vec<u32>,
}

impl<'a> Chain<'a> {
    /// `level` is what the check of the `settings` gave. `None` if cancelled.
    pub fn new(code: &'a Code, settings: &Settings, level: Level, cancel: Cancel) -> Option<Self> {
        // A list with room for every codeword need not guess at CRC bits, and is then maximum
        // likelihood.
        let defers = !code.deferred().is_empty() && (settings.list.ilog2() as usize) < code.k();
        let shorter = [1, SHORT_LIST]
            .into_iter()
            .filter(|&list| settings.adaptive && defers && 2 * list * list.min(2) <= settings.list);
        let schedule = match settings.decoder {
            Decoder::Plain => None,
            _ => Some(Schedule::new(code, defers, cancel)?),
        };
        Some(Self {
            code,
            level,
            seed: settings.seed,
            lists: shorter.chain([settings.list]).collect(),
            defers,
            schedule,
        })
    }

    pub fn worker(&self) -> Worker {
        let decoders = self
            .schedule
            .iter()
            .flat_map(|schedule| self.lists.iter().map(|&list| ListDecoder::new(schedule, list)));
        let positions = vec![0; self.code.mother_len()];
        Worker {
            frames: Frames::new(self.code),
            decoders: decoders.collect(),
            differences: positions.clone(),
            u: positions,
            data: vec![0; self.code.k()],
        }
    }

    /// Runs the first `frames` of batch number `batch`. `None` if cancelled.
    pub fn run(
        &self,
        worker: &mut Worker,
        ebn0_db: f64,
        batch: u64,
        frames: u32,
        cancel: Cancel,
    ) -> Option<Verdicts> {
        worker.frames.draw(self.level, self.code, self.seed, ebn0_db, batch);
        self.decode(worker, frames, cancel)
    }

    /// Runs a whole batch of random messages through given noise. `None` if cancelled.
    pub fn run_given(
        &self,
        worker: &mut Worker,
        random: &mut Random,
        ebn0_db: f64,
        noise: &Noise,
        cancel: Cancel,
    ) -> Option<Verdicts> {
        worker.frames.send(self.level, self.code, random, ebn0_db, Some(noise));
        self.decode(worker, LANES as u32, cancel)
    }

    /// The frames queue for each list size in turn, and leave once one settles them. Only the
    /// differences from the sent words are kept, and turned into data errors all at once.
    fn decode(&self, worker: &mut Worker, frames: u32, cancel: Cancel) -> Option<Verdicts> {
        let Worker { frames: drawn, decoders, differences, u, data } = worker;
        differences.fill(0);
        let mut judge =
            Judge { frames: drawn, differences, verdicts: Verdicts::default(), wrong: 0 };
        let mut waiting: [u8; LANES] = std::array::from_fn(|frame| frame as u8);
        let mut count = frames as usize;
        for (stage, &list) in self.lists.iter().enumerate() {
            let (is_last, queue) = (stage + 1 == self.lists.len(), waiting);
            let slots = decoders.get(stage).map_or(1, ListDecoder::slots);
            for pass in queue[..std::mem::take(&mut count)].chunks(slots) {
                if (list > LANES || self.schedule.is_none()) && cancel() {
                    return None;
                }
                if let Some(schedule) = &self.schedule {
                    decoders[stage].decode(self.level, schedule, &drawn.llrs, pass, cancel)?;
                }
                for (slot, &frame) in pass.iter().enumerate() {
                    let settled = match decoders.get(stage) {
                        Some(decoder) => judge.settle(&(decoder, slot), frame.into(), is_last),
                        None => judge.settle(
                            &self.decode_plain(drawn, frame.into(), list, cancel)?,
                            frame.into(),
                            is_last,
                        ),
                    };
                    if !settled {
                        waiting[count] = frame;
                        count += 1;
                    }
                }
            }
        }

        let Judge { mut verdicts, wrong, .. } = judge;
        if wrong != 0 {
            // The map to the data is linear, so it takes differences to differences.
            u.copy_from_slice(differences);
            self.code.data_lanes(u, data);
            for &frames in data.iter() {
                verdicts.errors |= frames;
                gf2::ones(&[frames.into()]).for_each(|frame| verdicts.bit_errors[frame] += 1);
            }
        }
        Some(verdicts)
    }

    fn decode_plain(
        &self,
        frames: &Frames,
        frame: usize,
        list: usize,
        cancel: Cancel,
    ) -> Option<(Plain<'_>, Vec<Bits>)> {
        let llrs: Vec<f64> = frames.received.iter().map(|lanes| lanes[frame].into()).collect();
        let decoded = Plain::decode(self.code, list, self.defers, &llrs, cancel)?;
        let words = decoded.paths.iter().map(|path| path.x()).collect();
        Some((decoded, words))
    }
}

struct Judge<'a> {
    frames: &'a Frames,
    differences: &'a mut [u32],
    verdicts: Verdicts,
    /// The frames whose decoded x is not the sent one.
    wrong: u32,
}

impl Judge<'_> {
    /// Takes the best path that passes the CRC. Without one it takes the best of all if it `must`,
    /// and otherwise leaves the frame unsettled.
    fn settle(&mut self, list: &impl FinalList, frame: usize, must: bool) -> bool {
        let rank = |path| (list.failed(path), list.metric(path));
        let chosen = list
            .paths()
            .reduce(|best, path| if rank(path) < rank(best) { path } else { best })
            .expect("a list has a path");
        if list.failed(chosen) && !must {
            return false;
        }
        let sent = &self.frames.sent;
        let difference = |path, block: usize| list.block(path, block) ^ sent[block].0[frame] as u16;
        let is_sent = |path| (0..sent.len()).all(|block| difference(path, block) == 0);
        if is_sent(chosen) {
            return true;
        }
        // How much better the sent word correlates with what was received.
        let mut lead = 0.0;
        for (block, sent) in sent.iter().enumerate() {
            for bit in gf2::ones(&[difference(chosen, block).into()]) {
                let received = f64::from(self.frames.received[block * BLOCK + bit][frame]);
                lead += if sent.0[frame] >> bit & 1 == 1 { -received } else { received };
                self.differences[block * BLOCK + bit] |= 1 << frame;
            }
        }
        self.wrong |= 1 << frame;
        self.verdicts.listed |= u32::from(list.paths().any(is_sent)) << frame;
        self.verdicts.valid |= u32::from(!list.failed(chosen)) << frame;
        self.verdicts.likelier |= u32::from(lead < 0.0) << frame;
        true
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use wmin_testkit::{any_code, code, for_each_sum, seeded};

    use super::*;

    fn settings(list: usize, decoder: Decoder) -> Settings {
        Settings { list, decoder, ..Settings::new(Vec::new()) }
    }

    fn chain<'a>(code: &'a Code, settings: &Settings) -> Chain<'a> {
        Chain::new(code, settings, Level::new(), &|| false).unwrap()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_list_that_holds_every_codeword_is_maximum_likelihood(
            code in any_code(7, 8),
            spare in 0..3usize,
        ) {
            for decoder in [Decoder::Plain, Decoder::Auto] {
                let chain = chain(&code, &settings((1 << code.k()) + spare, decoder));
                let mut worker = chain.worker();
                let verdicts = chain.run(&mut worker, -1.0, 0, 32, &|| false).unwrap();
                prop_assert_eq!(verdicts.tally(32).type_i(), 0);
                for frame in 0..LANES {
                    let Frames { received, sent, llrs, .. } = &worker.frames;
                    // Each decoder is exact for the values that it is given.
                    let value = |j: usize| {
                        if decoder == Decoder::Plain {
                            f64::from(received[j][frame])
                        } else {
                            f64::from(llrs[j].0[frame])
                        }
                    };
                    let cost = |x: &mut dyn Iterator<Item = usize>| x.map(value).sum::<f64>();
                    let mut least: f64 = 0.0;
                    for_each_sum(&code.generator(), |word| {
                        least = least.min(cost(
                            &mut word.iter_ones().map(|column| code.sent_positions()[column]),
                        ))
                    });
                    let is_one = |j: &usize| {
                        (sent[j / BLOCK].0[frame] >> (j % BLOCK)) as u32 & 1
                            != worker.differences[*j] >> frame & 1
                    };
                    prop_assert!(
                        (cost(&mut (0..code.mother_len()).filter(is_one)) - least).abs() < 1e-9,
                        "{} on {}",
                        decoder,
                        code.definition()
                    );
                }
            }
        }
    }

    #[test]
    fn nothing_is_allocated_for_a_frame() {
        for (flags, list, adaptive) in [
            ("--family ps-pac", 32, false),
            ("--family ccrc", 32, true),
            ("--family crc-polar --crc-positions most-reliable", 100, false),
        ] {
            let code = code(&format!("{flags} -N 128 -K 64"));
            let chain = chain(&code, &Settings { adaptive, ..settings(list, Decoder::Auto) });
            let (mut worker, mut errors) = (chain.worker(), 0);
            let allocations = allocation_counter::measure(|| {
                (0..10).for_each(|batch| {
                    errors |= chain.run(&mut worker, 1.0, batch, 32, &|| false).unwrap().errors
                })
            });
            assert!(errors != 0);
            assert_eq!(allocations.count_total, 0, "{flags}");
        }
    }
}
