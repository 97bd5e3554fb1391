//! `lockstep merge`.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;

use super::error::{Error, Exit, Result};
use super::files::read_bytes;
use super::folder;
use super::output::say_json;
use crate::report::{CampaignResult, json};

/// Merge the JSON results of shards into one
#[derive(Args)]
#[command(after_help = "\
It exits as the command would have without --shard.

Example:
  lockstep merge shard-1.json shard-2.json")]
pub(super) struct Merge {
    /// What `check DIR --json` or `fuzz --json` printed
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Merge {
    pub fn execute(self) -> Result<Exit> {
        let results: Vec<_> =
            self.files.iter().map(|file| read_result(file)).collect::<Result<_>>()?;
        if results.iter().any(|result| result["programs"].is_u64()) {
            return self.campaigns(&results);
        }
        let mut files = Vec::new();
        for (result, path) in results.iter().zip(&self.files) {
            let not_a_folder =
                || Error::new(format!("{}: this is no result of `check DIR`", path.display()));
            files.extend(result["files"].as_array().ok_or_else(not_a_folder)?.iter().cloned());
        }
        let name = |file: &Value| PathBuf::from(file["name"].as_str().unwrap_or_default());
        files.sort_by_key(name);
        if let Some(twice) = files.windows(2).find(|pair| pair[0]["name"] == pair[1]["name"]) {
            return Err(Error::new(format!(
                "the shards overlap: two of them have {}",
                twice[0]["name"]
            )));
        }
        require_every_shard(&results)?;
        if results.iter().any(|result| result["work"] != results[0]["work"]) {
            return Err(Error::new("the shards have different pairs, transformations or entries"));
        }
        let tally = json::tally(&files);
        say_json(&json::folder(files))?;
        Ok(folder::exit(&tally))
    }

    fn campaigns(&self, results: &[Value]) -> Result<Exit> {
        let shards = results.iter().zip(&self.files).map(|(result, path)| {
            serde_json::from_value(result.clone()).map_err(|error| {
                Error::new(format!("{}: this is no result of `fuzz`: {error}", path.display()))
            })
        });
        let shards = shards.collect::<Result<_>>()?;
        require_every_shard(results)?;
        let merged = CampaignResult::merge(shards).map_err(Error::new)?;
        say_json(&merged.json())?;
        Ok(merged.verdict().into())
    }
}

/// Without one of its shards, a folder or a campaign could pass for equivalent.
fn require_every_shard(results: &[Value]) -> Result<()> {
    let shard = |result: &Value| serde_json::from_value(result["shard"].clone()).unwrap_or([1, 1]);
    let mut given: Vec<[usize; 2]> = results.iter().map(shard).collect();
    given.sort_unstable();
    if given.iter().copied().eq((1..=given.len()).map(|index| [index, given.len()])) {
        return Ok(());
    }
    let given: Vec<_> = given.iter().map(|[index, count]| format!("{index}/{count}")).collect();
    Err(Error::new(format!("every shard is needed once, but these are {}", given.join(", "))))
}

fn read_result(file: &Path) -> Result<Value> {
    let fail = |why: String| Error::new(format!("{}: {why}", file.display()));
    let result: Value =
        serde_json::from_slice(&read_bytes(file)?).map_err(|it| fail(format!("not JSON: {it}")))?;
    if result["schema"] != json::SCHEMA {
        return Err(fail(format!("its `schema` is {}, not {}", result["schema"], json::SCHEMA)));
    }
    Ok(result)
}
