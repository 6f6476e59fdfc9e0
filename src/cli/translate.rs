//! `ascplan translate`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use super::arguments::Common;
use super::output::{Destination, Report};
use crate::base::error::{Error, Result};
use crate::base::status::Status;
use crate::engines::paper;
use crate::formats::ack;
use crate::formats::export;
use crate::formats::writer::Dialect;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Language {
    /// The action theory in A_K^c
    Ack,
    /// The paper's logic program, for clingo with -c h=HEIGHT -c w=WIDTH
    Asp,
    /// Plain PDDL, with static laws compiled away
    Pddl,
}

#[derive(Args)]
pub(super) struct Arguments {
    /// The language to write
    #[arg(long, value_enum, value_name = "LANGUAGE")]
    to: Language,
    /// Whose PDDL to write [default: cff]
    #[arg(long, value_enum)]
    dialect: Option<Dialect>,
    /// A folder to write into; for ack and asp, also a file [default: standard output]
    #[arg(long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

impl Language {
    fn file_names(self) -> &'static [&'static str] {
        match self {
            Self::Ack => &["theory.ack"],
            Self::Asp => &["program.lp"],
            Self::Pddl => &["domain.pddl", "problem.pddl"],
        }
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Report> {
    if arguments.dialect.is_some() && arguments.to != Language::Pddl {
        return Err(Error::Usage("--dialect goes only with --to pddl".into()));
    }
    let destinations = destinations(arguments.out.as_deref(), arguments.to.file_names())?;
    let theory = arguments.common.ground_task()?;
    let mut texts = match arguments.to {
        Language::Ack => vec![ack::write(theory)?],
        Language::Asp => vec![paper::program(theory)?],
        Language::Pddl => {
            let (domain, problem) = export::pddl(theory, arguments.dialect.unwrap_or_default())?;
            vec![domain, problem]
        }
    };
    if destinations.len() < texts.len() {
        texts = vec![texts.join("\n")];
    }
    let outputs = destinations.into_iter().zip(texts);
    Ok(outputs.fold(Report::new(Status::Success), |report, (to, text)| report.writing(to, text)))
}

fn destinations(out: Option<&Path>, names: &[&str]) -> Result<Vec<Destination>> {
    let is_folder = |path: &&Path| {
        names.len() > 1 || path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/")
    };
    match out.filter(is_folder) {
        Some(folder) => names.iter().map(|name| Destination::inside(folder, name)).collect(),
        None => Ok(vec![Destination::new(out)?]),
    }
}
