//! Random activity on every input of a design, with no sensor.

use pixseq_engine::{Engine, PortSet};
use pixseq_netlist::{Direction, Port};
use pixseq_sim::Design;
use pixseq_spec::Ticks;
use rand::prelude::*;

/// Calls `each` with the time and the outputs that changed, whenever `engine` stops.
pub fn stimulate(
    design: &Design,
    ports: &[Port],
    engine: &mut dyn Engine,
    seed: u64,
    mut each: impl FnMut(&dyn Engine, Ticks, &PortSet),
) {
    let mut rng = StdRng::seed_from_u64(seed);
    let addresses: Vec<_> = design
        .registers()
        .into_iter()
        .flat_map(|map| map.registers)
        .map(|register| register.address)
        .collect();
    let frame = &design.plan.frame;
    let busy = (frame.period.achieved.0 * 3).max(if addresses.is_empty() { 1500 } else { 20_000 });
    let (flushed, mut now) = (frame.power_up.0 + 200, 0);
    while now < flushed + busy + 200 {
        // A reset or a loss of power costs a whole power-up, so they come at the two ends.
        let unsteady = now < 100 || now > flushed + busy;
        for (index, port) in
            ports.iter().enumerate().filter(|(_, port)| port.direction == Direction::Input)
        {
            let value: u128 = match port.name.as_str() {
                "rst" => (unsteady && rng.random_bool(0.1)).into(),
                "power_good" => (!unsteady || rng.random_bool(0.9)).into(),
                "run" => rng.random_bool(0.99).into(),
                "abort" => (rng.random_range(0..frame.period.achieved.0) == 0).into(),
                // Only a long stall makes a slow stream overflow.
                "m_axis_tready"
                    if (busy / 2..busy * 3 / 4).contains(&now.wrapping_sub(flushed)) =>
                {
                    0
                }
                "s_axi_awvalid" => (now > flushed && rng.random_bool(0.2)).into(),
                "s_axi_awaddr" | "s_axi_araddr" if rng.random_bool(0.9) => {
                    // A third of them go to the control and command registers.
                    (*[0x10, 0x14, 0, 0, 0, 0]
                        .map(|at| if at == 0 { *addresses.choose(&mut rng).unwrap() } else { at })
                        .choose(&mut rng)
                        .unwrap())
                    .into()
                }
                "s_axi_wdata" if !unsteady => *[0, 1, 1, 1, 1, 2, 3, 9].choose(&mut rng).unwrap(),
                _ => rng.random(),
            };
            engine.set(index, value);
        }
        let until = now + rng.random_range(1..if unsteady || now > flushed { 12 } else { 100 });
        while now < until {
            let stop = engine.run(until - now);
            now += stop.edges;
            each(engine, Ticks(now), &stop.changed);
        }
    }
}
