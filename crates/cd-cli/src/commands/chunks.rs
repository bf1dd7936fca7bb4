//! `climdiag chunks`

use clap::Args;
use climate_diagnostics::Result;
use climate_diagnostics::cf::data_variables;
use climate_diagnostics::cf::internal::time_dim;
use climate_diagnostics::chunking::{Layout, Operation, Plan, Priority, SystemMemory, TimeChunk};
use climate_diagnostics::prelude::*;
use serde_json::{Map, Value, json};

use crate::options::Input;
use crate::summary::Summary;

#[derive(Args)]
pub(crate) struct Chunks {
    #[command(flatten)]
    input: Input,
    /// One kind of work: general, timeseries, spatial, statistical, io, decomposition or trends
    #[arg(long, value_name = "KIND", help_heading = "Report")]
    operation: Option<Operation>,
    /// Also show threads, rereads, and the plans under the other priorities
    #[arg(long, help_heading = "Report")]
    detailed: bool,
}

impl Chunks {
    pub(super) fn run(&self, engine: &Engine) -> Result<Summary> {
        let (dataset, system) = (self.input.dataset()?, SystemMemory::measure());
        let mut summary = Summary::new(self.input.files.name());
        let (budget, available, total) = (engine.budget(), system.available(), system.total());
        summary
            .row("memory", format!("a budget of {budget}; {available} of {total} are available"))
            .fact("memory", json!({ "budget": budget.get(), "available": available.get(), "total": total.get() }))
            .both("threads", engine.thread_count());
        let mut variables = Map::new();
        for array in data_variables(&dataset) {
            variables.insert(
                array.name().to_owned(),
                self.report(array, engine, &mut summary)?,
            );
        }
        summary.fact("variables", variables);
        Ok(summary)
    }

    fn report(&self, array: &DataArray, engine: &Engine, summary: &mut Summary) -> Result<Value> {
        let (layout, time) = (Layout::of(array), time_dim(array));
        let step = time.map(|dim| layout.bytes_per_step(dim)).transpose()?;
        summary.row("", "").row(array.name(), layout.to_string());
        if let Some(step) = step {
            summary.row("  one step", step.to_string());
        }
        let plans = match self.operation {
            Some(operation) => vec![engine.plan(array, operation, time)?],
            None => engine.plans(array, time)?,
        };
        let mut facts = Map::new();
        for plan in plans {
            let operation = plan.operation();
            facts.insert(operation.to_string(), describe(&plan));
            summary.row(
                format!("  {operation}{}", commands(operation)),
                plan.to_string(),
            );
            if !self.detailed {
                continue;
            }
            format!("{plan:#}")
                .lines()
                .skip(1)
                .for_each(|line| _ = summary.row("", line));
            for &priority in Priority::ALL {
                let other = engine
                    .clone()
                    .priority(priority)
                    .plan(array, operation, time)?;
                summary.row(format!("    --priority {priority}"), other.to_string());
            }
        }
        if let Some(dim) = time.filter(|_| self.operation.is_none()) {
            let plan = engine.plan_from_disk(array, dim, &TimeChunk::new())?;
            let sizes = array
                .dims()
                .iter()
                .zip(plan.block_shape())
                .map(|(dim, len)| format!("{dim}={len}"));
            summary.row(
                "  from the disk layout",
                format!("--blocks {}", sizes.collect::<Vec<_>>().join(",")),
            );
            facts.insert("from_disk".to_owned(), describe(&plan));
        }
        Ok(json!({
            "dims": array.dims(), "shape": array.shape(), "bytes": layout.bytes().get(),
            "chunks": layout.chunk_shape(), "chunk_count": layout.chunk_count(),
            "bytes_per_step": step.map(|step| step.get()), "plans": facts,
        }))
    }
}

/// The commands that run a kind of work.
fn commands(operation: Operation) -> &'static str {
    match operation {
        Operation::TimeSeries => " (trend-map, percentiles)",
        Operation::Spatial => " (series, decompose, trend)",
        Operation::Statistical => " (map, climatology)",
        Operation::Io => " (convert)",
        _ => "",
    }
}

fn describe(plan: &Plan) -> Value {
    json!({
        "block_shape": plan.block_shape(), "block_count": plan.block_count(),
        "block_bytes": plan.block_bytes().get(), "memory": plan.memory().get(),
        "reads_per_chunk": plan.reads_per_chunk(), "temporary_file": plan.uses_temporary_file(),
    })
}
