//! The registers that every sequencer has. Addresses from 0x030 up belong to the sensor.

use super::bank::bank;
use crate::hdl::*;

bank! {
    /// Identity, control, status and counters.
    bank as "common_registers";
    read {
        0x000 id { 0 id: Bits<32> = "\"PXSQ\" in ASCII, first letter in the top byte"; }
        0x004 sensor { 0 sensor: Bits<32> = "Four ASCII characters that name the sensor"; }
        0x008 map_version { 0 map_version: Bits<32> = "Version of this register map"; }
        0x00c clock_hz { 0 clock_hz: Bits<32> = "The clock that the reset values were planned for, to the nearest hertz"; }
        0x018 status {
            0 powered: Bit = "power_good is high";
            1 flushed: Bit = "The power-up sequence is over";
            2 busy: Bit = "A frame is being exposed or read";
            3 ready: Bit = "A trigger would be accepted";
            4 commit_pending: Bit = "A commit is waiting for the end of a frame";
            5 overflow: Bit = "The pixel stream has dropped a beat";
            6 off: Bit = "power_good is high, but a shutdown has lowered every sensor pin";
            7 limited: Bit = "A setting has been held at its limit since the last commit; see limits";
        }
        0x01c frames { 0 frames: Bits<32> = "Frames read to their end; wraps"; }
        0x020 missed_triggers { 0 missed_triggers: Bits<32> = "Triggers that came while not ready; wraps"; }
    }
    pulse {
        0x014 command {
            0 commit = "Apply all shadowed registers together, between frames";
            1 trigger = "As a rising edge of trigger";
            2 abort = "As a pulse on abort";
            3 clear_overflow = "Clear status.overflow";
        }
    }
    live {
        0x010 control { 0 enable = "Frames need this and run both high"; }
        0x024 shutdown { 0 power_off = "1: shut the sensor down after the frame in progress. 0: start it up"; }
    }
}
