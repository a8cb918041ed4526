//! The choice of a SIMD level at run time, for the other wmin crates.
//!
//! Every kernel is compiled once for each level, and that is most of the time that a build takes.
//! So x86-64 has three levels here: AVX-512, AVX2 and the SSE2 that all its processors have.
//! `fearless_simd` can drop its fourth, SSE4.2, only through `RUSTFLAGS`, which a package cannot
//! set for those who install it.

#[doc(hidden)]
pub use fearless_simd;

/// Evaluates an expression with the token of a [`Level`](fearless_simd::Level), and with that
/// level's instructions enabled in all that is inlined into it.
///
/// ```
/// use fearless_simd::{Level, i16x16, prelude::*};
///
/// for level in [Level::new(), Level::baseline()] {
///     assert_eq!(wmin_simd::dispatch!(level, simd => i16x16::splat(simd, 3).reduce_sum()), 48);
/// }
/// ```
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $body:expr) => {{
        let level: $crate::fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        {
            if let Some($simd) = level.as_avx512() {
                $crate::dispatch!(@with $simd => $body)
            } else if let Some($simd) = level.as_avx2() {
                $crate::dispatch!(@with $simd => $body)
            } else {
                let $simd = level.as_sse2().expect("x86-64 has SSE2");
                $crate::dispatch!(@with $simd => $body)
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            $crate::fearless_simd::dispatch!(level, $simd => $body)
        }
    }};
    (@with $simd:ident => $body:expr) => {
        $crate::fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
    };
}
