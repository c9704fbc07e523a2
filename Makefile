# make figures                       the paper's study, into results/
# make scenarios ROUTES=DIR OUT=DIR  any experiment, on other routes or into another folder
# make quick                         small versions of all of them
# make bench                         measure speed, add it to the history, fail on a regression
# make bench-ipopt                   the full model beside IPOPT; needs Python

OUT ?= results
ECOPACE ?= cargo run --release --locked --quiet --
EXPERIMENTS := $(basename $(notdir $(wildcard experiments/*.yaml)))
RUN = $(ECOPACE) run --out "$(OUT)" $(if $(ROUTES),--routes "$(ROUTES)") $(FLAGS)

.PHONY: figures quick bench bench-ipopt routes test $(EXPERIMENTS)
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

PROBLEMS ?= $(filter-out %/expected.json,$(wildcard tests/data/cases-full/*.json))
bench-ipopt:
	cargo build --release --locked
	python3 -m venv target/peers
	target/peers/bin/pip install --quiet casadi numpy
	target/peers/bin/python peers/ipopt.py --ecopace target/release/ecopace $(PROBLEMS)

routes:
	cargo run --locked --quiet --example model_roads routes

test:
	cargo test --locked
