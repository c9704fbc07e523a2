# make figures                        the paper's study, into results/
# make savings ROUTES=DIR OUT=DIR     any file in experiments/, also on other routes or into another folder
# make sensitivity convergence range  three studies that sweep and sample
# make quick                          small versions of them
# make slurm EXPERIMENT=FILE SHARDS=N CPUS=N     an experiment as a Slurm array, with its merge
# make bench                          measure speed, add it to the history, fail on a regression
# make bench-growth                   time and memory with ten times the lights or the chargers
# make bench-ipopt bench-map bench-python check-battery     beside other tools; these need Python
# make check-advice TRIPS=FILES       what a driver who follows only the advice keeps of the saving
# make check-savings                  our savings against those that FASTSim and SUMO find
# make check-lorry VECTO=DIR          the diesel lorry's fuel and savings against VECTO's runs and maps
# make check-signals check-greens     plans through traffic lights, in SUMO and against IPOPT
# make check-easier                   that an easier question gets no worse an answer, on 1,000 streets
# make check-towns MAPS=FILES         how often a road is rightly taken to be in town
# make law PAGE=FILE                  the table of general limits, from the wiki's parsed page
# make check-drives DRIVES=DIR        energy against measurements
# make pictures                       those of the manual; this needs Chromium

OUT ?= results
ECOPACE ?= cargo run --release --locked --quiet --
BINARY := target/release/ecopace
PEERS := target/peers/bin
SIMULATORS := target/simulators/bin
EXPERIMENTS := $(basename $(notdir $(wildcard experiments/*.yaml)))
OPTIONS = $(if $(ROUTES),--routes "$(ROUTES)") $(FLAGS)
RUN = $(ECOPACE) run --out "$(OUT)" $(OPTIONS)
RANDOM_ROADS := cargo run --release --locked --quiet --example random_roads

.PHONY: figures quick slurm bench bench-ipopt bench-map bench-python check-battery check-drives check-epa check-logs
.PHONY: check-lorry bench-growth check-easier check-signals check-greens
.PHONY: simulators check-savings check-advice check-towns law pictures release peers routes test $(EXPERIMENTS)
# Timed jobs must run alone.
.NOTPARALLEL:

figures: max-slope accuracy scaling scenarios

$(EXPERIMENTS):
	$(RUN) experiments/$@.yaml

fleet: target/fleet-routes
target/fleet-routes:
	$(RANDOM_ROADS) $@.part 10000 3 30
	mv $@.part $@

quick: OUT = target/quick
quick:
	$(RUN) experiments/max-slope.yaml experiments/quick/*.yaml

EXPERIMENT ?= experiments/sizing.yaml
SHARDS ?= 8
slurm: release
	slurm/submit.sh $(BINARY) "$(EXPERIMENT)" $(SHARDS) "$(OUT)" $(OPTIONS)

bench:
	$(ECOPACE) bench --out "$(OUT)/bench" $(FLAGS)

bench-growth: release
	python3 -B peers/growth.py --ecopace $(BINARY)

bench-ipopt: release peers
	$(PEERS)/python peers/ipopt.py --ecopace $(BINARY) $(PROBLEMS) --winding --curves $(FLAGS)

bench-map: release peers
	$(PEERS)/python peers/osmium_read.py --ecopace $(BINARY) $(FLAGS)

# Writes docs/options.md and Python's hints from src/options/declared.rs.
.PHONY: options
options:
	WRITE_OPTIONS=1 cargo test --lib options::reference

bench-python: release peers
	$(PEERS)/pip install --quiet ./python
	$(PEERS)/python peers/python_overhead.py $(BINARY) routes/pordoi.gpx

check-towns: release peers
	$(PEERS)/python peers/towns.py --ecopace $(BINARY) $(MAPS)

law:
	python3 -B peers/law_table.py "$(PAGE)" src/route/law/limits.csv

check-battery: release peers
	$(PEERS)/python peers/battery.py --ecopace $(BINARY) $(FLAGS)

TRIPS ?= routes/pordoi.gpx routes/a1.gpx
check-advice: release
	python3 peers/advice.py --ecopace $(BINARY) $(TRIPS)

check-savings: release simulators
	$(SIMULATORS)/python -B peers/savings.py --ecopace $(BINARY) routes/pordoi.gpx routes/parma.gpx routes/a1.gpx

check-lorry: VECTO ?= $(error give VECTO=DIR, as docs/checks.md describes)
check-lorry: release peers
	$(PEERS)/python -B peers/lorry.py --ecopace $(BINARY) "$(VECTO)"

check-greens: release peers
	$(PEERS)/python peers/greens.py --ecopace $(BINARY) $(FLAGS)

check-easier:
	cargo test --release --locked --test suite easier:: -- --ignored --nocapture

check-signals: simulators
	$(SIMULATORS)/pip install --quiet ./python
	$(SIMULATORS)/python -B peers/signals.py $(FLAGS)

check-drives: check-epa check-logs
check-epa check-logs: DRIVES ?= $(error give DRIVES=DIR, as docs/checks.md describes)
check-epa:
	$(ECOPACE) epa "$(DRIVES)"/epa-test-cars*.csv* --score "$(DRIVES)/cycles"

# Not from the catalogue's own i3, Leaf and Camry, which have already seen these drives.
check-logs:
	$(ECOPACE) calibrate "$(DRIVES)"/i3/*.csv --vehicle fiat-500e-2021 $(FLAGS)
	$(ECOPACE) calibrate "$(DRIVES)"/leaf/a*.csv --vehicle nissan-leaf-2022 $(FLAGS)
	$(ECOPACE) calibrate "$(DRIVES)"/leaf/b*.csv --vehicle nissan-leaf-2022 $(FLAGS)
	$(ECOPACE) epa "$(DRIVES)"/epa-test-cars*.csv* --line 3694 --out target/camry.yaml --force
	$(ECOPACE) calibrate "$(DRIVES)"/camry/*.csv --vehicle target/camry.yaml $(FLAGS)

PICTURES := target/pictures
PANELS := --format svg --split --no-title --width 200mm --text-size 10pt
pictures: release
	rm -rf $(PICTURES) && mkdir -p $(PICTURES)
	$(BINARY) plan routes/pordoi.gpx --out $(PICTURES)/plan
	$(BINARY) plan routes/pordoi.gpx --vehicle tesla-model-3-2022 --start-charge 60 --temperature 5 \
		--depart 2027-05-01T08:00 --out $(PICTURES)/page
	chromium --headless --no-sandbox --disable-background-networking --hide-scrollbars --window-size=1280,1160 \
		--screenshot=docs/page.png "file://$(CURDIR)/$(PICTURES)/page/plan.html#at=7.5"
	printf 'distance_m,elevation_m\n0,0\n3000,0\n' > $(PICTURES)/level.csv
	$(BINARY) plan $(PICTURES)/level.csv --vehicle paper-500e --style limit --speed-limit 90 --limit 1.5-1.8:30 \
		--lambda 2e-4 --out $(PICTURES)/method $(PANELS)
	$(BINARY) plan routes/long/modelled-1.csv --vehicle kia-ev6-2022 --lambda 0 --start-charge 70 \
		--charger 200:150:5m --charger 310:50:3m --charger 450:300:5m --out $(PICTURES)/charging $(PANELS)
	cp $(PICTURES)/plan/plan.png docs/plan.png
	cp $(PICTURES)/method/plan-1.svg docs/method.svg
	cp $(PICTURES)/charging/plan-5.svg docs/charging.svg

release:
	cargo build --release --locked

peers:
	python3 -m venv target/peers
	$(PEERS)/pip install --quiet casadi numpy osmium scipy

# Apart from the other peers, since FASTSim 2 needs an older NumPy.
simulators:
	python3 -m venv target/simulators
	$(SIMULATORS)/pip install --quiet 'fastsim==2.1.5' eclipse-sumo libsumo

routes:
	cargo run --locked --quiet --example model_roads routes
	$(RANDOM_ROADS) routes/long 4 500 900

test:
	cargo test --locked
