"""Tasks of any size for online planning, each with a way to draw its hidden worlds."""

import itertools
import random
from collections.abc import Callable
from dataclasses import dataclass

from simulator import Rules, spell


@dataclass
class Task:
    domain: str
    problem: str
    #: Draws the uncertain atoms that are true in one world.
    draw: Callable[[random.Random], set]

    def rules(self):
        return Rules(self.domain, self.problem)

    def write(self, folder):
        paths = [folder / "domain.pddl", folder / "problem.pddl"]
        for path, text in zip(paths, [self.domain, self.problem]):
            path.write_text(text)
        return [str(path) for path in paths]


def cell(x, y):
    return f"c{x}-{y}"


def grid(size, diagonals=False):
    """Each cell's neighbours."""
    span = range(size)
    moves = [m for m in itertools.product([-1, 0, 1], repeat=2) if any(m) and (diagonals or 0 in m)]
    return {
        cell(x, y): [cell(x + i, y + j) for i, j in moves if x + i in span and y + j in span]
        for x in span
        for y in span
    }


def roads(cells):
    return [f"(road {a} {b})" for a, near in cells.items() for b in near]


def problem(objects, init, goal, seed):
    """The seed shuffles the objects and the facts, unless it is None."""
    objects, init = (
        [f"{name} - {kind}" for kind, names in objects.items() for name in names],
        [*init],
    )
    if seed is not None:
        random.Random(seed).shuffle(objects)
        random.Random(seed).shuffle(init)
    lines = ["(define (problem p) (:domain d) (:objects", *objects, ") (:init", *init]
    return "\n".join([*lines, f") (:goal {goal}))"])


def one_of(atoms):
    return f"(oneof {' '.join(map(spell, atoms))})"


def walking(condition):
    return f"""(:action walk :parameters (?a ?b - cell)
      :precondition (and (at ?a) (road ?a ?b) {condition}) :effect (and (not (at ?a)) (at ?b)))"""


def doors(size, seed=None):
    """Every second column is a wall with one open door."""
    domain = f"""(define (domain d) (:types cell)
      (:predicates (at ?c - cell) (road ?a ?b - cell) (open ?c - cell))
      {walking("(open ?b)")}
      (:action try :parameters (?a ?b - cell) :precondition (and (at ?a) (road ?a ?b))
        :observe (open ?b)))"""
    cells = grid(size)
    columns = [[("open", cell(x, y)) for y in range(size)] for x in range(size)]
    init = [f"(at {cell(0, size // 2)})", *roads(cells), *map(one_of, columns[1::2])]
    init += [spell(atom) for column in columns[::2] for atom in column]
    text = problem({"cell": cells}, init, f"(at {cell(size - 1, size // 2)})", seed)
    return Task(domain, text, lambda rng: {rng.choice(wall) for wall in columns[1::2]})


def wumpus(size, seed=None):
    """Of each two cells beside the diagonal, one holds a wumpus, a pit or both."""
    domain = f"""(define (domain d) (:types cell)
      (:predicates (at ?c - cell) (road ?a ?b - cell) (safe ?c - cell) (gold ?c - cell) (rich)
        (wumpus ?c - cell) (pit ?c - cell) (stench ?c - cell) (breeze ?c - cell))
      {walking("(safe ?b)")}
      (:action sniff :parameters (?c - cell) :precondition (at ?c) :observe (stench ?c))
      (:action feel :parameters (?c - cell) :precondition (at ?c) :observe (breeze ?c))
      (:action grab :parameters (?c - cell) :precondition (and (at ?c) (gold ?c))
        :effect (and (rich) (not (gold ?c)))))"""
    cells, signs = grid(size), {"wumpus": "stench", "pit": "breeze"}
    pairs = [(cell(i, i + 1), cell(i + 1, i)) for i in range(1, size - 1)]
    risky = [c for pair in pairs for c in pair]
    init = [f"(at {cell(0, 0)})", f"(gold {cell(size - 1, size - 1)})", *roads(cells)]
    init += [f"(safe {c})" for c in cells if c not in risky]
    init += [one_of(("safe", c) for c in pair) for pair in pairs]
    init += [f"(or (safe {c}) (wumpus {c}) (pit {c}))" for c in risky]
    for danger, sign in signs.items():
        init += [f"(or (not (safe {c})) (not ({danger} {c})))" for c in risky]
        for c, near in cells.items():
            if causes := [f"({danger} {other})" for other in near if other in risky]:
                init.append(f"(or (not ({sign} {c})) {' '.join(causes)})")
                init += [f"(or ({sign} {c}) (not {cause}))" for cause in causes]

    def draw(rng):
        world = set()
        for pair in pairs:
            safe, unsafe = rng.sample(pair, 2)
            world.add(("safe", safe))
            for danger in rng.choice([["wumpus"], ["pit"], ["wumpus", "pit"]]):
                world |= {(danger, unsafe), *((signs[danger], c) for c in cells[unsafe])}
        return world

    return Task(domain, problem({"cell": cells}, init, "(rich)", seed), draw)


def colorballs(size, count, seed=None):
    """Balls of unknown place and colour belong in the bins in the corners."""
    domain = f"""(define (domain d) (:types cell ball colour)
      (:predicates (at ?c - cell) (road ?a ?b - cell) (lies ?b - ball ?c - cell) (held ?b - ball)
        (is ?b - ball ?k - colour) (bin ?k - colour ?c - cell) (gone ?b - ball))
      {walking("")}
      (:action seek :parameters (?b - ball ?c - cell) :precondition (at ?c) :observe (lies ?b ?c))
      (:action view :parameters (?b - ball ?k - colour) :precondition (held ?b) :observe (is ?b ?k))
      (:action take :parameters (?b - ball ?c - cell) :precondition (and (at ?c) (lies ?b ?c))
        :effect (and (held ?b) (not (lies ?b ?c))))
      (:action drop :parameters (?b - ball ?k - colour ?c - cell)
        :precondition (and (held ?b) (is ?b ?k) (bin ?k ?c) (at ?c)) :effect (gone ?b)))"""
    cells, balls = grid(size), [f"b{i}" for i in range(count)]
    corners = itertools.starmap(cell, itertools.product([0, size - 1], repeat=2))
    bins = dict(zip(["red", "green", "blue", "grey"], corners))
    choices = [[("lies", b, c) for c in cells if c not in bins.values()] for b in balls]
    choices += [[("is", b, colour) for colour in bins] for b in balls]
    init = [f"(at {cell(size // 2, size // 2)})", *roads(cells), *map(one_of, choices)]
    init += [f"(bin {colour} {c})" for colour, c in bins.items()]
    objects = {"cell": cells, "ball": balls, "colour": bins}
    text = problem(objects, init, "(forall (?b - ball) (gone ?b))", seed)
    return Task(domain, text, lambda rng: {rng.choice(atoms) for atoms in choices})


def patterns(cells):
    """Each way to lay mines on the cells: their number, its literals, and their opposites."""
    for mines in itertools.product([False, True], repeat=len(cells)):
        pairs = [(f"(not (mine {c}))", f"(mine {c})") for c in cells]
        yield (
            sum(mines),
            *(" ".join(p[m == s] for p, m in zip(pairs, mines)) for s in (True, False)),
        )


MINESWEEPERS = ["clauses", "sensors", "effects", "derived"]


def minefield(cells, mines, style):
    """The uncertain atoms that are true when the mines lie on these cells."""
    shown = {(f"shows{len(mines.intersection(near))}", c) for c, near in cells.items()}
    return {("mine", c) for c in mines} | (shown if style in ("clauses", "sensors") else set())


def minesweeper(size, mines, style="clauses", seed=None):
    """Every cell must be dug or flagged, and digging shows the number of mines around.

    The styles state the numbers by initial clauses, the same with an action to read each number,
    by conditional effects, or as derived predicates. The first corner has no mine near it.
    """
    cells, numbers = grid(size, diagonals=True), range(9)
    clear = [cell(0, 0), *cells[cell(0, 0)]]
    doubtful = [c for c in cells if c not in clear]
    init, rules = [f"(unknown (mine {c}))" for c in doubtful], []
    safe = "(and (not (mine {0})) (not (dug {0})))"
    for c, near in cells.items():
        cases = list(patterns(near))
        if style == "effects":
            shows = " ".join(f"(when (and {case}) (shows{n} {c}))" for n, case, _ in cases)
            rules.append(f"""(:action dig-{c} :precondition {safe.format(c)}
              :effect (and (dug {c}) (done {c}) {shows})
              :observe (and {" ".join(f"(shows{n} {c})" for n in numbers)}))""")
        elif style == "derived":
            for number in numbers:
                ways = " ".join(f"(and {case})" for n, case, _ in cases if n == number)
                rules.append(f"(:derived (shows{number}-{c}) (or {ways}))")
            rules.append(f"""(:action dig-{c} :precondition {safe.format(c)}
              :effect (and (dug {c}) (done {c}))
              :observe (and {" ".join(f"(shows{n}-{c})" for n in numbers)}))""")
        else:
            init.append(one_of((f"shows{n}", c) for n in numbers))
            for n, _, opposites in patterns([other for other in near if other in doubtful]):
                init.append(f"(or (shows{n} {c}) {opposites})")
    if style in ("clauses", "sensors"):
        shown = " ".join(f"(shows{n} ?c)" for n in numbers if style == "clauses")
        rules.append(f"""(:action dig :parameters (?c - cell) :precondition {safe.format("?c")}
          :effect (and (dug ?c) (done ?c)) {f":observe (and {shown})" if shown else ""})""")
    if style == "sensors":
        rules += [
            f"""(:action read{n} :parameters (?c - cell)
              :precondition (dug ?c) :observe (shows{n} ?c))"""
            for n in numbers
        ]
    predicates = [f"(shows{n} ?c - cell)" for n in numbers]
    predicates += [f"(shows{n}-{c})" for n in numbers for c in cells if style == "derived"]
    domain = f"""(define (domain d) (:types cell) (:constants {" ".join(cells)} - cell)
      (:predicates (mine ?c - cell) (dug ?c - cell) (done ?c - cell) {" ".join(predicates)})
      (:action flag :parameters (?c - cell) :precondition (mine ?c) :effect (done ?c))
      {" ".join(rules)})"""

    def draw(rng):
        return minefield(cells, set(rng.sample(doubtful, mines)), style)

    return Task(domain, problem({}, init, "(forall (?c - cell) (done ?c))", seed), draw)
