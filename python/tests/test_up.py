"""The engine, against the real unified-planning, whose simulator and validator judge the plans."""

import itertools
import os
import random

import pytest
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import UPSequentialSimulator
from unified_planning.exceptions import UPUsageError
from unified_planning.io import PDDLReader
from unified_planning.plans import ContingentPlan, SequentialPlan
from unified_planning.test.examples import get_example_problems

import families
from ascplan.up import AscplanEngine

try:
    from unified_planning.model.contingent import ContingentProblem, SensingAction
except ModuleNotFoundError:
    from unified_planning.model import ContingentProblem, SensingAction

# Its simulator serves sensing actions well, but does not say so.
pytestmark = pytest.mark.filterwarnings("ignore:.*(sequential_simulator|UPSequentialSimulator)")


def solve(problem, timeout=None, **options):
    with up.OneshotPlanner(name="ascplan", params=options) as planner:
        return planner.solve(problem, timeout=timeout)


class World:
    """An execution environment in which the given hidden fluents are true."""

    def __init__(self, problem, true):
        plain = up.Problem("world")
        for fluent in problem.fluents:
            plain.add_fluent(fluent, default_initial_value=False)
        plain.add_objects(problem.all_objects)
        plain.add_actions(problem.actions)
        plain.add_goal(up.And(problem.goals))
        for atom, value in (problem.explicit_initial_values | dict.fromkeys(true, True)).items():
            plain.set_initial_value(atom, value)
        self.simulator = UPSequentialSimulator(plain, error_on_failed_checks=False)
        self.state = self.simulator.get_initial_state()

    def apply(self, instance):
        action = instance.action
        self.state = self.simulator.apply(self.state, instance)
        assert self.state is not None, f"{instance} is not applicable"
        values = dict(zip(action.parameters, instance.actual_parameters))
        atoms = [atom.substitute(values) for atom in getattr(action, "observed_fluents", [])]
        return {atom: self.state.get_value(atom) for atom in atoms}

    def is_goal_reached(self):
        return self.simulator.is_goal(self.state)


def reaches_goal(selector, environment):
    with selector:
        while (action := selector.get_action()) is not None:
            selector.update(environment.apply(action))
    return environment.is_goal_reached()


def lamps():
    """Two lamps are seen at once. The names would clash in PDDL."""
    problem, lamp = ContingentProblem("lamps"), up.UserType("object")
    lit = problem.add_fluent("not", up.BoolType(), default_initial_value=False, x=lamp)
    a, b = problem.add_object("Lamp", lamp), problem.add_object("lamp", lamp)
    look, light = SensingAction("look around"), up.InstantaneousAction("and", x=lamp)
    look.add_observed_fluents([lit(a), lit(b)])
    light.add_precondition(up.Not(lit(light.x)))
    light.add_effect(lit(light.x), True)
    problem.add_actions([look, light])
    problem.add_unknown_initial_constraint(lit(a))
    problem.add_unknown_initial_constraint(lit(b))
    problem.add_goal(up.And(lit(a), lit(b)))
    return problem, [[], [lit(a)], [lit(b)], [lit(a), lit(b)]]


def doors():
    task = families.doors(5)
    domain = task.domain.replace("(:types", "(:requirements :typing :contingent) (:types")
    problem = PDDLReader().parse_problem_string(domain, task.problem)
    return problem, list(itertools.product(*problem.oneof_constraints))[::3]


def trip():
    """The direct road is dear."""
    problem, place = up.Problem("trip"), up.UserType("place")
    town = up.UserType("town", place)
    at = problem.add_fluent("at", default_initial_value=False, p=place)
    length = problem.add_fluent("length", up.IntType(), default_initial_value=2, a=place, b=place)
    start, via, end = (problem.add_object(name, town) for name in ["start", "via", "end"])
    go, other = up.InstantaneousAction("go", a=place, b=place), up.Variable("p", place)
    go.add_precondition(at(go.a))
    go.add_effect(at(other), up.Equals(other, go.b), forall=[other])
    problem.add_action(go)
    problem.set_initial_value(at(start), True)
    problem.set_initial_value(length(start, end), 9)
    problem.add_goal(up.And(at(end), up.Iff(at(start), at(via))))
    problem.add_quality_metric(up.MinimizeActionCosts({go: length(go.a, go.b)}))
    return problem


@pytest.mark.parametrize("task", [lamps, doors])
def test_a_contingent_plan_serves_every_world(task):
    problem, worlds = task()
    result = solve(problem)
    assert result.status == Status.SOLVED_SATISFICING and isinstance(result.plan, ContingentPlan)
    for true in worlds:
        world, nodes = World(problem, true), [result.plan.root_node]
        while nodes:
            (node,) = nodes
            seen = world.apply(node.action_instance)
            nodes = [child for when, child in node.children if when.items() <= seen.items()]
        assert world.is_goal_reached()


def test_a_classical_plan_is_valid_and_cheap():
    problem = trip()
    plan = solve(problem, anytime=True, timeout=5).plan
    assert isinstance(plan, SequentialPlan)
    with up.PlanValidator(name="sequential_plan_validator") as validator:
        verdict = validator.validate(problem, plan)
    assert verdict and list(verdict.metric_evaluations.values()) == [4]


def test_a_classical_plan_relies_on_no_undefined_atom():
    problem = trip()
    problem.actions[0].add_precondition(up.Not(problem.add_fluent("flooded")))
    assert solve(problem).status == Status.UNSOLVABLE_PROVEN


@pytest.mark.parametrize("default", [None, False, True])
def test_a_stated_value_rules_worlds_out_and_a_default_does_not(default):
    def status(prepare):
        problem = ContingentProblem("either")
        a, b = (problem.add_fluent(name, default_initial_value=default) for name in "ab")
        problem.add_oneof_initial_constraint([a, b])
        problem.add_goal(b)
        prepare(problem, a, b)
        return solve(problem).status

    assert status(lambda p, a, b: p.set_initial_value(a, False)) == Status.SOLVED_SATISFICING
    assert status(lambda p, a, b: p.set_initial_value(b, True)) == Status.SOLVED_SATISFICING
    assert status(lambda p, a, b: None) == Status.UNSOLVABLE_PROVEN
    assert status(lambda p, a, b: p.initial_values) == Status.UNSOLVABLE_PROVEN


def test_numbers_are_compared():
    problem = trip()
    go = problem.actions[0]
    go.add_precondition(up.Equals(problem.fluent("length")(go.a, go.b), 2))
    go.add_precondition(up.Equals(1, 1))
    assert len(AscplanEngine()._solve(problem).plan.actions) == 2


@pytest.mark.parametrize("name", ["1d_movement", "boiling_water", "sched:basic", "htn-go"])
def test_what_cannot_be_converted_is_refused(name):
    problem = get_example_problems()[name].problem
    assert AscplanEngine()._solve(problem).status == Status.UNSUPPORTED_PROBLEM


def test_a_deep_plan_that_shares_much_is_printed():
    problem, _ = lamps()
    lit, look = problem.fluents[0], SensingAction("peer", x=problem.user_types[0])
    look.add_observed_fluent(lit(look.x))
    problem.add_action(look)
    for number in range(40):
        lamp = problem.add_object(f"lamp{number}", problem.user_types[0])
        problem.add_unknown_initial_constraint(lit(lamp))
        problem.add_goal(lit(lamp))
    assert "and(lamp39)" in str(solve(problem).plan)


def test_the_factory_picks_the_engine_by_kind():
    with up.OneshotPlanner(problem_kind=lamps()[0].kind) as planner:
        assert isinstance(planner, AscplanEngine)
    counting = trip()
    counting.actions[0].add_increase_effect(counting.add_fluent("n", up.IntType()), 1)
    assert not AscplanEngine.supports(counting.kind)
    assert AscplanEngine()._solve(counting).status == Status.UNSUPPORTED_PROBLEM


def test_statuses_and_reasons():
    problem, _ = lamps()
    assert solve(problem, height=1).status == Status.UNSOLVABLE_INCOMPLETELY
    assert (
        solve(doors()[0], timeout=0.2, engine="paper", height=40, width=25).status == Status.TIMEOUT
    )
    problem.add_goal(problem.add_fluent("Warm", default_initial_value=False))
    result = solve(problem)
    assert (result.status, result.plan) == (Status.UNSOLVABLE_PROVEN, None)
    assert "(Warm)" in result.log_messages[0].message


@pytest.mark.parametrize("online", [False, True])
@pytest.mark.parametrize("task", [lamps, doors])
def test_the_action_selector_reaches_the_goal(task, online):
    problem, worlds = task()
    for true in worlds:
        assert reaches_goal(AscplanEngine(problem, online=online), World(problem, true))


@pytest.mark.skipif("WITH_SELECTORS" not in os.environ, reason="needs requirements-selectors.txt")
@pytest.mark.parametrize("online", [False, True])
@pytest.mark.parametrize("task", [lamps, doors])
def test_the_factorys_selector_serves_the_packages_own_environment(task, online):
    from unified_planning.model.contingent import SimulatedExecutionEnvironment

    problem, _ = task()
    random.seed(0)
    for name in ["ascplan", "ascplan", None]:
        selector = up.ActionSelector(problem, name=name, params={"online": online})
        assert isinstance(selector, AscplanEngine)
        assert reaches_goal(selector, SimulatedExecutionEnvironment(problem))


def test_the_action_selector_reports_a_dead_end():
    problem, _ = lamps()
    problem.add_goal(problem.add_fluent("warm", default_initial_value=False))
    with pytest.raises(UPUsageError, match="dead end"):
        AscplanEngine(problem, online=True).get_action()
