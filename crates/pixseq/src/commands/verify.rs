//! `pixseq verify`.

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> anyhow::Result<super::Report> {
    anyhow::bail!("this command is not written yet")
}
