//! A host on the design's AXI4-Lite port.

use anyhow::{Context, Result, bail, ensure};
use pixseq_plan::{Plan, Table};
use pixseq_rtl::{Field, Register, RegisterMap};
use pixseq_spec::Ticks;

use super::Rig;

/// Far more ticks than a transfer takes.
const PATIENCE: usize = 64;

impl Rig<'_> {
    /// One AXI handshake: raises the input `ours` until a clock edge finds the output `theirs` high.
    /// Gives the outputs `carried` as they were at that edge.
    fn handshake<const N: usize>(
        &mut self,
        ours: &str,
        theirs: &str,
        carried: [&str; N],
    ) -> Result<[u128; N]> {
        self.set(ours, 1)?;
        for _ in 0..PATIENCE {
            let done = self.get(theirs)? != 0;
            let mut values = [0; N];
            for (value, name) in values.iter_mut().zip(carried) {
                *value = self.get(name)?;
            }
            self.wait(Ticks(1))?;
            if done {
                self.set(ours, 0)?;
                return Ok(values);
            }
        }
        bail!("{theirs} did not come within {PATIENCE} ticks")
    }

    /// Moves an accepted address on to another register, to show that the core has latched it.
    fn wander(&mut self, port: &str) -> Result<()> {
        self.set(port, u128::from(self.now().0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58) * 4)
    }

    /// Writes the bytes `strobes` of the word at `address`.
    pub fn write_bytes(&mut self, address: u32, word: u32, strobes: u8) -> Result<()> {
        self.set("s_axi_awaddr", address.into())?;
        self.set("s_axi_wdata", word.into())?;
        self.set("s_axi_wstrb", strobes.into())?;
        self.set("s_axi_wvalid", 1)?;
        let [data_taken] = self.handshake("s_axi_awvalid", "s_axi_awready", ["s_axi_wready"])?;
        ensure!(data_taken == 1, "the address was taken without the data");
        self.set("s_axi_wvalid", 0)?;
        self.set("s_axi_wdata", (!word).into())?;
        self.set("s_axi_wstrb", (!strobes & 0xf).into())?;
        self.wander("s_axi_awaddr")?;
        let [response] = self.handshake("s_axi_bready", "s_axi_bvalid", ["s_axi_bresp"])?;
        ensure!(response == 0, "writing {address:#05x} gave response {response}");
        Ok(())
    }

    /// Reads the word at `address`.
    pub fn read_word(&mut self, address: u32) -> Result<u32> {
        self.set("s_axi_araddr", address.into())?;
        self.handshake("s_axi_arvalid", "s_axi_arready", [])?;
        self.wander("s_axi_araddr")?;
        let [word, response] =
            self.handshake("s_axi_rready", "s_axi_rvalid", ["s_axi_rdata", "s_axi_rresp"])?;
        ensure!(response == 0, "reading {address:#05x} gave response {response}");
        Ok(word as u32)
    }

    fn field(&self, name: &str) -> Result<(Register, Field)> {
        let found = self.registers.as_ref().and_then(|map| map.field(name));
        let (register, field) =
            found.with_context(|| format!("the design has no register field {name}"))?;
        Ok((register.clone(), field.clone()))
    }

    /// Writes the field `name`, and zero to the rest of its register.
    pub fn write(&mut self, name: &str, value: u64) -> Result<()> {
        let (register, field) = self.field(name)?;
        register
            .words(value << field.lsb)
            .try_for_each(|(address, word)| self.write_bytes(address, word, 0xf))
    }

    /// Reads the field `name`.
    pub fn read(&mut self, name: &str) -> Result<u64> {
        let (register, field) = self.field(name)?;
        let mut value = 0;
        for (index, (address, _)) in register.words(0).enumerate() {
            value |= u64::from(self.read_word(address)?) << (32 * index);
        }
        Ok((value & field.mask()) >> field.lsb)
    }

    /// Loads `tables` beside those in use.
    pub fn write_tables(&mut self, tables: &[Table]) -> Result<()> {
        self.write_all(&RegisterMap::table(tables))
    }

    /// Writes every setting of `plan`, and its table if it has one, without committing.
    pub fn write_settings(&mut self, plan: &Plan) -> Result<()> {
        let Some(map) = self.registers.clone() else { return Ok(()) };
        self.write_all(&map.settings(plan)?)
    }

    fn write_all(&mut self, fields: &[(&str, u64)]) -> Result<()> {
        fields.iter().try_for_each(|&(name, value)| self.write(name, value))
    }
}
