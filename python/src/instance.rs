//! An instance, and a design for it.

use std::path::PathBuf;

use loopfront::{Family, GivenDesign, WhatIf};
use pyo3::prelude::*;

use crate::errors::Outcome;
use crate::frames::{self, Columns, Table};
use crate::work::{Summary, detached};

#[pyclass(frozen, module = "loopfront._native")]
pub struct Instance(pub loopfront::Instance);

#[pyclass(frozen, module = "loopfront._native")]
pub struct Design(pub GivenDesign);

fn generated(py: Python<'_>, family: Family, seed: u64) -> Outcome<Instance> {
    detached(py, || Ok(Instance(loopfront::Instance::generate(family, seed)?)))
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, reading: Vec<(String, String)>) -> Outcome<Self> {
        let reading = frames::reading(&reading)?;
        detached(py, || Ok(Self(loopfront::Instance::read_with(path, &reading)?)))
    }

    #[staticmethod]
    fn from_tables(
        py: Python<'_>,
        tables: Vec<Columns<'_>>,
        reading: Vec<(String, String)>,
    ) -> Outcome<Self> {
        let reading = frames::reading(&reading)?;
        let frames = tables.iter().map(|table| table.frame(py)).collect::<Outcome<_>>()?;
        detached(py, || Ok(Self(loopfront::Instance::from_frames(frames, &reading)?)))
    }

    #[staticmethod]
    fn mehrbod(py: Python<'_>, seed: u64, scenario: usize, headroom: f64) -> Outcome<Self> {
        generated(py, Family::Mehrbod { scenario, headroom }, seed)
    }

    #[staticmethod]
    fn behmanesh(py: Python<'_>, seed: u64, problem: usize, headroom: f64) -> Outcome<Self> {
        generated(py, Family::Behmanesh { problem, headroom }, seed)
    }

    #[staticmethod]
    fn wang_hsu(py: Python<'_>, seed: u64, problem: usize) -> Outcome<Self> {
        generated(py, Family::WangHsu { problem }, seed)
    }

    #[staticmethod]
    fn geographic(
        py: Python<'_>,
        seed: u64,
        customers: usize,
        sites: usize,
        products: usize,
        periods: usize,
    ) -> Outcome<Self> {
        generated(py, Family::Geographic { customers, sites, products, periods }, seed)
    }

    #[staticmethod]
    fn seasonal(
        py: Python<'_>,
        seed: u64,
        customers: usize,
        sites: usize,
        products: usize,
        periods: usize,
    ) -> Outcome<Self> {
        generated(py, Family::Seasonal { customers, sites, products, periods }, seed)
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    fn notes(&self) -> &[String] {
        self.0.notes()
    }

    fn files(&self, py: Python<'_>) -> Outcome<Vec<(String, Vec<u8>)>> {
        detached(py, || Ok(self.0.files()?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Outcome<()> {
        detached(py, || Ok(self.0.save(path)?))
    }

    fn check(&self, py: Python<'_>, run: Option<PathBuf>) -> Outcome<Summary> {
        detached(py, || match run {
            Some(folder) => Ok(self.0.check_run(folder)?.into()),
            None => Ok(self.0.try_check().map(|()| self.0.overview().into())?),
        })
    }

    fn design(
        &self,
        py: Python<'_>,
        table: Table<'_>,
        id: Option<&str>,
        reading: Vec<(String, String)>,
    ) -> Outcome<Design> {
        Ok(Design(self.0.design(&table.frame(py, &frames::reading(&reading)?)?, id)?))
    }

    fn with_baseline(&self, py: Python<'_>, today: &Design) -> Outcome<Self> {
        detached(py, || Ok(Self(self.0.clone().with_baseline(&today.0)?)))
    }

    fn with_fixed(&self, py: Python<'_>, fixed: &Design, through: Option<&str>) -> Outcome<Self> {
        detached(py, || Ok(Self(self.0.clone().with_fixed(&fixed.0, through)?)))
    }

    fn with_what_if(
        &self,
        py: Python<'_>,
        open: Vec<String>,
        close: Vec<String>,
        scale: Vec<(String, f64)>,
        scale_from: Option<String>,
    ) -> Outcome<Self> {
        let mut what_if = WhatIf::default();
        what_if.open = open;
        what_if.close = close;
        what_if.scale = scale;
        what_if.scale_from = scale_from;
        detached(py, || Ok(Self(self.0.clone().with_what_if(&what_if)?)))
    }
}
