use crate::gaussian::check_node;
use crate::{Code, Symbol};

impl Code {
    /// The mean LLR of each position of u under successive cancellation at an Eb/N0 in dB, by the
    /// Gaussian approximation. A position of mean m is wrong with probability Q(√(m/2)).
    pub fn mean_llrs(&self, ebn0_db: f64) -> Vec<f64> {
        let sent = 4.0 * self.rate() * 10f64.powf(ebn0_db / 10.0);
        let mean = |symbol: &Symbol| match symbol {
            Symbol::Sent => sent,
            Symbol::Punctured => 0.0,
            Symbol::Shortened => 1e12,
        };
        let mut means: Vec<f64> = self.symbols().iter().map(mean).collect();
        // Neighbours mostly repeat each other.
        let mut last = ((0.0, 0.0), 0.0);
        for half in (0..means.len().ilog2()).rev().map(|level| 1 << level) {
            for block in means.chunks_exact_mut(2 * half) {
                let (left, right) = block.split_at_mut(half);
                for (a, b) in left.iter_mut().zip(right) {
                    if last.0 != (*a, *b) {
                        last = ((*a, *b), check_node(a.ln(), b.ln()).exp());
                    }
                    (*a, *b) = (last.1, *a + *b);
                }
            }
        }
        means
    }
}
