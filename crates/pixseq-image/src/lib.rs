//! Reads and writes the PNG and FITS files of pixseq.
