"""`ascplan execute` against the simulator, over pipes."""

import itertools
import random

import pytest

import families
from simulator import play

SMALL = {
    "doors": families.doors(5, seed=1),
    "wumpus": families.wumpus(5, seed=1),
    "colorballs": families.colorballs(3, 2, seed=1),
}
LARGE = {
    "doors": lambda: families.doors(31, seed=2),
    "wumpus": lambda: families.wumpus(40, seed=2),
    "colorballs": lambda: families.colorballs(15, 10, seed=2),
}


@pytest.mark.parametrize("options", [[], ["--online"], ["--online", "--observe-all"]])
@pytest.mark.parametrize("name", SMALL)
def test_every_step_is_safe_in_all_worlds_that_look_alike(program, tmp_path, name, options):
    task, rng = SMALL[name], random.Random(0)
    worlds = [task.draw(rng) for _ in range(600)]
    command = [program, "execute", *task.write(tmp_path), *options]
    for real in worlds[:4]:
        assert play(command, task.rules(), real, worlds).status == 0


@pytest.mark.parametrize("shuffle", range(3))
def test_online_runs_take_few_more_steps_than_the_whole_plan(program, tmp_path, shuffle):
    task, rng = families.wumpus(7, shuffle), random.Random(0)
    worlds, rules = [task.draw(rng) for _ in range(20)], task.rules()
    command = [program, "execute", *task.write(tmp_path)]
    whole, online = (
        sum(len(play(command + options, rules, world).steps) for world in worlds)
        for options in ([], ["--online"])
    )
    assert online <= 1.5 * whole


@pytest.mark.parametrize("name", LARGE)
def test_tasks_too_large_for_a_whole_plan(program, tmp_path, name):
    task = LARGE[name]()
    command = [program, "execute", *task.write(tmp_path), "--online"]
    assert play(command, task.rules(), task.draw(random.Random(1))).status == 0


@pytest.mark.parametrize("style", families.MINESWEEPERS)
def test_minesweeper_ends_at_the_goal_or_without_a_safe_move(program, tmp_path, style):
    task, cells = families.minesweeper(4, 2, style, seed=1), families.grid(4, diagonals=True)
    command = [program, "execute", *task.write(tmp_path), "--online"]
    doubtful = [c for c in cells if c != "c0-0" and c not in cells["c0-0"]]
    layouts = [
        {c for c, is_laid in zip(doubtful, mines) if is_laid}
        for mines in itertools.product([False, True], repeat=len(doubtful))
    ]
    statuses = set()
    for mines in [{"c3-3"}, {"c0-3", "c3-1"}, {"c2-0", "c1-3"}, {"c2-2", "c2-1", "c0-2"}]:
        run = play(command, task.rules(), families.minefield(cells, mines, style))
        statuses.add(run.status)
        (end,) = run.worlds
        dug = {atom[1] for atom in end if atom[0] == "dug"}

        def numbers(layout, dug=dug):
            return [c in layout or len(layout.intersection(cells[c])) + 2 for c in dug]

        alike = [layout for layout in layouts if numbers(layout) == numbers(mines)]
        assert set(cells) - set.union(*alike) == dug
    assert statuses == {0, 12}


@pytest.mark.parametrize("options", [["--fond"], ["--fond", "--online"], ["--online"]])
def test_nature_may_say_no(program, tmp_path, options):
    domain = """(define (domain d) (:types cell) (:predicates (at ?c - cell) (road ?a ?b - cell))
      (:action walk :parameters (?a ?b - cell) :precondition (and (at ?a) (road ?a ?b))
        :effect (oneof (and (not (at ?a)) (at ?b)) (and)) :observe (at ?b)))"""
    cells = families.grid(4)
    problem = families.problem(
        {"cell": cells}, ["(at c0-0)", *families.roads(cells)], "(at c3-3)", 0
    )
    task = families.Task(domain, problem, lambda rng: set())
    command = [program, "execute", *task.write(tmp_path), *options]
    runs = [play(command, task.rules(), set(), seed=seed) for seed in range(3)]
    assert [run.status for run in runs] == [0, 0, 0]
    assert max(len(run.steps) for run in runs) > 6
