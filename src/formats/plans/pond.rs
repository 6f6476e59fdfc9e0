//! Reads POND's conditional plans. Actions are numbered and come in pre-order; a sensing action is
//! followed by `IF:`, one subplan, `IF NOT:` and another; `GOTO` names an earlier action.

use super::draft::{Draft, Labels, Slot, Test};
use super::lines::{Lines, split_number, split_term, without_prefix};
use crate::base::error::Result;

/// `None` if the lines hold no such plan.
pub(super) fn parse(lines: Lines) -> Option<Result<Draft>> {
    Some(parse_solution(lines.after("Solution was found")?.before("Sizeof solution")))
}

fn parse_solution(lines: Lines) -> Result<Draft> {
    let (mut draft, mut labels) = (Draft::default(), Labels::default());
    let mut slot = Some(Slot::Root);
    let mut awaiting_if_not = Vec::new();
    for line in lines.trimmed().filter(|line| !line.is_empty()) {
        let misplaced = || lines.error(line, "this line does not fit into a plan of POND's");
        if line.eq_ignore_ascii_case("IF NOT:") {
            let node = awaiting_if_not.pop().ok_or_else(misplaced)?;
            slot = Some(draft.branch(node, Test::Sensed(false)));
            continue;
        }
        let from = slot.take().ok_or_else(misplaced)?;
        if line.eq_ignore_ascii_case("IF:") {
            let Slot::Edge { node, .. } = from else { return Err(misplaced()) };
            awaiting_if_not.push(node);
            slot = Some(draft.branch(node, Test::Sensed(true)));
        } else if let Some(number) = without_prefix(line, "GOTO") {
            labels.jump(from, number);
        } else {
            let (_, rest) = split_number::<usize>(line).ok_or_else(misplaced)?;
            let node = draft.add(split_term(rest).ok_or_else(misplaced)?.0);
            labels.define(
                line.trim_end_matches(rest).trim_end_matches([':', ' ']),
                Some(node),
                lines,
            )?;
            draft.point(from, node);
            slot = Some(Slot::after(node));
        }
    }
    labels.resolve(draft, lines)
}
