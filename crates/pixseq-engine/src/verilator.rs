//! The emitted Verilog, built by Verilator into a library and loaded into this process.

// The library is built from `harness.cpp`, whose functions have the signatures declared here.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::path::Path;
use std::process::Command;

use askama::Template;
use libloading::Library;
use pixseq_netlist::{Direction, Netlist, Port};
use sha2::{Digest, Sha256};

use crate::port_set::PORTS_PER_WORD;
use crate::tool::{self, file_error};
use crate::{Engine, Error, PortSet, Stop};

/// Verilator's own advice for speed. A design with no X and no tracing loses nothing by it.
const FLAGS: [&str; 18] = [
    "--cc",
    "--exe",
    "--build",
    "-O3",
    "--x-assign",
    "fast",
    "--x-initial",
    "fast",
    "--noassert",
    "-Wno-lint",
    "-CFLAGS",
    "-fPIC -fvisibility=hidden",
    "-MAKEFLAGS",
    "OPT_FAST=-O3 OPT_GLOBAL=-O3",
    "-LDFLAGS",
    "-shared",
    "-j",
    "0",
];

#[derive(Template)]
#[template(path = "harness.cpp", escape = "none")]
struct Harness<'a> {
    ports: &'a [Port],
    watched: Vec<usize>,
}

#[derive(Template)]
#[template(path = "wrapper.v", escape = "none")]
struct Wrapper<'a> {
    ports: &'a [Port],
}

#[repr(C)]
struct Pair(u64, u64);

/// Runs the Verilog that [`Netlist::verilog`] writes.
pub struct Verilator {
    harness: *mut c_void,
    set: unsafe extern "C" fn(*mut c_void, u64, u64, u64),
    get: unsafe extern "C" fn(*const c_void, u64) -> Pair,
    run: unsafe extern "C" fn(*mut c_void, u64, *mut u64) -> u64,
    free: unsafe extern "C" fn(*mut c_void),
    /// Where `run` stores a bit for each port: 1 if it is watched and has changed.
    changed: Vec<u64>,
    /// Keeps the functions above loaded.
    _library: Library,
}

impl Verilator {
    /// Builds `netlist`, unless the folder `cache` holds a build of the same text by the same
    /// Verilator.
    pub fn new(netlist: &Netlist, watched: &PortSet, cache: &Path) -> Result<Self, Error> {
        let version = tool::run(Command::new("verilator").arg("--version"), "verilator")?;
        let verilog =
            format!("{}\n{}", Wrapper { ports: netlist.ports() }, netlist.verilog("core", ""));
        let harness =
            Harness { ports: netlist.ports(), watched: watched.iter().collect() }.to_string();
        let key = Sha256::digest([&version[..], &FLAGS.join(" "), &verilog, &harness].join("\0"));
        let path = cache.join(format!("{key:x}.{}", std::env::consts::DLL_EXTENSION));
        let words = netlist.ports().len() / PORTS_PER_WORD + 1;
        // A build that does not load, such as one from another machine, is made again.
        Self::load(&path, words).or_else(|_| {
            build(&verilog, &harness, &path)?;
            Self::load(&path, words).map_err(|error| file_error(&path, error))
        })
    }

    fn load(path: &Path, words: usize) -> Result<Self, libloading::Error> {
        // SAFETY: the file is named after the hash of the harness that it was built from.
        unsafe {
            let library = Library::new(path)?;
            let new = *library.get::<unsafe extern "C" fn() -> *mut c_void>("harness_new")?;
            Ok(Self {
                set: *library.get("harness_set")?,
                get: *library.get("harness_get")?,
                run: *library.get("harness_run")?,
                free: *library.get("harness_free")?,
                harness: new(),
                changed: vec![0; words],
                _library: library,
            })
        }
    }
}

/// Builds the library at `path`. Verilator's makefiles fail on some paths, such as those with spaces,
/// so it is built in a temporary folder and then copied.
fn build(verilog: &str, harness: &str, path: &Path) -> Result<(), Error> {
    let folder = tool::workspace(&[("wrapper.v", verilog), ("harness.cpp", harness)])?;
    let mut command = Command::new("verilator");
    command.args(FLAGS).args(["-o", "library", "wrapper.v", "harness.cpp"]);
    tool::run(command.current_dir(folder.path()).env_remove("MAKEFLAGS"), "verilator")?;
    tool::keep(&folder.path().join("obj_dir/library"), path)
}

// SAFETY, for each call: `harness` came from `harness_new`, and is freed only on drop. `changed`
// has as many words as the harness stores.
impl Engine for Verilator {
    fn set(&mut self, port: usize, value: u128) {
        unsafe { (self.set)(self.harness, port as u64, value as u64, (value >> 64) as u64) }
    }

    fn get(&self, port: usize) -> u128 {
        let Pair(low, high) = unsafe { (self.get)(self.harness, port as u64) };
        u128::from(high) << 64 | u128::from(low)
    }

    fn run(&mut self, limit: u64) -> Stop {
        let edges = unsafe { (self.run)(self.harness, limit, self.changed.as_mut_ptr()) };
        Stop { edges, changed: PortSet::from_words(self.changed[0], &self.changed[1..]) }
    }
}

impl Drop for Verilator {
    fn drop(&mut self) {
        unsafe { (self.free)(self.harness) }
    }
}
