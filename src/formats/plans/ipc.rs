//! The `ipc` format of the 2006 competition's conformant track. Three sections, divided by `%%`,
//! list atoms (none, for a sequence), list actions, and give the plan as indices into that list.

use indexmap::IndexSet;

use super::draft::Draft;
use super::format::cannot_hold;
use super::lines::{Lines, without_prefix};
use crate::base::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::theory::Theory;

const DIVIDER: &str = "%%";

pub(super) fn write(plan: &Plan, theory: &Theory) -> Result<String> {
    plan.require_plain("ipc")?;
    let sequence = plan.as_sequence().ok_or_else(|| cannot_hold("ipc", "this plan branches"))?;
    let mut listed = IndexSet::new();
    let indices: String =
        sequence.iter().map(|&action| format!(" {}", listed.insert_full(action).0)).collect();
    let names: String = listed.iter().map(|&id| format!(" {}", theory.action(id).name)).collect();
    let (actions, length) = (listed.len(), sequence.len());
    Ok(format!("0\n{DIVIDER}\n{actions}{names}\n{DIVIDER}\nlinear {length}{indices}\n"))
}

pub(super) fn recognises(lines: Lines) -> bool {
    let text = lines.text().trim_start();
    lines.trimmed().any(|line| line == DIVIDER)
        || text.starts_with(char::is_numeric) && text.contains(DIVIDER)
}

pub(super) fn parse(lines: Lines) -> Result<Draft> {
    let mut sections = lines.text().splitn(3, DIVIDER).skip(1).map(str::trim);
    let (listing, plan) = match (sections.next(), sections.next()) {
        (Some(listing), Some(plan)) => (listing, plan),
        (last, _) => {
            let message = "expected a second %%, and the plan after it";
            return Err(lines.error(last.unwrap_or(lines.text()), message));
        }
    };

    let (count, names) = listing.split_at(listing.find('(').unwrap_or(listing.len()));
    let (actions, rest) = lines.terms(names)?;
    if !rest.is_empty() {
        return Err(lines.error(rest, "expected an action such as (dunk p1)"));
    }
    expect_count(count.trim(), actions.len(), lines)?;

    let Some(numbers) = without_prefix(plan, "linear") else {
        let kind = plan.split_whitespace().next().unwrap_or(plan);
        let message = lines.diagnostic(kind, "only a linear plan is read from an ipc file");
        let known = ["policy", "factored"].iter().any(|other| kind.eq_ignore_ascii_case(other));
        return Err(if known { Error::Unsupported(message) } else { Error::Input(message) });
    };
    let mut words = numbers.split_whitespace();
    let length = words.next().unwrap_or(plan);
    let action = |word: &str| {
        let action = word.parse().ok().and_then(|index: usize| actions.get(index));
        let message = || format!("expected an action's index, below {}", actions.len());
        action.ok_or_else(|| lines.error(word, message()))
    };
    let sequence = words.map(action).collect::<Result<Vec<_>>>()?;
    expect_count(length, sequence.len(), lines)?;
    Ok(Draft::sequence(sequence))
}

fn expect_count(written: &str, found: usize, lines: Lines) -> Result<()> {
    match written.parse() == Ok(found) {
        true => Ok(()),
        false => Err(lines.error(written, format!("expected {found}, the number that follow"))),
    }
}
