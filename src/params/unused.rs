//! Controls that do nothing while others are set as they are.

use super::Field;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unused {
    /// What the control needs, in words that follow "It needs".
    pub needs: &'static str,
    /// Whether the control belongs to another choice, such as another source. If not, it waits for an amount to be
    /// raised.
    pub is_for_other_choice: bool,
}

/// Unused controls, each with its index in its list of controls.
#[derive(Default)]
pub struct UnusedControls(pub Vec<(usize, Unused)>);

impl UnusedControls {
    /// `fields` are unused unless the choice that they belong to `is_made`.
    pub fn for_choice<C>(self, is_made: bool, needs: &'static str, fields: &[Field<C>]) -> Self {
        self.unless(is_made, Unused { needs, is_for_other_choice: true }, fields)
    }

    /// `fields` are unused unless what they shape `is_heard`.
    pub fn for_amount<C>(self, is_heard: bool, needs: &'static str, fields: &[Field<C>]) -> Self {
        self.unless(is_heard, Unused { needs, is_for_other_choice: false }, fields)
    }

    fn unless<C>(mut self, is_used: bool, unused: Unused, fields: &[Field<C>]) -> Self {
        self.0.extend(fields.iter().filter(|_| !is_used).map(|field| (field.index, unused)));
        self
    }
}
