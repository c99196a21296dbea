//! One model among those of every family, as a part's `model` key names it.

use super::family::Family;
use crate::params::Control;
use crate::voices::Model;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ModelChoice {
    pub family: Family,
    /// The index among the family's models.
    pub index: usize,
}

impl ModelChoice {
    pub const SAMPLE: Self = Self { family: Family::Sampler, index: 0 };

    pub fn all_of(family: Family) -> impl Iterator<Item = Self> {
        (0..family.spec().models.len()).map(move |index| Self { family, index })
    }

    /// Returns a family's model that plays tables, if it has one.
    pub fn fitted_in(family: Family) -> Option<Self> {
        Self::all_of(family).find(|choice| choice.model().plays_tables)
    }

    pub fn model(self) -> &'static Model {
        &self.family.spec().models[self.index]
    }
}

/// What a part's strip was set for. A fit has a strip of its own, since it takes the level of a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StripOwner {
    Family(Family),
    Fit,
}

impl StripOwner {
    pub fn of(choice: ModelChoice) -> Self {
        if choice.model().plays_tables { Self::Fit } else { Self::Family(choice.family) }
    }
}

/// Every model that one part can play, with those of its home family first.
pub struct ModelList {
    pub choices: Vec<ModelChoice>,
    /// The choice between them by name. Its default is the model that the part has in `init`.
    pub control: Control,
}

impl ModelList {
    /// Several families have a `fitted`. The first in the list keeps that name, and the others add their family's.
    pub(super) fn new(home: ModelChoice) -> Self {
        let others = Family::choices().filter(|&family| family != home.family);
        let choices = Vec::from_iter([home.family].into_iter().chain(others).flat_map(ModelChoice::all_of));
        let mut names = Vec::<&str>::new();
        for choice in &choices {
            let name = choice.model().name;
            names.push(if names.contains(&name) {
                format!("{name}_{}", choice.family.id()).leak()
            } else {
                name
            });
        }
        let control = Control::choice("Model", names.leak(), home.index).key("model");
        Self { choices, control: control.help("The algorithm that makes the sound.") }
    }

    pub fn value_of(&self, choice: ModelChoice) -> f32 {
        self.choices.iter().position(|&own| own == choice).unwrap_or_default() as f32
    }

    pub fn at(&self, value: f32) -> ModelChoice {
        self.choices[value as usize]
    }
}
