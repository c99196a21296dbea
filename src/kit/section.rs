//! The owners of controls, and the ids that they give them.

/// A part, the master section, the effect's input, the sequencer, an LFO, an envelope, or the instrument itself. A
/// section is a table in presets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub id: &'static str,
    pub name: &'static str,
}

impl Section {
    pub const GLOBAL: Self = Self { id: "", name: "" };
    pub const MASTER: Self = Self { id: "master", name: "Master" };
    pub const INPUT: Self = Self { id: "input", name: "Input" };
    pub const SEQUENCER: Self = Self { id: "sequencer", name: "Sequencer" };
    pub const LFOS: [Self; 4] = [
        Self { id: "lfo_1", name: "LFO 1" },
        Self { id: "lfo_2", name: "LFO 2" },
        Self { id: "lfo_3", name: "LFO 3" },
        Self { id: "lfo_4", name: "LFO 4" },
    ];
    pub const ENVELOPES: [Self; 2] =
        [Self { id: "envelope_1", name: "Envelope 1" }, Self { id: "envelope_2", name: "Envelope 2" }];

    /// Returns a control's id, such as `kick.decay`. Every id is made here.
    pub fn id_of(self, key: &str) -> String {
        if self == Self::GLOBAL { key.to_owned() } else { format!("{}.{key}", self.id) }
    }

    /// Returns a control's full name, such as "Kick Decay".
    pub fn name_of(self, name: &str) -> String {
        if self == Self::GLOBAL { name.to_owned() } else { format!("{} {name}", self.name) }
    }
}
