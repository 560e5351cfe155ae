//! `pixseq photon-transfer`.
