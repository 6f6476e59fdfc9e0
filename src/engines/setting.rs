//! What the strategies of one call share.

use std::sync::OnceLock;

use fastrand::Rng;

use super::options::Options;
use crate::base::error::Result;
use crate::model::theory::{Flat, Relaxed};
use crate::reasoning::sample::{self, Case, Quota};

pub(crate) struct Setting<'a> {
    pub flat: &'a Flat<'a>,
    pub options: &'a Options,
    relaxed: OnceLock<Relaxed>,
}

impl<'a> Setting<'a> {
    pub fn new(flat: &'a Flat<'a>, options: &'a Options) -> Self {
        Self { flat, options, relaxed: OnceLock::new() }
    }

    pub fn relaxed(&self) -> &Relaxed {
        self.relaxed.get_or_init(|| Relaxed::new(self.flat))
    }

    pub fn draw(&self, quota: Quota) -> Result<Vec<Case>> {
        sample::draw(self.flat, quota, &mut Rng::with_seed(self.options.seed))
    }
}
