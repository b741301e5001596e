//! The libFuzzer target. `fuzz/run` starts it.

#![no_main]

use std::path::Path;
use std::sync::LazyLock;

use dustcart_fuzz::Bench;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or_default());
static BENCH: LazyLock<Bench> = LazyLock::new(|| Bench::new(&PARSER).expect("PARSER names a parser"));

fn sow() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(&*PARSER);
    for seed in BENCH.seeds() {
        std::fs::write(corpus.join(format!("sample-{}", seed[0])), seed).expect("fuzz/run has made the folder");
    }
}

libfuzzer_sys::fuzz_target!(init: sow(), |input: &[u8]| {
    BENCH.read(input).expect("the scratch folder can be written");
});
