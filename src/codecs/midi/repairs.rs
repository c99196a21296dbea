//! The kinds of damage that are mended in reading a MIDI file.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Repair {
    Header,
    TrackCount,
    TrackLength,
    CutShort,
    EarlyEnd,
    LargeValue,
    MetaEvent,
    StrayBytes,
}

/// How often each kind of repair was made.
#[derive(Debug, Default)]
pub struct Repairs(BTreeMap<Repair, usize>);

impl Repairs {
    pub fn add(&mut self, repair: Repair) {
        *self.0.entry(repair).or_default() += 1;
    }

    /// Counts a repair only if it has no count yet, for damage that another check may already have found.
    pub fn add_once(&mut self, repair: Repair) {
        self.0.entry(repair).or_insert(1);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Repairs {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let texts = self.0.iter().map(|(repair, &count)| {
            let text = match repair {
                Repair::Header => "a faulty header",
                Repair::TrackCount => "a wrong number of tracks in the header",
                Repair::TrackLength => "a wrong track length",
                Repair::CutShort => "a track that is cut short",
                Repair::EarlyEnd => "an end of track before its last events",
                Repair::LargeValue => "a value over 127",
                Repair::MetaEvent => "a malformed meta or system-exclusive event",
                Repair::StrayBytes => "bytes that are no event",
            };
            if count == 1 { text.to_owned() } else { format!("{text} ({count} times)") }
        });
        write!(
            formatter,
            "the file is damaged, and was read by mending {}",
            texts.collect::<Vec<_>>().join(", ")
        )
    }
}
