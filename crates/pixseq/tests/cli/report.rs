//! `pixseq report`.
