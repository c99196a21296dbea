//! The SFZ map of a pack. SFZ has no way to quote text, so it gets nothing but letters and digits of the user's.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::{Range, RangeInclusive};

use super::zones::{KeyRange, Zone};

/// The first line of a map, by which `squall kit` knows that the levels are those of a finished mix.
pub const PACK_HEADING: &str = "// Rendered by Squall.";
/// The longest name that the usual file systems allow.
const MAX_NAME_BYTES: usize = 255;
const SHORTENED_BYTES: usize = 48;

/// Returns the name of a pack's own folder of samples, so that several packs can share a parent folder. Any character
/// but an ASCII letter, a digit or `-` is written as its bytes. If the result is too long, its start and a checksum
/// stand for it.
pub fn samples_folder(name: &str) -> String {
    let letter = |byte: u8| {
        if byte.is_ascii_alphanumeric() || byte == b'-' {
            char::from(byte).into()
        } else {
            format!("_{byte:02x}")
        }
    };
    let folder = name.bytes().map(letter).collect::<String>() + "_samples";
    if folder.len() <= MAX_NAME_BYTES {
        return folder;
    }
    format!("{}_{:08x}_samples", &folder[..SHORTENED_BYTES], crc32fast::hash(name.as_bytes()))
}

/// One sample.
pub struct Take<'a> {
    pub zone: &'a Zone,
    /// The velocities that the sample serves. It is played at the highest of them.
    pub velocities: RangeInclusive<u8>,
    /// The round robin, counted from 0.
    pub round: u8,
    rounds: u8,
}

impl Take<'_> {
    pub fn file_name(&self) -> String {
        format!("{}_v{:03}_r{}.wav", self.zone.name, self.velocities.end(), self.round + 1)
    }
}

pub fn takes(zones: &[Zone], layers: u8, rounds: u8) -> Vec<Take<'_>> {
    let top = |layer: u8| (127 * u32::from(layer) / u32::from(layers)) as u8;
    let mut takes = Vec::new();
    for zone in zones {
        for layer in 0..layers {
            let velocities = top(layer) + 1..=top(layer + 1);
            takes.extend((0..rounds).map(|round| Take {
                zone,
                velocities: velocities.clone(),
                round,
                rounds,
            }));
        }
    }
    takes
}

/// A take that has been recorded.
pub struct Region<'a> {
    pub take: Take<'a>,
    pub looped: Option<Range<usize>>,
    /// A velocity below the take's own, and the gain there.
    pub softer: Option<(u8, f32)>,
}

pub fn text(regions: &[Region], folder: &str) -> String {
    let mut text = format!("{PACK_HEADING}\n");
    let mut zones = Vec::from_iter(regions.iter().map(|region| region.take.zone));
    zones.dedup_by_key(|zone| &zone.name);
    for Region { take, looped, softer } in regions {
        let curve =
            softer.map(|(velocity, gain)| format!("amp_velcurve_{velocity}={gain:.3} ")).unwrap_or_default();
        let (low, high) = take.velocities.clone().into_inner();
        let ending = match (take.zone.release_seconds, looped) {
            (Some(seconds), Some(Range { start, end })) => format!(
                "loop_mode=loop_continuous loop_start={start} loop_end={} ampeg_release={seconds}",
                end - 1
            ),
            (Some(seconds), None) => format!("loop_mode=no_loop ampeg_release={seconds}"),
            (None, _) => "loop_mode=one_shot".to_owned(),
        };
        let choke = choked_by(take.zone, &zones)
            .first()
            .map(|other| format!(" group={other} off_by={}", take.zone.choker));
        for KeyRange { keys, centre } in &take.zone.ranges {
            // The sample already has the level of its own velocity, so the player takes none off there.
            let _ = writeln!(
                text,
                "<region> lokey={} hikey={} pitch_keycenter={centre} lovel={low} hivel={high} \
                 {curve}amp_velcurve_{high}=1 seq_length={} seq_position={} {ending}{} sample={folder}/{}",
                keys.start(),
                keys.end(),
                take.rounds,
                take.round + 1,
                choke.as_deref().unwrap_or_default(),
                take.file_name()
            );
        }
    }
    // A region has one group, so it stops one other part. A silent region stops each of the rest.
    for zone in &zones {
        for other in choked_by(zone, &zones).into_iter().skip(1) {
            for KeyRange { keys, .. } in &zone.ranges {
                let (low, high) = keys.clone().into_inner();
                let _ = writeln!(
                    text,
                    "<region> lokey={low} hikey={high} lovel=1 hivel=127 group={other} sample=*silence"
                );
            }
        }
    }
    text
}

/// Returns the numbers of the others in a zone's choke group.
fn choked_by(zone: &Zone, zones: &[&Zone]) -> Vec<usize> {
    let is_choked = |other: &&&Zone| {
        zone.choke_group != 0 && other.choke_group == zone.choke_group && other.choker != zone.choker
    };
    Vec::from_iter(BTreeSet::from_iter(zones.iter().filter(is_choked).map(|other| other.choker)))
}
