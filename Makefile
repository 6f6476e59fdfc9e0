# Needs Rust, a C++ compiler and Python 3. The first build fetches cmake if there is none.

CARGO ?= cargo
# `make test` shares the release build with `make run`, so that clingo is compiled once.
PROFILE ?= release
TASK ?= pddl/examples/spare-key/domain.pddl pddl/examples/spare-key/problem.pddl
PREFIX ?= $(HOME)/.local

TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
ASCPLAN := $(TARGET_DIR)/release/ascplan

.PHONY: build run test wheel test-python lint install

build:
	$(CARGO) build --release --locked

# Plans TASK; ARGS are further options.
run: build
	$(ASCPLAN) $(TASK) $(ARGS)

test:
	$(CARGO) test --profile $(PROFILE) --locked

# The Python tools live in an environment of their own, which is made on first use.
PYTHON ?= python3
VENV := .tools/python
PYTHON_TOOLS := $(VENV)/installed
PIP_INSTALL := $(VENV)/bin/pip install --quiet --disable-pip-version-check

$(PYTHON_TOOLS): python/requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(PIP_INSTALL) --requirement $<
	touch $@

# One wheel for all Pythons, with the program in it. It shares clingo with the other builds.
WHEELS := $(TARGET_DIR)/wheels

wheel: $(PYTHON_TOOLS)
	rm -f $(WHEELS)/ascplan-*.whl
	$(VENV)/bin/maturin build --profile $(PROFILE) --interpreter $(VENV)/bin/python --out $(WHEELS)

SELECTORS := .tools/selectors

$(SELECTORS)/installed: python/requirements-selectors.txt $(PYTHON_TOOLS)
	rm -rf $(SELECTORS)
	$(PIP_INSTALL) --no-deps --target $(SELECTORS) --requirement $<
	touch $@

test-python: wheel $(SELECTORS)/installed
	$(PIP_INSTALL) --force-reinstall --no-deps $(WHEELS)/ascplan-*.whl
	$(VENV)/bin/pytest --quiet
	WITH_SELECTORS=1 PYTHONPATH=$(SELECTORS) $(VENV)/bin/pytest --quiet python/tests/test_up.py

# DOCS_RS makes clingo-sys skip its C++, which no lint needs. That build cannot link, so it is
# kept in a folder of its own.
LINT_CARGO := DOCS_RS=1 CARGO_TARGET_DIR=$(TARGET_DIR)/lint $(CARGO)
SHELL_SCRIPTS = $(shell git grep -lE '^.!/.*bin/(env )?(ba)?sh$$' -- ':!*.rs' ':!*.md')

lint: $(PYTHON_TOOLS)
	$(CARGO) fmt --all --check
	$(LINT_CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(LINT_CARGO) check --locked --workspace
	RUSTDOCFLAGS='-D warnings' $(LINT_CARGO) doc --locked --no-deps --lib --workspace
	$(VENV)/bin/shellcheck $(SHELL_SCRIPTS)
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy python/ascplan

# The program and its completions for bash, zsh and fish.
ROOT = $(DESTDIR)$(PREFIX)

install: build
	install -d "$(ROOT)/bin" "$(ROOT)/share/bash-completion/completions" \
		"$(ROOT)/share/zsh/site-functions" "$(ROOT)/share/fish/vendor_completions.d"
	install $(ASCPLAN) "$(ROOT)/bin/ascplan"
	$(ASCPLAN) completions bash > "$(ROOT)/share/bash-completion/completions/ascplan"
	$(ASCPLAN) completions zsh > "$(ROOT)/share/zsh/site-functions/_ascplan"
	$(ASCPLAN) completions fish > "$(ROOT)/share/fish/vendor_completions.d/ascplan.fish"

include results/experiments.mk
