//! Sequences are short and cheap, also where fluents are derived.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::sync::Mutex;

use ascplan::{Engine, Options, Outcome, Plan, Theory, improve, solve, validate};
use fastrand::Rng;

use crate::support::{each, parse};

fn theory(text: &str) -> Theory {
    parse(text).theory().unwrap()
}

fn options() -> Options {
    let mut options = Options::default();
    options.engine = Engine::Search;
    options
}

fn first_plan(theory: &Theory) -> Plan {
    match solve(theory, &options()).unwrap() {
        Outcome::Plan(plan) => plan,
        other => panic!("{other:?}"),
    }
}

/// The wires between neighbours in a square of places, which are numbered row by row.
fn wires(side: usize) -> Vec<(usize, usize)> {
    let across = (0..side * side).filter(|p| p % side > 0).map(|p| (p - 1, p));
    across.chain((side..side * side).map(|p| (p - side, p))).collect()
}

/// A walk from the first place to the last, which must find a key in one of the `hideouts`.
struct Tolls {
    places: usize,
    roads: Vec<(usize, usize, f64)>,
    hideouts: Vec<usize>,
}

impl Tolls {
    fn random(side: usize, hideouts: usize, tolls: &[f64], rng: &mut Rng) -> Self {
        let places = side * side;
        let pairs = wires(side).into_iter().flat_map(|(p, q)| [(p, q), (q, p)]);
        let mut roads: Vec<_> = pairs.map(|(p, q)| (p, q, *rng.choice(tolls).unwrap())).collect();
        roads.push((0, places - 1, 1e9));
        Self { places, roads, hideouts: rng.choose_multiple(0..places, hideouts) }
    }

    fn theory(&self) -> Theory {
        let places = each(0..self.places, |p| format!("p{p}"));
        let roads =
            each(&self.roads, |(p, q, c)| format!("(road p{p} p{q}) (= (toll p{p} p{q}) {c})"));
        let key = match each(&self.hideouts, |p| format!("(key p{p})")) {
            none if none.is_empty() => "(found)".into(),
            some => format!("(oneof {some})"),
        };
        theory(&format!(
            "(define (domain d) (:requirements :adl :action-costs)
               (:predicates (at ?p) (road ?p ?q) (key ?p) (found)) (:functions (total-cost) (toll ?p ?q))
               (:action go :parameters (?p ?q) :precondition (and (at ?p) (road ?p ?q))
                 :effect (and (not (at ?p)) (at ?q) (increase (total-cost) (toll ?p ?q))))
               (:action look :parameters (?p) :precondition (at ?p) :effect (when (key ?p) (found))))
             (define (problem p) (:domain d) (:objects {places}) (:init (at p0) {roads} {key})
               (:goal (and (found) (at p{}))) (:metric minimize (total-cost)))",
            self.places - 1
        ))
    }

    /// By Dijkstra's algorithm over places and the hideouts seen. Tolls are whole quarters.
    fn least_cost(&self) -> f64 {
        let mut queue = BinaryHeap::from([Reverse((0u64, 0, 0u32))]);
        let mut done = BTreeSet::new();
        loop {
            let Reverse((quarters, place, seen)) = queue.pop().unwrap();
            let seen = seen | self.hideouts.iter().position(|&p| p == place).map_or(0, |i| 1 << i);
            if place == self.places - 1 && seen.count_ones() as usize == self.hideouts.len() {
                return quarters as f64 / 4.0;
            } else if done.insert((place, seen)) {
                let roads = self.roads.iter().filter(|road| road.0 == place);
                queue.extend(
                    roads.map(|&(_, q, c)| Reverse((quarters + (4.0 * c) as u64, q, seen))),
                );
            }
        }
    }
}

const TOLLS: [&[f64]; 3] = [&[1.0, 2.0, 7.0, 30.0], &[0.0, 0.0, 0.25, 4.5], &[0.5, 900.0, 2e6]];

#[test]
fn the_first_plan_takes_the_cheapest_way() {
    for (seed, tolls) in (0..).zip(TOLLS) {
        let task = Tolls::random(12, 0, tolls, &mut Rng::with_seed(seed));
        let theory = task.theory();
        assert_eq!(first_plan(&theory).cost(&theory), Some(task.least_cost()), "{tolls:?}");
    }
}

#[test]
fn improving_ends_with_the_least_cost_and_its_proof() {
    for seed in 0..12 {
        let task = Tolls::random(4, 4, TOLLS[seed % 3], &mut Rng::with_seed(seed as u64));
        let theory = task.theory();
        let first = first_plan(&theory);
        let best = Mutex::new(first.clone());
        let found = |plan: &Plan| {
            assert!(validate(&theory, plan).unwrap().is_none());
            *best.lock().unwrap() = plan.clone();
        };
        assert!(improve(&theory, &first, &options(), found).unwrap());
        assert_eq!(best.lock().unwrap().cost(&theory), Some(task.least_cost()), "seed {seed}");
    }
}

#[test]
fn trips_are_merged() {
    let balls = 8;
    let task = format!(
        "(define (domain d) (:requirements :adl :typing) (:types ball hand)
           (:predicates (there) (here ?b - ball) (done ?b - ball) (free ?h - hand) (in ?b - ball ?h - hand))
           (:action go :effect (there)) (:action return :effect (not (there)))
           (:action pick :parameters (?b - ball ?h - hand) :precondition (and (not (there)) (here ?b) (free ?h))
             :effect (and (in ?b ?h) (not (here ?b)) (not (free ?h))))
           (:action drop :parameters (?b - ball ?h - hand) :precondition (and (there) (in ?b ?h))
             :effect (and (done ?b) (free ?h) (not (in ?b ?h)))))
         (define (problem p) (:domain d) (:objects left right - hand {} - ball)
           (:init (free left) (free right) {}) (:goal (forall (?b - ball) (done ?b))))",
        each(0..balls, |b| format!("b{b}")),
        each(0..balls, |b| format!("(here b{b})")),
    );
    // Two balls a trip take 3n - 1 steps, and one takes 4n - 1.
    assert_eq!(first_plan(&theory(&task)).size(), 3 * balls - 1);
}

/// Current flows from the first place over closed wires. `init` says which are closed or broken.
fn network(side: usize, opening: &str, init: &str, goal: &str) -> Theory {
    theory(&format!(
        "(define (domain d) (:requirements :adl :derived-predicates)
           (:predicates (source ?a) (wire ?a ?b) (closed ?a ?b) (broken ?a ?b) (live ?a))
           (:derived (live ?b) (or (source ?b) (exists (?a) (and (live ?a)
             (or (and (closed ?a ?b) (not (broken ?a ?b))) (and (closed ?b ?a) (not (broken ?b ?a))))))))
           (:action close :parameters (?a ?b) :precondition (wire ?a ?b) :effect (closed ?a ?b))
           {opening})
         (define (problem p) (:domain d) (:objects {}) (:init (source p0) {} {init}) (:goal (and {goal})))",
        each(0..side * side, |p| format!("p{p}")),
        each(wires(side), |(p, q)| format!("(wire p{p} p{q})")),
    ))
}

const OPENING: &str =
    "(:action open :parameters (?a ?b) :precondition (closed ?a ?b) :effect (not (closed ?a ?b)))";

#[test]
fn two_ways_round_the_centre_survive_one_broken_wire() {
    let broken = each(wires(7), |(p, q)| format!("(broken p{p} p{q})"));
    let theory = network(7, "", &format!("(oneof {broken})"), "(live p48) (not (live p24))");
    // Each of two ways without a common wire has twelve.
    assert_eq!(first_plan(&theory).size(), 24);
}

#[test]
fn a_fault_is_cut_off_before_its_neighbours_are_fed() {
    let closed = wires(6).into_iter().filter(|&(p, _)| p != 0);
    let init = each(closed, |(p, q)| format!("(closed p{p} p{q})"));
    let goal = each(1..36, |p| match p {
        14 | 22 => format!("(not (live p{p}))"),
        _ => format!("(live p{p})"),
    });
    // Each fault has four wires, and the source needs one.
    assert_eq!(first_plan(&network(6, OPENING, &init, &goal)).size(), 9);
}

/// Against trying every set of closed wires.
#[test]
fn small_networks_have_a_plan_exactly_if_some_switching_serves() {
    let wires = wires(3);
    let mut verdicts = BTreeSet::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (can_open, initially) = (rng.bool(), rng.u32(..1 << 12) & rng.u32(..));
        let suspects = rng.choose_multiple(0..12, 2);
        let wishes = rng.choose_multiple(1..9, 4).into_iter().map(|p| (p, rng.bool()));
        let wishes: Vec<(usize, bool)> = wishes.collect();
        let serves = |closed: u32| {
            let mut live = 1u32;
            for (wire, &(p, q)) in wires.iter().enumerate().cycle().take(8 * 12) {
                let ends = 1 << p | 1 << q;
                live |= if closed >> wire & 1 == 1 && live & ends != 0 { ends } else { 0 };
            }
            wishes.iter().all(|&(p, wanted)| (live >> p & 1 == 1) == wanted)
        };
        let mut settings =
            (0..1 << 12).filter(|closed| can_open || closed & initially == initially);
        let exists = settings.any(|closed| suspects.iter().all(|s| serves(closed & !(1 << s))));

        let name = |wire: usize| format!("p{} p{}", wires[wire].0, wires[wire].1);
        let closed =
            each((0..12).filter(|w| initially >> w & 1 == 1), |w| format!("(closed {})", name(w)));
        let init =
            format!("{closed} (oneof {})", each(&suspects, |&w| format!("(broken {})", name(w))));
        let goal = each(&wishes, |&(p, wanted)| match wanted {
            true => format!("(live p{p})"),
            false => format!("(not (live p{p}))"),
        });
        let theory = network(3, if can_open { OPENING } else { "" }, &init, &goal);
        match solve(&theory, &options()).unwrap() {
            Outcome::Plan(_) => assert!(exists, "seed {seed}"),
            outcome => assert!(!exists && matches!(outcome, Outcome::Unsolvable), "seed {seed}"),
        }
        verdicts.insert((can_open, exists));
    }
    assert_eq!(verdicts.len(), 4);
}
