//! Counts and simulates two codes in a pool of its own, with progress, and stops itself.
//!
//! `cargo run --release --example compare`

use std::error::Error;

use wmin::count::Count;
use wmin::simulate::Simulate;
use wmin::{Codes, Control, Event, Field, Format, Report, ThreadPoolBuilder};

fn main() -> Result<(), Box<dyn Error>> {
    let pool = ThreadPoolBuilder::new().num_threads(2).build()?;
    let control = Control::new().with_pool(pool.into());
    // Any clone stops the job, from any thread. This one does at the first low error rate.
    let stopper = control.clone();
    let control = control.with_observer(move |event| match event {
        Event::Progress { activity, fraction } => eprintln!("{:3.0}% {activity}", 100.0 * fraction),
        Event::Point { point, .. } if point.bler < 1e-3 => stopper.stop(),
        _ => {}
    });

    let codes =
        Codes::default().with(Field::Family, "pac,ps-pac").with(Field::N, 64).with(Field::K, 32);
    let codes = codes.build(&control)?;
    for record in Count::default().run(&codes, &control)?.records {
        if let (Some(d_min), Some(a_dmin)) = (record.distance.d_min, &record.distance.a_dmin) {
            println!("{} has {a_dmin} words of weight {d_min}", record.name);
        }
    }

    let curves = Simulate::new(vec![2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).run(&codes, &control)?;
    println!("{}", curves.render(Format::Table)?);
    Ok(())
}
