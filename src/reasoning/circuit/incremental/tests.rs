//! Random circuits with cycles, against clingo.

use fastrand::Rng;

use super::{Circuit, Incremental, Signal};

fn some(rng: &mut Rng, signals: &[Signal], count: usize) -> Vec<Signal> {
    (0..count).map(|_| signals[rng.usize(..signals.len())].is(rng.bool())).collect()
}

/// Adds a few gates, and a few derived ones that read each other.
fn grow(circuit: &mut Circuit, signals: &mut Vec<Signal>, rng: &mut Rng) {
    for _ in 0..3 {
        signals.push(circuit.and(some(rng, signals, 2)));
    }
    let derived: Vec<_> = (0..4).map(|_| circuit.derived()).collect();
    for _ in 0..7 {
        let mut body = some(rng, signals, 1);
        body.extend(rng.bool().then_some(Signal::TRUE));
        body.extend((rng.u8(..4) > 0).then(|| derived[rng.usize(..4)]));
        circuit.derive(derived[rng.usize(..4)], body);
    }
    signals.extend(derived);
}

#[test]
fn answers_agree_with_clingo_as_facts_come_and_questions_go() {
    let mut answers = [0, 0];
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut solver = Incremental::new(Circuit::new());
        let mut signals: Vec<_> = (0..12).map(|_| solver.circuit.input()).collect();
        let mut facts = Vec::new();
        for round in 0..8 {
            let fact = some(rng, &signals, 3);
            if round % 3 == 0 {
                solver.require_one(&fact);
                facts.push(solver.circuit.exactly_one(&fact));
            } else {
                solver.require(&fact);
                facts.push(solver.circuit.or(fact));
            }
            let mark = solver.mark();
            grow(&mut solver.circuit, &mut signals, rng);
            let (assumed, wishes) = (some(rng, &signals, 2), some(rng, &signals, 9));
            let found = solver.satisfy(&assumed, &wishes, &signals);
            let mut required = [&facts[..], &assumed].concat();
            if let Some(found) = &found {
                required.extend(signals.iter().enumerate().map(|(i, s)| s.is(found[i])));
            }
            let expected = solver.circuit.satisfy(&required, &[]).unwrap();
            assert_eq!(found.is_some(), expected.is_some(), "seed {seed}, round {round}");
            answers[usize::from(found.is_some())] += 1;
            if rng.bool() {
                solver.roll_back(mark);
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn pigeons_fit_only_into_as_many_holes() {
    for (pigeons, fits) in [(7, true), (8, false)] {
        let mut solver = Incremental::new(Circuit::new());
        let mut row = || (0..7).map(|_| solver.circuit.input()).collect::<Vec<_>>();
        let places: Vec<_> = (0..pigeons).map(|_| row()).collect();
        places.iter().for_each(|holes| solver.require(holes));
        for hole in 0..7 {
            solver.require_one(&places.iter().map(|holes| holes[hole]).collect::<Vec<_>>());
        }
        assert_eq!(solver.satisfy(&[], &places.concat(), &[]).is_some(), fits);
    }
}
