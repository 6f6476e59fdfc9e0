//! Reads the `text` format, and VAL's timed variant `0.5: (action) [1]`.

use super::STEP_COMMENT_END;
use crate::base::error::{Error, Result};
use crate::formats::plans::draft::{Draft, Labels, Slot, Test, literal};
use crate::formats::plans::format::{ELSE, TEST};
use crate::formats::plans::lines::{Lines, split_number, without_prefix};

pub(in crate::formats::plans) fn parse(lines: Lines) -> Result<Draft> {
    let first = lines.trimmed().map(without_comment).find(|line| !line.is_empty());
    if first.and_then(split_time).is_some() {
        return timed_sequence(lines);
    }
    let mut reader = Reader {
        lines,
        draft: Draft::default(),
        labels: Labels::default(),
        slot: Some(Slot::Root),
        label: None,
        open_branches: Vec::new(),
        step: None,
    };
    lines.indented().try_for_each(|line| reader.line(line))?;
    reader.finish_label(None)?;
    reader.labels.resolve(reader.draft, lines)
}

fn without_comment(line: &str) -> &str {
    line.split_once(';').map_or(line, |(code, _)| code).trim()
}

fn split_time(line: &str) -> Option<(f64, &str)> {
    split_number(line).filter(|&(time, rest)| f64::is_finite(time) && !rest.is_empty())
}

/// The actions of one line, which may end in a duration such as `[1]`.
fn actions<'a>(text: &'a str, lines: Lines<'a>) -> Result<Vec<&'a str>> {
    let (actions, rest) = lines.terms(text)?;
    if !actions.is_empty() && (rest.is_empty() || rest.starts_with('[') && rest.ends_with(']')) {
        return Ok(actions);
    }
    Err(Error::Input(lines.diagnostic(rest, "expected an action such as (dunk p1)").with_help(
        "plans are read as text, json, ipc or ff, or as the output of T0, T1, POND or CPOR",
    )))
}

/// Actions run in the order of their times, and those that share a time make one step.
fn timed_sequence(lines: Lines) -> Result<Draft> {
    let mut timed = Vec::new();
    for line in lines.trimmed().map(without_comment).filter(|line| !line.is_empty()) {
        let (time, rest) = split_time(line)
            .ok_or_else(|| lines.error(line, "expected a time and an action, as in 0: (flush)"))?;
        timed.extend(actions(rest, lines)?.into_iter().map(|action| (time, action)));
    }
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut draft = Draft::sequence(timed.iter().map(|&(_, action)| action));
    if timed.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        let steps = timed.chunk_by(|a, b| a.0 == b.0).enumerate();
        let numbers = steps.flat_map(|(number, step)| std::iter::repeat_n(number, step.len()));
        draft.nodes.iter_mut().zip(numbers).for_each(|(node, number)| node.step = Some(number));
    }
    Ok(draft)
}

struct Reader<'a> {
    lines: Lines<'a>,
    draft: Draft,
    labels: Labels<'a>,
    /// The edge that leads to the next line, if any does.
    slot: Option<Slot>,
    /// A label that waits for its first action.
    label: Option<&'a str>,
    /// The indentation and the node of each `if` whose branch the next line may belong to.
    open_branches: Vec<(usize, usize)>,
    step: Option<usize>,
}

impl<'a> Reader<'a> {
    fn line(&mut self, whole: &'a str) -> Result<()> {
        let line = without_comment(whole);
        let indent = whole.chars().take_while(|c| c.is_whitespace()).count();
        if line.is_empty() {
            self.comment(whole.trim());
            return Ok(());
        }
        let test = without_prefix(line, "if").filter(|rest| rest.starts_with(['(', ':']));
        if let Some(test) = test {
            return self.branch(line, indent, test);
        }
        if without_prefix(line, ELSE) == Some(":")
            && self.open_branches.iter().any(|&(open, _)| open == indent)
        {
            return self.branch(line, indent, &line[line.len() - 1..]);
        }
        if let Some(label) = line.strip_suffix(':').filter(|word| !word.contains(['(', ' '])) {
            self.finish_label(None)?;
            (self.label, self.slot) = (Some(label), self.slot.filter(|s| matches!(s, Slot::Root)));
            self.open_branches.clear();
            return Ok(());
        }
        let outdented = self.open_branches.last().is_some_and(|&(open, _)| indent <= open);
        if outdented || self.slot.is_none() && self.label.is_none() {
            let message = self.lines.diagnostic(line, "nothing leads to this line");
            return Err(Error::Input(message.with_help("indent it under an if, or label it")));
        }
        if line.eq_ignore_ascii_case("stop") {
            self.slot = None;
            self.finish_label(None)
        } else if line.eq_ignore_ascii_case(TEST) {
            self.node(None)
        } else if let Some(label) = without_prefix(line, "goto ") {
            let slot = self.slot.take().filter(|_| self.label.is_none());
            let slot = slot.ok_or_else(|| self.lines.error(line, "expected an action"))?;
            self.labels.jump(slot, label);
            Ok(())
        } else {
            actions(line, self.lines)?.into_iter().try_for_each(|action| self.node(Some(action)))
        }
    }

    fn comment(&mut self, comment: &str) {
        let number =
            without_prefix(comment, "; step").map(|rest| rest.trim_start_matches(char::is_numeric));
        if number.is_some_and(|rest| rest.eq_ignore_ascii_case(STEP_COMMENT_END)) {
            // Any actions before the first such comment are steps of their own.
            let count = self.draft.nodes.len();
            if self.step.replace(count).is_none() {
                self.draft.nodes.iter_mut().zip(0..).for_each(|(node, i)| node.step = Some(i));
            }
        }
    }

    fn node(&mut self, action: Option<&str>) -> Result<()> {
        let node = self.draft.add_node(action);
        self.draft.nodes[node].step = self.step;
        if let Some(slot) = self.slot.replace(Slot::after(node)) {
            self.draft.point(slot, node);
        }
        self.finish_label(Some(node))
    }

    fn finish_label(&mut self, node: Option<usize>) -> Result<()> {
        self.label.take().map_or(Ok(()), |label| self.labels.define(label, node, self.lines))
    }

    /// An `if` is another branch of the `if` above it with the same indentation, or else the first
    /// branch of the action just read.
    fn branch(&mut self, line: &'a str, indent: usize, test: &'a str) -> Result<()> {
        let (literals, rest) = self.lines.terms(test)?;
        if rest != ":" {
            return Err(self.lines.error(line, "expected literals and a colon, as in if (open):"));
        }
        let kept = self.open_branches.partition_point(|&(open, _)| open < indent);
        let node = match (self.open_branches.get(kept), self.slot) {
            (Some(&(open, node)), _) if open == indent => node,
            (None, Some(Slot::Edge { node, .. }))
                if self.draft.nodes[node].edges[0].test == Test::Always =>
            {
                node
            }
            _ => return Err(self.lines.error(line, "this if lines up with no action above it")),
        };
        self.open_branches.truncate(kept);
        self.open_branches.push((indent, node));
        let test = Test::Literals(literals.into_iter().map(literal).collect());
        self.slot = Some(self.draft.branch(node, test));
        Ok(())
    }
}
