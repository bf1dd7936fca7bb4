//! The files that a command writes: all of them, or none.

use std::path::{Path, PathBuf};

use clap::Args;
use climate_diagnostics::array::Attributes;
use climate_diagnostics::io::{self, Format, Staged, ZarrVersion};
use climate_diagnostics::prelude::*;
use climate_diagnostics::{Error, ErrorKind, Result};

use super::picture::Picture;
use crate::summary::Summary;
use crate::{interrupt, provenance};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Data,
    Png,
    Svg,
}

#[derive(Clone)]
struct Target {
    path: PathBuf,
    kind: Kind,
}

fn target(path: PathBuf) -> Result<Target, &'static str> {
    let extension = path
        .extension()
        .map(|extension| extension.to_ascii_lowercase());
    let kind = match extension.as_ref().and_then(|extension| extension.to_str()) {
        Some("png") => Kind::Png,
        Some("svg") => Kind::Svg,
        _ if Format::of(&path).is_some() => Kind::Data,
        _ => return Err("the extension must be .nc, .zarr, .csv, .json, .png or .svg"),
    };
    Ok(Target { path, kind })
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Write the result as .nc, .zarr, .csv, .json, .png or .svg; repeatable
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    #[arg(value_parser = clap::builder::TypedValueParser::try_map(clap::builder::PathBufValueParser::new(), target))]
    targets: Vec<Target>,
    /// Chunk lengths of .nc and .zarr outputs, such as time=120,lat=45
    #[arg(long, value_name = "DIM=N,...", value_delimiter = ',', value_parser = super::length)]
    chunks: Vec<(String, usize)>,
    /// Compression of .nc and .zarr outputs, from 0 (none) to 9
    #[arg(long, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=9))]
    compress: Option<u8>,
    /// The version of .zarr outputs [default: 3]
    #[arg(long, value_name = "2|3")]
    zarr_format: Option<ZarrVersion>,
    #[command(flatten)]
    picture: Picture,
}

impl Output {
    /// Fails, before any work is done, if an output has no folder or would change an input.
    pub(crate) fn check(&self, inputs: &[PathBuf], also: Option<&Path>) -> Result<()> {
        for Target { path, .. } in &self.targets {
            let refuse = |why: &str| Err(Error::new(ErrorKind::Io, why).context(path.display()));
            if path
                .parent()
                .is_some_and(|folder| folder != Path::new("") && !folder.is_dir())
            {
                return refuse("cannot write it: its folder does not exist");
            }
            io::check_output(path, inputs.iter().map(PathBuf::as_path).chain(also))?;
        }
        Ok(())
    }

    /// Whether a picture is asked for.
    pub(crate) fn draws(&self) -> bool {
        self.targets.iter().any(|target| target.kind != Kind::Data)
    }

    fn save_options(&self, engine: &Engine) -> SaveOptions {
        let mut options = SaveOptions::new()
            .engine(engine.clone())
            .zarr_version(self.zarr_format.unwrap_or_default());
        for (dim, len) in &self.chunks {
            options = options.chunks(dim, *len);
        }
        self.compress
            .into_iter()
            .fold(options, SaveOptions::compression)
    }

    /// Writes every output, and lists them in `summary`. `input` gives the credits to carry over.
    pub(crate) fn write(
        &self,
        mut data: Dataset,
        figure: impl FnOnce() -> Result<Figure>,
        input: &Attributes,
        engine: &Engine,
        mut summary: Summary,
    ) -> Result<Summary> {
        provenance::record(&mut data, input, summary.heading());
        let figure = self
            .draws()
            .then(figure)
            .transpose()?
            .map(|figure| self.picture.style(figure));
        interrupt::defer();
        let stage = |Target { path, kind }: &Target| match (kind, &figure) {
            (Kind::Png, Some(figure)) => Staged::from_bytes(path, &figure.to_png()?),
            (Kind::Svg, Some(figure)) => Staged::from_bytes(path, figure.to_svg()?.as_bytes()),
            _ => self.save_options(engine).stage(&data, path),
        };
        let staged = self.targets.iter().map(stage).collect::<Result<Vec<_>>>()?;
        if interrupt::requested() {
            return Err(Error::new(ErrorKind::Cancelled, "interrupted"));
        }
        staged.into_iter().try_for_each(Staged::commit)?;
        let names: Vec<String> = self
            .targets
            .iter()
            .map(|target| target.path.display().to_string())
            .collect();
        if !names.is_empty() {
            summary.row("wrote", names.join(", "));
        }
        summary.fact("outputs", names);
        Ok(summary)
    }
}
