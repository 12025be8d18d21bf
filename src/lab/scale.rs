//! How credit turns into marks: `scoring`, `points` and `[weights]`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wildmatch::WildMatch;

use super::Settings;
use super::document::{Document, suggest};
use super::file::LabFile;
use crate::case::Category;
use crate::files::FileError;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scoring {
    /// A fault is charged once, to the requirement that it breaks.
    #[default]
    Requirements,
    /// A category earns the mean credit of its cases.
    Cases,
}

/// A change here needs no program to be run again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    pub points: f64,
    pub weights: BTreeMap<Category, f64>,
    /// By a requirement's id, or a pattern of ids: how many times its usual worth it has.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub factors: BTreeMap<String, f64>,
}

impl Scale {
    pub fn weight(&self, category: Category) -> f64 {
        self.weights.get(&category).copied().unwrap_or(1.0)
    }

    /// Of the patterns that fit, the one that spells out most counts.
    pub fn factor(&self, id: &str) -> f64 {
        let fitting = self.factors.iter().filter(|(pattern, _)| fits(pattern, id));
        let best =
            fitting.max_by_key(|(pattern, _)| (*pattern == id, pattern.replace('*', "").len()));
        best.map_or(1.0, |(_, factor)| *factor)
    }

    pub(super) fn check(document: &Document, file: &LabFile) -> Result<Self, FileError> {
        let points = file.points.unwrap_or(100.0);
        if !(0.01..=1e9).contains(&points) {
            return Err(document
                .error(&["points"], "`points` must be a number above 0")
                .help("write the full marks, such as 100"));
        }
        let mut scale = Self {
            points,
            weights: BTreeMap::new(),
            factors: BTreeMap::new(),
        };
        for (key, &weight) in &file.weights {
            let error = |message: String| document.error(&["weights", key], message);
            if !(0.0..=1e9).contains(&weight) {
                return Err(
                    error(format!("the weight of `{key}` must be a number, 0 or more"))
                        .help("1 is the default, 2 counts double, and 0 counts for nothing"),
                );
            }
            match Category::from_name(key) {
                Some(category) => _ = scale.weights.insert(category, weight),
                None if !key.contains(['/', '*', '?']) => {
                    return Err(error(format!("unknown category `{key}`"))
                        .help(suggest(key, Category::ALL.map(Category::name))));
                }
                None if file.scoring == Scoring::Cases => {
                    return Err(error(format!(
                        "`{key}` names requirements, but this lab scores cases"
                    ))
                    .help("weigh a whole category, or take out `scoring = \"cases\"`"));
                }
                None => _ = scale.factors.insert(key.clone(), weight),
            }
        }
        Ok(scale)
    }
}

impl Settings {
    /// Refuses a key of `[weights]` that fits none of the lab's requirements.
    pub fn check_weights(&self, ids: &[&str]) -> Result<(), FileError> {
        let mut keys = self.scale.factors.keys();
        let Some(key) = keys.find(|pattern| !ids.iter().any(|id| fits(pattern, id))) else {
            return Ok(());
        };
        let help = match crate::text::nearest(key, ids.iter().copied()) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => "`parsegrade audit --requirements` lists them".to_owned(),
        };
        Err(self
            .document
            .error(
                &["weights", key],
                format!("`{key}` names no requirement of this lab"),
            )
            .help(help))
    }
}

fn fits(pattern: &str, id: &str) -> bool {
    WildMatch::new(pattern).matches(id)
}
