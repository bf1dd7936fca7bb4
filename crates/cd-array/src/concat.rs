//! Joining labelled arrays along a dimension.

use crate::{Coordinate, DataArray, Result, Variable, bail};

impl DataArray {
    /// Joins `parts`, in this order, along `dim`. The result is unread if any part is.
    ///
    /// Coordinates along `dim` are joined too. If `dim` is new, scalar coordinates that differ
    /// become coordinates along it. Any other coordinate must be the same in all parts.
    /// A coordinate (or its bounds) that some part lacks is left out, except that of `dim`.
    pub fn concat(parts: &[Self], dim: &str) -> Result<Self> {
        let variables: Vec<Variable> = parts.iter().map(|part| part.variable().clone()).collect();
        let variable = Variable::concat(&variables, dim)?;
        let first = &parts[0];
        let mut joined = Self::from_variable(first.name(), variable);
        let labelled = parts
            .iter()
            .filter(|part| part.coord(dim).is_some())
            .count();
        if labelled != 0 && labelled != parts.len() {
            bail!(Mismatch, "only some of the parts have labels along `{dim}`");
        }
        for (name, own) in first.coords() {
            let Some(all) = parts
                .iter()
                .map(|part| part.coord(name))
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let along = name == dim || all.iter().any(|coord| coord.has_dim(dim));
            let difference = if along { None } else { first_difference(&all)? };
            let stacks = own.dims().is_empty() && parts.iter().all(|part| !part.has_dim(dim));
            let coord = match difference {
                Some(difference) if !stacks => {
                    bail!(Mismatch, "the parts differ in `{name}`: {difference}")
                }
                None if !along => own.clone(),
                _ => join(&all, dim).map_err(|error| error.context(name))?,
            };
            joined = joined.with_coord(name, coord)?;
        }
        Ok(joined)
    }
}

fn first_difference(coords: &[&Coordinate]) -> Result<Option<String>> {
    coords
        .iter()
        .find_map(|coord| coords[0].difference(coord).transpose())
        .transpose()
}

fn join(coords: &[&Coordinate], dim: &str) -> Result<Coordinate> {
    if let Some(difference) = coords
        .iter()
        .find_map(|c| coords[0].difference_in_meaning(c))
    {
        bail!(Mismatch, "the parts differ in {difference}");
    }
    let labels: Vec<Variable> = coords
        .iter()
        .map(|coord| coord.variable().clone())
        .collect();
    let joined = Coordinate::from(Variable::concat(&labels, dim)?);
    let Some(bounds) = coords
        .iter()
        .map(|coord| coord.bounds())
        .collect::<Option<Vec<_>>>()
    else {
        return Ok(joined);
    };
    // The name of the dimension of vertices means nothing, and differs from writer to writer.
    let vertices = |bounds: &Variable| bounds.dims()[bounds.dims().len() - 1].clone();
    let alike = bounds
        .iter()
        .map(|each| each.rename_dim(&vertices(each), &vertices(bounds[0])));
    joined.with_bounds(Variable::concat(&alike.collect::<Result<Vec<_>>>()?, dim)?)
}
