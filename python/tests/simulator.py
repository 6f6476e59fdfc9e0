"""Plays the world for `ascplan execute`, over pipes. It shares no code with the planner.

It interprets the lifted PDDL on plain sets of atoms. Beside the real world it carries others along
for as long as they observe the same, and every action must be applicable in all of them.
"""

import itertools
import random
import re
import subprocess
from dataclasses import dataclass, field


def parse(text):
    """The expressions of a text, as nested tuples of lower-case words."""
    stack = [[]]
    for word in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text.lower())):
        if word == "(":
            stack.append([])
        elif word == ")":
            done = tuple(stack.pop())
            stack[-1].append(done)
        else:
            stack[-1].append(word)
    return stack[0]


def spell(atom):
    return f"({' '.join(atom)})"


def typed(words):
    """The pairs of a name and its type in a typed list."""
    pairs, names, words = [], [], iter(words)
    for word in words:
        if word == "-":
            kind = next(words)
            pairs, names = pairs + [(name, kind) for name in names], []
        else:
            names.append(word)
    return pairs + [(name, "object") for name in names]


class Rules:
    """A task's actions and goal. A world is the set of its true atoms."""

    def __init__(self, domain, problem):
        self.actions, self.derived, self.objects, self.facts = {}, {}, [], set()
        for key, *rest in parse(domain)[0][1:] + parse(problem)[0][1:]:
            if key == ":action":
                self.actions[rest[0]] = dict(zip(rest[1::2], rest[2::2]))
            elif key == ":derived":
                self.derived[rest[0][0]] = (rest[0][1:], rest[1])
            elif key in (":constants", ":objects"):
                self.objects += typed(rest)
            elif key == ":goal":
                self.goal = rest[0]
            elif key == ":init":
                self.facts = {fact for fact in rest if all(isinstance(w, str) for w in fact)}

    def bindings(self, variables, scope):
        variables = typed(variables)
        choices = [
            [o for o, own in self.objects if kind in (own, "object")] for _, kind in variables
        ]
        for values in itertools.product(*choices):
            yield scope | {name: value for (name, _), value in zip(variables, values)}

    def holds(self, formula, world, scope):
        head, *parts = formula or ("and",)
        if head in ("and", "or"):
            return (all if head == "and" else any)(self.holds(p, world, scope) for p in parts)
        if head == "not":
            return not self.holds(parts[0], world, scope)
        if head == "forall":
            return all(self.holds(parts[1], world, s) for s in self.bindings(parts[0], scope))
        values = [scope.get(part, part) for part in parts]
        if head in self.derived:
            variables, body = self.derived[head]
            return self.holds(body, world, {v: x for (v, _), x in zip(typed(variables), values)})
        return (head, *values) in world

    def outcomes(self, effect, world, scope):
        """Each outcome as a list of pairs of an atom and its new value."""
        head, *parts = effect or ("and",)
        if head == "and":
            each = [self.outcomes(part, world, scope) for part in parts]
            return [sum(choice, []) for choice in itertools.product(*each)]
        if head == "oneof":
            return [outcome for part in parts for outcome in self.outcomes(part, world, scope)]
        if head == "when":
            fires = self.holds(parts[0], world, scope)
            return self.outcomes(parts[1], world, scope) if fires else [[]]
        atom = parts[0] if head == "not" else effect
        return [[(tuple(scope.get(word, word) for word in atom), head != "not")]]

    def bind(self, call):
        action = self.actions[call[0]]
        variables = typed(action.get(":parameters", ()))
        assert len(variables) == len(call) - 1, call
        return action, {name: value for (name, _), value in zip(variables, call[1:])}

    def successors(self, call, world):
        action, scope = self.bind(call)
        assert self.holds(action.get(":precondition"), world, scope), f"{spell(call)} is unsafe"
        return [
            world - {atom for atom, _ in changes} | {atom for atom, value in changes if value}
            if changes
            else world
            for changes in self.outcomes(action.get(":effect"), world, scope)
        ]

    def observed(self, call, world):
        action, scope = self.bind(call)
        atoms = action.get(":observe", ("and",))
        atoms = atoms[1:] if atoms[0] == "and" else [atoms]
        ground = {tuple(scope.get(word, word) for word in atom) for atom in atoms}
        return {atom for atom in ground if self.holds(atom, world, {})}


@dataclass
class Run:
    status: int = -1
    steps: list = field(default_factory=list)
    #: The states that are still possible at the end, of those that were carried along.
    worlds: set = field(default_factory=set)
    errors: str = ""


def play(command, rules, real, others=(), seed=0, most_steps=20_000):
    """Runs a command in the world whose uncertain true atoms are `real`."""
    rng, sees_all = random.Random(seed), bool({"--observe-all", "--fond"} & set(command))
    real = frozenset(rules.facts | real)
    run = Run(worlds={real} | {frozenset(rules.facts | other) for other in others})
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as program:

        def report(look):
            seen = look(real)
            run.worlds = {world for world in run.worlds if look(world) == seen}
            print(*map(spell, sorted(seen)), file=program.stdin, flush=True)

        try:
            if sees_all:
                report(lambda world: world)
            line = ""
            for line in program.stdout:
                if line.startswith(";"):
                    continue
                (call,) = parse(line)
                run.steps.append(call)
                assert len(run.steps) <= most_steps, "the run does not end"
                run.worlds = {new for old in run.worlds for new in rules.successors(call, old)}
                real = rng.choice(rules.successors(call, real))
                report(lambda world, call=call: world if sees_all else rules.observed(call, world))
            run.errors, run.status = program.stderr.read(), program.wait()
        finally:
            program.kill()
    assert (line == "; goal reached\n") == (run.status == 0), run.errors
    if run.status == 0:
        assert all(rules.holds(rules.goal, world, {}) for world in run.worlds), "goal not known"
    return run
