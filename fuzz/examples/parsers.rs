//! The libFuzzer target. `fuzz/run` starts it.

#![no_main]

use std::path::Path;
use std::sync::LazyLock;

use dustcart_fuzz::Harness;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or_default());
static HARNESS: LazyLock<Harness> = LazyLock::new(|| Harness::new(&PARSER).expect("PARSER names a parser"));

fn write_seeds() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(&*PARSER);
    for seed in HARNESS.seeds() {
        std::fs::write(corpus.join(format!("sample-{}", seed[0])), seed).expect("fuzz/run has made the folder");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| {
    HARNESS.read(input).expect("the scratch folder can be written");
});
