//! Files as people save them give the same theory as clean ones.

use ascplan::Task;

use crate::support::{Scratch, utf16};

const DOMAIN: &str = "; Une fenêtre
(define (domain window)
  (:types pane)
  (:predicates (open ?w - pane) (fermé ?w - pane))
  (:action shut :parameters (?w - pane)
    :precondition (open ?w) ; it must be open
    :effect (and (fermé ?w) (not (open ?w)))))
";
const PROBLEM: &str = "(define (problem p) (:domain window)
  (:objects w1 w2 - pane)
  (:init (oneof (open w1) (open w2)))
  (:goal (fermé w1)))
";

fn theory(files: &[Vec<u8>]) -> String {
    let scratch = Scratch::new();
    let names = ["first.txt", "second"];
    let save = |(name, bytes)| scratch.write(name, bytes).path(name);
    let paths: Vec<_> = names.into_iter().zip(files).map(save).collect();
    format!("{:?}", Task::read(&paths).unwrap().theory().unwrap())
}

#[test]
fn encodings_line_ends_and_odd_spaces_change_nothing() {
    let ways: [fn(&str) -> Vec<u8>; 15] = [
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes),
        |text| text.chars().map(|latin1| latin1 as u8).collect(),
        |text| [b"; caf\xe9\n", text.as_bytes()].concat(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace(' ', "\u{a0}").into(),
        |text| text.replace("open", "op\u{200b}en").into(),
        |text| format!("{text}\x1a").into(),
        |text| text.to_uppercase().into(),
        |text| format!("(in-package \"PDDL\")\n#| a (Lisp\ncomment |#{text}").into(),
        |text| text.replace(" - ", " -").replace(" (", "(").into(),
    ];
    let clean = theory(&[DOMAIN.into(), PROBLEM.into()]);
    assert!(clean.contains("(fermé w2)"));
    for (index, save) in ways.into_iter().enumerate() {
        assert_eq!(theory(&[save(DOMAIN), save(PROBLEM)]), clean, "way {index}");
    }
}

#[test]
fn the_order_of_files_and_sections_changes_nothing() {
    let clean = theory(&[DOMAIN.into(), PROBLEM.into()]);
    let backwards = "(define (problem p) (:goal (fermé w1)) (:init (oneof (open w1) (open w2)))
          (:objects w1 w2 - pane))
        (define (domain window)
          (:action shut :effect (and (fermé ?w) (not (open ?w))) :precondition (open ?w)
            :parameters (?w - pane))
          (:predicates (open ?w - pane) (fermé ?w - pane)) (:types pane))";
    assert_eq!(theory(&[PROBLEM.into(), DOMAIN.into()]), clean);
    assert_eq!(theory(&[format!("{DOMAIN}\u{feff}{PROBLEM}").into()]), clean);
    assert_eq!(theory(&[backwards.into()]), clean);
}
