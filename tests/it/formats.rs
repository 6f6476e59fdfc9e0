//! Writing plans, and reading our own and other planners'.

use ascplan::{Error, Format, Plan, Source, Task, Theory, Verdict};
use serde_json::{Value, json};

use crate::support::{Scratch, parse, read_task, utf16};

fn example(name: &str) -> Task {
    read_task(&format!("pddl/examples/{name}"))
}

/// A task in which every acyclic plan over these actions is valid.
fn playground() -> Task {
    let text = "(define (domain d) (:predicates (heads) (tails) (done) (a&b<c>))
        (:action toss :effect (oneof (heads) (not (heads))) :observe (heads))
        (:action toss-two :effect (and (nondet (heads)) (nondet (tails))) :observe (and (heads) (tails)))
        (:action wait :parameters (?x) :effect (done))
        (:action x&y<z>\\n :effect (nondet (a&b<c>)) :observe (a&b<c>)))
        (define (problem p) (:domain d) (:objects a b) (:init) (:goal (and)))";
    parse(text)
}

fn check(task: &Task, plan: &str) -> ascplan::Result<Verdict> {
    task.check_plan(&Source::new("plan", plan))
}

#[track_caller]
fn valid(task: &Task, text: &str) -> (Plan, Theory) {
    match check(task, text) {
        Ok(Verdict::Valid { plan, theory, .. }) => (plan, *theory),
        other => panic!("{other:?} for\n{text}"),
    }
}

#[track_caller]
fn convert(task: &Task, text: &str, format: Format) -> String {
    let (plan, theory) = valid(task, text);
    plan.write(&theory, format).unwrap()
}

fn graph(nodes: impl IntoIterator<Item = Value>) -> String {
    json!({"version": 1, "root": 0, "nodes": Vec::from_iter(nodes)}).to_string()
}

fn toss(heads: Option<usize>, tails: Option<usize>) -> Value {
    let branches =
        json!([{"if": ["(heads)"], "next": heads}, {"if": ["(not (heads))"], "next": tails}]);
    json!({"action": "(toss)", "branches": branches})
}

const WALK: &str =
    "(go-west)\n(go-west)\n(go-west)\n(go-east)\n(charge c2)\n; cost = 5 (unit cost)\n";

const SEARCH: &str = "\
(look-under mat)
if (key-under mat):
  (take-key mat)
  goto part-1
if (not (key-under mat)):
  (look-under pot)
  if (key-under pot):
    (take-key pot)
    goto part-1
  if (not (key-under pot)):
    (take-key stone)
    goto part-1

part-1:
(unlock)
(enter)
";

#[test]
fn a_sequence_is_written_as_other_tools_expect() {
    let task = example("corridor");
    assert_eq!(convert(&task, WALK, Format::Text), WALK);
    let ipc = "0\n%%\n3 (go-west) (go-east) (charge c2)\n%%\nlinear 5 0 0 0 1 2\n";
    assert_eq!(convert(&task, WALK, Format::Ipc), ipc);
    let ff = "ff: found legal plan as follows\n\nstep    0: GO-WEST\n        1: GO-WEST\n        \
              2: GO-WEST\n        3: GO-EAST\n        4: CHARGE C2\n\n";
    assert_eq!(convert(&task, WALK, Format::Ff), ff);
}

#[test]
fn a_branching_plan_is_labelled_in_text_and_a_tree_in_ff() {
    assert_eq!(convert(&example("spare-key"), SEARCH, Format::Text), SEARCH);
    let plan = graph([toss(Some(1), None), json!({"action": "(wait a)", "next": null})]);
    let tree = "ff: found plan as follows\n#\n  0||0 --- TOSS --- TRUESON: 1||0 --- FALSESON: 1||-1\n\
                #\n  1||0 --- WAIT A --- SON: 2||-1\n#\n\n";
    assert_eq!(convert(&playground(), &plan, Format::Ff), tree.replace('#', &"-".repeat(49)));
}

#[test]
fn random_graphs_survive_a_round_trip() {
    let task = playground();
    let mut random = fastrand::Rng::with_seed(7);
    for size in 1..60 {
        let text = graph((0..size).map(|i| {
            let mut later =
                || Some(i + random.usize(1..5)).filter(|&next| next < size && random.u8(..12) > 0);
            match (later(), later(), random.bool()) {
                (next, _, true) => json!({"action": "(wait a)", "next": next}),
                (heads, tails, false) => toss(heads, tails),
            }
        }));
        let (plan, theory) = valid(&task, &text);
        let read_back = |format| valid(&task, &plan.write(&theory, format).unwrap()).0;
        assert_eq!(read_back(Format::Json), plan);
        assert_eq!(read_back(Format::Text), plan);
        let tree = read_back(Format::Ff);
        assert_eq!((tree.height(), tree.width()), (plan.height(), plan.width()));
    }
}

#[test]
fn the_empty_plan_survives_a_round_trip() {
    let sensorless = "(define (domain d) (:predicates (p)) (:action a :effect (p)))
        (define (problem p) (:domain d) (:init (p)) (:goal (p)))";
    for task in [playground(), parse(sensorless)] {
        for format in [Format::Text, Format::Json, Format::Ipc, Format::Ff] {
            assert_eq!(valid(&task, &convert(&task, "", format)).0.size(), 0);
        }
        assert!(convert(&task, "", Format::Svg).contains(">goal<"));
    }
}

#[test]
fn steps_survive_a_round_trip() {
    let task = playground();
    let timed = "1.5: (wait a) [1]\n0: (wait a) [1]\n0: (wait b) [1]\n";
    let json: Value = serde_json::from_str(&convert(&task, timed, Format::Json)).unwrap();
    assert_eq!([0, 1, 2].map(|node| json["nodes"][node]["step"].as_u64().unwrap()), [0, 0, 1]);
    for format in [Format::Text, Format::Json] {
        assert_eq!(valid(&task, &convert(&task, timed, format)).0, valid(&task, timed).0);
    }
}

#[test]
fn a_format_that_cannot_hold_the_plan_names_one_that_can() {
    let next = |i: usize| Some(i + 1).filter(|&next| next < 64);
    let exponential = graph((0..64).map(|i| toss(next(i), next(i))));
    let two_atoms = "(toss-two)\nif (tails):\n  (wait a)\nif (not (tails)):\n  stop";
    for (text, format) in
        [(&exponential[..], Format::Ff), (two_atoms, Format::Ff), (two_atoms, Format::Ipc)]
    {
        let (plan, theory) = valid(&playground(), text);
        let refusal = plan.write(&theory, format);
        assert!(
            matches!(refusal, Err(Error::Unsupported(why)) if why.to_string().contains("json"))
        );
    }
}

#[test]
fn names_stay_plain_text_in_pictures() {
    let (task, plan) =
        (playground(), "(x&y<z>\\n)\nif (a&b<c>):\n stop\nif (not (a&b<c>)):\n stop");
    let svg = convert(&task, plan, Format::Svg);
    assert!(
        svg.contains(">(x&amp;y&lt;z&gt;\\n)<") && svg.contains(">(a&amp;b&lt;c&gt;)<"),
        "{svg}"
    );
    assert!(convert(&task, plan, Format::Dot).contains(r#"label="(x&amp;y<z>\\n)""#));
}

#[test]
fn other_planners_output_is_read_amid_their_logs() {
    let steps = WALK.split_once(';').unwrap().0;
    let ff = convert(&example("corridor"), WALK, Format::Ff);
    for log in [
        format!(
            "ff: parsing domain file\n  2   [1]\n\n{ff}     \nstatistics: 0.00 seconds (all)\n"
        ),
        format!("calling: t0\nPlan: \n{steps}PLAN_LENGTH:5\n\nTOTAL_TIME:0.07\n"),
        format!(
            "Fluents=38\nPlan found!\n;; Plan found:\n{steps};; plan_length=5\n;; width_1=no\n"
        ),
        format!(
            "Action: (go-east)\n(go-east)\nstart to print plan\n{steps}Plan Length is: 5\nExpandNode = 3\n"
        ),
        steps.lines().enumerate().map(|(i, step)| format!("{i}.001: {step} [1]\n")).collect(),
    ] {
        for log in [log.to_uppercase(), log] {
            assert_eq!(convert(&example("corridor"), &log, Format::Text), WALK);
        }
    }

    let pond = "AO* Search\nSolution was found\n0: (look-under mat)\n IF:\n 1: (take-key mat)\n \
        2: (unlock)\n 3: (enter)\n  IF NOT:\n 4: (look-under pot)\n IF:\n  5: (take-key pot)\n  GOTO 2\n \
        IF NOT:\n  6: (take-key stone)\n  GOTO 2\nSizeof solution: 7\t Depth: 5\n";
    let labels =
        "look-under~mat take-key~mat look-under~pot take-key~pot take-key~stone unlock enter";
    let nodes =
        labels.split(' ').enumerate().map(|(i, name)| format!("{i} [label=\"{i}){name}\"];\n"));
    let cpor = format!(
        "digraph contingent_plan {{\n_nil [style=\"invis\"];\n{}7 [label=\"7) Goal\"];\n{}{}_nil -> 0 [label=\"\"];\n}}\n",
        nodes.collect::<String>(),
        "10:True 11:False 12:True 13:False "
            .replace(':', " [label=\"")
            .replace("e ", "e\" ,shape=\"box\"];\n"),
        "0>10 10>1 0>11 11>2 2>12 12>3 2>13 13>4 1>5 3>5 4>5 5>6 6>7 "
            .replace(' ', ";\n")
            .replace('>', " -> "),
    );
    for log in [pond, &cpor] {
        assert_eq!(convert(&example("spare-key"), log, Format::Text), SEARCH);
    }
}

#[test]
fn plan_files_may_be_saved_in_any_way() {
    let scratch = Scratch::with_example("spare-key");
    for format in [Format::Text, Format::Json, Format::Ff] {
        let text = convert(&example("spare-key"), SEARCH, format);
        let wide = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        for saved in [
            utf16(&wide, u16::to_le_bytes),
            wide.into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
            text.to_uppercase().into_bytes(),
            text.to_lowercase().into_bytes(),
        ] {
            scratch.write("plan", saved).run("validate d.pddl p.pddl --plan plan").exits(0);
        }
    }
}

#[test]
fn a_malformed_plan_is_bad_input_at_its_line() {
    let task = playground();
    for (line, text) in [
        (2, "(wait a)\nwait b"),
        (2, "(wait a)\n(wait b"),
        (1, "()"),
        (1, "if (heads):\n  stop"),
        (4, "(toss)\nif (heads):\n  stop\n(wait a)"),
        (3, "(toss)\nif (heads):\n  goto nowhere"),
        (3, "a:\n(wait a)\na:\n(wait b)"),
        (2, "0: (wait a)\n(wait b)"),
        (2, "{\"root\": 0,\n\"nodes\": [}"),
        (1, "{\"nodes\": []}"),
        (2, "{\"nodes\": [],\n\"root\": 0}"),
        (2, "{\"root\": 0, \"nodes\": [\n{\"action\": \"(wait a)\", \"next\": 1}]}"),
        (2, "{\"root\": 0, \"nodes\": [\n{\"action\": \"(wait a)\"}]}"),
        (2, "{\"root\": 0, \"nodes\": [\n{\"action\": \"wait a\", \"next\": null}]}"),
        (3, "0\n%%\n2 (wait a)\n%%\nlinear 1 0"),
        (5, "0\n%%\n1 (wait a)\n%%\nlinear 1 1"),
        (5, "0\n%%\n1 (wait a)\n%%\nlinear 2 0"),
        (4, "ff: found legal plan as follows\n\nstep 0: WAIT A\n 1 WAIT B"),
        (2, "ff: found plan as follows\n0||0 --- WAIT A --- SON: 1||0"),
        (2, "ff: found plan as follows\n0||0 --- TOSS --- TRUESON: 1||-1"),
        (2, "Solution was found\nIF NOT:"),
    ] {
        let Err(Error::Input(why)) = check(&task, text) else { panic!("{text} was read") };
        assert!(why.to_string().starts_with(&format!("plan:{line}:")), "{text}: {why}");
    }
}

#[test]
fn a_well_formed_plan_that_does_not_fit_is_invalid() {
    let task = playground();
    let step =
        |step, next: Option<usize>| json!({"action": "(wait a)", "step": step, "next": next});
    for (reason, text) in [
        ("(jump) is no action", "(jump)"),
        ("(wait) is no action", "(wait)"),
        ("(wait c) is no action", "(wait c)"),
        ("does not observe (tails)", "(toss)\nif (tails):\n  stop"),
        (
            "observes nothing",
            "ff: found plan as follows\n0||0 --- WAIT A --- TRUESON: 1||-1 --- FALSESON: 1||-1",
        ),
        ("no branch", "(toss)\nif (heads):\n  stop"),
        ("cycle", "again:\n(wait a)\ngoto again"),
        ("step 0 comes after step 1", &graph([step(1, Some(1)), step(0, None)])),
    ] {
        let verdict = check(&task, text);
        assert!(
            matches!(&verdict, Ok(Verdict::Invalid(why)) if why.contains(reason)),
            "{verdict:?}"
        );
    }
}

#[test]
fn a_damaged_plan_file_is_never_our_bug() {
    let mut random = fastrand::Rng::with_seed(3);
    let (key, corridor) = (example("spare-key"), example("corridor"));
    let trees = [Format::Text, Format::Json, Format::Ff].map(|format| (&key, SEARCH, format));
    let sequences = [Format::Ipc, Format::Ff].map(|format| (&corridor, WALK, format));
    for (task, plan, format) in trees.into_iter().chain(sequences) {
        let original: Vec<char> = convert(task, plan, format).chars().collect();
        for _ in 0..300 {
            let mut text = original.clone();
            let start = random.usize(..text.len());
            let end = text.len().min(start + random.usize(..20));
            text.splice(start..end, random.choice("(): \n%é\"-|0;".chars().collect::<Vec<_>>()));
            let text = String::from_iter(text);
            assert!(!matches!(check(task, &text), Err(Error::Internal(_))), "{text}");
        }
    }
}
