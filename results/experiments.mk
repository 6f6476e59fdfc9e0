# The experiments; docs/experiments.md explains the targets and their variables.
#
# Runs are recorded under $(RESULTS)/runs, which git ignores, and only a finished suite's report
# and records go to $(RESULTS)/NAME. So a fresh checkout measures everything itself, and an
# interrupted target goes on where it stopped.
#
# Paths reach the recipes through the environment, so that no shell reads them as code.

RESULTS ?= results
JOBS ?= 1
SHARDS ?= 4
SBATCH ?= sbatch
TRANSLATIONS ?= translations
export ASCPLAN RESULTS JOBS SHARDS SUITE TRANSLATIONS ONLY
export BENCHMARKS T0 PYTHON2 T1 CFF POND CONTINGENT_FF CPOR

BENCH_OPTIONS = --jobs "$$JOBS" $(if $(ONLY),--only "$$ONLY") $(if $(AGAIN),--again)

# Runs results/suites/$(1).yaml and reports on it. A report without peers has fewer plots.
measure = "$$ASCPLAN" bench results/suites/$(1).yaml --out "$$RESULTS/runs/$(1)" $(BENCH_OPTIONS) \
	&& rm -f "$$RESULTS/$(1)"/*.svg \
	&& "$$ASCPLAN" report "$$RESULTS/runs/$(1)" --out "$$RESULTS/$(1)"

# BENCHMARKS may hold the track $(1), or be it.
enter_track = if [ -d "$$BENCHMARKS/$(1)" ] && [ -n "$$BENCHMARKS" ]; \
	then BENCHMARKS="$$BENCHMARKS/$(1)"; fi

.PHONY: tables conformant conditional bench-conformant bench-contingent translations slurm

# One after the other even under -j, since runs that share the processor spoil each other's times.
tables: build
	@$(call measure,table-conformant)
	@$(call measure,table-conditional)

conformant conditional: build
	@$(call measure,table-$@)

bench-conformant bench-contingent: bench-%: build
	$(if $(value BENCHMARKS),,$(error name the folder of benchmarks: make $@ BENCHMARKS=dir))
	@$(call enter_track,$*); $(call measure,$*)

translations: build
	@set -e; for task in pddl/conformant/*/* pddl/conditional/*/*; do \
		out="$$TRANSLATIONS/$${task#pddl/}"; \
		translate() { "$$ASCPLAN" translate --quiet "$$task"/*.pddl "$$@"; }; \
		mkdir -p "$$out"; \
		translate --to ack > "$$out/theory.ack"; \
		translate --to asp > "$$out/program.lp"; \
		translate --to pddl --dialect pond --out "$$out/pond"; \
		case $$task in pddl/conformant/*) translate --to pddl --dialect cff --out "$$out/cff";; esac; \
	done

# A job array over the shards of SUITE, then a job that reports on whatever they have recorded.
slurm: build
	$(if $(value SUITE),,$(error name the suite: make slurm SUITE=results/suites/table-conformant.yaml))
	@set -e; export NAME="$$(basename "$$SUITE" .yaml)"; $(call enter_track,$$NAME); \
	export RUNS="$$RESULTS/runs/$$NAME"; mkdir -p "$$RUNS"; \
	array=$$($(SBATCH) --parsable --export=ALL --job-name=ascplan-bench --array="1-$$SHARDS" \
		--cpus-per-task="$$JOBS" --output="$$RUNS/slurm-%A-%a.log" \
		--wrap='exec "$$ASCPLAN" bench "$$SUITE" --out "$$RUNS" $(BENCH_OPTIONS) \
			--shard "$$SLURM_ARRAY_TASK_ID/$$SHARDS"'); \
	report=$$($(SBATCH) --parsable --export=ALL --job-name=ascplan-report \
		--dependency="afterany:$${array%%;*}" --output="$$RUNS/slurm-%j.log" \
		--wrap='exec "$$ASCPLAN" report "$$RUNS" --out "$$RESULTS/$$NAME"'); \
	echo "job array $$array runs the shards; job $$report then writes $$RESULTS/$$NAME/report.md"
