//! Reading and writing `.ack`.

use crate::error::{Error, Result};
use crate::source::{Diagnostic, Source};
use crate::theory::Theory;

pub(crate) fn read(_source: &Source, _warnings: &mut Vec<Diagnostic>) -> Result<Theory> {
    Err(Error::Internal("not written yet".into()))
}

pub(crate) fn write(_theory: &Theory) -> Result<String> {
    Err(Error::Internal("not written yet".into()))
}
