//! The closed loop that joins a pixseq design, an ADC and a sensor model.
