//! Random damage to a text file.

use pixseq_plan::Document;
use pixseq_sim::{Design, Registry};
use rand::prelude::*;

/// `text` with a few bytes cut, repeated or replaced.
pub fn damaged(text: &str, rng: &mut StdRng) -> Vec<u8> {
    let pieces = "0 1 9 99999999999999999999 - . , ; e e99 = \" ' [ ] ( ) { # \\ \n \r \t \0 \u{b5} \u{feff} ticks nan";
    let (mut bytes, pieces) = (text.as_bytes().to_vec(), pieces.split(' ').collect::<Vec<_>>());
    for _ in 0..rng.random_range(1..4) {
        let from = rng.random_range(0..bytes.len());
        let to = bytes.len().min(from + rng.random_range(0..3));
        let piece = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 => bytes[from..].iter().take(30).copied().collect(),
            _ => pieces.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(from..to, piece);
    }
    bytes
}

/// Plans `bytes`, and puts the outcome into words. True if it was accepted.
pub fn is_accepted(registry: &Registry, bytes: &[u8]) -> bool {
    let design = Document::parse("damaged.toml", bytes)
        .and_then(|document| Design::new(registry, &document));
    design.map(|design| design.plan.config.to_toml()).map_err(|refusal| refusal.to_string()).is_ok()
}
