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
# The sizes of the families that `make bench-laws` runs.
DOM_SIZES ?= 10 30 100 300 1000
CHAIN_SIZES ?= 6 14 30 62 250 1000
TREE_SIZES ?= 6 14 30 62 126 510
MESH_SIZES ?= 3 4 6 8 10
export ASCPLAN RESULTS JOBS SHARDS SUITE TRANSLATIONS ONLY INSTANCES AGAIN
export BENCHMARKS T0 PYTHON2 T1 CFF POND CONTINGENT_FF CPOR PR2 PRP

BENCH_OPTIONS = --jobs "$$JOBS" $(if $(ONLY),--only "$$ONLY") \
	$(if $(INSTANCES),--instances "$$INSTANCES") \
	$(if $(filter settled,$(AGAIN)),--again=settled,$(if $(AGAIN),--again))

# Reports on the runs of the suite $(1). The last report's plots and its copy of the records go first,
# since `report` would count records that it finds there.
publish = test -f "$$RESULTS/runs/$(1)/suite.json" \
	&& rm -f "$$RESULTS/$(1)"/*.svg "$$RESULTS/$(1)/records.jsonl" \
	&& "$$ASCPLAN" report "$$RESULTS/runs/$(1)" --out "$$RESULTS/$(1)"

# Runs results/suites/$(1).yaml, with the further options $(2), and reports on it.
measure = "$$ASCPLAN" bench results/suites/$(1).yaml --out "$$RESULTS/runs/$(1)" $(BENCH_OPTIONS) $(2) \
	&& $(call publish,$(1))

need_benchmarks = $(if $(value BENCHMARKS),,$(error name the folder of benchmarks: make $@ BENCHMARKS=dir))

# BENCHMARKS may hold the track $(1), or be it.
enter_track = if [ -d "$$BENCHMARKS/$(1)" ] && [ -n "$$BENCHMARKS" ]; \
	then BENCHMARKS="$$BENCHMARKS/$(1)"; fi

.PHONY: tables conformant conditional translations slurm
.PHONY: bench-conformant bench-contingent bench-fond bench-optimal bench-anytime bench-laws

# One after the other even under -j, since runs that share the processor spoil each other's times.
tables: build
	@$(call measure,table-conformant)
	@$(call measure,table-conditional)

conformant conditional: build
	@$(call measure,table-$@)

bench-conformant bench-contingent bench-fond bench-optimal: bench-%: build
	$(need_benchmarks)
	@$(call enter_track,$*); $(call measure,$*)

bench-anytime: build
	$(need_benchmarks)
	@$(call enter_track,conformant); $(call measure,conformant,--only anytime)
	@$(call enter_track,contingent); $(call measure,contingent,--only anytime)

bench-laws: build
	@set -e; export TASKS="$$RESULTS/runs/laws/tasks"; rm -rf "$$TASKS"; \
	generate() { family=$$1; shift; \
		for n; do "$$ASCPLAN" generate $$family $$n --out "$$TASKS/$$family/$$n"; done; }; \
	generate dom $(DOM_SIZES); \
	for form in '' -derived; do \
		generate chain$$form $(CHAIN_SIZES); generate tree$$form $(TREE_SIZES); \
	done; \
	generate mesh $(MESH_SIZES); \
	$(call measure,laws)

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
		--wrap='$(call publish,$$NAME)'); \
	echo "job array $$array runs the shards; job $$report then writes $$RESULTS/$$NAME/report.md"
