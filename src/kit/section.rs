//! The owners of controls, and the ids that they give them.

/// A part, the master section, the sequencer, or the instrument itself. It is a table in presets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub id: &'static str,
    pub name: &'static str,
}

impl Section {
    pub const GLOBAL: Self = Self { id: "", name: "" };
    pub const MASTER: Self = Self { id: "master", name: "Master" };
    pub const SEQUENCER: Self = Self { id: "sequencer", name: "Sequencer" };

    /// Such as `kick.decay`. Every id is made here.
    pub fn id_of(self, key: &str) -> String {
        if self == Self::GLOBAL { key.to_owned() } else { format!("{}.{key}", self.id) }
    }

    /// Such as "Kick Decay".
    pub fn name_of(self, name: &str) -> String {
        if self == Self::GLOBAL { name.to_owned() } else { format!("{} {name}", self.name) }
    }
}
