//! Small files of our own, read as users would have them read.

mod forms;
mod meaning;
mod messages;
mod properties;
mod rules;

use crate::error::Result;
use crate::input::Instance;
use crate::testing::from_csv;

const BASE: [(&str, &str); 3] = [
    (
        "sites",
        "site,role,latitude,longitude\nWorks,plant,0,0\nHub,distribution,0,1\nTown,customer,0,3",
    ),
    ("demand", "customer,quantity\nTown,10"),
    ("lanes", "from,to,unit_cost\nWorks,Hub,1\nHub,Town,2"),
];

/// The base instance, with some files replaced or added.
fn with(files: &[(&str, &str)]) -> Result<Instance> {
    from_csv(&[&BASE, files].concat())
}
