//! The generic tests: each runs on every sensor in the registry, and none names one.

mod accepted;
mod adcs;
mod bench;
mod bus;
mod diagrams;
#[cfg(feature = "outside-tools")]
mod emitted;
#[cfg(unix)]
mod emulated;
mod engines;
mod faults;
mod hardware;
mod layout;
mod limits;
mod links;
mod made_up;
mod mutants;
mod registers;
mod shutdown;
mod stalls;
mod start_up;
mod stimulus;
mod timekeeping;
mod timing;
mod traces;
