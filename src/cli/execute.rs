//! `ascplan execute`.

use clap::Args;

use super::arguments::{Common, Modes};
use super::output::Report;
use crate::base::error::{Error, Result};

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    modes: Modes,
    #[command(flatten)]
    pub common: Common,
}

pub(super) fn run(_arguments: Arguments) -> Result<Report> {
    Err(Error::unsupported("execution"))
}
