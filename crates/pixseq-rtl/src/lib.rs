//! The rust-hdl hardware of the pixseq sequencers.
