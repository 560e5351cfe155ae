//! `pixseq verify`.
