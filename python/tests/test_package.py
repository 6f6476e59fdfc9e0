"""`import ascplan`, and the program that comes with it."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from xml.etree import ElementTree

import pytest

import ascplan
import families

RETRY = """(define (domain d) (:predicates (lit))
  (:action strike :effect (oneof (lit) (and)) :observe (lit)))
(define (problem dark) (:domain d) (:init) (:goal (lit)))"""


@pytest.fixture
def endless():
    """Plans a task that keeps clingo's grounder busy for longer than any test."""
    task = families.colorballs(8, 6)
    return lambda **limits: ascplan.plan(
        task.domain, task.problem, engine="paper", height=40, width=20, **limits
    )


def test_paths_and_texts_give_the_programs_plan(program, spare_key):
    command = [program, *spare_key, "--format", "json"]
    expected = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    domain, problem = (path.read_text() for path in spare_key)
    for result in [
        ascplan.plan(*spare_key),
        ascplan.plan(str(spare_key[0]), problem, seed=0, optimal=False, quiet=True),
        ascplan.plan(domain=domain, problem=spare_key[1]),
        ascplan.plan(domain + problem, time_limit=60.5, memory_limit="1g"),
    ]:
        assert (result.status, result.reason, result.plan.to_json()) == (0, None, expected)


def test_a_plan_measures_writes_and_draws_itself(spare_key, tmp_path):
    result = ascplan.plan(*spare_key, plan_file=tmp_path / "plan")
    plan = result.plan
    assert (plan.size, plan.height, plan.width, plan.cost) == (7, 5, 3, 5)
    assert str(plan) == (tmp_path / "plan").read_text() and "(unlock)" in str(plan)
    assert json.loads(plan.to_json())["version"] == 1
    assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")
    with pytest.raises(ascplan.UnsupportedError):
        plan.write("ipc")
    ascplan.plan(*spare_key, format="dot", plan_file=tmp_path / "plan")
    assert (tmp_path / "plan").read_text().startswith("digraph")


def test_a_plan_outlasts_pickling_and_a_device_as_its_file(spare_key):
    result = ascplan.plan(*spare_key, plan_file=os.devnull)
    assert result.plan.height == 5
    plan = pickle.loads(pickle.dumps(result)).plan
    assert (plan.width, str(plan)) == (3, str(result.plan))
    with ascplan.execute(*spare_key, plan=plan) as run:
        assert run.next_action() == plan.walker().next_action()


def test_no_plan_is_a_status_with_the_programs_reason(program, tmp_path):
    task = tmp_path / "task.pddl"
    task.write_text(RETRY.replace("(:init)", "(:objects a - odd) (:init)"))
    result = ascplan.plan(task)
    assert (result.status, result.plan) == (11, None)
    assert result.reason in subprocess.run([program, task], capture_output=True, text=True).stderr
    assert "--loops" in result.reason or "--fond" in result.reason
    assert "odd" not in result.reason and "odd" in result.warnings[0]
    looping = ascplan.plan(task, fond=True).plan
    assert (json.loads(looping.to_json())["version"], looping.height) == (2, None)


def test_mistakes_raise(spare_key):
    with pytest.raises(ascplan.InputError, match=r"^task:3:\d+: unknown predicate `lt`"):
        ascplan.plan(RETRY.replace("(:goal (lit))", "(:goal (lt))"))
    with pytest.raises(ascplan.InputError, match="cannot read nowhere.pddl"):
        ascplan.plan(spare_key[0], "nowhere.pddl")
    with pytest.raises(ascplan.UsageError, match="--engine"):
        ascplan.plan(*spare_key, engine="steam")
    with pytest.raises(TypeError, match="hieght"):
        ascplan.plan(*spare_key, hieght=3)
    assert ascplan.plan(*spare_key, height=2).status == 12


def test_problem_also_names_one_of_several():
    both = RETRY + "(define (problem bright) (:domain d) (:init (lit)) (:goal (lit)))"
    with pytest.raises(ascplan.UsageError, match="bright"):
        ascplan.plan(both)
    assert ascplan.plan(both, problem="bright").plan.height == 0
    assert ascplan.plan(both, problem="dark").status == 11


def test_limits_hold_while_other_threads_run(endless):
    results, ticks = [], 0
    planner = threading.Thread(target=lambda: results.append(endless(time_limit=1)))
    planner.start()
    while planner.is_alive():
        planner.join(0.01)
        ticks += 1
    assert results[0].status == 23 and ticks > 10
    assert endless(memory_limit="100m", time_limit=120).status == 22


def test_ctrl_c_ends_the_planner_and_not_the_interpreter(endless, spare_key):
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        endless(time_limit=120, memory_limit="2g")
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    assert ascplan.plan(*spare_key).status == 0


def test_anytime_returns_its_best_plan_at_the_limit():
    task = families.doors(7)
    result = ascplan.plan(task.domain, task.problem, anytime=True, time_limit=3)
    assert result.status == 0 and result.statistics.startswith(f"plan: size {result.plan.size},")


@pytest.mark.parametrize("how", ["walker", "whole", "online"])
@pytest.mark.parametrize("place", ["mat", "pot", "stone"])
def test_carrying_out_and_tracking(spare_key, how, place):
    if how == "walker":
        run = ascplan.plan(*spare_key).plan.walker()
    else:
        run = ascplan.execute(*spare_key, online=how == "online")
    tracker = ascplan.Tracker(*spare_key)
    while action := run.next_action():
        assert not run.is_done() and not tracker.knows("(inside)")
        seen = [f"(key-under {place})"] * (action == f"(look-under {place})")
        tracker.apply(action, seen)
        run.observe(seen)
    assert run.is_done()
    assert tracker.knows("(and (inside) (forall (?p - place) (not (key-under ?p))))")


def test_a_wrong_step_raises(spare_key):
    tracker = ascplan.Tracker(*spare_key)
    with pytest.raises(ascplan.InapplicableAction, match="key-under mat"):
        tracker.apply("(take-key mat)")
    tracker.apply("(look-under mat)", "(key-under mat)")
    with pytest.raises(ascplan.ImpossibleObservation):
        tracker.apply("(look-under pot)", {"(key-under pot)": True})
    with ascplan.execute(*spare_key) as run, pytest.raises(ascplan.InputError, match="no atom"):
        run.observe("(key-over mat)")
    with ascplan.execute(RETRY, fond=True) as run, pytest.raises(ascplan.ImpossibleObservation):
        run.observe("(lit)")
    assert ascplan.execute(RETRY).status == 11


def test_the_program_works_anywhere(program, spare_key, tmp_path):
    for start in [[program], [sys.executable, "-m", "ascplan"]]:
        run = subprocess.run([*start, *spare_key], cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0 and "(enter)" in run.stdout
        assert subprocess.run([*start, "nowhere"], capture_output=True).returncode == 31
    version = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    assert version.split() == ["ascplan", ascplan.__version__]
