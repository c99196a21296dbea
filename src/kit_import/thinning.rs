//! Leaving out layers evenly, where a kit is too large to be held whole in a project.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;

use super::drum::{Drum, Hit};
use crate::codecs::audio::Length;
use crate::files::Error;
use crate::fit::Progress;
use crate::voices::sampler::MAX_LAYERS;

/// The limit on a kit's files, which leaves a project's state room for the text and a few other samples.
const MAX_MEGABYTES: f64 = 180.0;
/// The limit on their length, which takes about 900 MB of memory in stereo at 48 kHz.
const MAX_MINUTES: f64 = 20.0;

/// Returns `count` of the numbers below `total`, evenly spread and with the last among them.
pub fn evenly(total: usize, count: usize) -> impl Iterator<Item = usize> {
    let count = count.min(total);
    (1..=count).map(move |step| (step * total).div_ceil(count) - 1)
}

/// Returns at most `count` of a drum's hits, each as its index and its new velocities. Turns go before forces. A hit that
/// stays keeps its top velocity, and reaches down over those that have gone.
fn kept(hits: &[Hit], count: usize) -> Vec<(usize, RangeInclusive<u8>)> {
    let indices = Vec::from_iter(0..hits.len());
    let forces = Vec::from_iter(indices.chunk_by(|&a, &b| hits[a].velocities == hits[b].velocities));
    let forces = Vec::from_iter(evenly(forces.len(), count).map(|force| forces[force]));
    let mut turns = vec![0; forces.len()];
    let rounds = (0..count).flat_map(|round| (0..forces.len()).rev().map(move |force| (round, force)));
    rounds
        .filter(|&(round, force)| round < forces[force].len())
        .take(count)
        .for_each(|(_, force)| turns[force] += 1);
    let mut softest = hits.first().map_or(1, |hit| *hit.velocities.start());
    let mut kept = Vec::new();
    for (force, turns) in forces.iter().zip(turns) {
        let own = &hits[force[0]].velocities;
        // Files that are yet to be sorted by force are all one group, in which the order of their names spreads them.
        let is_unsorted = forces.len() == 1;
        let chosen =
            if is_unsorted { Vec::from_iter(evenly(force.len(), turns)) } else { Vec::from_iter(0..turns) };
        kept.extend(chosen.into_iter().map(|turn| (force[turn], softest..=*own.end())));
        softest = own.end().saturating_add(1);
    }
    kept
}

/// What a hit adds to a kit.
#[derive(Clone, Copy)]
struct Cost<'a> {
    /// The file that is kept as it is, and counts only once. A mix has none.
    file: Option<&'a Path>,
    bytes: f64,
    seconds: f64,
}

/// Returns the cost of each hit of each drum, from the headers of their files.
fn costs<'a>(drums: &'a [Drum], progress: &Progress) -> Result<Vec<Vec<Cost<'a>>>, Error> {
    let mut lengths = HashMap::<&Path, Option<Length>>::new();
    for source in drums.iter().flat_map(|drum| &drum.hits).flat_map(|hit| &hit.sources) {
        // Reporting no progress still lets the user cancel.
        progress.report(0.0)?;
        lengths.entry(&source.file.path).or_insert_with(|| source.file.length().ok());
    }
    let cost = |hit: &'a Hit| {
        if hit.needs_mixing() {
            let length = hit.mixed_length(|file| lengths[file.path.as_path()]);
            let bytes = length.map_or(0.0, |length| length.frames as f64 * size_of::<[f32; 2]>() as f64);
            Cost { file: None, bytes, seconds: length.map_or(0.0, Length::seconds) }
        } else {
            let file = &hit.loudest_source().file;
            let seconds = lengths[file.path.as_path()].map_or(0.0, Length::seconds);
            Cost { file: Some(&file.path), bytes: file.size() as f64, seconds }
        }
    };
    Ok(Vec::from_iter(drums.iter().map(|drum| Vec::from_iter(drum.hits.iter().map(cost)))))
}

/// Leaves each drum the same greatest number of hits, so that the kit is within the limits. `parts` has the indices of
/// the drums on each part. Returns a remark if any hit had to go.
pub fn thin(drums: &mut [Drum], parts: &[Vec<usize>], progress: &Progress) -> Result<Option<Error>, Error> {
    let costs = costs(drums, progress)?;
    let passed_limit = |count: usize| {
        let hits = drums
            .iter()
            .zip(&costs)
            .flat_map(|(drum, costs)| kept(&drum.hits, count).into_iter().map(|(index, _)| costs[index]));
        let mut counted = HashSet::new();
        let hits = hits.filter(|cost| cost.file.is_none_or(|file| counted.insert(file)));
        let [bytes, seconds] =
            hits.fold([0.0; 2], |sums, cost| [sums[0] + cost.bytes, sums[1] + cost.seconds]);
        let layers =
            |part: &Vec<usize>| part.iter().map(|&drum| drums[drum].hits.len().min(count)).sum::<usize>();
        let limits = [
            (bytes > MAX_MEGABYTES * f64::from(1 << 20), format!("{MAX_MEGABYTES} MB")),
            (seconds > MAX_MINUTES * 60.0, format!("{MAX_MINUTES} minutes of sound")),
            (parts.iter().any(|part| layers(part) > MAX_LAYERS), format!("{MAX_LAYERS} layers on a part")),
        ];
        limits.into_iter().find(|(is_passed, _)| *is_passed).map(|(_, limit)| limit)
    };
    let most = drums.iter().map(|drum| drum.hits.len()).max().unwrap_or(0);
    let counts = Vec::from_iter(1..=most);
    let count = counts.partition_point(|&count| passed_limit(count).is_none());
    let Some(limit) = passed_limit(count + 1).filter(|_| count < most) else { return Ok(None) };
    if count == 0 {
        return Err(Error::new(format_args!(
            "even with one layer for each drum, the kit is larger than the limit of {limit}"
        )));
    }
    let total = |drums: &[Drum]| drums.iter().map(|drum| drum.hits.len()).sum::<usize>();
    let before = total(drums);
    for drum in drums.iter_mut() {
        drum.hits = Vec::from_iter(
            kept(&drum.hits, count)
                .into_iter()
                .map(|(index, velocities)| Hit { velocities, ..drum.hits[index].clone() }),
        );
    }
    let cause = format_args!(
        "the kit is larger than the limit of {limit}, so each drum keeps up to {count} layers: {} of {before} in all",
        total(drums)
    );
    Ok(Some(Error::new(cause)))
}
