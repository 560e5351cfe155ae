//! Behavioural image sensors and datasheet rule monitors for pixseq.
