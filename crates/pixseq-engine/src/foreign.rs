//! A user's own Verilog, built by Verilator into a library and loaded into this process.

// The library is built from `foreign.cpp`, whose functions have the signatures declared here.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_void};
use std::path::{Path, PathBuf};
use std::process::Command;

use askama::Template;
use libloading::Library;
use pixseq_netlist::{Direction, Port};
use sha2::{Digest, Sha256};

use crate::Error;
use crate::tool::{self, file_error};

/// A design is taken as a synthesiser takes it: without its delays, and whatever its style.
const FLAGS: &str = "--cc --exe --prefix Vdesign --no-timing -O3 -Wno-fatal -Wno-lint -Wno-style \
    --timescale 1ns/1ps -o library -LDFLAGS -shared -CFLAGS -fPIC -CFLAGS -fvisibility=hidden \
    -CFLAGS -include -CFLAGS foreign.h";
const PRELUDE: &str = include_str!("../templates/foreign.h");

#[derive(Template)]
#[template(path = "foreign.cpp", escape = "none")]
struct Harness {
    members: Vec<String>,
}

/// The text of a design.
pub struct Sources<'a> {
    /// Verilog or SystemVerilog. What they include is looked for beside each.
    pub files: &'a [PathBuf],
    /// The top module.
    pub top: &'a str,
    /// Values for its parameters, each as `NAME=VALUE`.
    pub parameters: &'a [String],
}

/// A running design with one clock. Every input starts low.
pub struct Foreign {
    ports: Vec<Port>,
    /// Where Verilator keeps each port, with the lowest byte first, and how many bytes that is.
    storage: Vec<(*mut u8, usize)>,
    harness: *mut c_void,
    watch: unsafe extern "C" fn(*mut c_void, u64),
    run: unsafe extern "C" fn(*mut c_void, u64, u64) -> u64,
    ending: unsafe extern "C" fn(*const c_void) -> *const c_char,
    free: unsafe extern "C" fn(*mut c_void),
    /// Keeps the functions above loaded.
    _library: Library,
}

/// The C++ member and the port that a line such as `VL_OUT8(&sh,0,0);` declares. A port that goes
/// both ways is only listened to.
fn declared(line: &str) -> Option<(String, Port)> {
    let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
    let mut arguments = rest.strip_suffix(");")?.split(',');
    let member = arguments.next().filter(|member| !member.contains(')'))?;
    let mut index = || arguments.next()?.parse::<i64>().ok();
    let width = index()?.abs_diff(index()?) as u32 + 1;
    let is_input = kind.starts_with("IN") && !kind.starts_with("INOUT");
    // Verilator writes a character that C++ does not allow as `__0` and its code.
    let mut pieces = member.trim_start_matches("__SYM__").split("__0");
    let name = pieces.next()?.to_owned();
    let name = pieces.try_fold(name, |name, piece| {
        let letter = char::from(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
        Some(format!("{name}{letter}{}", &piece[2..]))
    })?;
    let direction = if is_input { Direction::Input } else { Direction::Output };
    Some((member.to_owned(), Port { name, width, direction }))
}

impl Foreign {
    /// Builds `sources`, unless the folder `cache` holds a build of the same C++.
    pub fn new(sources: &Sources<'_>, cache: &Path) -> Result<Self, Error> {
        let version = tool::run(Command::new("verilator").arg("--version"), "verilator")?;
        let workspace = tool::workspace(&[("foreign.h", PRELUDE)])?;
        let (folder, harness) = (workspace.path(), workspace.path().join("harness.cpp"));
        let mut command = Command::new("verilator");
        command.args(FLAGS.split_whitespace()).args(["--top-module", sources.top]);
        command.args(sources.parameters.iter().map(|parameter| format!("-G{parameter}")));
        for file in sources.files {
            std::fs::metadata(file).map_err(|error| file_error(file, error))?;
            // A name that starts with `-` or `+` would be taken for an option.
            let file = Path::new(".").join(file);
            command.args(file.parent().map(|folder| format!("-I{}", folder.display()))).arg(file);
        }
        tool::run(command.arg("--Mdir").arg(folder).arg(&harness), "verilator")?;

        let read = |path: &Path| std::fs::read(path).map_err(|error| file_error(path, error));
        let header = read(&folder.join("Vdesign.h"))?;
        let (members, ports) =
            String::from_utf8_lossy(&header).lines().filter_map(declared).unzip();
        let written = std::fs::write(&harness, Harness { members }.to_string());
        let entries =
            written.and_then(|()| std::fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>());
        let mut code: Vec<_> = entries
            .map_err(|error| file_error(folder, error))?
            .iter()
            .map(|it| it.path())
            .collect();
        code.retain(|path| path.extension().is_some_and(|ending| ending == "cpp" || ending == "h"));
        code.sort();
        let mut key = Sha256::new_with_prefix([&version, FLAGS].concat());
        code.iter().try_for_each(|path| read(path).map(|bytes| key.update(bytes)))?;

        let path = cache.join(format!("{:x}.{}", key.finalize(), std::env::consts::DLL_EXTENSION));
        let ports: Vec<Port> = ports;
        Self::load(&path, &ports).or_else(|_| {
            let jobs = std::thread::available_parallelism().map_or(1, usize::from).to_string();
            let mut make = Command::new("make");
            make.args(["-f", "Vdesign.mk", "OPT_FAST=-O2", "OPT_GLOBAL=-O0", "-j", &jobs]);
            tool::run(make.current_dir(folder).env_remove("MAKEFLAGS"), "make")?;
            tool::keep(&folder.join("library"), &path)?;
            Self::load(&path, &ports).map_err(|error| file_error(&path, error))
        })
    }

    fn load(path: &Path, ports: &[Port]) -> Result<Self, libloading::Error> {
        type Locate = unsafe extern "C" fn(*mut c_void, u64, *mut u64) -> *mut u8;
        // SAFETY: the file is named after the hash of the harness that it was built from, which has
        // these ports.
        unsafe {
            let library = Library::new(path)?;
            let locate = *library.get::<Locate>("harness_port")?;
            let harness = library.get::<unsafe extern "C" fn() -> *mut c_void>("harness_new")?();
            let storage = (0..ports.len() as u64).map(|port| {
                let mut count = 0;
                (locate(harness, port, &mut count), count as usize)
            });
            Ok(Self {
                ports: ports.to_vec(),
                storage: storage.collect(),
                harness,
                watch: *library.get("harness_watch")?,
                run: *library.get("harness_run")?,
                ending: *library.get("harness_ending")?,
                free: *library.get("harness_free")?,
                _library: library,
            })
        }
    }

    /// The ports of the top module, but for arrays. One may have more than 128 bits.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The value of `port`, with the lowest byte first.
    pub fn get(&self, port: usize) -> &[u8] {
        let (start, count) = self.storage[port];
        // SAFETY: the bytes live as long as the harness, and only a call that takes `&mut self` changes them.
        unsafe { std::slice::from_raw_parts(start, count) }
    }

    /// Drives `port` with `bytes`, the lowest first. They must have no bit beyond its width.
    pub fn set(&mut self, port: usize, bytes: &[u8]) {
        let (start, count) = self.storage[port];
        // SAFETY: as for `get`.
        let own = unsafe { std::slice::from_raw_parts_mut(start, count) };
        own.iter_mut().zip(bytes).for_each(|(own, byte)| *own = *byte);
    }

    /// From now on, [`Foreign::run`] stops when `port` changes.
    pub fn watch(&mut self, port: usize) {
        assert!(port < self.ports.len());
        // SAFETY: `harness` is alive, and has that port.
        unsafe { (self.watch)(self.harness, port as u64) }
    }

    /// Turns the input `clock` over up to `limit` times, until a watched port changes. Gives the number
    /// of those edges, or why the design has ended the simulation.
    pub fn run(&mut self, clock: usize, limit: u64) -> Result<u64, String> {
        assert!(clock < self.ports.len());
        // SAFETY: `harness` is alive and has that port, and its ending is a C string.
        let (edges, ending) = unsafe {
            let edges = (self.run)(self.harness, clock as u64, limit);
            (edges, CStr::from_ptr((self.ending)(self.harness)))
        };
        if ending.is_empty() { Ok(edges) } else { Err(ending.to_string_lossy().into_owned()) }
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        // SAFETY: `harness` came from `harness_new`, and is freed only here.
        unsafe { (self.free)(self.harness) }
    }
}
