//! One loop, compiled for each instruction set, and the choice among them. All give the same answers.

mod lanes;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

use std::sync::atomic::{AtomicBool, Ordering};

pub use lanes::{Instructions, Lanes, Portable, ROW, Row, Vectorised};

static SIMD_ALLOWED: AtomicBool = AtomicBool::new(true);

/// Keeps this process on the portable kernel. Answers do not change, only speed.
pub fn disable_simd() {
    SIMD_ALLOWED.store(false, Ordering::Relaxed);
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Kernel {
    /// The widest comes last.
    pub fn all() -> Vec<Self> {
        let all = [Self::Portable].into_iter();
        #[cfg(target_arch = "x86_64")]
        let all = all.chain(x86::Avx2::detect().map(Self::Avx2)).chain(x86::Avx512::detect().map(Self::Avx512));
        all.collect()
    }

    /// The widest that [`disable_simd`] allows.
    pub fn detect() -> Self {
        Self::all().pop().filter(|_| SIMD_ALLOWED.load(Ordering::Relaxed)).unwrap_or(Self::Portable)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    pub fn run(self, code: impl Vectorised) {
        match self {
            Self::Portable => code.run(Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(set) => set.run(code),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(set) => set.run(code),
        }
    }
}
