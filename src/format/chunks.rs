//! Streams text that is formatted on all cores, and written in order.

use super::line::Text;
use rayon::prelude::{IndexedParallelIterator, IntoParallelRefMutIterator, ParallelIterator};
use std::io::{self, Write};
use std::ops::Range;

/// About this many lines make a chunk, whose text stays in the processor's cache.
const CHUNK_WEIGHT: usize = 4096;
const CHUNKS_IN_BATCH: usize = 16;

/// Writes the text of the items `0..count`. `weight` is about the lines that an item takes.
pub fn write_each(
    out: &mut (dyn Write + Send),
    count: usize,
    weight: impl Fn(usize) -> usize,
    format: impl Fn(usize, &mut Text) + Sync,
) -> io::Result<()> {
    let chunks = split(count, weight);
    let fill = |text: &mut Text, chunk: &Range<usize>| {
        text.clear();
        chunk.clone().for_each(|item| format(item, text));
    };
    if let [chunk] = &chunks[..] {
        let mut text = Text::default();
        fill(&mut text, chunk);
        return text.write_to(out);
    }
    let (mut ready, mut next) = (Vec::<Text>::new(), Vec::new());
    // One batch is written while the next is formatted.
    for batch in chunks.chunks(CHUNKS_IN_BATCH).chain([&[][..]]) {
        next.resize_with(batch.len(), Text::default);
        let (written, ()) = rayon::join(
            || ready.iter().try_for_each(|text| text.write_to(out)),
            || {
                let pairs = next.par_iter_mut().zip(batch).with_max_len(1);
                pairs.for_each(|(text, chunk)| fill(text, chunk));
            },
        );
        written?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}

fn split(count: usize, weight: impl Fn(usize) -> usize) -> Vec<Range<usize>> {
    let (mut chunks, mut start, mut total) = (Vec::new(), 0, 0);
    for item in 0..count {
        total += weight(item);
        if total >= CHUNK_WEIGHT {
            chunks.push(start..item + 1);
            (start, total) = (item + 1, 0);
        }
    }
    chunks.push(start..count);
    chunks
}
