//! Overwrite protection: decides what becomes of a new file, given the earlier files of its name. It changes nothing.

use super::compare::{Member, same_content};
use super::disk::Disk;
use super::error::StoreResult;
use super::names::Names;
use super::numbering::{self, Taken};
use super::staging::Staged;
use super::target::{Rule, Target};
use crate::event::Outcome;
use crate::sys::FileInfo;
use std::collections::BTreeMap;

pub(super) enum Decision<'a> {
    /// The member holds every byte of the new file.
    Keep(Member<'a>, Outcome),
    Replace(Member<'a>, Outcome),
    /// The new file gets this number.
    Add(u32),
}

/// Decides for one file, again after each sync or lost race, and reads nothing twice.
pub(super) struct Protection<'a> {
    disk: &'a Disk,
    names: &'a Names,
    /// By path: how each earlier file looked, and the bytes that it shared.
    compared: BTreeMap<String, (FileInfo, Option<u64>)>,
    may_replace: bool,
}

impl<'a> Protection<'a> {
    pub fn new(disk: &'a Disk, names: &'a Names) -> Self {
        Self { disk, names, compared: BTreeMap::new(), may_replace: true }
    }

    /// The earlier file is held by another program, so the new one has to go beside it.
    pub fn replace_nothing(&mut self) {
        self.may_replace = false;
    }

    pub fn decide<'t>(&mut self, staged: &Staged, target: &Target<'t>) -> StoreResult<Decision<'t>> {
        if target.rule == Rule::Overwrite && self.may_replace {
            return Ok(match self.names.member(target.folder, target.name.to_owned(), Some(1))? {
                None => Decision::Add(1),
                Some(member) if staged.is(&member) => Decision::Keep(member, Outcome::Duplicate),
                Some(member) => Decision::Replace(member, Outcome::Replaced),
            });
        }
        let is_fragment = target.rule == Rule::Fragment;
        let (mut members, mut taken) = (Vec::new(), Taken::default());
        for folder in target.folders() {
            let family = self.names.rivals(folder, target.file_name(), target.head)?;
            members.extend(family.members);
            taken.up_to = taken.up_to.max(family.taken_up_to);
            if is_fragment {
                members.extend(self.names.family(folder, target.file_name(), true)?);
            }
        }
        // A file that is being renamed is no earlier copy of itself.
        let itself = members.iter().position(|member| staged.is(member)).map(|index| members.remove(index));
        taken.beyond.extend(members.iter().filter(|member| member.is_fragment == is_fragment).filter_map(|m| m.number));
        let mut closest = self.closest(staged, target.rule, members)?;
        // Every photo begins with an empty file, which may be another camera's failed try.
        if let Some((Outcome::Completed, Member { number: Some(number), info: FileInfo { len: 0, .. }, .. })) = &closest
            && numbering::is_of_another_shot(self.disk, self.names, target, *number)?
        {
            closest = None;
        }
        Ok(match closest {
            Some((outcome, member)) if outcome.is_new_content() => Decision::Replace(member, outcome),
            Some((outcome, member)) => Decision::Keep(member, outcome),
            None => match (numbering::choose(self.disk, self.names, target, &taken)?, itself) {
                (number, Some(itself)) if itself.number == Some(number) => Decision::Keep(itself, Outcome::Duplicate),
                (number, _) => Decision::Add(number),
            },
        })
    }

    /// The member that is the same photo, if any is.
    fn closest<'t>(
        &mut self,
        staged: &Staged,
        rule: Rule,
        members: Vec<Member<'t>>,
    ) -> StoreResult<Option<(Outcome, Member<'t>)>> {
        let mut best: Option<(u8, Outcome, Member<'t>)> = None;
        for member in members {
            let key = member.path().to_string_lossy().into_owned();
            let shared = match self.compared.get(&key) {
                Some((info, shared)) if same_content(info, &member.info) => *shared,
                _ => member.shared_bytes(self.disk, &staged.file, staged.len)?,
            };
            self.compared.insert(key, (member.info, shared));
            let row = shared.and_then(|shared| relate(rule, staged.len, &member, shared));
            let Some((rank, outcome)) = row.filter(|(_, outcome)| self.may_replace || !outcome.is_new_content()) else {
                continue;
            };
            if best.as_ref().is_none_or(|(best, _, earlier)| (rank, member.info.len) > (*best, earlier.info.len)) {
                best = Some((rank, outcome, member));
            }
            if outcome == Outcome::Duplicate {
                break;
            }
        }
        Ok(best.map(|(_, outcome, member)| (outcome, member)))
    }
}

/// The row of the protection table that an earlier file falls in, ranked by which row wins. None is a different photo.
fn relate(rule: Rule, new_len: u64, earlier: &Member<'_>, shared: u64) -> Option<(u8, Outcome)> {
    let earlier_len = earlier.info.len;
    match rule {
        _ if shared == new_len && shared == earlier_len => Some((4, Outcome::Duplicate)),
        Rule::ProtectWhole if shared == new_len => None,
        _ if shared == new_len => Some((3, Outcome::Shorter)),
        // A broken upload never takes the place of a finished one.
        Rule::Fragment if !earlier.is_fragment => None,
        _ if shared == earlier_len => Some((2, Outcome::Completed)),
        Rule::Protect { threshold: Some(enough) }
            if shared >= enough && earlier_len <= new_len && earlier.number.is_some() =>
        {
            Some((1, Outcome::Replaced))
        }
        _ => None,
    }
}
