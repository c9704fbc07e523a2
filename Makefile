# make figures                       the paper's study, into results/
# make scenarios ROUTES=DIR OUT=DIR  any experiment, on other routes or into another folder
# make quick                         small versions of all of them
# make bench                         measure speed, add it to the history, fail on a regression

OUT ?= results
ECOPACE ?= cargo run --release --locked --quiet --
EXPERIMENTS := $(basename $(notdir $(wildcard experiments/*.yaml)))
RUN = $(ECOPACE) run --out "$(OUT)" $(if $(ROUTES),--routes "$(ROUTES)") $(FLAGS)

.PHONY: figures quick bench routes test $(EXPERIMENTS)
# Timed jobs must run alone.
.NOTPARALLEL:

figures: max-slope accuracy scaling scenarios

$(EXPERIMENTS):
	$(RUN) experiments/$@.yaml

quick: OUT = target/quick
quick:
	$(RUN) experiments/max-slope.yaml experiments/quick/*.yaml

bench:
	$(ECOPACE) bench --out "$(OUT)/bench" $(FLAGS)

routes:
	cargo run --locked --quiet --example model_roads routes

test:
	cargo test --locked
