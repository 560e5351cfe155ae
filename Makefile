PIXSEQ = cargo run --release --locked --quiet --bin pixseq --

.PHONY: demo test tools lint bench hdl

# Generates the CIS115's Verilog, simulates a frame, and leaves a picture and a verdict in build/.
demo:
	cargo build --release --locked --bin pixseq
	$(PIXSEQ) generate cis115 -o build/cis115
	$(PIXSEQ) sim cis115 --image build/cis115/frame.png > build/cis115/verdict.txt; \
		status=$$?; cat build/cis115/verdict.txt; exit $$status

# Every test, including those that run outside tools.
test: tools
	cargo test --workspace --all-features --locked

tools:
	.ci/install-tools

lint:
	cargo fmt --check
	cargo clippy --workspace --all-targets --all-features --locked -- -D warnings
	cargo check --workspace --all-targets --locked

bench: tools
	cargo bench --locked -p pixseq-sim --bench engines -- $(SENSORS)

# Brings hdl_out up to date.
hdl:
	for sensor in $(notdir $(wildcard hdl_out/*)); do cargo run --quiet -- generate $$sensor || exit; done
