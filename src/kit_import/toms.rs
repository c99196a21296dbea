//! Choosing a kit's toms, and ordering them by pitch.

use super::choosing::Chooser;
use super::names::{is_among, words_of};
use super::place::Place;
use super::vocabulary::HEIGHTS;
use crate::fit::Timbre;
use crate::kit::DrumKind::Tom;

/// The keys of one to six toms, in semitones from the part's own.
const KEYS: [&[i16]; 6] =
    [&[0], &[0, 5], &[-4, 0, 5], &[-7, -4, 0, 5], &[-7, -4, 0, 3, 5], &[-7, -4, 0, 3, 5, 8]];
/// Of more toms than there are keys, at least this many are taken.
const USUAL_COUNT: usize = 3;
const MAX_TRIED: usize = 256;
const MAX_MEASURED: usize = 5;
/// A tom's pitch is clear if one peak has this share of its energy.
const CLEAR_DB: f32 = -2.5;

/// Takes the toms, and returns each one's key with the indices of its drums. In a nameless kit they are found by sound.
pub fn take(chooser: &mut Chooser, is_nameless_kit: bool) -> Vec<(i16, Vec<usize>)> {
    let chosen = choose(chooser, &candidates(chooser, is_nameless_kit));
    let mut toms = Vec::from_iter(chosen.into_iter().map(|index| chooser.take(index)));
    let timbre_of = |drums: &[usize]| median_timbre(chooser, drums);
    let height_of = |drums: &[usize]| {
        let words = words_of(&chooser.kit.drums[drums[0]].name);
        HEIGHTS.iter().position(|list| words.iter().any(|word| is_among(word, list)))
    };
    // Where a pitch is not clear, "low" and "high" in the names are the better guide.
    let is_clear =
        |drums: &Vec<usize>| timbre_of(drums).is_some_and(|timbre| timbre.peak_share_db() > CLEAR_DB);
    let goes_by_names = !toms.iter().all(is_clear) && toms.iter().all(|drums| height_of(drums).is_some());
    toms.sort_by_cached_key(|drums| {
        (height_of(drums).filter(|_| goes_by_names), timbre_of(drums).map(|timbre| timbre.pitch_hz.to_bits()))
    });
    KEYS[toms.len().saturating_sub(1)].iter().copied().zip(toms).collect()
}

/// Returns the drums that are named most plainly as toms.
fn candidates(chooser: &Chooser, is_nameless_kit: bool) -> Vec<usize> {
    let named = chooser.candidates(Place::of(Tom));
    let rank = |&(index, penalty): &(usize, u8)| (chooser.kit.drums[index].naming.is_doubtful, penalty);
    let mut toms =
        Vec::from_iter(named.iter().filter(|tom| rank(tom) == rank(&named[0])).map(|&(index, _)| index));
    toms.truncate(MAX_TRIED);
    // A folder of several kits has toms in each.
    let likeness = |index: usize| chooser.likeness_to_first(&chooser.kit.drums[index]);
    if let [first, second, ..] = toms[..]
        && likeness(first) == likeness(second)
    {
        toms.retain(|&index| likeness(index) == likeness(first));
    }
    if toms.is_empty() && is_nameless_kit {
        toms = chooser.nameless();
        toms.retain(|&index| chooser.timbre(index).is_some_and(|timbre| timbre.likely_kind() == Tom));
    }
    toms
}

/// Returns all the different toms if there are keys for them. Otherwise the first of each name is enough, such as one
/// "low", one "mid" and one "high".
fn choose(chooser: &Chooser, toms: &[usize]) -> Vec<usize> {
    let patterns = Vec::from_iter(toms.iter().map(|&index| chooser.name(index).pattern()));
    let (firsts, others): (Vec<_>, Vec<_>) =
        (0..toms.len()).partition(|&place| !patterns[..place].contains(&patterns[place]));
    let (mut chosen, mut seen, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    for places in [firsts, others] {
        for index in places.into_iter().map(|place| toms[place]) {
            let is_tom = || {
                chooser.timbre(index).is_some()
                    && (!chooser.kit.drums[index].naming.is_doubtful || chooser.suits(index, Tom))
            };
            if chosen.len() <= KEYS.len() && !seen.contains(&index) && is_tom() {
                seen.extend(chooser.relatives(index));
                chosen.push(index);
            }
        }
        counts.push(chosen.len());
    }
    if chosen.len() > KEYS.len() {
        chosen.truncate(counts[0].clamp(USUAL_COUNT, KEYS.len()));
    }
    chosen
}

/// Returns the timbre with the median pitch among a few of a drum's files.
fn median_timbre<'a>(chooser: &'a Chooser, drums: &[usize]) -> Option<&'a Timbre> {
    let measured = drums.iter().step_by(drums.len().div_ceil(MAX_MEASURED));
    let mut timbres = Vec::from_iter(measured.filter_map(|&index| chooser.timbre(index)));
    timbres.sort_by(|a, b| a.pitch_hz.total_cmp(&b.pitch_hz));
    timbres.get(timbres.len() / 2).copied()
}
