PIXSEQ ?= cargo run --release --locked --bin pixseq --

export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: demo test bitstreams cameras frames proofs mutants same-cores try-install try-removal tools lint bench bench-engines bench-inputs bench-descriptions bench-areas bench-hardware bench-grab hdl docs

# Generates the CIS115's Verilog, simulates a frame, and leaves a picture and a verdict in build/.
demo:
	$(PIXSEQ) generate cis115 -o build/cis115
	$(PIXSEQ) sim cis115 --image build/cis115/frame.png > build/cis115/verdict.txt; \
		status=$$?; cat build/cis115/verdict.txt; exit $$status

# Every test, including those that run outside tools, with one bitstream for each FPGA family.
test: tools
	cargo test --workspace --all-features --locked

# The other bitstreams, and the other slow tests with outside tools or whole frames.
bitstreams: tools
	cargo test --workspace --all-features --locked --test cli --test generic -- --ignored --skip emulate:: --skip mutants:: --skip proofs::

# Full frames of each camera, from `emulate` through `grab`, compared with those of `sim`.
cameras:
	cargo test --workspace --all-features --locked --test cli -- --ignored --nocapture --test-threads 1 emulate::

# A whole frame of each area CCD, and 100 frames of three CIS113s in step, compared with the scene.
frames:
	cargo test --workspace --all-features --locked --test sensors --test closed_loop -- --ignored --nocapture --test-threads 1

# Every planted fault of the proofs, and the proofs of more configurations.
proofs: tools
	cargo test --workspace --all-features --locked --test cli -- --ignored proofs::

# The share of faults in the sequencers that the tests catch.
mutants:
	cargo test --workspace --locked --test generic -- --ignored --nocapture mutants::

# Checks that the cores behave in every cycle like those of BASE, a commit or a pixseq binary.
same-cores: tools
	$(if $(BASE),,$(error give a commit or a pixseq binary to compare with, such as BASE=main))
	cargo build --locked --bin pixseq
	testbenches/equivalence/same_cores.py $(BASE) $(or $(CARGO_TARGET_DIR),target)/debug/pixseq $(SENSORS) $(OPTIONS)

# Installs from git and from packages, and uses each binary away from the checkout.
try-install: tools
	.ci/try-install

# Removes each sensor in turn from a copy of the last commit, and tests the others.
try-removal:
	.ci/try-removal $(SENSORS)

tools:
	.ci/install-tools

PYTHON = testbenches examples crates/pixseq-cosim/python

# Clippy sees all code. `cargo check` sees the targets that differ without the feature `outside-tools`.
lint: tools
	ruff check --quiet $(PYTHON)
	ruff format --quiet --check $(PYTHON)
	mypy --strict --cache-dir build/mypy testbenches/equivalence testbenches/network examples crates/pixseq-cosim/python
	cargo fmt --check
	cargo clippy --workspace --all-targets --all-features --locked -- -D warnings
	cargo check --workspace --lib --bins --test cli --test generic --test engines --locked

bench: bench-engines bench-inputs bench-descriptions bench-areas bench-hardware bench-grab

bench-grab:
	cargo bench --locked -p pixseq --bench grab

bench-inputs:
	cargo bench --locked -p pixseq --bench inputs

bench-descriptions:
	cargo bench --locked -p pixseq --bench descriptions

bench-areas:
	cargo bench --locked -p pixseq --bench areas

bench-hardware: tools
	cargo bench --locked -p pixseq --bench hardware -- $(SENSORS)

bench-engines: tools
	cargo bench --locked -p pixseq --bench engines -- $(SENSORS)

# Brings hdl_out and the examples in constraints up to date.
hdl:
	rm -rf build/hdl
	for sensor in $(notdir $(wildcard hdl_out/*)); do \
		cargo run --quiet -- generate $$sensor -o build/hdl/$$sensor || exit; \
		rm -r hdl_out/$$sensor && mv build/hdl/$$sensor hdl_out || exit; \
	done
	for example in $(notdir $(wildcard constraints/*-on-*)); do \
		cargo run --quiet -- generate $${example%-on-*} --board $${example#*-on-} -o build/hdl/$$example || exit; \
		cp build/hdl/$$example/*_top.[plx][cpd][fc] build/hdl/$$example/*_wiring.md constraints/$$example; \
	done

# Brings the manual's diagrams, list of keys and wiring pages up to date, and the wiring lists.
docs:
	RENEW=1 cargo test --workspace --locked --test cli -- manual areas::
