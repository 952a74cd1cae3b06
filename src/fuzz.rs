//! Seeded damage to good input, for the tests of the parsers. `ORGTREE_FUZZ_SCALE=1000` makes a long run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

const PIECES: [&str; 30] = [
    ",",
    ";",
    "\t",
    "\"",
    "\"\"",
    " \"",
    "\n",
    "\r",
    "\r\n",
    "\0",
    "\u{1}",
    "\u{feff}",
    "\u{a0}",
    "ø",
    "𝄞",
    "/",
    ".",
    "-",
    ":",
    "0",
    "31",
    "99999999999",
    "1e9",
    "[",
    "{",
    "}",
    "null",
    "sep=",
    "'=",
    "T",
];

pub fn scale() -> u64 {
    std::env::var("ORGTREE_FUZZ_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Calls `check` with damaged copies of the samples, and shows the input on which it panics.
pub fn run(rounds: u64, samples: &[&[u8]], check: impl Fn(&[u8])) {
    for seed in 0..rounds * scale() {
        let mut rng = Rng::with_seed(seed);
        let mut input = rng.choice(samples).unwrap().to_vec();
        (0..rng.u8(1..5)).for_each(|_| damage(&mut input, &mut rng));
        let outcome = catch_unwind(AssertUnwindSafe(|| check(&input)));
        assert!(outcome.is_ok(), "seed {seed}: b\"{}\"", input.escape_ascii());
    }
}

fn damage(input: &mut Vec<u8>, rng: &mut Rng) {
    let start = rng.usize(..=input.len());
    let span = start..input.len().min(start + rng.usize(..12));
    let (at, replacement) = match rng.u8(..8) {
        0 => (span, Vec::new()),
        1 => (start..input.len(), Vec::new()),
        2 => (start..input.len().min(start + 1), vec![rng.u8(..)]),
        3 => (start..input.len().min(start + 1), vec![rng.alphanumeric() as u8]),
        4 => {
            let at = rng.usize(..=input.len());
            (at..at, input[span].to_vec())
        }
        _ => (start..start, rng.choice(PIECES).unwrap().into()),
    };
    input.splice(at, replacement);
}
